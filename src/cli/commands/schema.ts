import { InputError } from '../../util/errors.js';
import { shownPath } from '../../util/files.js';
import { didYouMean } from '../../util/suggest.js';
import type { CommandSpec } from '../command.js';

export default {
  summary: 'Print the JSON Schemas of demo.yaml and actions.yaml',
  group: 'Write and check',

  define(command) {
    command
      .argument('[which]', 'settings or actions; both by default')
      .option('--write', 'save both in the demos folder, under .schemas/');
  },

  async run({ args: [which], flags: { dir, write } }) {
    const { SCHEMA_NAMES, jsonSchema, writeSchemas } = await import('../../agent/schemas.js');
    const meant = which
      ?.toLowerCase()
      .replace(/\.ya?ml$/, '')
      .replace(/^demo(fly)?$/, 'settings');
    const name = SCHEMA_NAMES.find((each) => each === meant);
    if (which !== undefined && !name)
      throw new InputError(`There is no schema "${which}".`, { fix: didYouMean(which, SCHEMA_NAMES) });
    if (write) {
      const files = writeSchemas((await import('../../project/demo.js')).findProject({ dir }));
      return { json: { ok: true, files }, text: Object.values(files).map(shownPath).join('\n') };
    }
    const json = name ? jsonSchema(name) : Object.fromEntries(SCHEMA_NAMES.map((each) => [each, jsonSchema(each)]));
    return { json, text: JSON.stringify(json, null, 2) };
  },
} satisfies CommandSpec<{ write?: boolean }>;
