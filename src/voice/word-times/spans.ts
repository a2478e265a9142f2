import type { Span } from '../../util/units.js';
import type { TimedWord } from './timestamps.js';

/** One word of the script: as it is captioned, and as it is said. */
export interface ScriptWord {
  word: string;
  spoken: string;
}

/** The least that a word is given, so that a caption can show it. */
const MIN_WORD_MS = 20;

/** Gives each run of words without times a share of the gap it lies in, by its length in letters. */
function fillGaps(words: ScriptWord[], spans: (Span | undefined)[], durationMs: number): Span[] {
  const filled: Span[] = [];
  while (filled.length < words.length) {
    const from = filled.length;
    if (spans[from]) {
      filled.push(spans[from]);
      continue;
    }
    let to = from;
    while (to < words.length && !spans[to]) to++;
    const weights = words.slice(from, to).map(({ spoken }) => spoken.length + 1);
    let atMs = filled.at(-1)?.endMs ?? 0;
    const unitMs = Math.max(0, (spans[to]?.startMs ?? durationMs) - atMs) / weights.reduce((a, b) => a + b);
    for (const weight of weights) filled.push({ startMs: atMs, endMs: (atMs += weight * unitMs) });
  }
  return filled;
}

/** Whole milliseconds for every word, in order, not overlapping and inside the audio, whatever the spans say. */
export function settle(words: ScriptWord[], spans: (Span | undefined)[], durationMs: number): TimedWord[] {
  const lastMs = Math.floor(durationMs);
  const leastMs = Math.min(MIN_WORD_MS, Math.floor(lastMs / words.length));
  const filled = fillGaps(words, spans, lastMs);
  let earliestMs = 0;
  const starts = filled.map(({ startMs }, i) => {
    const atMs = Math.min(Math.max(Math.round(startMs), earliestMs), lastMs - (words.length - i) * leastMs);
    earliestMs = atMs + leastMs;
    return atMs;
  });
  return words.map(({ word }, i) => ({
    word,
    startMs: starts[i]!,
    endMs: Math.min(Math.max(Math.round(filled[i]!.endMs), starts[i]! + leastMs), starts[i + 1] ?? lastMs),
  }));
}
