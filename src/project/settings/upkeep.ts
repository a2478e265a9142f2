import * as z from 'zod';
import { flagField, listField, numberField, textField } from '../../util/fields.js';

/** Percent, with or without its sign. */
const percentField = z
  .union([z.number(), z.string()])
  .transform((value) => (typeof value === 'string' ? value.replace(/\s*[%％]\s*$/, '') : value))
  .pipe(numberField(0, 100));

const pixels = numberField(0, 100_000);
/** Checked as settings when the variant is opened. */
const overrides = z.record(z.string(), z.unknown());
const axis = z.union([listField(textField), z.record(z.string(), z.union([textField, overrides, z.null()]))]);

/** Settings for keeping many demos true. */
export const upkeepSettings = {
  sources: listField(z.string().min(1))
    .optional()
    .describe("Globs, from the project's root, of the app's files that this demo shows; --changed goes by them"),
  check: z
    .strictObject({
      threshold: percentField.default(2).describe('The percentage of pixels that may differ in a step'),
      text: flagField
        .optional()
        .describe('true: changed text fails the check. false: it is not compared. Unset: it is only reported'),
      ignore: listField(z.strictObject({ x: pixels, y: pixels, width: pixels, height: pixels }))
        .default([])
        .describe('Parts of the viewport, in CSS pixels, that are never compared'),
    })
    .prefault({}),
  variants: z
    .union([
      z
        .object({
          theme: axis.optional().describe('light, dark'),
          locale: axis.optional().describe('Browser locales; narration.<language>.md is told where there is one'),
          viewport: axis.optional().describe('Sizes or device names'),
          role: axis.optional().describe('Names, each with settings such as login or storageState'),
          voice: axis.optional().describe('Voice names, or provider:name'),
        })
        .catchall(z.union([overrides, z.null()])),
      z.literal(false),
    ])
    .optional()
    .describe('More outputs: one for each combination of the axes, and one for each other name with its settings'),
};
