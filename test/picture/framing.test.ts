import { createCanvas } from '@napi-rs/canvas';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { frameState } from '../../src/picture/index.js';
import { placeBox } from '../../src/picture/maths.js';
import type { PagePicture } from '../../src/picture/types.js';
import type { Outline } from '../../src/take/outline.js';
import { areaOf, centreOf, intersection, type Box } from '../../src/util/geometry.js';
import {
  cutOf,
  FIELD,
  IMAGES,
  isDark,
  isRed,
  isWhite,
  PAGE,
  paintCut,
  pixelsOf,
  sceneOf,
  shot,
  SIZE,
  spoken,
  timelineOf,
  type Act,
} from './support.js';

const TALL = { width: 540, height: 960 };
const SQUARE = { width: 540, height: 540 };
const DIALOG = { x: 620, y: 150, width: 560, height: 300 };
const INPUT = { x: 650, y: 200, width: 200, height: 36 };
const typing: Act = { action: 'type', hitMs: 2000, box: INPUT, changed: INPUT };

const grid = (xs: number[], ys: number[], width: number, height = 16) =>
  xs.flatMap((x) => ys.map((y) => ({ x, y, width, height })));
const series = (from: number, step: number, count: number) => Array.from({ length: count }, (_, i) => from + i * step);

function outlineWith(words: Box[], dialog?: Box): Outline {
  return {
    words: words.map((box) => ({ text: 'word', box, element: 0 })),
    elements: [
      { tag: 'body', box: PAGE },
      ...(dialog ? [{ tag: 'dialog', box: dialog, region: 'dialog' as const }] : []),
    ],
  };
}

/** A scene whose words are red boxes, so that pixels can tell whether one is cut or covered. */
function pageWith(words: Box[], acts: Act[], { dialog, painted = true }: { dialog?: Box; painted?: boolean } = {}) {
  if (painted) {
    const ctx = (IMAGES.words = createCanvas(1280, 720)).getContext('2d');
    ctx.fillStyle = '#ffffff';
    ctx.fillRect(0, 0, 1280, 720);
    ctx.fillStyle = '#ff0000';
    for (const { x, y, width, height } of words) ctx.fillRect(x, y, width, height);
  }
  const fields = {
    frames: 180,
    shots: [{ ...shot('words'), outline: 0 }],
    outlines: [outlineWith(words, dialog)],
    words: spoken('Give it a name that says what it is for.', 1500),
  };
  const steps = acts.map((act) => ({ ...act, outline: { before: 0, after: 0 } }));
  return cutOf(sceneOf(fields, steps));
}

type Video = ReturnType<typeof paintCut>;
const pictureAt = ({ timeline }: Pick<Video, 'timeline'>, ms: number) =>
  frameState(timeline, Math.round(ms * 0.03)).picture as PagePicture;
const shareSeen = (box: Box, { page }: PagePicture, size: typeof SIZE) => {
  const shown = placeBox(box, PAGE, page);
  return areaOf(intersection(shown, { x: 0, y: 0, ...size })) / areaOf(shown);
};

