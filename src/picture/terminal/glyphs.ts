import type { Box } from '../../util/geometry.js';
import type { Context } from '../types.js';

/** For U+2500 to U+257F, the arms that go up, right, down and left: 1 light, 2 heavy, 3 double. */
const ARMS = [
  '0101 0202 1010 2020 0101 0202 1010 2020 0101 0202 1010 2020 0110 0210 0120 0220',
  '0011 0012 0021 0022 1100 1200 2100 2200 1001 1002 2001 2002 1110 1210 2110 1120',
  '2120 2210 1220 2220 1011 1012 2011 1021 2021 2012 1022 2022 0111 0112 0211 0212',
  '0121 0122 0221 0222 1101 1102 1201 1202 2101 2102 2201 2202 1111 1112 1211 1212',
  '2111 1121 2121 2112 2211 1122 1221 2212 1222 2122 2221 2222 0101 0202 1010 2020',
  '0303 3030 0310 0130 0330 0013 0031 0033 1300 3100 3300 1003 3001 3003 1310 3130',
  '3330 1013 3031 3033 0313 0131 0333 1303 3101 3303 1313 3131 3333 0110 0011 1001',
  '1100 0000 0000 0000 0001 1000 0100 0010 0002 2000 0200 0020 0201 1020 0102 2010',
].flatMap((line) => line.split(' '));

/** Lines, blocks, Braille and Powerline arrows are drawn as shapes, since a font's would not meet their neighbours. */
export const SHAPES = /[\u2500-\u259f\u2800-\u28ff\ue0b0-\ue0b3]/;

function drawArms(ctx: Context, arms: number[], cell: Box, line: number): void {
  const thick = (weight: number): number => weight * line;
  arms.forEach((weight, side) => {
    if (!weight) return;
    const upright = side % 2 === 0;
    const [length, breadth] = upright ? [cell.height, cell.width] : [cell.width, cell.height];
    const edge = (size: number, of: number): number => Math.floor((of - size) / 2);
    const forward = side === 1 || side === 2;
    const [before, after] = (upright ? [arms[3], arms[1]] : [arms[0], arms[2]]) as [number, number];
    const cross = thick(Math.max(before, after) || weight);
    /** A stroke from the cell's edge to the far side of the crossing line, less `short`. */
    const stroke = (offset: number, width: number, short: number): void => {
      const [from, to] = forward ? [edge(cross, length) + short, length] : [0, edge(cross, length) + cross - short];
      const across = edge(thick(weight), breadth) + offset;
      if (upright) ctx.fillRect(cell.x + across, cell.y + from, width, to - from);
      else ctx.fillRect(cell.x + from, cell.y + across, to - from, width);
    };
    if (weight < 3) {
      stroke(0, thick(weight), before === 3 && after === 3 && !arms[(side + 2) % 4] ? 2 * line : 0);
      return;
    }
    // Each half of a double line stops at the nearer half of one that it meets.
    stroke(0, line, before === 3 ? 2 * line : 0);
    stroke(2 * line, line, after === 3 ? 2 * line : 0);
  });
}

function drawLine(ctx: Context, character: string, cell: Box, line: number): void {
  const { x, y, width, height } = cell;
  const arms = ARMS[character.charCodeAt(0) - 0x2500]!.split('').map(Number);
  const dashes = [2, 3, 4][Math.floor('╌╍╎╏┄┅┆┇┈┉┊┋'.indexOf(character) / 4)];
  ctx.lineWidth = line;
  ctx.beginPath();
  if (dashes) {
    const thick = line * Math.max(...arms);
    for (let i = 0; i < dashes; i++) {
      const [from, share] = [(i + 0.2) / dashes, 0.6 / dashes];
      if (arms[0]) ctx.fillRect(x + ((width - thick) >> 1), y + height * from, thick, height * share);
      else ctx.fillRect(x + width * from, y + ((height - thick) >> 1), width * share, thick);
    }
  } else if ('╭╮╯╰'.includes(character)) {
    const [midX, midY] = [x + ((width - line) >> 1) + line / 2, y + ((height - line) >> 1) + line / 2];
    const endX = arms[1] ? x + width : x;
    ctx.moveTo(midX, arms[2] ? y + height : y);
    ctx.arcTo(midX, midY, endX, midY, Math.abs(endX - midX));
    ctx.stroke();
  } else if ('╱╲╳'.includes(character)) {
    for (const rising of [true, false].filter((each) => character !== (each ? '╲' : '╱'))) {
      ctx.moveTo(x, rising ? y + height : y);
      ctx.lineTo(x + width, rising ? y : y + height);
    }
    ctx.stroke();
  } else drawArms(ctx, arms, cell, line);
}

