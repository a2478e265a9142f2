import type { Pixels } from '../../take/pixels.js';
import type { Box } from '../../util/geometry.js';

const CELL = 8;
/** A codec's noise cancels out over a cell, so a small shift of one colour is a change, and so is a large scatter. */
const SHIFT = 4 * CELL * CELL;
const SCATTER = 3 * 14 * CELL * CELL;

function cellDiffers(a: Buffer, b: Buffer, from: number, bytes: number, rows: number, stride: number): boolean {
  let [red, green, blue, scatter] = [0, 0, 0, 0];
  for (let row = 0; row < rows; row++) {
    for (let i = from + row * stride, end = i + bytes; i < end; i += 3) {
      const r = a[i]! - b[i]!;
      const g = a[i + 1]! - b[i + 1]!;
      const bl = a[i + 2]! - b[i + 2]!;
      red += r;
      green += g;
      blue += bl;
      scatter += Math.abs(r) + Math.abs(g) + Math.abs(bl);
    }
  }
  return scatter > SCATTER || Math.max(Math.abs(red), Math.abs(green), Math.abs(blue)) > SHIFT;
}

/** The box around what a viewer would see change between two lossy pictures. */
export function visibleChange(a: Pixels | undefined, { data, width, height }: Pixels): Box | undefined {
  if (a?.width !== width || a.height !== height) return { x: 0, y: 0, width, height };
  const stride = width * 3;
  let [left, right, top, bottom] = [width, 0, -1, 0];
  for (let y = 0; y < height; y += CELL) {
    const rows = Math.min(CELL, height - y);
    const [from, to] = [y * stride, (y + rows) * stride];
    if (a.data.compare(data, from, to, from, to) === 0) continue;
    let changed = false;
    for (let x = 0; x < width; x += CELL) {
      const end = Math.min(width, x + CELL);
      if (changed && x >= left && end <= right) continue;
      if (!cellDiffers(a.data, data, from + x * 3, (end - x) * 3, rows, stride)) continue;
      [changed, left, right] = [true, Math.min(left, x), Math.max(right, end)];
    }
    if (changed) [top, bottom] = [top < 0 ? y : top, y + rows];
  }
  return top < 0 ? undefined : { x: left, y: top, width: right - left, height: bottom - top };
}

/** Whether this is a browser's empty tab. */
export function isBlank({ data }: Pixels): boolean {
  for (let i = 0; i < data.length; i += 7) if (data[i]! < 245) return false;
  return true;
}
