import * as z from 'zod';
import { durationField, listField, numberField, textField } from '../../util/fields.js';

/** Settings for drafting sources. */
export const draftSettings = {
  about: textField.optional().describe('What this demo is about, for drafting'),
  draft: z
    .strictObject({
      model: z.string().min(1).optional().describe('The language model, or `none` for the built-in tour'),
      timeout: durationField(1000, 1_800_000).default(180_000).describe('How long to wait for a reply from the model'),
      pages: numberField(1, 40).default(8).describe('The most pages to explore'),
      allow: listField(z.string())
        .optional()
        .describe('Paths or globs that only read, although they use POST or a WebSocket'),
    })
    .prefault({}),
};
