import type { CutTerminal, TerminalTheme } from '../../edit/cut.js';
import { grow, type Box, type Size } from '../../util/geometry.js';
import { rowToCells, rowWidth, cellsToRow, runWidth, type Row, type Run } from '../../take/screen.js';
import { mix } from '../color.js';
import type { Layer } from '../paint/kit.js';
import { drawShape, SHAPES } from './glyphs.js';
import { resolveColor } from './themes.js';
import { FALLBACK_FAMILIES, familyName, SUBSETS } from '../typeface.js';
import type { Context } from '../types.js';

/** A cell's sides and its baseline, as shares of the font's size. */
export const CELL = { width: 0.6, height: 1.3, baseline: 1 };
export const MONO_SUBSETS = ['latin', 'latin-ext', 'vietnamese', 'cyrillic', 'greek'] as const;
/** Text is set at this size, where a cell is a whole number of pixels wide, and then scaled. */
const SET_SIZE = 20;
const EMOJI = /\p{Emoji_Presentation}|\ufe0f/u;

/** A terminal at one moment, with its cursor drawn in. */
export interface TerminalContent extends Pick<CutTerminal, 'theme' | 'origin' | 'fontSize'> {
  rows: Row[];
  /** Part of a dissolve: `rows` are drawn over these with this opacity. */
  under?: { rows: Row[]; opacity: number };
}

export function monoFace({ style = '' }: Run): string {
  return `${style.includes('1') ? 700 : 400}-${style.includes('3') ? 'italic' : 'normal'}`;
}

export const monoFamily = (subset: string, face: string): string => `Demofly mono ${subset} ${face}`;

function screenRows({ screens, rows, theme }: CutTerminal, id: string): Row[] {
  const { rows: indexes, cursor } = screens[id]!;
  return indexes.map((index, y) => {
    if (cursor.hidden || y !== cursor.y) return rows[index]!;
    const cells = rowToCells(rows[index]!);
    let [at, x] = [0, 0];
    while ((x += (cells[at] ??= { text: ' ', width: 1 }).width) <= cursor.x) at++;
    const { style, ...cell } = cells[at]!;
    return cellsToRow(
      cells.with(at, { ...cell, fg: theme.background, bg: theme.cursor, style: style?.replace(/[27]/g, '') }),
    );
  });
}

/** What a terminal scene shows in a shot. */
export function terminalContent(
  terminal: CutTerminal,
  { image, blend }: { image: { base: string }; blend?: { from: { base: string }; opacity: number } },
): TerminalContent {
  const { theme, origin, fontSize } = terminal;
  const under = blend && { rows: screenRows(terminal, blend.from.base), opacity: blend.opacity };
  return { theme, origin, fontSize, rows: screenRows(terminal, image.base), ...(under && { under }) };
}

function runColors({ fg, bg, style = '' }: Run, theme: TerminalTheme): { ink: string; paper: string } {
  const front = fg === undefined ? theme.foreground : resolveColor(fg, theme);
  const back = bg === undefined ? theme.background : resolveColor(bg, theme);
  const [ink, paper] = style.includes('7') ? [back, front] : [front, back];
  return { ink: style.includes('2') ? mix(ink, paper, 0.42) : ink, paper };
}

/** The grid in video pixels. */
interface Grid {
  x: number;
  y: number;
  size: number;
}

/** Whole pixels, so that neighbouring cells leave no seam. */
function cellsBox({ x, y, size }: Grid, column: number, row: number, width: number): Box {
  const [left, top] = [Math.round(x + column * size * CELL.width), Math.round(y + row * size * CELL.height)];
  const right = Math.round(x + (column + width) * size * CELL.width);
  return { x: left, y: top, width: right - left, height: Math.round(y + (row + 1) * size * CELL.height) - top };
}

