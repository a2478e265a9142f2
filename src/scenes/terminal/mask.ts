import type { Privacy } from '../../record/privacy.js';
import { rowToCells, characterBoxes, cellsToRow, screenText, type Screen } from '../../take/screen.js';

/** A shorter piece of a masked value gives nothing away, and would match ordinary words. */
const LEAST_PIECE = 3;

type Range = [from: number, to: number];

function blank(screen: Screen, ranges: Range[]): Screen {
  if (ranges.length === 0) return screen;
  const places = characterBoxes(screen);
  const covered = new Set(
    ranges.flatMap(([from, to]) => places.slice(from, to).map((place) => `${place?.x} ${place?.y}`)),
  );
  const rows = screen.rows.map((row, y) => {
    let x = 0;
    const cells = rowToCells(row).flatMap((cell) => {
      const hit = covered.has(`${x} ${y}`);
      x += cell.width;
      return hit ? Array.from({ length: cell.width }, () => ({ ...cell, text: '•', width: 1 })) : [cell];
    });
    return cellsToRow(cells);
  });
  return { ...screen, rows };
}

/** Covers what the `mask` patterns match, cell for cell, so that nothing else on the screen moves. */
export class ScreenMask {
  /** Every value seen or known, with the columns where it has begun. */
  private readonly values = new Map<string, Set<number | undefined>>();

  constructor(private readonly privacy: Privacy) {
    for (const { value } of privacy.textMasks) if (value) this.values.set(value, new Set());
  }

  whole(screen: Screen): Screen {
    const text = this.privacy.textMasks.length > 0 ? screenText(screen) : '';
    const matches = this.privacy.textMasks.flatMap(({ entry, pattern }) => {
      const found = [...text.matchAll(pattern)].filter(([value]) => value !== '');
      if (found.length > 0) this.privacy.noteMatch(entry);
      return found;
    });
    const places = matches.length > 0 ? characterBoxes(screen) : [];
    for (const { 0: value, index } of matches)
      this.values.set(value, (this.values.get(value) ?? new Set()).add(places[index]?.x));
    return blank(
      screen,
      matches.map(({ 0: value, index }) => [index, index + value.length]),
    );
  }

  /** Covers the parts of values seen so far: one still being typed or printed, or one whose start has scrolled away. */
  pieces(screen: Screen): Screen {
    if (this.values.size === 0) return screen;
    const text = screenText(screen);
    const { x, y } = screen.cursor;
    const places = characterBoxes(screen);
    const typed = places.findLastIndex((place) => place && (place.y < y || (place.y === y && place.x < x))) + 1;
    const ranges: Range[] = [];
    for (const [value, columns] of this.values) {
      // A full-screen program keeps its cursor elsewhere, so a piece is known by where the whole value comes to stand.
      const start = value.slice(0, LEAST_PIECE);
      for (let from = text.indexOf(start); from >= 0; from = text.indexOf(start, from + 1)) {
        let to = from;
        while (to - from < value.length && text[to] === value[to - from]) to++;
        if (columns.has(places[from]?.x) && !/[\p{L}\d]/u.test(text[to] ?? '')) ranges.push([from, to]);
      }
      for (let length = value.length - 1; length >= LEAST_PIECE; length--) {
        if (text.endsWith(value.slice(0, length), typed)) ranges.push([typed - length, typed]);
        if (text.startsWith(value.slice(-length))) ranges.push([0, length]);
      }
    }
    return blank(screen, ranges);
  }
}