/** For U+2596 to U+259F, the filled quarters: 1 and 2 at the top, 4 and 8 below. */
const QUARTERS = [4, 8, 1, 13, 9, 7, 11, 2, 6, 14];

function drawBlock(ctx: Context, code: number, { x, y, width, height }: Box): void {
  const eighths = (left: number, top: number, right: number, bottom: number): void => {
    const [x0, x1] = [Math.round((width * left) / 8), Math.round((width * right) / 8)];
    const [y0, y1] = [Math.round((height * top) / 8), Math.round((height * bottom) / 8)];
    ctx.fillRect(x + x0, y + y0, x1 - x0, y1 - y0);
  };
  if (code === 0x80) eighths(0, 0, 8, 4);
  else if (code <= 0x88) eighths(0, 0x88 - code, 8, 8);
  else if (code <= 0x8f) eighths(0, 0, 0x90 - code, 8);
  else if (code === 0x90) eighths(4, 0, 8, 8);
  else if (code <= 0x93) {
    const alpha = ctx.globalAlpha;
    ctx.globalAlpha = (alpha * (code - 0x90)) / 4;
    eighths(0, 0, 8, 8);
    ctx.globalAlpha = alpha;
  } else if (code === 0x94) eighths(0, 0, 8, 1);
  else if (code === 0x95) eighths(7, 0, 8, 8);
  else {
    for (const quarter of [0, 1, 2, 3].filter((bit) => QUARTERS[code - 0x96]! & (1 << bit))) {
      const [left, top] = [(quarter & 1) * 4, (quarter >> 1) * 4];
      eighths(left, top, left + 4, top + 4);
    }
  }
}

function drawBraille(ctx: Context, dots: number, { x, y, width, height }: Box): void {
  for (let dot = 0; dot < 8; dot++) {
    if (!(dots & (1 << dot))) continue;
    const [column, row] = dot < 6 ? [Math.floor(dot / 3), dot % 3] : [dot - 6, 3];
    ctx.beginPath();
    ctx.arc(x + (width * (column + 0.5)) / 2, y + (height * (row + 0.5)) / 4, width * 0.16, 0, 2 * Math.PI);
    ctx.fill();
  }
}

/** Draws one of `SHAPES` into a cell of whole pixels, in the context's colour. `line` is a light line's width. */
export function drawShape(ctx: Context, character: string, cell: Box, line: number): void {
  const code = character.charCodeAt(0);
  if (code < 0x2580) return drawLine(ctx, character, cell, line);
  if (code < 0x2800) return drawBlock(ctx, code & 0xff, cell);
  if (code < 0x2900) return drawBraille(ctx, code & 0xff, cell);
  const [base, tip] = code < 0xe0b2 ? [cell.x, cell.x + cell.width] : [cell.x + cell.width, cell.x];
  ctx.lineWidth = line;
  ctx.beginPath();
  ctx.moveTo(base, cell.y);
  ctx.lineTo(tip, cell.y + cell.height / 2);
  ctx.lineTo(base, cell.y + cell.height);
  return code % 2 ? ctx.stroke() : ctx.fill();
}
