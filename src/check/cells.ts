import { rowToCells, type Row } from '../take/screen.js';
import type { MarkedRow } from './types.js';

/** Compares two terminal screens in text and colour. The share is of the cells that either has written to. */
export function compareScreens(
  before: Row[],
  after: Row[],
): { percent: number; before: MarkedRow[]; after: MarkedRow[] } {
  const mark = (ours: Row[], theirs: Row[]): MarkedRow[] =>
    ours.map((row, y) => {
      const others = rowToCells(theirs[y] ?? []);
      return rowToCells(row).map((cell, x) => ({
        text: cell.text,
        differs: JSON.stringify(cell) !== JSON.stringify(others[x]),
      }));
    });
  const marked = { before: mark(before, after), after: mark(after, before) };
  const cells = Array.from({ length: Math.max(before.length, after.length) }, (_, y) => {
    const [a = [], b = []] = [marked.before[y], marked.after[y]];
    return a.length > b.length ? a : b;
  }).flat();
  return { percent: (100 * cells.filter(({ differs }) => differs).length) / Math.max(1, cells.length), ...marked };
}
