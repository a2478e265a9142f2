import { chmodSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { findFfmpeg } from '../../src/util/ffmpeg.js';
import { encodeChunks } from '../../src/render/video/encoder.js';
import { YuvFrame } from '../../src/render/video/yuv.js';
import { cutOf, paintCut, sceneOf, SIZE } from '../picture/support.js';
import { makeProject } from '../support/project.js';
import { PACKAGED_FFMPEG, ffmpeg } from './support.js';

describe('RGBA to YUV', () => {
  const size = { width: 22, height: 10 };
  const pixels = fc.uint8Array({ minLength: 880, maxLength: 880 });
  const reader =
    (rgba: Uint8Array) =>
    ({ x, y, width, height }: { x: number; y: number; width: number; height: number }) =>
      Buffer.concat(
        Array.from({ length: height }, (_, row) => rgba.subarray(((y + row) * 22 + x) * 4).subarray(0, width * 4)),
      );
  const converted = (rgba: Uint8Array) => {
    const frame = new YuvFrame(size);
    frame.update({ x: 0, y: 0, ...size }, reader(rgba));
    return frame;
  };

  test('follows the BT.709 equations', () => {
    const property = fc.property(pixels, (rgba) => {
      const { bytes } = converted(rgba);
      const luma = (i: number) => 0.2126 * rgba[i * 4]! + 0.7152 * rgba[i * 4 + 1]! + 0.0722 * rgba[i * 4 + 2]!;
      const errors = Array.from({ length: 220 }, (_, i) => bytes[i]! - (16 + (luma(i) * 219) / 255));
      for (let i = 0; i < 55; i++) {
        const block = [0, 1, 22, 23].map((offset) => Math.floor(i / 11) * 44 + (i % 11) * 2 + offset);
        const chroma = (channel: number, span: number) =>
          128 + (block.reduce((sum, at) => sum + rgba[at * 4 + channel]! - luma(at), 0) / 4 / span) * (224 / 255);
        errors.push(bytes[220 + i]! - chroma(2, 1.8556), bytes[275 + i]! - chroma(0, 1.5748));
      }
      expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.52);
    });
    fc.assert(property, { numRuns: 20 });
  });

  test('converting a changed box gives the same as converting everything', () => {
    const boxes = fc.record({
      x: fc.nat(21),
      y: fc.nat(9),
      width: fc.integer({ min: 1, max: 22 }),
      height: fc.integer({ min: 1, max: 10 }),
    });
    const property = fc.property(pixels, boxes, (before, box) => {
      const inside = (i: number, from: number, length: number) => i >= from && i < from + length;
      const after = before.map((value, i) =>
        inside((i >> 2) % 22, box.x, box.width) && inside(Math.floor(i / 88), box.y, box.height) ? ~value : value,
      );
      const frame = converted(before);
      frame.update(box, reader(after));
      expect(Buffer.compare(frame.bytes, converted(after).bytes)).toBe(0);
    });
    fc.assert(property, { numRuns: 60 });
  });
});

/** An ffmpeg whose x264 writes other headers than it was asked for, and two slices to a frame. */
const odd = makeProject({
  ffmpeg: `#!/bin/sh\nexec "${findFfmpeg()}" $(echo "$@" | sed 's/cabac=1/cabac=0:slices=2/; s/qp=20/qp=0/; s/-profile:v high//')\n`,
});
chmodSync(odd.path('ffmpeg'), 0o755);
afterAll(odd.remove);

test.each([
  [240, 136, odd.path('ffmpeg'), 1],
  [240, 240, findFfmpeg(), 1],
  [250, 442, PACKAGED_FFMPEG, 3],
  [1920, 1080, findFfmpeg(), 2],
])('at %i×%i, repeats decode to exactly what the encoder alone would show', async (width, height, program, threads) => {
  const project = makeProject();
  onTestFinished(project.remove);
  const source = `testsrc2=s=${width}x${height}`;
  const raw = ffmpeg('-f', 'lavfi', '-i', source, '-frames', '5', '-pix_fmt', 'yuv420p', '-f', 'rawvideo', '-').stdout;
  const paint = (chunks: unknown[]) => async (write: (frame: Uint8Array) => Promise<void>) => {
    for (let i = 0; i < 5 * chunks.length; i++)
      await write(raw.subarray(((i % 5) * raw.length) / 5).subarray(0, raw.length / 5));
  };
  async function checksums(...chunks: number[][]) {
    const frames: Buffer[] = [];
    await encodeChunks(
      { ffmpeg: program, size: { width, height }, fps: 30, threads },
      chunks.map((holds) => ({ holds })),
      { paint, done: (_, encoded) => void frames.push(...encoded) },
    );
    if (chunks.length === 3)
      expect(Buffer.concat(frames.slice(0, 41)).equals(Buffer.concat(frames.slice(46)))).toBe(true);
    expect(frames).toHaveLength(chunks.flat().reduce((sum, hold) => sum + hold));
    writeFileSync(project.path('out.h264'), Buffer.concat(frames));
    const strict = '-v warning -xerror -err_detect +bitstream+buffer+aggressive+explode'.split(' ');
    const { stdout, stderr } = ffmpeg(...strict, '-i', project.path('out.h264'), '-f', 'framecrc', '-');
    expect(stderr.toString()).toBe('');
    return stdout.toString().match(/0x\w{8}/g)!;
  }
  const holds = [3, 1, 19, 2, 16];
  const once = await checksums([1, 1, 1, 1, 1]);
  expect(new Set(once).size).toBe(5);
  const held = once.flatMap((sum, i) => Array<string>(holds[i]!).fill(sum));
  // A chunk looks the same wherever it comes in a run of the encoder.
  expect(await checksums(holds, [1, 1, 1, 1, 1], holds)).toEqual([...held, ...once, ...held]);
});

test('a cursor that has passed, clicked and faded leaves no ghost in the picture that is then held', async () => {
  const project = makeProject();
  onTestFinished(project.remove);
  const click = { action: 'click', hitMs: 700, box: { x: 700, y: 300, width: 90, height: 90 } } as const;
  const video = paintCut(cutOf(sceneOf({}, [click])), { look: 'plain', cursorSize: 2 });
  const shown = [...Array(36).keys(), ...Array.from({ length: 10 }, (_, i) => 61 + i)];
  const yuv = new YuvFrame(SIZE);
  const paint = () => async (write: (frame: Uint8Array) => Promise<void>) => {
    for (const frame of shown) {
      yuv.update({ x: 0, y: 0, ...SIZE }, () => video.frame(frame).data);
      await write(yuv.bytes);
    }
  };
  await encodeChunks(
    { ffmpeg: findFfmpeg(), size: SIZE, fps: 30, threads: 1 },
    [{ holds: shown.map((frame) => (frame === 70 ? 10 : 1)) }],
    { paint, done: (_, frames) => writeFileSync(project.path('out.h264'), Buffer.concat(frames)) },
  );
  const last = ffmpeg(
    '-i',
    project.path('out.h264'),
    '-vf',
    'select=eq(n\\,54)',
    '-frames',
    '1',
    '-f',
    'rawvideo',
    '-',
  );
  const luma = new Set(last.stdout.subarray(0, SIZE.width * SIZE.height));
  expect(luma.has(235)).toBe(true);
  expect([...luma].filter((value) => Math.abs(value - 235) > 2)).toEqual([]);
});
