import anyAscii from 'any-ascii';
import { runFlite } from '../flite/engine.js';
import type { Pronounced } from './chain.js';
import type { ScriptWord } from './spans.js';
import { spellingReader } from './spelling.js';

const BATCH = 200;
const MAX_TOKEN_LENGTH = 60;
/** Only the phones are wanted, so the cheapest voice says them at ten times the speed, to no file. */
const PHONES_ONLY = ['-voice', 'kal16', '--setf', 'duration_stretch=0.1', '-ps', '-o', 'none'];

/** Each token's phones, from Flite's dictionary and rules. Commas put a pause between one token and the next. */
function lookUp(tokens: string[]): string[][] {
  const { printed } = runFlite([...PHONES_ONLY, '-t', tokens.join(', ')]);
  const groups = printed.split('pau').flatMap((group) => (group.trim() ? [group.trim().split(/\s+/)] : []));
  if (tokens.length === 1) return [groups.flat()];
  if (groups.length === tokens.length) return groups;
  // One of them has a pause inside it.
  const half = tokens.length >> 1;
  return [...lookUp(tokens.slice(0, half)), ...lookUp(tokens.slice(half))];
}

function splitTokens(spoken: string): string[] {
  const ascii = anyAscii(spoken.replace(/\p{Extended_Pictographic}/gu, ' ')).replaceAll('&', ' and ');
  const tokens = ascii.match(/\$?[a-z\d]+(?:(?:'|(?<=\d)[.,:](?=\d))[a-z\d]+)*%?/gi) ?? [];
  return tokens.map((token) => token.slice(0, MAX_TOKEN_LENGTH));
}

function englishReader(words: ScriptWord[]): (spoken: string) => string[] {
  const tokens = [...new Set(words.flatMap(({ spoken }) => splitTokens(spoken)))];
  const known = new Map<string, string[]>();
  for (let from = 0; from < tokens.length; from += BATCH) {
    lookUp(tokens.slice(from, from + BATCH)).forEach((phones, i) => known.set(tokens[from + i]!, phones));
  }
  // On its own, the article is read as the letter.
  known.set('a', ['ax']);
  return (spoken) => splitTokens(spoken).flatMap((token) => known.get(token) ?? []);
}

/** The phones to listen for in each word. A word that is not said, such as an emoji, has none. */
export function lookUpPhones(words: ScriptWord[], language: string): Pronounced[] {
  const bySpelling = spellingReader(language);
  const isForeign = (spoken: string): boolean => language !== 'en' || /(?!\p{sc=Latin})\p{L}/u.test(spoken);
  const inEnglish = englishReader(words.filter(({ spoken }) => !isForeign(spoken)));
  return words.map(({ word, spoken }) => ({
    phones: isForeign(spoken) ? bySpelling(spoken) : inEnglish(spoken),
    breakAfter: /\p{P}$/u.test(word),
  }));
}
