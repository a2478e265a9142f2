import type { CommandSpec } from '../command.js';
import { defineBatchFlags, readPicking, type BatchFlags } from '../batch-flags.js';

type Flags = BatchFlags & { threshold?: string; update?: boolean; report?: string };

export default {
  summary: 'Replay the steps, and find what the app has changed or broken',
  group: 'Write and check',

  define(command) {
    command
      .argument('[name]', 'the demo')
      .option('--update', 'record the changed scenes again, and render the video')
      .option('--threshold <percent>', "how much of a step's picture may differ (default: 2%)")
      .option('--report <folder>', 'where report.html, report.md and junit.xml go')
      .option('--variant <names>', 'only these variants; the name "default" means the demo itself');
    defineBatchFlags(command);
  },

  async run({ args: [name], flags, reporter }) {
    const picking = readPicking(name, flags);
    const [{ check }, { checkText }, { validate }, { upkeepSettings }] = await Promise.all([
      import('../../check/index.js'),
      import('../batch-text.js'),
      import('../../util/validate.js'),
      import('../../project/settings/upkeep.js'),
    ]);
    const { dir, baseUrl, threshold, update, report } = flags;
    // Once here, and not as a failure of every demo.
    validate(upkeepSettings.check, { threshold }, () => undefined);
    const settings = { check: { threshold } };
    const result = await check(name, { ...picking, dir, baseUrl, settings, update, report, reporter });
    return { json: result, text: checkText(result), exitCode: result.ok ? 0 : 1 };
  },
} satisfies CommandSpec<Flags>;
