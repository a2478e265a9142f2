import type { Size } from './geometry.js';

const UNITS: [RegExp, number][] = [
  [/^(ms|msecs?|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
];

/** Reads `1.5` or `1,5`. Returns a sentence saying what is wrong in place of a number it cannot be sure of. */
export function parseNumber(text: string): number | string {
  const trimmed = text.normalize('NFKC').trim().replace('−', '-');
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(trimmed)) {
    return `"${text}" could mean ${trimmed.replace(',', '')} or ${trimmed.replace(',', '.')}; write one of those.`;
  }
  return /^[-+]?(\d+([.,]\d*)?|[.,]\d+)$/.test(trimmed)
    ? Number(trimmed.replace(',', '.'))
    : `"${text}" is not a number.`;
}

/** Reads `2s`, `1,5 s`, `500ms` or `2 min` as whole milliseconds. Returns a sentence when it cannot. */
export function parseDuration(text: string): number | string {
  const [, digits, unit] = /^([-+]?[\d.,]+)\s*([a-z]*)\.?$/.exec(text.normalize('NFKC').trim().toLowerCase()) ?? [];
  if (digits === undefined) return `"${text}" is not a duration; write it like 1.5s or 500ms.`;
  const value = parseNumber(digits);
  if (typeof value === 'string') return value;
  if (!unit) return value === 0 ? 0 : `"${text}" has no unit; write ${digits}s or ${digits}ms.`;
  const factor = UNITS.find(([pattern]) => pattern.test(unit))?.[1];
  return factor ? Math.round(value * factor) : `"${unit}" is not a unit of time; write s or ms.`;
}

const NAMED_SIZES = new Map([
  ['720p', '1280x720'],
  ['1080p', '1920x1080'],
  ['1440p', '2560x1440'],
  ['2160p', '3840x2160'],
  ['4k', '3840x2160'],
]);

/** Reads `1280x720`, `1280 × 720` or `1080p`. Returns a sentence when it cannot. */
export function parseSize(text: string): Size | string {
  const plain = text.normalize('NFKC').trim().toLowerCase();
  const match = /^(\d+)\s*[x×*]\s*(\d+)\s*(px)?$/.exec(NAMED_SIZES.get(plain) ?? plain);
  return match
    ? { width: Number(match[1]), height: Number(match[2]) }
    : `"${text}" is not a size; write it like 1280x720.`;
}

/** `1.5s`, for messages. */
export function seconds(ms: number): string {
  return `${(ms / 1000).toFixed(1)}s`;
}

/** A stretch of time, in milliseconds. */
export interface Span {
  startMs: number;
  endMs: number;
}
