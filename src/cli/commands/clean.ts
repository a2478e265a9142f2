import type { CommandSpec } from '../command.js';

export default {
  summary: 'Delete the recordings, audio and caches that nothing uses any more',
  group: 'Share and scale',

  define(command) {
    command
      .argument('[name]', 'the demo; all of them by default')
      .option('--dry-run', 'only list what would be deleted');
  },

  async run({ args: [name], flags: { dir, dryRun }, reporter }) {
    const [{ clean }, { cleanText }] = await Promise.all([import('../../clean/index.js'), import('../batch-text.js')]);
    const result = await clean(name, { dir, dryRun, reporter });
    return { json: result, text: cleanText(result) };
  },
} satisfies CommandSpec<{ dryRun?: boolean }>;
