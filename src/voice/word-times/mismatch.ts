import type { Span } from '../../util/units.js';
import { seconds } from '../../util/units.js';
import type { ScriptWord } from './spans.js';

/** Where the audio and the text part ways: words that were not heard, or, with no words, speech that is not written. */
export interface Mismatch {
  fromWord: number;
  /** Exclusive. */
  toWord: number;
  atMs: number;
}

/** What an aligner found. */
export interface Alignment {
  /** One for each word; undefined where it was not heard. */
  spans: (Span | undefined)[];
  passages: Mismatch[];
  /** The audio as a whole is not of this text. */
  unrelated: boolean;
}

/** In order, with those that touch made one. */
export function merged(passages: Mismatch[]): Mismatch[] {
  const result: Mismatch[] = [];
  for (const passage of passages.toSorted((a, b) => a.fromWord - b.fromWord)) {
    const last = result.at(-1);
    if (last && passage.fromWord <= last.toWord) last.toWord = Math.max(last.toWord, passage.toWord);
    else result.push({ ...passage });
  }
  return result;
}

/** Whether the passages take in most of the words. */
export function isMostly(passages: Mismatch[], words: number): boolean {
  return passages.reduce((sum, { fromWord, toWord }) => sum + toWord - fromWord, 0) > words / 2;
}

const SHOWN_WORDS = 8;
const SHOWN_PASSAGES = 3;

function quote(words: ScriptWord[]): string {
  const shown = words.slice(0, SHOWN_WORDS).map(({ word }) => word);
  return `"${shown.join(' ')}${words.length > SHOWN_WORDS ? ' …' : ''}"`;
}

function describe({ fromWord, toWord, atMs }: Mismatch, words: ScriptWord[]): string {
  if (toWord > fromWord) return `${quote(words.slice(fromWord, toWord))} was not heard at ${seconds(atMs)}`;
  const place =
    fromWord > 0 ? `after ${quote(words.slice(Math.max(0, fromWord - 3), fromWord))}` : 'before the first word';
  return `something else is said at ${seconds(atMs)}, ${place}`;
}

/** A warning, if the audio does not say the text. */
export function describeMismatch({ passages, unrelated }: Alignment, words: ScriptWord[]): string | undefined {
  if (unrelated) {
    return `the audio does not seem to say the text (${quote(words)}), so its word times are guesses. Check that it is the right recording, or make the narration match it.`;
  }
  if (passages.length === 0) return undefined;
  const shown = passages.slice(0, SHOWN_PASSAGES).map((passage) => describe(passage, words));
  if (passages.length > SHOWN_PASSAGES) shown.push(`and ${passages.length - SHOWN_PASSAGES} more`);
  return `the audio does not seem to say all of the text as written: ${shown.join('; ')}. Listen there, then record it again or make the narration match.`;
}
