import sharp from 'sharp';
import type { Box, Size } from '../util/geometry.js';

/** Levels out of 255. Above the noise that compression leaves in flat colour, and below a tint that people notice. */
const TOLERANCE = 8;
/** Compression rings around sharp edges, by up to this share of their contrast. */
const RINGING = 0.2;

export interface Pixels extends Size {
  /** RGB. */
  data: Uint8Array;
}

/** A pixel that is the same is 0. */
const DIFFERENT = 1;
const IGNORED = 2;

/**
 * Whether a's pixel has a colour that nothing within a pixel of it in b could be blended into, and that is not just
 * the same ink gathered more tightly.
 */
function isForeign(a: Uint8Array, b: Uint8Array, x: number, y: number, { width, height }: Size): boolean {
  for (let channel = 0; channel < 3; channel++) {
    let [low, high, gained, count] = [255, 0, 0, 0];
    for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
      for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
        const at = (row * width + column) * 3 + channel;
        const level = b[at]!;
        gained += a[at]! - level;
        count++;
        if (level < low) low = level;
        if (level > high) high = level;
      }
    }
    const level = a[(y * width + x) * 3 + channel]!;
    const slack = TOLERANCE + RINGING * (high - low);
    const outside = level < low - slack || level > high + slack;
    if (outside && Math.abs(gained) / count > TOLERANCE + (RINGING / 2) * (high - low)) return true;
  }
  return false;
}

/**
 * Marks each pixel SAME, DIFFERENT or IGNORED. Anti-aliasing only blends neighbours, so a pixel differs when its colour
 * is foreign to the other picture there; the unequal pixels around such a one count too, so that changed text counts in
 * full. Channels are compared apart, which shows a change of hue at equal brightness.
 */
function markPixels(a: Pixels, b: Pixels, ignore: Box[] = []): Uint8Array {
  const { width, height } = a;
  const marks = new Uint8Array(width * height);
  for (const box of ignore) {
    const [left, right] = [Math.max(0, Math.floor(box.x)), Math.min(width, Math.ceil(box.x + box.width))];
    for (let y = Math.max(0, Math.floor(box.y)); y < Math.min(height, box.y + box.height); y++)
      marks.fill(IGNORED, y * width + left, y * width + Math.max(0, right));
  }
  const [one, other] = [a.data, b.data];
  const unequal = (at: number): boolean =>
    marks[at] !== IGNORED &&
    (Math.abs(one[at * 3]! - other[at * 3]!) > TOLERANCE ||
      Math.abs(one[at * 3 + 1]! - other[at * 3 + 1]!) > TOLERANCE ||
      Math.abs(one[at * 3 + 2]! - other[at * 3 + 2]!) > TOLERANCE);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (!unequal(y * width + x) || !(isForeign(one, other, x, y, a) || isForeign(other, one, x, y, a))) continue;
      for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
        for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++)
          if (unequal(row * width + column)) marks[row * width + column] = DIFFERENT;
      }
    }
  }
  return marks;
}

/** How two pictures differ. The shares are percentages of the whole. */
export interface Difference {
  percent: number;
  ignoredPercent: number;
  /** A clear PNG with the differences in red and what was ignored in grey. */
  overlay: () => Promise<Buffer>;
}

async function decode(image: Buffer, size?: Size): Promise<Pixels> {
  const source = size ? sharp(image).resize({ ...size, fit: 'fill' }) : sharp(image);
  const { data, info } = await source.removeAlpha().raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

/** `ignore` is in the CSS pixels of `viewport`. */
export async function compareImages(before: Buffer, after: Buffer, viewport: Size, ignore: Box[]): Promise<Difference> {
  const a = await decode(before);
  const { width, height } = a;
  const scale = width / viewport.width;
  const boxes = ignore.map((box) => ({
    x: box.x * scale - 1,
    y: box.y * scale - 1,
    width: box.width * scale + 2,
    height: box.height * scale + 2,
  }));
  const marks = markPixels(a, await decode(after, { width, height }), boxes);
  const toPercent = (kind: number): number =>
    (100 * marks.reduce((count, mark) => count + Number(mark === kind), 0)) / marks.length;
  return {
    percent: toPercent(DIFFERENT),
    ignoredPercent: toPercent(IGNORED),
    overlay() {
      const rgba = new Uint8Array(marks.length * 4);
      marks.forEach(
        (mark, at) => mark && rgba.set(mark === DIFFERENT ? [255, 0, 70, 170] : [90, 100, 120, 90], at * 4),
      );
      return sharp(rgba, { raw: { width, height, channels: 4 } })
        .png()
        .toBuffer();
    },
  };
}
