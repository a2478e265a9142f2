import type { CommandSpec } from '../command.js';
import { listText, statusText } from '../status-text.js';

export default {
  summary: 'Show which files are out of date and why, and what to do next',
  group: 'Start here',

  define(command) {
    command
      .argument('[name]', 'the demo; without it, lists the demos, or shows the only one')
      .option('--lang <code>', 'the version in this language')
      .option('--variant <name>', 'only this variant; the name "default" means the demo itself');
  },

  async run({ args: [name], flags: { dir, lang, variant } }) {
    const [{ status, list }, { findProject, listDemoNames }] = await Promise.all([
      import('../../pipeline/status.js'),
      import('../../project/demo.js'),
    ]);
    const names = name === undefined ? listDemoNames(findProject({ dir })) : [name];
    if (names.length === 1) {
      const found = status(names[0]!, { dir, lang, variant });
      return { json: found, text: statusText(found) };
    }
    const demos = list({ dir });
    return { json: { demos }, text: listText(demos) };
  },
} satisfies CommandSpec<{ lang?: string; variant?: string }>;
