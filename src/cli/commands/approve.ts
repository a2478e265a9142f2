import type { CommandSpec } from '../command.js';
import { MODEL_HELP, draftOutcome } from '../draft-outcome.js';

export default {
  summary: "Approve a demo's proposal, then draft its other files and build the video",
  group: 'Write and check',

  define(command) {
    command
      .argument('<name>', 'the demo')
      .option('--model <name>', MODEL_HELP)
      .option('--no-draft', 'only approve; you will write the narration and actions yourself')
      .option('--no-build', 'stop once the source files are written');
  },

  async run({ args: [name], flags, reporter }) {
    const { approve } = await import('../../draft/create.js');
    return draftOutcome(await approve(name!, { ...flags, reporter }), flags.dir);
  },
} satisfies CommandSpec<{ model?: string; draft: boolean; build: boolean }>;
