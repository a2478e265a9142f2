import { diffArrays } from 'diff';
import type { ReferenceLine } from '../record/reference.js';
import { intersection, type Box } from '../util/geometry.js';
import type { TextChange } from './types.js';

/** A change is quoted with the rest of its line, unless that is longer than this. */
const LONGEST_LINE = 60;
const LONGEST_QUOTE = 120;

interface Word {
  text: string;
  line: ReferenceLine;
}

function listWords(lines: ReferenceLine[], ignore: Box[]): Word[] {
  return lines
    .filter(({ box }) => !box || !ignore.some((each) => intersection(each, box)))
    .flatMap((line) => (line.text.match(/\S+/g) ?? []).map((text) => ({ text, line })));
}

function quote(words: Word[]): string {
  const letters = Array.from(words.map(({ text }) => text).join(' '));
  return letters.length > LONGEST_QUOTE ? `${letters.slice(0, LONGEST_QUOTE - 1).join('')}…` : letters.join('');
}

/** The lines that some words are in, where that is one short line. */
const inContext = (words: Word[], line = words[0]?.line): string =>
  line && line.text.length <= LONGEST_LINE && words.every((word) => word.line === line) ? line.text : quote(words);

/** Pairs what was removed with what was added, line by line when they have as many. */
function pairUp(removed: Word[], added: Word[]): [Word[], Word[]][] {
  const [before, after] = [removed, added].map((words) =>
    [...new Set(words.map(({ line }) => line))].map((line) => words.filter((word) => word.line === line)),
  ) as [Word[][], Word[][]];
  return before.length === after.length ? before.map((words, i) => [words, after[i]!]) : [[removed, added]];
}

/**
 * How the words in view differ. Where lines wrap makes no difference, and nor does a line at the bottom edge of the
 * window, `heightPx` down, that has slipped into or out of view.
 */
export function compareTexts(
  before: ReferenceLine[],
  after: ReferenceLine[],
  ignore: Box[],
  heightPx: number,
): TextChange[] {
  const [old, now] = [listWords(before, ignore), listWords(after, ignore)];
  const parts = diffArrays(old, now, { comparator: (a, b) => a.text === b.text });
  const atEdge = ({ line: { box } }: Word): boolean => box !== undefined && box.y + box.height >= heightPx - 2;
  const changes = new Map<string, TextChange>();
  for (let [i, oldAt, nowAt] = [0, 0, 0]; i < parts.length;) {
    const [oldFrom, nowFrom, same] = [oldAt, nowAt, !parts[i]!.added && !parts[i]!.removed];
    for (; i < parts.length && same === (!parts[i]!.added && !parts[i]!.removed); i++) {
      if (!parts[i]!.added) oldAt += parts[i]!.count;
      if (!parts[i]!.removed) nowAt += parts[i]!.count;
    }
    const [removed, added] = [old.slice(oldFrom, oldAt), now.slice(nowFrom, nowAt)];
    if (same || (removed.length * added.length === 0 && [...removed, ...added].every(atEdge))) continue;
    // Words that were put into a line, or taken out of one, are shown in the line that has the words beside them.
    const beside = (
      words: Word[],
      own: Word[],
      from: number,
      other: Word[],
      otherFrom: number,
    ): ReferenceLine | undefined => {
      if (own[from - 1]?.line === words[0]?.line) return other[otherFrom - 1]?.line;
      return own[from + words.length]?.line === words.at(-1)?.line ? other[otherFrom]?.line : undefined;
    };
    for (const [was, is] of pairUp(removed, added)) {
      const change = {
        before: was.length > 0 ? inContext(was) : inContext([], beside(is, now, nowFrom, old, oldFrom)),
        after: is.length > 0 ? inContext(is) : inContext([], beside(was, old, oldFrom, now, nowFrom)),
      };
      changes.set(JSON.stringify(change), change);
    }
  }
  return [...changes.values()];
}
