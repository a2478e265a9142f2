import type { CutWord } from '../../edit/cut.js';
import { captionMetrics } from '../layout.js';
import { countColumns } from '../typeface.js';
import type { Cue, Style } from '../types.js';

/** A silence this long ends a caption. */
const PAUSE_MS = 700;
const LEAD_MS = 120;
const LINGER_MS = 600;

/** English words that lean on the next word, and words that start a phrase. Other languages break at punctuation. */
const LEANS =
  /^(a|an|the|of|to|in|on|at|by|for|from|with|into|and|or|but|my|your|our|their|its|his|every|each|is|are)$/i;
const OPENS =
  /^(and|or|but|so|then|that|which|who|when|while|because|before|after|if|until|with|without|to|for|from|in|into|on|at)$/i;

function cueText(words: CutWord[]): string {
  return words.map(({ word, joined }, i) => (i > 0 && !joined ? ` ${word}` : word)).join('');
}

/** How much it hurts to break before `words[at]`. */
function breakCost(words: CutWord[], at: number): number {
  const [before, after] = [words[at - 1]!, words[at]];
  if (!after || before.breakAfter) return 0;
  if (LEANS.test(before.word)) return 14;
  return OPENS.test(after.word) ? 4 : 9;
}

/** Where the second line starts, if there is one, and what that break costs. */
function wrap(words: CutWord[], columns: number): { at?: number; cost: number } {
  if (words.length === 1 || countColumns(cueText(words)) <= columns) return { cost: 0 };
  let best: { at?: number; cost: number } = { cost: Infinity };
  for (let at = 1; at < words.length; at++) {
    const [first, second] = [countColumns(cueText(words.slice(0, at))), countColumns(cueText(words.slice(at)))];
    const cost = breakCost(words, at) * 0.4 + (5 * Math.abs(first - second)) / columns;
    if (Math.max(first, second) <= columns && cost < best.cost) best = { at, cost };
  }
  return best;
}

/** Splits a sentence into the captions that cost least: few, at phrase breaks, and none a stray word. */
function split(words: CutWord[], style: Style): CutWord[][] {
  const { lineColumns, cueColumns } = captionMetrics(style);
  const best = [{ cost: 0, from: 0 }];
  for (let end = 1; end <= words.length; end++) {
    best[end] = { cost: Infinity, from: end - 1 };
    for (let from = end - 1; from >= 0; from--) {
      const part = words.slice(from, end);
      const columns = countColumns(cueText(part));
      if (columns > cueColumns && part.length > 1) break;
      const stray = Math.max(0, 1 - columns / (cueColumns * 0.35)) * 10;
      const cost = best[from]!.cost + 3 + stray + breakCost(words, end) + wrap(part, lineColumns).cost * 0.6;
      if (cost < best[end]!.cost) best[end] = { cost, from };
    }
  }
  const parts: CutWord[][] = [];
  for (let end = words.length; end > 0; end = best[end]!.from) parts.unshift(words.slice(best[end]!.from, end));
  return parts;
}

function groupSentences(words: CutWord[]): CutWord[][] {
  const sentences: CutWord[][] = [];
  words.forEach((word, i) => {
    const before = words[i - 1];
    if (!before || before.breakAfter === 'sentence' || word.startMs - before.endMs >= PAUSE_MS) sentences.push([]);
    sentences.at(-1)!.push(word);
  });
  return sentences;
}

/** A scene's captions, in order and not overlapping, all at the bottom. */
export function planCues(words: CutWord[], durationMs: number, style: Style): Cue[] {
  const { lineColumns, oneLine } = captionMetrics(style);
  const parts = groupSentences(words).flatMap((sentence) => split(sentence, style));
  const starts = parts.map((part, i) =>
    Math.min(part[0]!.startMs, Math.max(part[0]!.startMs - LEAD_MS, parts[i - 1]?.at(-1)!.endMs ?? 0)),
  );
  return parts.map((part, i) => {
    const { at } = wrap(part, lineColumns);
    const lingers = part.at(-1)!.endMs + LINGER_MS;
    const next = starts[i + 1] ?? Infinity;
    return {
      startMs: Math.round(starts[i]!),
      // A short gap between two captions would only flicker.
      endMs: Math.round(Math.min(next - lingers < 350 ? next : lingers, Math.floor(durationMs))),
      lines: at ? [cueText(part.slice(0, at)), cueText(part.slice(at))] : [cueText(part)],
      words: part.map(({ word, joined, startMs, endMs }) => ({
        text: word,
        startMs,
        endMs,
        ...(joined && { joined }),
      })),
      ...(at && !oneLine ? { wrapAt: at } : {}),
      edge: 'bottom',
    };
  });
}
