import { escapePattern } from './patterns.js';

const percentEncoded = (character: string): string =>
  [...Buffer.from(character)].map((byte) => `%(?:25)?${byte.toString(16).padStart(2, '0')}`).join('');

/** One character as it is, URL-encoded once or twice, or escaped as in JSON. */
function spellings(character: string): string {
  if (/[a-z0-9]/i.test(character)) return character;
  const cases = new Set([character, character.toLowerCase(), character.toUpperCase()]);
  const plain = /\s/.test(character) ? String.raw`\s+|\+|\\[nt]` : String.raw`\\?${escapePattern(character)}`;
  return `(?:${[plain, ...[...cases].map(percentEncoded)].join('|')})`;
}

const BASE64_SIGNS: Record<string, string> = { '+': '(?:[+-]|%2b)', '/': '(?:[/_]|%2f)' };

/**
 * Base64 writes three bytes at a time, so a value inside a longer text has three spellings. Each is the characters that
 * the value alone decides; lines may be wrapped anywhere.
 */
function base64Spellings(value: string): string[] {
  const bytes = Buffer.from(value);
  return [0, 1, 2].map((offset) => {
    const encoded = Buffer.concat([Buffer.alloc(offset), bytes]).toString('base64');
    const own = encoded.slice(Math.ceil((offset * 4) / 3), Math.floor(((offset + bytes.length) * 4) / 3));
    return own
      .split('')
      .map((sign) => BASE64_SIGNS[sign] ?? sign)
      .join(String.raw`\s?`);
  });
}

/** A pattern for the Base64 of a longer value would be too large to compile, so its start stands for it. */
const MOST_ENCODED = 300;

/** Finds a value in any letter case, URL-encoded, or in Base64. One of under five characters would be found by chance. */
export function anySpelling(value: string): RegExp {
  const rest = value.length > MOST_ENCODED ? String.raw`(?:\n?[\w+/%-])*` : '';
  const base64 = base64Spellings(value.slice(0, MOST_ENCODED));
  return new RegExp([Array.from(value, spellings).join(''), ...base64.map((each) => each + rest)].join('|'), 'i');
}
