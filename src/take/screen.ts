import type { Box, Point } from '../util/geometry.js';

/** A place in the 256-colour palette, or `#rrggbb`. */
export type Color = number | string;

export interface Pen {
  fg?: Color;
  bg?: Color;
  /** The digits that switch them on in a terminal: 1 bold, 2 dim, 3 italic, 4 underline, 7 inverse, 9 struck. */
  style?: string;
}

/** Neighbouring cells in one pen, one for each UTF-16 unit of `text`; or, with `width`, a single character. */
export interface Run extends Pen {
  text: string;
  width?: number;
}

/** From the first column to the last that is not blank. */
export type Row = Run[];

export interface Screen {
  rows: Row[];
  cursor: Point & { hidden?: boolean };
  /** The rows whose text goes on in the next. Known only while recording. */
  wraps?: number[];
}

export interface Cell extends Pen {
  text: string;
  width: number;
}

export const runWidth = ({ text, width }: Run): number => width ?? text.length;

export const rowWidth = (row: Row): number => row.reduce((sum, run) => sum + runWidth(run), 0);

/** The columns and rows that hold all the text and the cursor. */
export function usedArea({ rows, cursor }: Screen): Box {
  const width = Math.max(cursor.x + 1, ...rows.map(rowWidth));
  return { x: 0, y: 0, width, height: Math.max(cursor.y + 1, rows.findLastIndex((row) => row.length > 0) + 1) };
}

export function rowToCells(row: Row): Cell[] {
  return row.flatMap(({ text, width, ...pen }) =>
    width ? [{ text, width, ...pen }] : text.split('').map((each) => ({ text: each, width: 1, ...pen })),
  );
}

export function cellsToRow(cells: Cell[]): Row {
  const end = cells.findLastIndex(
    ({ text, bg, style }) => text !== ' ' || bg !== undefined || /[479]/.test(style ?? ''),
  );
  const row: Row = [];
  for (const { text, width, fg, bg, style } of cells.slice(0, end + 1)) {
    const last = row.at(-1);
    const simple = width === 1 && text.length === 1;
    if (simple && last && !last.width && last.fg === fg && last.bg === bg && last.style === style) last.text += text;
    else
      row.push({
        text,
        ...(!simple && { width }),
        ...(fg !== undefined && { fg }),
        ...(bg !== undefined && { bg }),
        ...(style && { style }),
      });
  }
  return row;
}

export const textOfRow = (row: Row): string => row.map(({ text }) => text).join('');

/** The screen as text, with a line that wrapped in one piece. */
export function screenText({ rows, wraps = [] }: Screen): string {
  return rows.map((row, y) => textOfRow(row) + (wraps.includes(y) ? '' : '\n')).join('');
}

/** The cell of each UTF-16 unit of `textOf`; undefined for a line's end. */
export function characterBoxes({ rows, wraps = [] }: Screen): (Box | undefined)[] {
  return rows.flatMap((row, y) => {
    let x = 0;
    const places = rowToCells(row).flatMap(({ text, width }) => {
      const place = { x, y, width, height: 1 };
      x += width;
      return Array.from({ length: text.length }, (): Box | undefined => place);
    });
    return wraps.includes(y) ? places : [...places, undefined];
  });
}
