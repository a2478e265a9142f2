import type { CommandSpec } from '../command.js';

export default {
  summary: 'List what is on a page as targets to paste into actions.yaml',
  group: 'Write and check',

  define(command) {
    command
      .argument('<url|name>', "an address, an HTML file or folder, or a demo's name")
      .option('--scene <id>', 'replay the demo up to the start of this scene')
      .option('--end', 'with --scene: replay to the end of that scene')
      .option('--step <number>', 'with --scene: replay this many of its steps')
      .option('--all', 'also list headings, regions and text');
  },

  async run({ args: [subject], flags: { dir, scene, end, step, all }, reporter }) {
    const { probe } = await import('../../agent/probe.js');
    const point = { scene, end, step: step === undefined ? undefined : Number(step) };
    const result = await probe(subject!, { dir, ...point, all, reporter });
    const { at, url, title, elements, omitted } = result;
    const lines = elements.map(({ target, name, disabled, url: link }) => {
      const notes = [!/ (name|text|testId|css): /.test(target) && name, disabled && 'disabled', link].filter(Boolean);
      return notes.length > 0 ? `${target}  # ${notes.join(', ').replace(/\s+/g, ' ')}` : target;
    });
    const hints = [
      elements.length === 0 && 'Nothing here can be acted on.',
      omitted > 0 && `${omitted} more could not be told apart; add \`within\` to reach them.`,
      scene !== undefined && !end && 'Add --end for the page as this scene leaves it, or --step N for after a step.',
      !all && 'Add --all for headings, regions and text.',
    ];
    const heading = [[title, url].filter(Boolean).join(' · '), `This is ${at}.`];
    const comments = (texts: (string | false)[]): string[] => texts.flatMap((text) => (text ? [`# ${text}`] : []));
    return { json: result, text: [...comments(heading), ...lines, ...comments(hints)].join('\n') };
  },
} satisfies CommandSpec<{ scene?: string; end?: boolean; step?: string; all?: boolean }>;
