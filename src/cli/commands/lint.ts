import type { CommandSpec } from '../command.js';

const TIMES = {
  estimate: 'Times are estimated from the text.',
  voice: 'Times are from the voice.',
  video: 'Times are from the cut.',
};

const lint: CommandSpec<{ strict?: boolean; lang?: string }> = {
  summary: "Check a demo's story for pacing, wording and shape",
  group: 'Write and check',

  define(command) {
    command
      .argument('<name>', 'the demo')
      .option('--strict', 'exit with 1 if anything is found')
      .option('--lang <lang>', 'check narration.<lang>.md');
  },

  async run({ args: [name], flags, reporter }) {
    const { openDemo } = await import('../../project/demo.js');
    const { shownPath } = await import('../../util/files.js');
    const { lintDemo } = await import('../../lint/index.js');
    const { isEnglish } = await import('../../story/lint/index.js');

    const demo = openDemo(name!, { dir: flags.dir, lang: flags.lang });
    const { findings, times, language, problem } = lintDemo(demo, reporter);
    const file = shownPath(demo.paths.narration);
    const json = { name: demo.name, times, language, findings: findings.map((finding) => ({ file, ...finding })) };
    const lines = findings.map(({ line, message, rule, fix }) => `${file}:${line}: ${message} [${rule}]\n  ${fix}`);
    if (problem) {
      for (const line of lines) reporter.info(line);
      problem.data = { ...problem.data, ...json };
      throw problem;
    }
    const count = findings.length;
    const summary = [
      count === 0 ? `Nothing to fix in ${demo.name}.` : `${count} warning${count === 1 ? '' : 's'} in ${demo.name}.`,
      TIMES[times],
      ...(isEnglish(language) ? [] : ['Rules about English wording were skipped.']),
    ];
    return { json, text: [...lines, summary.join(' ')].join('\n'), exitCode: flags.strict && count > 0 ? 1 : 0 };
  },
};

export default lint;