function drawText(ctx: Context, text: string, face: string, x: number, y: number, width: number, size: number): void {
  const ascii = /^[ -~]+$/.test(text);
  const families = ascii
    ? [monoFamily('latin', face)]
    : [
        ...MONO_SUBSETS.map((subset) => monoFamily(subset, face)),
        ...SUBSETS.map((subset) => familyName('text', subset)),
        // The first may be a colour emoji font, which also has signs such as ✔ that should take the text's colour.
        ...(EMOJI.test(text) ? FALLBACK_FAMILIES : [...FALLBACK_FAMILIES.slice(1), FALLBACK_FAMILIES[0]]),
      ];
  const font = `${SET_SIZE}px ${families.map((family) => `"${family}"`).join(', ')}, monospace`;
  ctx.save();
  ctx.font = font;
  // A character from another font is centred in its cells, and made smaller if it would cover its neighbours.
  const room = width * CELL.width * SET_SIZE;
  const natural = ascii ? room : ctx.measureText(text).width;
  const fit = Math.min(1, (room + 0.15 * SET_SIZE) / (natural || 1));
  const scale = size / SET_SIZE;
  ctx.translate(x + ((room - natural * fit) / 2) * scale, y - (1 - fit) * 0.35 * size);
  ctx.scale(scale * fit, scale * fit);
  ctx.fillText(text, 0, 0);
  ctx.restore();
}

function drawRow(ctx: Context, row: Row, y: number, grid: Grid, theme: TerminalTheme, area: Box): void {
  const { size } = grid;
  const line = Math.max(1, Math.round(size / 14));
  const baseline = grid.y + (y * CELL.height + CELL.baseline) * size;
  const reach = grow(area, size / 2);
  const seen = ({ x, width }: Box): boolean => x < reach.x + reach.width && x + width > reach.x;
  let column = 0;
  const runs = row
    .map((run) => {
      const from = column;
      column += runWidth(run);
      return { run, from, box: cellsBox(grid, from, y, runWidth(run)), ...runColors(run, theme) };
    })
    .filter(({ box }) => seen(box));
  for (const { box, paper } of runs.filter((each) => each.paper !== theme.background)) {
    ctx.fillStyle = paper;
    ctx.fillRect(box.x, box.y, box.width, box.height);
  }
  for (const { run, from, box, ink } of runs) {
    ctx.fillStyle = ctx.strokeStyle = ink;
    // Each mark is set by itself, so that the font joins none of them into a ligature.
    for (const { 0: text, index } of run.text.matchAll(run.width ? /.+/gs : /[A-Za-z]+|\d+|\S/g)) {
      const width = run.width ?? text.length;
      const cell = cellsBox(grid, from + index, y, width);
      if (!seen(cell)) continue;
      if (SHAPES.test(text[0]!)) drawShape(ctx, text[0]!, cell, line);
      else drawText(ctx, text, monoFace(run), grid.x + (from + index) * size * CELL.width, baseline, width, size);
    }
    if (run.style?.includes('4')) ctx.fillRect(box.x, Math.round(baseline + size * 0.14), box.width, line);
    if (run.style?.includes('9')) ctx.fillRect(box.x, Math.round(baseline - size * 0.32), box.width, line);
  }
}

/** A layer for each row, so that a key repaints one line. */
export function terminalLayers(content: TerminalContent, viewport: Size, page: Box): Layer[] {
  const { theme, origin, fontSize, under } = content;
  const scale = page.width / viewport.width;
  const grid = { x: page.x + origin.x * scale, y: page.y + origin.y * scale, size: fontSize * scale };
  const rowLayers = (rows: Row[], opacity: number): Layer[] => [
    {
      key: JSON.stringify([theme, grid, opacity]),
      box: page,
      draw(ctx) {
        ctx.globalAlpha = opacity;
        ctx.fillStyle = theme.background;
        ctx.fillRect(page.x, page.y, page.width, page.height);
      },
    },
    ...rows.flatMap((row, y): Layer[] => {
      const width = rowWidth(row);
      const draw = (ctx: Context, area: Box): void => {
        ctx.globalAlpha = opacity;
        drawRow(ctx, row, y, grid, theme, area);
      };
      const box = grow(cellsBox(grid, 0, y, width), Math.ceil(grid.size * 0.12));
      return width > 0 ? [{ key: JSON.stringify(row), box, draw }] : [];
    }),
  ];
  return under ? [...rowLayers(under.rows, 1), ...rowLayers(content.rows, under.opacity)] : rowLayers(content.rows, 1);
}
