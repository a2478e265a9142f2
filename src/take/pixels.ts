import { createRequire } from 'node:module';
import type { default as SharpLibrary, Sharp, SharpOptions } from 'sharp';
import type { Box, Point, Size } from '../util/geometry.js';

/** Red, green and blue bytes, row by row from the top. */
export interface Pixels extends Size {
  data: Buffer;
}

let library: typeof SharpLibrary | undefined;

/** Loaded on first use, which a render worker never makes: it would be a third of the time it takes to start. */
function sharp(input: Buffer, options: SharpOptions): Sharp {
  if (!library) {
    library = createRequire(import.meta.url)('sharp') as typeof SharpLibrary;
    library.cache(false);
    library.concurrency(1);
  }
  return library(input, options);
}

export async function decodeImage(image: Buffer): Promise<Pixels> {
  const { data, info } = await sharp(image, { ignoreIcc: true })
    .removeAlpha()
    .toColourspace('srgb')
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

/** A picture for sharp to work on, whether it is pixels or an image file's bytes. */
export function toSharp(picture: Pixels | Buffer): Sharp {
  if (Buffer.isBuffer(picture)) return sharp(picture, { ignoreIcc: true });
  return sharp(picture.data, { raw: { width: picture.width, height: picture.height, channels: 3 } });
}

export function cropPixels(from: Pixels, { x, y, width, height }: Box): Pixels {
  if (width === from.width && height === from.height) return from;
  const data = Buffer.allocUnsafe(width * height * 3);
  for (let row = 0; row < height; row++) {
    const start = ((y + row) * from.width + x) * 3;
    from.data.copy(data, row * width * 3, start, start + width * 3);
  }
  return { data, width, height };
}

export function pastePixels(into: Pixels, { data, width, height }: Pixels, { x, y }: Point): void {
  for (let row = 0; row < height; row++)
    data.copy(into.data, ((y + row) * into.width + x) * 3, row * width * 3, (row + 1) * width * 3);
}

/** The smallest box around every pixel that differs. */
export function changedBox(a: Pixels, b: Pixels): Box | undefined {
  const { width, height } = b;
  if (a.width !== width || a.height !== height) return { x: 0, y: 0, width, height };
  const stride = width * 3;
  const same = (from: number, to: number): boolean => a.data.compare(b.data, from, to, from, to) === 0;
  let [left, right, top, bottom] = [stride, 0, -1, -1];
  for (let y = 0; y < height; y++) {
    const row = y * stride;
    if (same(row, row + stride)) continue;
    if (top < 0) top = y;
    bottom = y;
    if (!same(row, row + left)) for (left = 0; a.data[row + left] === b.data[row + left];) left++;
    if (!same(row + right, row + stride))
      for (right = stride; a.data[row + right - 1] === b.data[row + right - 1];) right--;
  }
  const x = Math.floor(left / 3);
  return top < 0 ? undefined : { x, y: top, width: Math.ceil(right / 3) - x, height: bottom - top + 1 };
}

/** Chromium draws a curve a shade or two differently when it redraws another part of the page with it. */
const DRAWING_NOISE = 3;

/** Whether two pictures of one size differ visibly anywhere outside the `ignored` boxes. */
export function differOutside(a: Pixels, b: Pixels, ignored: Box[]): boolean {
  if (a.width !== b.width || a.height !== b.height) return true;
  const stride = a.width * 3;
  for (let y = 0, row = 0; y < a.height; y++, row += stride) {
    if (a.data.compare(b.data, row, row + stride, row, row + stride) === 0) continue;
    const boxes = ignored.filter((box) => y >= box.y && y < box.y + box.height);
    for (let i = 0; i < stride; i++) {
      if (Math.abs(a.data[row + i]! - b.data[row + i]!) <= DRAWING_NOISE) continue;
      const box = boxes.find(({ x, width }) => i >= x * 3 && i < (x + width) * 3);
      if (!box) return true;
      i = Math.ceil((box.x + box.width) * 3) - 1;
    }
  }
  return false;
}
