import * as z from 'zod';
import type { Size } from './geometry.js';
import { parseDuration, parseNumber, parseSize } from './units.js';

function parsed<T>(result: T | string, context: z.RefinementCtx): T {
  if (typeof result !== 'string') return result;
  context.addIssue({ code: 'custom', message: result });
  return z.NEVER;
}

/** Text; YAML reads `2024` and `true` as other things, so those count too. */
export const textField = z.union([z.string(), z.number(), z.boolean()]).transform(String);

/** A number, also as `1,15` or from a variable. */
export function numberField(min: number, max: number): z.ZodType<number, number | string> {
  return z
    .union([z.number(), z.string()])
    .transform((value, context) => (typeof value === 'number' ? value : parsed(parseNumber(value), context)))
    .refine((value) => value >= min && value <= max, `It must be between ${min} and ${max}.`);
}

/** Milliseconds, written `1.5s` or `500ms`. A bare number is taken only where the setting has a known unit. */
export function durationField(minMs: number, maxMs: number, bare?: 'ms'): z.ZodType<number, number | string> {
  return z
    .union([z.number(), z.string()])
    .transform((value, context) => {
      const text = String(value).trim();
      return parsed(parseDuration(bare && /\d$/.test(text) ? text + bare : text), context);
    })
    .refine((ms) => ms >= minMs && ms <= maxMs, `It must be between ${minMs / 1000}s and ${maxMs / 1000}s.`);
}

export function sizeField(min: number, max: number): z.ZodType<Size, string> {
  return z
    .string()
    .transform((value, context) => parsed(parseSize(value), context))
    .refine(
      ({ width, height }) => Math.min(width, height) >= min && Math.max(width, height) <= max,
      `Each side must be between ${min} and ${max} pixels.`,
    );
}

export const flagField = z.union([z.boolean(), z.stringbool()], 'It must be true or false.');

/** One of a few words, in any letter case. */
export function choiceField<const T extends readonly [string, ...string[]]>(choices: T): z.ZodType<T[number], unknown> {
  const tidy = (value: unknown): unknown => (typeof value === 'string' ? value.trim().toLowerCase() : value);
  return z.preprocess(tidy, z.enum(choices));
}

/** One value or a list of them, always read as a list. */
export function listField<T extends z.ZodType>(item: T): z.ZodType<z.output<T>[], unknown> {
  return z.union([z.array(item), item.transform((value) => [value])]) as z.ZodType<z.output<T>[], unknown>;
}

export const COLOR_FORM = 'Write a hex colour in quotes, like "#4f46e5".';

/** `#rrggbb`. YAML reads an unquoted `#` as a comment, so the digits alone count too. */
export const colorField = z
  .string(COLOR_FORM)
  .trim()
  .regex(/^#?([0-9a-f]{3}){1,2}$/i, COLOR_FORM)
  .transform((text) => {
    const digits = text.replace('#', '').toLowerCase();
    return `#${digits.length === 3 ? digits.replace(/./g, '$&$&') : digits}`;
  });
