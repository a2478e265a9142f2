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
  private readonly values = new Set<string>();

  constructor(private readonly patterns: RegExp[]) {}

  whole(screen: Screen): Screen {
    const text = this.patterns.length > 0 ? screenText(screen) : '';
    const matches = this.patterns.flatMap((pattern) => [...text.matchAll(pattern)]).filter(([value]) => value !== '');
    for (const [value] of matches) this.values.add(value);
    return blank(
      screen,
      matches.map(({ 0: value, index }) => [index, index + value.length]),
    );
  }

  /** Covers the parts of values seen so far: one still being typed, or one whose start has scrolled away. */
  pieces(screen: Screen): Screen {
    if (this.values.size === 0) return screen;
    const text = screenText(screen);
    const { x, y } = screen.cursor;
    const typed =
      characterBoxes(screen).findLastIndex((place) => place && (place.y < y || (place.y === y && place.x < x))) + 1;
    const ranges: Range[] = [];
    for (const value of this.values) {
      for (let length = value.length - 1; length >= LEAST_PIECE; length--) {
        if (text.endsWith(value.slice(0, length), typed)) ranges.push([typed - length, typed]);
        if (text.startsWith(value.slice(-length))) ranges.push([0, length]);
      }
    }
    return blank(screen, ranges);
  }
}
