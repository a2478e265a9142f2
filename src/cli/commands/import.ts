import type { ImportOptions } from '../../import/index.js';
import type { CommandSpec } from '../command.js';

export default {
  summary: 'Start a demo from a Playwright test, a Chrome recording, a video, a VHS tape or an asciicast',
  group: 'Write and check',

  define(command) {
    command
      .argument('<file>', 'what to import')
      .option('--name <name>', "the new demo's name; by default, the file's")
      .option('--url <url>', 'where the app is, in place of the address that the test opens')
      .option(
        '--markers <times>',
        'for a video: "3s Save; 0:07 Send", a file of them, or "none"; by default they are found',
      )
      .option('--model <name>', 'for a video: a model that takes images, to name the steps and draft the words')
      .option('--keep <ranges>', 'for a terminal recording: the parts to keep, such as 5s-20s,1:05-1:30')
      .option('--idle <duration>', 'for a terminal recording: the longest pause to keep');
  },

  async run({ args: [file], flags, reporter }) {
    const { importDemo } = await import('../../import/index.js');
    const { shownPath } = await import('../../util/files.js');
    const result = await importDemo(file!, { ...flags, reporter });
    const { name, dir, files, unconverted, variables } = result;
    const left = unconverted.map(
      ({ file: other, line, text, reason }) =>
        `  ${other ? shownPath(other) : file}${line ? `:${line}` : ''}: ${reason}\n    ${text}`,
    );
    const lines = [
      `Wrote ${shownPath(dir)}: ${files.join(', ')}`,
      ...(left.length > 0 ? [`Not converted (${left.length}):`, ...left] : []),
      ...(variables.length > 0 ? [`Set before recording: ${variables.join(', ')}`] : []),
      `Next: reword narration.md, then run: demofly generate ${name}`,
    ];
    return { json: result, text: lines.join('\n') };
  },
} satisfies CommandSpec<ImportOptions>;
