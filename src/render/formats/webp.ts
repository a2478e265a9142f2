// Many builds of ffmpeg cannot write an animated WebP, and sharp would hold every frame in memory to do it. So sharp
// encodes the part of each frame that changed, and this joins the parts, as RFC 9649 lays out.
import { writeFile } from 'node:fs/promises';
import sharp from 'sharp';
import type { Box, Size } from '../../util/geometry.js';

/** Smaller changes of a colour are the video's noise. */
const NOISE = 3;
const ANIMATED = 0b10;
const REPLACE_PIXELS = 0b10;

const uint24 = (...values: number[]): Buffer =>
  Buffer.from(values.flatMap((value) => [value, value >> 8, value >> 16]));

function chunk(name: string, ...parts: Buffer[]): Buffer {
  const data = Buffer.concat(parts);
  const header = Buffer.alloc(8, name);
  header.writeUInt32LE(data.length, 4);
  return Buffer.concat([header, data, Buffer.alloc(data.length % 2)]);
}

/** The box around what differs between two RGB pictures. It starts at even coordinates, as WebP requires. */
function changedBox(before: Buffer, after: Buffer, { width, height }: Size): Box | undefined {
  const stride = width * 3;
  let [left, right, top, bottom] = [stride, -1, height, -1];
  for (let y = 0, row = 0; y < height; y++, row += stride) {
    if (before.compare(after, row, row + stride, row, row + stride) === 0) continue;
    const differs = (at: number): boolean => Math.abs(before[row + at]! - after[row + at]!) > NOISE;
    let [first, last] = [0, stride - 1];
    while (first < stride && !differs(first)) first++;
    if (first === stride) continue;
    while (!differs(last)) last--;
    [left, right, top, bottom] = [Math.min(left, first), Math.max(right, last), Math.min(top, y), y];
  }
  if (bottom < 0) return undefined;
  const [x, y] = [2 * Math.floor(left / 6), top - (top % 2)];
  return { x, y, width: Math.floor(right / 3) + 1 - x, height: bottom + 1 - y };
}

/** The bitstream of a still WebP, as the chunk that an animation's frame holds. */
async function encodePart(frame: Buffer, size: Size, { x, y, width, height }: Box): Promise<Buffer> {
  const file = await sharp(frame, { raw: { ...size, channels: 3 } })
    .extract({ left: x, top: y, width, height })
    .webp({ quality: 85, effort: 2 })
    .toBuffer();
  const at = file.indexOf('VP8 ', 12);
  return chunk('VP8 ', file.subarray(at + 8, at + 8 + file.readUInt32LE(at + 4)));
}

/** Writes RGB frames as a WebP that loops for ever. */
export async function writeAnimatedWebp(
  file: string,
  frames: AsyncIterable<Buffer>,
  size: Size,
  fps: number,
): Promise<void> {
  const parts: { box: Box; image: Buffer; frame: number }[] = [];
  const shown = Buffer.alloc(size.width * size.height * 3);
  let count = 0;
  for await (const frame of frames) {
    const box = count === 0 ? { x: 0, y: 0, ...size } : changedBox(shown, frame, size);
    if (box) {
      parts.push({ box, image: await encodePart(frame, size, box), frame: count });
      // Only what was stored counts as shown, so a slow fade still adds up to a change.
      for (let y = box.y; y < box.y + box.height; y++) {
        const start = (y * size.width + box.x) * 3;
        frame.copy(shown, start, start, start + box.width * 3);
      }
    }
    count++;
  }
  const startMs = (frame: number): number => Math.round((frame * 1000) / fps);
  const pictures = parts.map(({ box, image, frame }, i) => {
    const durationMs = startMs(parts[i + 1]?.frame ?? count) - startMs(frame);
    const place = uint24(box.x / 2, box.y / 2, box.width - 1, box.height - 1, durationMs);
    return chunk('ANMF', place, Buffer.of(REPLACE_PIXELS), image);
  });
  const canvas = chunk('VP8X', Buffer.of(ANIMATED, 0, 0, 0), uint24(size.width - 1, size.height - 1));
  const whiteAndEndless = chunk('ANIM', Buffer.of(255, 255, 255, 255, 0, 0));
  await writeFile(file, chunk('RIFF', Buffer.from('WEBP'), canvas, whiteAndEndless, Buffer.concat(pictures)));
}
