import type { CommandSpec } from '../command.js';
import { listText } from '../status-text.js';

export default {
  summary: 'List the demos, with how far each has got and what to do next',
  group: 'Write and check',

  async run({ flags: { dir } }) {
    const demos = (await import('../../pipeline/status.js')).list({ dir });
    return { json: { demos }, text: listText(demos) };
  },
} satisfies CommandSpec;