describe('at rest', () => {
  const words = grid([30, 230, 430, 660, 900], series(40, 90, 6), 150);

  test.each([
    ['a close-up', SIZE],
    ['9:16', TALL],
    ['1:1', SQUARE],
  ])('%s has the dialog whole, no word at its edge, and none under the caption', (_, size) => {
    const cut = pageWith(words, [typing], { dialog: DIALOG });
    const video = paintCut(cut, { cursorSize: 0 }, size);
    const [picture, pixels] = [pictureAt(video, 2600), video.at(2600)];
    expect(picture.page.width).toBeGreaterThan(size.width * 0.95);
    expect(shareSeen(DIALOG, picture, size)).toBeCloseTo(1);
    const { width, height } = size;
    const edges = [...grid([0], [0, height - 1], width, 1), ...grid([0, width - 1], [0], 1, height)];
    expect(edges.map((edge) => pixels.find(isRed, edge).count)).toEqual([0, 0, 0, 0]);
    const { caption, ...bare } = frameState(video.timeline, 78);
    const canvas = createCanvas(width, height);
    video.paint(canvas, bare);
    expect(caption).toBeDefined();
    expect(pixels.find(isRed).count).toBe(pixelsOf(canvas).find(isRed).count);
  });

  test('the camera stays wide when every close-up would cut a line', () => {
    const lines = grid([10], series(2, 17, 42), 1260, 17);
    const cut = pageWith(lines, [typing], { painted: false });
    expect(timelineOf(cut).scenes[0].camera.moves).toEqual([]);
    expect(shareSeen(PAGE, pictureAt({ timeline: timelineOf(cut, {}, TALL) }, 2600), TALL)).toBeCloseTo(1);
  });

  test('a zoom step keeps its scale, and moves off the words', () => {
    const cut = pageWith(words, [{ action: 'zoom', hitMs: 500, box: INPUT, scale: 1.8 }], { painted: false });
    const timeline = timelineOf(cut);
    const picture = pictureAt({ timeline }, 2600);
    expect(picture.page.width / timeline.scenes[0].layout.page.width).toBeCloseTo(1.8, 2);
    expect(words.filter((word) => Math.abs(shareSeen(word, picture, SIZE) - 0.5) < 0.49)).toEqual([]);
  });

  test('9:16 goes to the words that a click brings up', () => {
    const [before, news] = [grid([40, 200], series(60, 50, 10), 120), grid([900, 1060], series(60, 50, 10), 120)];
    const click: Act = { action: 'click', hitMs: 1000, box: before[0], changed: PAGE };
    const cut = pageWith(before, [click], { painted: false });
    const [scene] = cut.scenes;
    scene.outlines!.push(outlineWith([...before, ...news]));
    scene.shots.push({ ...shot('words', 31), outline: 1 });
    scene.steps[0].outline = { before: 0, after: 1 };
    const timeline = timelineOf(cut, {}, TALL);
    const seen = (word: Box, ms: number) => Math.round(shareSeen(word, pictureAt({ timeline }, ms), TALL) * 100);
    expect([seen(before[0], 1000), seen(news[0], 4000), seen(news.at(-1)!, 4000), seen(before[0], 4000)]).toEqual([
      100, 100, 100, 0,
    ]);
  });

  test('no word is cut on any page, in any shape', () => {
    const box = fc.record({
      x: fc.integer({ min: 4, max: 1000 }),
      y: fc.integer({ min: 4, max: 690 }),
      width: fc.integer({ min: 20, max: 270 }),
      height: fc.integer({ min: 14, max: 26 }),
    });
    const page = fc.array(box, { minLength: 3, maxLength: 30 });
    fc.assert(
      fc.property(page, fc.constantFrom(SIZE, TALL, SQUARE), (all, size) => {
        const acts = (['type', 'click', 'highlight'] as const).map((action, i) => ({
          action,
          hitMs: 1200 + 1600 * i,
          box: all[i],
        }));
        const timeline = timelineOf(pageWith(all, acts, { painted: false }), {}, size);
        for (const ms of [0, ...timeline.scenes[0].camera.moves.map(({ endMs }) => endMs + 17)]) {
          const picture = pictureAt({ timeline }, ms);
          if (timeline.scenes[0].camera.moves.some(({ startMs }) => Math.abs(startMs - ms) < 60)) continue;
          expect(all.filter((word) => Math.abs(shareSeen(word, picture, size) - 0.5) < 0.47)).toEqual([]);
        }
      }),
      { numRuns: 40 },
    );
  });

  test('where the page fills the frame, a caption finds room between its words', () => {
    const cut = pageWith(grid(series(20, 140, 9), [40, 64, 640, 664], 120), []);
    const [captioned, bare] = [true, false].map((captions) =>
      paintCut(cut, { look: 'plain', cursorSize: 0, captions }).at(2600),
    );
    expect(captioned.find(isDark).count).toBeGreaterThan(1000);
    expect(captioned.find(isRed).count).toBe(bare.find(isRed).count);
  });
});

