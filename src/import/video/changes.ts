import { decodeVideo, videoSize } from '../../scenes/media/decode.js';
import type { Pixels } from '../../take/pixels.js';
import { areaOf, union, type Box, type Size } from '../../util/geometry.js';
import type { Reporter } from '../../util/reporter.js';

export const FRAME_MS = 1000 / 30;
/** Video is looked at no larger than this, at which a letter still shows. */
const LONGEST_SIDE = 1280;
const CELL = 8;
/** A pixel has changed if its colours have moved by this much in all. A cell has if two did, or if its tint did. */
const SHARP = 150;
const TINT = 15 * CELL * CELL;
/** A picture with more separate changes than this has changed as a whole. */
const MOST_PATCHES = 12;

/** A connected part of the picture that changed, in the recording's pixels. */
export interface Patch extends Box {
  /** From -1, all darker, to 1, all lighter. Near 0 when something only moved. */
  balance: number;
  /** Its tint changed, and no edge did. */
  faint: boolean;
}

export interface ChangedFrame {
  ms: number;
  patches: Patch[];
  /** What changed is what was there before, higher or lower. */
  scrolled?: boolean;
}

export interface Changes {
  size: Size;
  endMs: number;
  frames: ChangedFrame[];
}

interface Cell extends Box {
  lighter: number;
  darker: number;
  faint: boolean;
}

function compareCell(before: Buffer, { data, width, height }: Pixels, x: number, y: number): Cell | undefined {
  const [right, bottom] = [Math.min(width, x + CELL), Math.min(height, y + CELL)];
  let [red, green, blue, lighter, darker, sharp, left, top, last, lowest] = [0, 0, 0, 0, 0, 0, right, bottom, x, y];
  for (let row = y; row < bottom; row++) {
    for (let column = x, i = (row * width + x) * 3; column < right; column++, i += 3) {
      const r = data[i]! - before[i]!;
      const g = data[i + 1]! - before[i + 1]!;
      const b = data[i + 2]! - before[i + 2]!;
      red += r;
      green += g;
      blue += b;
      if (r + g + b > 0) lighter += r + g + b;
      else darker -= r + g + b;
      if (Math.abs(r) + Math.abs(g) + Math.abs(b) < SHARP) continue;
      sharp++;
      [left, top, last, lowest] = [Math.min(left, column), Math.min(top, row), Math.max(last, column), row];
    }
  }
  if (sharp >= 2)
    return { x: left, y: top, width: last - left + 1, height: lowest - top + 1, lighter, darker, faint: false };
  const isTinted = Math.max(Math.abs(red), Math.abs(green), Math.abs(blue)) > TINT;
  return isTinted ? { x, y, width: right - x, height: bottom - y, lighter, darker, faint: true } : undefined;
}

/**
 * The cells that differ from `known`, by their place in a grid with a spare column. Only those are copied to `known`,
 * so that a slow fade adds up until it is seen.
 */
function changedCells(known: Buffer, previous: Buffer, now: Pixels, columns: number): Map<number, Cell> {
  const cells = new Map<number, Cell>();
  const stride = now.width * 3;
  for (let y = 0; y < now.height; y += CELL) {
    const [from, to] = [y * stride, Math.min(now.height, y + CELL) * stride];
    if (previous.compare(now.data, from, to, from, to) === 0) continue;
    for (let x = 0; x < now.width; x += CELL) {
      const cell = compareCell(known, now, x, y);
      if (!cell) continue;
      cells.set((y / CELL) * columns + x / CELL, cell);
      const bytes = Math.min(CELL, now.width - x) * 3;
      for (let at = from + x * 3; at < to; at += stride) now.data.copy(known, at, at, at + bytes);
    }
  }
  return cells;
}

function merge(a: Cell, b: Cell): Cell {
  return { ...union(a, b), lighter: a.lighter + b.lighter, darker: a.darker + b.darker, faint: a.faint && b.faint };
}

/** Joins cells that touch. It empties the map. */
function joinCells(cells: Map<number, Cell>, columns: number): Cell[] {
  const around = [-1, 1, ...[-1, 0, 1].flatMap((step) => [step - columns, step + columns])];
  const joined: Cell[] = [];
  for (const [start, first] of cells) {
    let whole = first;
    cells.delete(start);
    for (const open = [start]; open.length > 0;) {
      const at = open.pop()!;
      for (const step of around) {
        const cell = cells.get(at + step);
        if (!cell) continue;
        whole = merge(whole, cell);
        cells.delete(at + step);
        open.push(at + step);
      }
    }
    // A codec leaves specks and blotches behind, and wipes them off later.
    if (areaOf(whole) > (whole.faint ? 4 * CELL * CELL : 12)) joined.push(whole);
  }
  return joined.length > MOST_PATCHES ? [joined.reduce(merge)] : joined;
}

/** Compares how bright each row of a box is, before and after, at every shift. */
function hasScrolled(before: Buffer, { data, width }: Pixels, box: Box): boolean {
  const [old, now] = [before, data].map((pixels) =>
    Float32Array.from({ length: box.height }, (_, row) => {
      let sum = 0;
      for (let x = box.x; x < box.x + box.width; x += 2) sum += pixels[((box.y + row) * width + x) * 3 + 1]!;
      return sum;
    }),
  ) as [Float32Array, Float32Array];
  const mismatch = (shift: number): number => {
    let sum = 0;
    for (let row = Math.max(0, -shift); row < Math.min(box.height, box.height - shift); row++)
      sum += Math.abs(now[row]! - old[row + shift]!);
    return sum / (box.height - Math.abs(shift));
  };
  const [most, still] = [box.height >> 1, mismatch(0)];
  for (let shift = -most; shift <= most; shift++) if (mismatch(shift) < still * 0.25) return true;
  return false;
}

/** What changes in a video from each frame to the next, without a codec's noise. */
export async function findChanges(ffmpeg: string, file: string, reporter: Reporter): Promise<Changes> {
  const size = await videoSize(ffmpeg, file);
  const scale = Math.max(1, size.width / LONGEST_SIDE, size.height / LONGEST_SIDE);
  const small = { width: Math.ceil(size.width / scale), height: Math.ceil(size.height / scale) };
  const columns = Math.ceil(small.width / CELL) + 1;
  const changes: Changes = { size, endMs: 0, frames: [] };
  let [known, before]: (Buffer | undefined)[] = [];
  reporter.info('Looking for the steps in the picture.');
  for await (const { ms, pixels } of decodeVideo(ffmpeg, file, { fromMs: 0, fps: 1000 / FRAME_MS, size: small })) {
    changes.endMs = Math.floor(ms);
    known ??= Buffer.from(pixels.data);
    const cells = before ? joinCells(changedCells(known, before, pixels, columns), columns) : [];
    if (cells.length > 0) {
      const whole = cells.reduce(merge);
      const isLarge =
        whole.height > small.height / 4 && cells.reduce((sum, cell) => sum + areaOf(cell), 0) > areaOf(small) / 30;
      const patches = cells.map(({ x, y, width, height, lighter, darker, faint }) => ({
        faint,
        x: x * scale,
        y: y * scale,
        width: width * scale,
        height: height * scale,
        balance: (lighter - darker) / (lighter + darker || 1),
      }));
      changes.frames.push({ ms, patches, scrolled: isLarge && hasScrolled(before!, pixels, whole) });
    }
    before = pixels.data;
  }
  return changes;
}
