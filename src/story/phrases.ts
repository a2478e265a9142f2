import { distance } from 'fastest-levenshtein';
import type { StoryWord } from './types.js';
import { isUnspaced, joinWords } from './words.js';

/** Text without its case, spaces and punctuation. Two phrases are the same when their keys are. */
export function phraseKey(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('ς', 'σ')
    .replaceAll('ß', 'ss')
    .replace(/\u0307|\u02BC|\uFE0F|[^\p{L}\p{N}\p{M}\p{Extended_Pictographic}]/gu, '');
}

/** The offsets in a word's key where a phrase may begin or end. */
function wordBoundaries(word: string, inside: boolean): number[] {
  const { length } = phraseKey(word);
  if (!inside) return [0, length];
  if (isUnspaced(word)) return Array.from({ length: length + 1 }, (_, i) => i);
  let offset = 0;
  return [0, ...word.split(/[\p{Pd}/]|(?<=\p{L})['’]/u).map((piece) => (offset += phraseKey(piece).length))];
}

function search(words: StoryWord[], key: string, from: number, inside: boolean): ReturnType<typeof findPhrase> {
  const starts = new Map<number, number>();
  const ends = new Map<number, number>();
  let text = '';
  for (let i = Math.max(0, from); i < words.length; i++) {
    const own = phraseKey(words[i]!.word);
    for (const seam of wordBoundaries(words[i]!.word, inside)) {
      if (seam < own.length) starts.set(text.length + seam, i);
      if (seam > 0) ends.set(text.length + seam, i + 1);
    }
    text += own;
  }
  for (let at = text.indexOf(key); at >= 0; at = text.indexOf(key, at + 1)) {
    const [start, end] = [starts.get(at), ends.get(at + key.length)];
    if (start !== undefined && end !== undefined) return { start, end };
  }
  return undefined;
}

/**
 * The first place at or after word `from` where a phrase is said; `end` is exclusive. A word marked `[at: phrase]`
 * comes first, then whole words, then parts of words ("click" in "one-click").
 */
export function findPhrase(
  words: StoryWord[],
  phrase: string,
  from: number,
): { start: number; end: number } | undefined {
  const key = phraseKey(phrase);
  if (!key) return undefined;
  const marked = words.findIndex((word, i) => i >= from && word.marks?.some((mark) => phraseKey(mark) === key));
  if (marked >= 0) return { start: marked, end: marked + 1 };
  return search(words, key, from, false) ?? search(words, key, from, true);
}

/** The stretch of narration that a mistyped phrase most likely meant, if any is close. */
export function nearestPhrase(words: StoryWord[], phrase: string): string | undefined {
  const key = phraseKey(phrase);
  const keys = words.map(({ word }) => phraseKey(word));
  let best: string | undefined;
  let least = Math.max(1, Math.floor(key.length / 2)) + 1;
  const consider = (candidate: string, text: () => string): void => {
    if (Math.abs(candidate.length - key.length) >= least) return;
    const edits = distance(key, candidate);
    if (edits < least) [best, least] = [text(), edits];
  };
  for (const [start, word] of words.entries()) {
    for (const mark of word.marks ?? []) consider(phraseKey(mark), () => mark);
    let candidate = '';
    for (let end = start; keys[start] && end < words.length && candidate.length < key.length + least; end++) {
      candidate += keys[end]!;
      consider(candidate, () => joinWords(words.slice(start, end + 1)).replace(/^[\p{P}\s]+|[\p{P}\s]+$/gu, ''));
    }
  }
  return key ? best : undefined;
}
