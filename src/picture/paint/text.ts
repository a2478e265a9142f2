import type { Point } from '../../util/geometry.js';
import { mainDirection, type TextRole } from '../typeface.js';
import type { Context } from '../types.js';
import { setFont, type Kit } from './kit.js';

export interface Type {
  role: TextRole;
  size: number;
  color: string;
}

/** Draws one line from its left end. `at.y` is the middle of its capitals, as hosts disagree about `middle`. */
export function drawText(ctx: Context, kit: Kit, text: string, at: Point, type: Type, direction?: 'ltr' | 'rtl'): void {
  setFont(ctx, kit.style, type.role, type.size, text);
  ctx.fillStyle = type.color;
  ctx.direction = direction ?? mainDirection(text.split(' '));
  ctx.textAlign = 'left';
  ctx.textBaseline = 'alphabetic';
  ctx.fillText(text, at.x, Math.round(at.y + type.size * 0.36));
}

export function drawCentred(ctx: Context, kit: Kit, text: string, at: Point, type: Type): void {
  drawText(ctx, kit, text, { x: at.x - kit.measure(text, type.role, type.size) / 2, y: at.y }, type);
}

function graphemes(text: string): string[] {
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}

/** The text, or as much of it as fits before an ellipsis. */
export function shortened(kit: Kit, text: string, { role, size }: Type, width: number): string {
  if (kit.measure(text, role, size) <= width) return text;
  const letters = graphemes(text.slice(0, 400));
  let [fits, over] = [0, letters.length];
  while (over - fits > 1) {
    const count = (fits + over) >> 1;
    if (kit.measure(`${letters.slice(0, count).join('')}…`, role, size) <= width) fits = count;
    else over = count;
  }
  return `${letters.slice(0, fits).join('').trimEnd()}…`;
}

/** After a space, or between two Chinese or Japanese characters unless the second is punctuation. */
const BREAKS =
  /(?<=\s)(?=\S)|(?<=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}、。！？，])(?=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])/u;

/** Breaks text into the fewest lines that fit, as even in length as they can be. Its own line breaks are kept. */
export function wrapText(kit: Kit, text: string, { role, size }: Type, width: number): string[] {
  const measure = (line: string): number => kit.measure(line.trimEnd(), role, size);
  return text
    .trim()
    .split(/\s*\n\s*/)
    .flatMap((paragraph) => {
      const pieces = paragraph.split(BREAKS).flatMap((piece) => (measure(piece) > width ? graphemes(piece) : piece));
      const fill = (limit: number): string[] => {
        const lines = [''];
        for (const piece of pieces) {
          if (lines.at(-1) && measure(lines.at(-1) + piece) > limit) lines.push(piece);
          else lines[lines.length - 1] += piece;
        }
        return lines.map((line) => line.trimEnd());
      };
      let lines = fill(width);
      for (let limit = width * 0.95; lines.length > 1 && limit > width * 0.45; limit -= width * 0.05) {
        const narrower = fill(limit);
        if (narrower.length > lines.length) break;
        lines = narrower;
      }
      return lines;
    });
}
