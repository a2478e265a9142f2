import type { CommandSpec } from '../command.js';
import { BASE_URL_FLAG } from '../demo-flags.js';
import { columns } from '../status-text.js';

export default {
  summary: 'Try every step against the app, without video or voice',
  group: 'Write and check',

  define(command) {
    command
      .argument('<name>', 'the demo')
      .option('--scene <id>', 'only this scene and those that share its page; earlier scenes are replayed first')
      .option('--variant <name>', "use this variant's settings")
      .option(...BASE_URL_FLAG);
  },

  async run({ args: [name], flags: { dir, scene, variant, baseUrl }, reporter }) {
    const result = await (
      await import('../../check/verify.js')
    ).verify(name!, { dir, scene, variant, baseUrl, reporter });
    const rows = result.steps.map(({ status, sceneId = '', action, target }) => [
      status,
      sceneId,
      `${action} ${target}`,
    ]);
    return { json: result, text: `${columns(rows)}\nEvery scene ran.`.trim() };
  },
} satisfies CommandSpec<{ scene?: string; variant?: string; baseUrl?: string }>;
