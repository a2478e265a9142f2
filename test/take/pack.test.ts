import { readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { PackWriter } from '../../src/take/pack-writer.js';
import { PictureReader } from '../../src/take/pictures.js';
import { cropPixels, type Pixels } from '../../src/take/pixels.js';
import { hashOf } from '../../src/util/hash.js';
import { makeProject } from '../support/project.js';

const project = makeProject();
afterAll(project.remove);
let folders = 0;
const newFolder = () => project.path(String(folders++));
const packIn = (dir: string) => join(dir, readdirSync(dir)[0]!);
const read = async (reader: PictureReader, dir: string, i: number) =>
  (await reader.read(join(dir, hashOf(i)))) as Pixels;

function draw(width: number, height: number, shade: (x: number, y: number, channel: number) => number): Pixels {
  const data = Buffer.alloc(width * height * 3);
  for (let i = 0; i < data.length; i++) data[i] = shade(Math.floor(i / 3) % width, Math.floor(i / 3 / width), i % 3);
  return { data, width, height };
}

const noise = (n: number) => (Math.imul(n ^ (n >>> 7), 0x9e3779b1) >>> 9) & 255;

it('gives back every picture exactly, in whatever order they are asked for', async () => {
  const picture = fc.record({
    width: fc.integer({ min: 1, max: 400 }),
    height: fc.integer({ min: 1, max: 300 }),
    settled: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(picture, { minLength: 1, maxLength: 6 }), fc.array(fc.nat()), async (sizes, order) => {
      const dir = newFolder();
      const writer = new PackWriter(dir);
      const pictures = sizes.map(({ width, height }, i) =>
        draw(width, height, (x, y, c) => (x >> 3) * (i % 2 ? c : i + 1) + y + c),
      );
      for (const [i, { width, height, settled }] of sizes.entries()) {
        if (settled) await writer.addSettled(hashOf(i), pictures[i]!);
        else await writer.addMoving(hashOf(i), pictures[i]!, { x: 0, y: 0, width, height }, 1);
      }
      await writer.finish();
      const reader = new PictureReader();
      for (const i of order.map((n) => n % sizes.length))
        expect((await read(reader, dir, i)).data.equals(pictures[i]!.data)).toBe(true);
    }),
    { numRuns: 12 },
  );
});

it('stores a scroll for little more than its first frame', async () => {
  const dir = newFolder();
  const writer = new PackWriter(dir);
  const page = draw(300, 600, (x, y, c) => noise((y * 300 + x) * 3 + c));
  const view = { x: 0, y: 0, width: 300, height: 400 };
  for (let i = 0; i < 20; i++)
    await writer.addMoving(hashOf(i), cropPixels(page, { ...view, y: i * 5 }), view, 120_000);
  await writer.finish();
  expect(statSync(packIn(dir)).size).toBeLessThan(1.5 * 300 * 400 * 3);
  expect((await read(new PictureReader(), dir, 19)).data.equals(cropPixels(page, { ...view, y: 95 }).data)).toBe(true);
});

it('turns to video for motion that is too costly, keeps a settled picture exact, and notices damage', async () => {
  const dir = newFolder();
  const writer = new PackWriter(dir);
  // Grain on a shade that tells the frame, and a square that tells the place.
  const frame = (i: number) =>
    draw(401, 301, (x, y, c) =>
      x < 60 && y < 60 ? 240 : 20 + i * 8 + c * 10 + (noise(((i * 301 + y) * 401 + x) * 3 + c) >> 4),
    );
  const box = { x: 50, y: 50, width: 351, height: 251 };
  for (let i = 0; i < 20; i++) await writer.addMoving(hashOf(i), frame(i), box, 100_000);
  await writer.addSettled(hashOf(20), frame(20));
  await writer.finish();
  expect(statSync(packIn(dir)).size).toBeLessThan(20 * 100_000);

  const reader = new PictureReader();
  for (const i of [17, 19, 12, 13, 0]) {
    const { data, width } = await read(reader, dir, i);
    const rest = data.subarray(width * 3 * 20);
    expect([width, data[0]! > 225]).toEqual([351, true]);
    expect(Math.abs(rest.reduce((sum, byte) => sum + byte, 0) / rest.length - (37.5 + i * 8))).toBeLessThan(2.5);
  }
  expect((await read(reader, dir, 20)).data.equals(frame(20).data)).toBe(true);

  const bytes = readFileSync(packIn(dir));
  for (let at = 0; at < bytes.length - 10_000; at += 5000) bytes[at]! ^= 1;
  writeFileSync(packIn(dir), bytes);
  await expect(read(new PictureReader(), dir, 15)).rejects.toThrow(/missing or damaged/);
});
