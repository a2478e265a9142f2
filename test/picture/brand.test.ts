import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createCanvas, loadImage } from '@napi-rs/canvas';
import { afterAll, expect, test } from 'vitest';
import { buildTimeline, createPainter, frameState, frameImages } from '../../src/picture/index.js';
import { resolveStyle } from '../../src/render/look/style.js';
import { openDemo } from '../../src/project/demo.js';
import { grow } from '../../src/util/geometry.js';
import { makeProject, REPO } from '../support/project.js';
import { cutOf, isGreen, isWhite, pixelsOf, registerFonts, sceneOf, SIZE } from './support.js';

const logo = (fill: string) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10"><rect x="1" y="1" width="16" height="8" fill="${fill}"/></svg>`;
const project = makeProject({
  'demofly.yaml': 'brand:\n  logo: brand/our logo.svg\n',
  'brand/our logo.svg': logo('#00c000'),
  'demos/tour/dark.svg': logo('#101010'),
  'demos/tour/thin.woff2': readFileSync(
    join(REPO, 'node_modules/@fontsource/inter/files/inter-latin-100-normal.woff2'),
  ),
});
afterAll(project.remove);

function demoWith(yaml: string) {
  project.write('demos/tour/demo.yaml', yaml);
  return openDemo('tour', { cwd: project.root });
}

async function titleCard(yaml: string, title = 'Hello') {
  const demo = demoWith(yaml);
  const cut = cutOf(sceneOf({ card: { kind: 'title', title } }));
  registerFonts(demo, cut);
  const timeline = buildTimeline(cut, resolveStyle(demo, SIZE));
  const state = frameState(timeline, 0);
  const image = await loadImage(readFileSync(join(demo.dir, frameImages(state)[0])));
  const canvas = createCanvas(SIZE.width, SIZE.height);
  createPainter(timeline, { createCanvas, image: () => image }).paint(canvas.getContext('2d'), state);
  return pixelsOf(canvas);
}

test("a card has the project's logo and the demo's background and font", async () => {
  const usual = await titleCard('brand: { background: "#123" }');
  expect(usual.at({ x: 3, y: 3 })).toEqual([0x11, 0x22, 0x33]);
  const mark = usual.find(isGreen);
  expect(mark.width / mark.height).toBeCloseTo(2, 1);
  // Enlarged as a drawing, so its edge is sharp.
  expect(usual.find(([, green]) => green > 0x30, grow(mark, 8)).width - mark.width).toBeLessThan(3);
  const thin = await titleCard('brand: { background: "#123", font: thin.woff2 }');
  expect(thin.find(isWhite).count).toBeLessThan(usual.find(isWhite).count / 3);
});

test('a logo that would be lost on the background gets a plate', async () => {
  expect((await titleCard('preset: midnight', '')).find(isWhite).count).toBe(0);
  expect((await titleCard('preset: midnight\nbrand: { logo: dark.svg }', '')).find(isWhite).count).toBeGreaterThan(
    1000,
  );
});

test('the style changes with the bytes of the logo, and holds no absolute path', () => {
  const before = JSON.stringify(resolveStyle(demoWith('brand: { logo: dark.svg }'), SIZE));
  project.write('demos/tour/dark.svg', logo('#111111'));
  expect(JSON.stringify(resolveStyle(demoWith('brand: { logo: dark.svg }'), SIZE))).not.toBe(before);
  expect(before).not.toContain(project.root);
});

test.each([
  ['logo: gone.png', /there is no file .*gone\.png/],
  ['font: dark.svg', /is not a TTF/],
  ['color: #4f46e5', /reads #4f46e5 as a comment/],
  ['color: blurple', /"color" is not valid/],
])('brand %s is refused with its line', (line, message) => {
  const at = { file: project.path('demos/tour/demo.yaml'), line: 3 };
  expect(() => resolveStyle(demoWith(`look: studio\nbrand:\n  ${line}\n`), SIZE)).toThrow(
    expect.objectContaining({ exitCode: 2, at, message: expect.stringMatching(message) }),
  );
});

test('the painter imports no package, so a browser can load it unbundled', () => {
  const files = new Set([join(REPO, 'dist/picture/index.js')]);
  for (const file of files) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/^(?:import|export) [^;]*?from '([^']+)'/gm)) {
      expect(path, file).toMatch(/^\./);
      files.add(join(dirname(file), path));
    }
  }
  expect(files.size).toBeGreaterThan(10);
});
