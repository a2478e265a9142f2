import type { CommandSpec } from '../command.js';
import { ALLOW_WRITES_FLAG, MODEL_HELP, askAboutWrites, canAsk, draftOutcome } from '../draft-outcome.js';

export default {
  summary: "Approve a demo's proposal, then draft its other files and build the video",
  group: 'Write and check',

  define(command) {
    command
      .argument('<name>', 'the demo')
      .option('--model <name>', MODEL_HELP)
      .option(...ALLOW_WRITES_FLAG)
      .option('--no-draft', 'only approve; you will write the narration and actions yourself')
      .option('--no-build', 'stop once the source files are written');
  },

  async run({ args: [name], flags, reporter }) {
    const { approve } = await import('../../draft/create.js');
    const confirmWrites = canAsk(flags.json) ? askAboutWrites : undefined;
    return draftOutcome(await approve(name!, { ...flags, confirmWrites, reporter }), flags.dir);
  },
} satisfies CommandSpec<{ model?: string; allowWrites?: boolean; draft: boolean; build: boolean }>;