test('the cursor clicks a word, steps off it, fades, and is back on the spot for a second click', () => {
  const word = { x: 600, y: 300, width: 90, height: 18 };
  const clicks = [1000, 5000].map((hitMs): Act => ({ action: 'click', hitMs, box: word }));
  const video = paintCut(pageWith([word], clicks), { look: 'plain', captions: false });
  const whole = video.at(3500);
  expect(whole.find(isDark).count).toBe(0);
  expect(video.at(1800).find(isDark).count).toBeGreaterThan(20);
  expect(video.at(1800).find(isRed).count).toBe(whole.find(isRed).count);
  for (const ms of [1000, 5000])
    expect(pictureAt(video, ms).cursor).toMatchObject({
      ...centreOf(placeBox(word, PAGE, { x: 0, y: 0, ...SIZE })),
      opacity: 1,
    });
  expect(frameState(video.timeline, 100)).toEqual(frameState(video.timeline, 120));
});

test('fast moves are blurred along their way, unless motionBlur is off, and a picture at rest never is', () => {
  const acts: Act[] = [
    { action: 'click', hitMs: 1000, box: { x: 1100, y: 380, width: 40, height: 40 } },
    { action: 'zoom', hitMs: 3000, box: { x: 500, y: 150, width: 100, height: 100 }, scale: 1.9 },
  ];
  const cut = cutOf(sceneOf({ frames: 180, shots: [shot('form')] }, acts));
  const [blurred, sharp] = [true, false].map((motionBlur) => paintCut(cut, { look: 'plain', motionBlur }));
  const cursorWidth = (video: Video) =>
    video.at(633).find((rgb) => !isWhite(rgb), { x: 0, y: 220, width: 960, height: 200 }).width;
  expect(cursorWidth(blurred)).toBeGreaterThan(cursorWidth(sharp) + 10);
  const softPixels = (video: Video) => {
    const { x, y, height } = placeBox(FIELD, PAGE, pictureAt(video, 3100).page);
    const row = { x: Math.round(x) - 30, y: Math.round(y + height / 2), width: 60, height: 1 };
    return video.at(3100).find((rgb) => !isWhite(rgb) && !isRed(rgb), row).count;
  };
  expect([softPixels(sharp) <= 2, softPixels(blurred) >= 4]).toEqual([true, true]);
  expect(blurred.at(4500).data.equals(sharp.at(4500).data)).toBe(true);
});

test("a phone in 16:9 has its scene's title beside it, and a callout there in its turn", () => {
  const phone = { touch: true, viewport: { width: 393, height: 659 }, frames: 120 };
  const box = { x: 20, y: 80, width: 350, height: 60 };
  const scene = sceneOf({ ...phone, title: 'Pay in one tap' }, [
    { action: 'highlight', hitMs: 1500, box, label: 'No card to type' },
  ]);
  const video = paintCut(cutOf(scene, sceneOf({ ...phone, continues: true })), { camera: 'manual' });
  const { outer, page } = video.timeline.scenes[0].layout;
  const beside = (ms: number) =>
    video.at(ms).find((rgb) => Math.min(...rgb) > 245, { x: 0, y: 0, width: outer.x - 8, height: SIZE.height });
  const [title, callout] = [beside(500), beside(2500)];
  expect([title.width > 200, callout.width > 150, beside(6000).count]).toEqual([true, true, 0]);
  expect(Math.abs(centreOf(callout).y - centreOf(placeBox(box, phone.viewport, page)).y)).toBeLessThan(15);
  expect(video.timeline.scenes[1].layout.page).toEqual(page);
});
