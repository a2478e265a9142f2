import * as z from 'zod';
import { choiceField } from '../../util/fields.js';

/** Where in the frame something stands, row by row. */
const PLACES = [
  'top-left',
  'top',
  'top-right',
  'left',
  'center',
  'right',
  'bottom-left',
  'bottom',
  'bottom-right',
] as const;
export type Place = (typeof PLACES)[number];

/** `Top right`, `topRight`, `top-center` and `centre` are places too. */
function spellPlace(written: unknown): unknown {
  if (typeof written !== 'string') return written;
  const words: string[] = written.toLowerCase().match(/top|bottom|left|right|cent(?:er|re)|middle|[^\s_-]/g) ?? [];
  if (words.length === 0 || words.some(({ length }) => length === 1)) return written;
  return ['top', 'bottom', 'left', 'right'].filter((side) => words.includes(side)).join('-') || 'center';
}

export const placeField: z.ZodType<Place> = z.preprocess(spellPlace, choiceField(PLACES));

/** A number of pixels, or a share from 0 to 1 of the whole. */
export type Length = { pixels: number } | { share: number };

export const lengthField: z.ZodType<Length> = z.union([z.number(), z.string()]).transform((written, context) => {
  const [, digits, unit] = /^(\d+(?:[.,]\d+)?)\s*(%|px)?$/i.exec(String(written).normalize('NFKC').trim()) ?? [];
  const value = Number(digits?.replace(',', '.'));
  if (unit === '%' ? value <= 100 : value <= 1e5) return unit === '%' ? { share: value / 100 } : { pixels: value };
  context.addIssue({ code: 'custom', message: 'Write pixels, like 240, or a share of up to 100%, like 25%.' });
  return z.NEVER;
});
