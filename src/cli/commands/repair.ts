import type { CommandSpec } from '../command.js';
import { BASE_URL_FLAG } from '../demo-flags.js';
import { askYesOrNo, canAsk } from '../draft-outcome.js';

function showAndAsk(diff: string): Promise<boolean> {
  process.stderr.write(`\nWith this change every step runs:\n\n${diff}\n`);
  return askYesOrNo('Write it?', false);
}

export default {
  summary: 'Mend the steps whose targets the app has renamed or moved',
  group: 'Write and check',

  define(command) {
    command
      .argument('<name>', 'the demo')
      .option('--yes', 'write the change without asking')
      .option(
        '--model <name>',
        'the language model to ask when the take does not tell; claude, codex, gemini or "none"',
      )
      .option(...BASE_URL_FLAG);
  },

  async run({ args: [name], flags: { dir, json, yes, model, baseUrl }, reporter }) {
    const { repair } = await import('../../repair/index.js');
    const confirm = canAsk(json) ? showAndAsk : undefined;
    const result = await repair(name!, { dir, yes, model, baseUrl, confirm, reporter });
    if (result.repairs.length === 0) return { json: result, text: 'Every step runs, so there is nothing to repair.' };
    if (!result.written) return { json: result, text: 'Nothing was written.', exitCode: 1 };
    const done = `Written. To record the mended steps: demofly generate ${result.name}`;
    return { json: result, text: yes ? `${result.diff}\n${done}` : done };
  },
} satisfies CommandSpec<{ yes?: boolean; model?: string; baseUrl?: string }>;
