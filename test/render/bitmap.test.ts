import { createCanvas, loadImage } from '@napi-rs/canvas';
import { expect, test } from 'vitest';
import { asBitmap } from '../../src/render/native/bitmap.js';

test.each([1, 3, 4, 9, 22])('a picture %i pixels wide reaches Skia unchanged', async (width) => {
  const data = Buffer.from(Array.from({ length: width * 9 + 1 }, (_, i) => (i * 89) % 256)).subarray(1);
  const ctx = createCanvas(width, 3).getContext('2d');
  ctx.drawImage(await loadImage(asBitmap({ data, width, height: 3 })), 0, 0);
  expect([...ctx.getImageData(0, 0, width, 3).data].filter((_, i) => i % 4 < 3)).toEqual([...data]);
});
