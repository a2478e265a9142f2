import anyAscii from 'any-ascii';
import { diffArrays } from 'diff';
import { distance } from 'fastest-levenshtein';
import { phraseKey } from '../../story/phrases.js';
import { sayInEnglish } from '../spoken-text/english.js';

/** `near` differs only as two ways of writing the same speech might. */
export type Reading = 'same' | 'near' | 'other';

const SYMBOL = /[\p{Sc}%&+=@#°×]/u;
const NUMBER_WORD =
  /\b(zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen|(twen|thir|for|fif|six|seven|eigh|nine)ty|hundred|thousand|[mb]illion)\b/;
const NEGATION = /n['’]t\b|\b(not|no|never|cannot)\b/;
/** Letters to a digit or sign, in the wordiest language: "quatre-vingt-dix-neuf". */
const MOST_LETTERS_A_DIGIT = 16;

const words = new Intl.Segmenter(undefined, { granularity: 'word' });

function splitWords(text: string): string[] {
  return [...words.segment(text.toLowerCase())]
    .filter(({ segment, isWordLike }) => isWordLike || SYMBOL.test(segment))
    .map(({ segment }) => segment);
}

function writtenOut(text: string): string {
  const said = text
    .replaceAll('&', 'and')
    .split(/\s+/)
    .map((word, i, all) => sayInEnglish(word, { before: all[i - 1], after: all[i + 1] }));
  return phraseKey(said.join(' '));
}

/** Roughly how words sound, however they are spelt: "SQL" and "sequel" are both "skl". */
function consonants(text: string): string {
  return anyAscii(text)
    .toLowerCase()
    .replaceAll('ph', 'f')
    .replace(/c(?=[eiy])|z/g, 's')
    .replace(/[cq]/g, 'k')
    .replaceAll('x', 'ks')
    .replace(/[^a-z]|[aeiouyhw]/g, '')
    .replace(/(.)\1+/g, '$1');
}

const hasFigures = (text: string): boolean => /\d/.test(text) || SYMBOL.test(text);

/** Whether digits and signs could be these words. A number in words has too many forms to check each. */
function fitsFigures(figures: string, spelt: string): boolean {
  if (spelt.length > MOST_LETTERS_A_DIGIT * (figures.length + 1)) return false;
  const isEnglishNumber = spelt.split(' ').every((word) => NUMBER_WORD.test(word));
  if (isEnglishNumber && /^\d\d?$/.test(figures)) return writtenOut(figures) === phraseKey(spelt);
  // Shorter words may be units, which are written out too.
  const others = figures.split(' ').filter((word) => word.length > 3 && !hasFigures(word));
  return others.every((word) => consonants(spelt).includes(consonants(word)));
}

/** Whether the words that a transcript has in place of the script's could be the same speech. */
function compareWords(heard: string, written: string): Reading {
  if (!heard || !written) return 'other';
  if (hasFigures(heard) && hasFigures(written))
    return heard.replace(/\D/g, '') === written.replace(/\D/g, '') ? 'near' : 'other';
  if (hasFigures(heard)) return fitsFigures(heard, written) ? 'near' : 'other';
  if (hasFigures(written)) {
    if (!fitsFigures(written, heard)) return 'other';
    return written.split(' ').every(hasFigures) ? 'same' : 'near';
  }
  if (phraseKey(heard) === phraseKey(written)) return 'same';
  if (NEGATION.test(heard) !== NEGATION.test(written)) return 'other';
  if (NUMBER_WORD.test(heard) && NUMBER_WORD.test(written)) return 'other';
  const [a, b] = [consonants(heard), consonants(written)];
  const longest = Math.max(a.length, b.length);
  const allowed = /['’]/.test(heard + written) ? 2 : Math.floor(longest / 5);
  return distance(a, b) <= allowed ? 'near' : 'other';
}

/** How closely the transcript of a model's speech keeps to the script. Words added or left out are never near. */
export function compareReading(transcript: string, script: string): Reading {
  if (phraseKey(transcript) === phraseKey(script) || writtenOut(transcript) === writtenOut(script)) return 'same';
  const readings: Reading[] = [];
  let [heard, written]: [string[], string[]] = [[], []];
  const close = (): void => {
    if (heard.length + written.length > 0) readings.push(compareWords(heard.join(' '), written.join(' ')));
    [heard, written] = [[], []];
  };
  for (const { added, removed, value } of diffArrays(splitWords(script), splitWords(transcript))) {
    if (added) heard.push(...value);
    else if (removed) written.push(...value);
    else close();
  }
  close();
  return readings.includes('other') ? 'other' : readings.includes('near') ? 'near' : 'same';
}
