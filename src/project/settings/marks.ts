import * as z from 'zod';
import { choiceField, flagField, numberField, textField } from '../../util/fields.js';
import { placeField } from './places.js';

export const CURSOR_STYLES = ['arrow', 'light', 'accent', 'dot', 'halo', 'none'] as const;
export type CursorStyle = (typeof CURSOR_STYLES)[number];

const watermark = z
  .strictObject({
    image: z.string().min(1).optional().describe('A PNG, JPEG, WebP or SVG file; brand.logo'),
    text: textField.refine((text) => text.trim() !== '', 'It cannot be empty.').optional(),
    position: placeField.optional().describe('bottom-right'),
    opacity: numberField(0.05, 1).optional(),
  })
  .refine(({ image, text }) => image === undefined || text === undefined, 'Give an image or some text, not both.');

/** A mistyped file must not end up in the video as text, so anything named like a picture is taken for one. */
const IMAGE_NAME = /\.(png|jpe?g|webp|svg|gif|avif|bmp|tiff?|ico|heic|pdf|eps)$/i;

export const watermarkField = z
  .union([
    watermark,
    z.boolean().transform((on): z.output<typeof watermark> | false => on && {}),
    textField
      .refine((text) => text.trim() !== '', 'It cannot be empty.')
      .transform((text): z.output<typeof watermark> => (IMAGE_NAME.test(text.trim()) ? { image: text } : { text })),
  ])
  .describe('An image, some text, or true for the logo, in a corner of every frame');

/** Settings that decide how the pointer and the keys are seen and heard. None of them makes a take stale. */
export const markSettings = {
  cursor: choiceField(CURSOR_STYLES).optional().describe('How the cursor is drawn; arrow'),
  sounds: flagField.optional().describe('Soft sounds for clicks and keys'),
};
