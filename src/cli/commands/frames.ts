import { shownPath } from '../../util/files.js';
import { seconds } from '../../util/units.js';
import type { CommandSpec } from '../command.js';
import { columns } from '../status-text.js';

export default {
  summary: 'Draw each step on a labelled contact sheet, without rendering the video',
  group: 'Write and check',

  define(command) {
    command
      .argument('<name>', 'the demo')
      .option('--scene <id>', 'only this scene')
      .option('--lang <code>', 'the version in this language')
      .option('--variant <name>', 'this variant of the demo');
  },

  async run({ args: [name], flags: { dir, scene, lang, variant }, reporter }) {
    const result = await (await import('../../agent/frames.js')).frames(name!, { dir, scene, lang, variant, reporter });
    const sheets = result.sheets.map(({ file, cells }) => {
      const rows = cells.map(({ number, sceneId, ms, label }) => [`  ${number}`, sceneId, seconds(ms), label]);
      return `${shownPath(file)}\n${columns(rows)}`;
    });
    return { json: result, text: sheets.join('\n') };
  },
} satisfies CommandSpec<{ scene?: string; lang?: string; variant?: string }>;
