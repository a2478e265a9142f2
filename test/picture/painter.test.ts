import { createCanvas } from '@napi-rs/canvas';
import { describe, expect, test } from 'vitest';
import { frameState, paintStill, stillSize, type FrameState } from '../../src/picture/index.js';
import { resolveStyle } from '../../src/render/look/style.js';
import { centreOf, grow } from '../../src/util/geometry.js';
import { PRESETS, TRANSITIONS } from '../../src/project/settings/picture.js';
import * as t from './support.js';
import { cutOf, FIELD, paintCut, isBlue, isDark, isGreen, isRed, isWhite, sceneOf, shot, SIZE } from './support.js';

const BARE = { look: 'plain', cursorSize: 0 } as const;
const MIDDLE = { x: 480, y: 270 };
/** FIELD in a plain video. */
const SHOWN = { x: 705, y: 135, width: 165, height: 30 };

describe('the page', () => {
  test('plain copies a page of the same size pixel for pixel, from the first frame', () => {
    const { data } = paintCut(cutOf(sceneOf({ shots: [shot('grain')] })), BARE).frame(0);
    expect(data.equals(t.pixelsOf(t.IMAGES.grain).data)).toBe(true);
  });

  test('studio keeps white white, inside a rounded window on a background of its preset', () => {
    const corners = PRESETS.map((preset) => {
      const video = paintCut(cutOf(sceneOf()), { preset, cursorSize: 0 });
      const { page } = video.timeline.scenes[0].layout;
      const pixels = video.frame(0);
      const inner = grow(page, -3);
      expect(pixels.find(isWhite, inner).count).toBe(inner.width * inner.height);
      expect(isWhite(pixels.at({ x: page.x, y: page.y + page.height - 1 }))).toBe(false);
      return String(pixels.at({ x: 5, y: 5 }));
    });
    expect(new Set(corners).size).toBe(PRESETS.length);
  });

  test('a patch lands on its box, and is not doubled in a dissolve', () => {
    const image = { base: 'green', patch: { file: 'blue', box: FIELD } };
    const blend = { from: { base: 'white' }, opacity: 0.5 };
    const shots = [
      { ...shot(''), image },
      { ...shot('', 5), image, blend },
    ];
    const video = paintCut(cutOf(sceneOf({ shots })), BARE);
    expect(video.frame(0).find(isBlue)).toMatchObject(SHOWN);
    video
      .frame(5)
      .at(centreOf(SHOWN))
      .forEach((value, i) => expect(Math.abs(value - [127, 127, 255][i])).toBeLessThan(3));
  });

  test.each([
    [1366, 768],
    [1001, 777],
    [393, 659],
    [3440, 300],
  ])('a %i×%i page is shown whole and in proportion', (width, height) => {
    for (const look of ['plain', 'studio']) {
      const scene = sceneOf({ viewport: { width, height }, shots: [shot('green')] });
      const page = paintCut(cutOf(scene), { look, cursorSize: 0 }).frame(0).find(isGreen);
      expect(page.width / page.height / (width / height)).toBeCloseTo(1, 1);
      if (width === 1366 && look === 'plain') expect(page.count).toBe(SIZE.width * SIZE.height);
    }
  });

  test('a transparent image lies on white, with no cursor over it', () => {
    const video = paintCut(cutOf(sceneOf({ chrome: 'none', shots: [shot('clear')] })));
    const inner = grow(video.timeline.scenes[0].layout.page, -4);
    expect(video.frame(0).find(isWhite, inner).count).toBe(inner.width * inner.height);
  });

  test('the address bar follows the page, and never shows a query', () => {
    const shots = ['/a', '/a?token=1', '/b'].map((path, i) => shot('white', i, `http://localhost:3000${path}`));
    const video = paintCut(cutOf(sceneOf({ shots })), { address: 'https://app.example.com/' });
    expect(frameState(video.timeline, 1).picture).toMatchObject({ address: 'app.example.com/a' });
    expect([1, 2].map((frame) => video.frame(frame).data.equals(video.frame(0).data))).toEqual([true, false]);
  });
});

describe('repainting', () => {
  const patched = { ...shot('grain', 40), image: { base: 'grain', patch: { file: 'blue', box: FIELD } } };
  const busy = (touch: boolean) =>
    cutOf(
      sceneOf({ card: { kind: 'title', title: 'Hello', subtitle: 'World' }, frames: 8 }),
      sceneOf(
        {
          frames: 150,
          touch,
          ...(touch && { viewport: { width: 393, height: 659 } }),
          shots: [shot('grain'), patched],
          words: t.spoken('Type a name, then press the keys. That is all there is to it.'),
        },
        [
          { action: 'type', hitMs: 1200, box: { x: 100, y: 300, width: 200, height: 40 } },
          {
            action: 'highlight',
            hitMs: 2300,
            box: { x: 60, y: 90, width: 200, height: 90 },
            label: 'Here',
            holdMs: 900,
          },
          { action: 'press', hitMs: 2600, target: 'Meta+K' },
          { action: 'highlight', hitMs: 3400, box: { x: 90, y: 400, width: 90, height: 90 }, style: 'spotlight' },
          { action: 'click', hitMs: 4100, box: { x: 0, y: 630, width: 20, height: 20 } },
        ],
      ),
    );

  test.each([
    ['studio', {}, false, { width: 800, height: 450 }],
    ['plain', { look: 'plain', transition: 'cube' }, false, { width: 480, height: 270 }],
    ['a dark phone', { colorScheme: 'dark', transition: 'swap' }, true, { width: 480, height: 270 }],
    ['9:16', { transition: 'slide-up' }, false, { width: 270, height: 480 }],
  ] as const)('%s: copying only the returned boxes gives what a full repaint gives', (_, settings, touch, size) => {
    const [video, fresh] = [paintCut(busy(touch), settings, size), paintCut(busy(touch), settings, size)];
    const canvas = createCanvas(size.width, size.height);
    const copy = Buffer.alloc(size.width * size.height * 4);
    let previous: FrameState | undefined;
    for (let frame = 0; frame < 148; frame += 3) {
      const state = frameState(video.timeline, frame);
      const boxes = video.paint(canvas, state, previous);
      const { data } = t.pixelsOf(canvas);
      for (const { x, y, width, height } of boxes) {
        for (let row = y; row < y + height; row++) {
          const start = (row * size.width + x) * 4;
          data.copy(copy, start, start, start + width * 4);
        }
      }
      expect(copy.equals(fresh.frame(frame).data), `frame ${frame}`).toBe(true);
      expect(copy.equals(data), `frame ${frame}`).toBe(true);
      previous = JSON.parse(JSON.stringify(state));
    }
  });

  test('a moving cursor costs a small box, and a still picture nothing', () => {
    const video = paintCut(cutOf(sceneOf({}, [{ action: 'click', hitMs: 1000, box: FIELD }])), { camera: 'manual' });
    const changed = (frame: number) =>
      video
        .paint(
          createCanvas(SIZE.width, SIZE.height),
          frameState(video.timeline, frame),
          frameState(video.timeline, frame - 1),
        )
        .reduce((sum, { width, height }) => sum + width * height, 0);
    expect(changed(20)).toBeGreaterThan(0);
    expect(changed(20)).toBeLessThan(SIZE.width * SIZE.height * 0.02);
    expect(changed(80)).toBe(0);
  });
});

describe('the pointer', () => {
  const click = [{ action: 'click', hitMs: 1000, box: FIELD }] as const;

  test("the arrow's tip is on the point, and a ripple spreads from the click", () => {
    const video = paintCut(cutOf(sceneOf({}, [...click])), { look: 'plain', brand: { color: '#00c000' } });
    const arrow = video.frame(0).find(isDark);
    expect(Math.hypot(arrow.x - 225, arrow.y - 300)).toBeLessThan(3);
    const tinted = (ms: number) => video.at(ms).find(([r, g]) => g > r + 12);
    expect([tinted(950).count, tinted(1600).count]).toEqual([0, 0]);
    expect(tinted(1200).width).toBeGreaterThan(tinted(1033).width);
    expect(Math.abs(centreOf(tinted(1200)).x - centreOf(SHOWN).x)).toBeLessThan(2);
  });

  test('each shape looks different', () => {
    const pictures = (['arrow', 'hand', 'text', 'grab', 'grabbing', 'crosshair'] as const).map((shape) => {
      const pixels = paintCut(cutOf(sceneOf({ cursor: { x: 640, y: 360, shape } })), { look: 'plain' }).frame(0);
      return JSON.stringify(pixels.find((rgb) => !isWhite(rgb), { x: 450, y: 240, width: 60, height: 60 }));
    });
    expect(new Set(pictures).size).toBe(6);
  });

  test('a touch take has a mark while the finger is down, no cursor, and a phone around it', () => {
    const phone = sceneOf({ touch: true, viewport: { width: 393, height: 659 } }, [
      { action: 'click', hitMs: 1000, box: { x: 20, y: 300, width: 350, height: 60 } },
    ]);
    const video = paintCut(cutOf(phone), { camera: 'manual' });
    const { page } = video.timeline.scenes[0].layout;
    const marked = (ms: number) => video.at(ms).find((rgb) => !isWhite(rgb), page);
    expect([marked(0).count, marked(600).count, marked(2000).count]).toEqual([0, 0, 0]);
    expect(Math.abs(centreOf(marked(1033)).y - centreOf(page).y)).toBeLessThan(3);
    expect(isDark(video.frame(0).at({ x: page.x - 3, y: 250 }))).toBe(true);
  });
});

describe('overlays', () => {
  const marked = (look: Partial<t.Act>) =>
    paintCut(
      cutOf(
        sceneOf({ shots: [shot('form')] }, [{ action: 'highlight', hitMs: 500, box: FIELD, holdMs: 1000, ...look }]),
      ),
      {
        ...BARE,
        brand: { color: '#0000ff' },
      },
    );

  test('a ring surrounds its target for as long as it is held', () => {
    const video = marked({});
    const ring = video.at(1000).find(isBlue);
    expect(Math.abs(centreOf(ring).x - centreOf(SHOWN).x)).toBeLessThan(1.5);
    expect(ring.width).toBeGreaterThan(SHOWN.width);
    expect(video.at(1000).find(isRed)).toMatchObject(SHOWN);
    expect([video.at(400).find(isBlue).count, video.at(1600).find(isBlue).count]).toEqual([0, 0]);
  });

  test('a spotlight dims all but its target', () => {
    const pixels = marked({ style: 'spotlight' }).at(1000);
    expect(pixels.find(isRed)).toMatchObject(SHOWN);
    expect(Math.max(...pixels.at(MIDDLE))).toBeLessThan(160);
  });

  test('a long callout stays in the frame and off its target', () => {
    const pixels = marked({ label: 'A label that goes on and on '.repeat(9) }).at(1000);
    const label = pixels.find(isBlue);
    expect(label.count).toBeGreaterThan(10_000);
    expect(label.x + label.width).toBeLessThan(SIZE.width);
    expect(pixels.find(isRed).count).toBe(SHOWN.width * SHOWN.height);
  });

  test('a shortcut gets a badge that grows with its keys, in studio only', () => {
    const badge = (target: string, look = 'studio') =>
      paintCut(cutOf(sceneOf({}, [{ action: 'press', hitMs: 500, target }])), { look, cursorSize: 0 })
        .at(1000)
        .find(isDark, { x: 200, y: 300, width: 560, height: 170 });
    expect(badge('Control+Shift+K').width).toBeGreaterThan(badge('Meta+K').width);
    expect(badge('Meta+K').count).toBeGreaterThan(500);
    expect(badge('Meta+K', 'plain').count).toBe(0);
  });
});

describe('cards and transitions', () => {
  test.each(['title', 'chapter', 'closing'] as const)('a %s card is whole on frame 0, and long text fits', (kind) => {
    const card = { kind, title: 'A title that is far longer than it should be '.repeat(4), subtitle: 'x'.repeat(150) };
    const text = paintCut(cutOf(sceneOf({ card })), { preset: 'midnight' })
      .frame(0)
      .find((rgb) => Math.min(...rgb) > 160);
    expect(text.count).toBeGreaterThan(3000);
    expect(
      Math.min(text.x, text.y, SIZE.width - text.x - text.width, SIZE.height - text.y - text.height),
    ).toBeGreaterThan(20);
  });

  test('every transition leads from one picture to the other in its own way', () => {
    const size = { width: 320, height: 180 };
    const cut = cutOf(sceneOf({ shots: [shot('green')] }), sceneOf({ shots: [shot('blue')] }));
    const middles = TRANSITIONS.map((transition) => {
      const video = paintCut(cut, { ...BARE, transition }, size);
      const frames = video.timeline.scenes[1].transition?.frames ?? 0;
      expect(video.frame(89).find(isGreen).count).toBe(320 * 180);
      expect(video.frame(90 + frames).find(isBlue).count).toBe(320 * 180);
      if (transition !== 'cut') {
        expect(video.frame(90).find(([, g, b]) => g > b + 100).count, transition).toBeGreaterThan(320 * 180 * 0.9);
        expect(video.frame(89 + frames).find(([, g, b]) => b > g + 150).count, transition).toBeGreaterThan(
          320 * 180 * 0.9,
        );
      }
      return video.frame(90 + (frames >> 1)).data.toString('base64');
    });
    expect(new Set(middles).size).toBe(9);
  });

  test('a scene that carries on has no transition unless it asks for one', () => {
    const first = (fields: object) =>
      paintCut(
        cutOf(sceneOf({ shots: [shot('green')] }), sceneOf({ shots: [shot('blue')], continues: true, ...fields })),
        BARE,
      )
        .frame(90)
        .at(MIDDLE);
    expect(isBlue(first({}))).toBe(true);
    expect(isGreen(first({ transition: 'wipe' }))).toBe(true);
  });
});

test('a still is cropped, scaled, and has its target ringed and numbered', () => {
  const demo = t.demoOf({ brand: { color: '#0000ff' } });
  t.registerFonts(demo, cutOf());
  const crop = { x: 840, y: 100, width: 900, height: 300 };
  const still = { image: { base: 'form' }, viewport: t.PAGE, crop, box: FIELD, label: 'Name', number: 3, scale: 2 };
  const size = stillSize(still);
  expect(size).toEqual({ width: 880, height: 600 });
  const canvas = createCanvas(size.width, size.height);
  paintStill(canvas.getContext('2d'), t.host, resolveStyle(demo, SIZE), still);
  const pixels = t.pixelsOf(canvas);
  expect(centreOf(pixels.find(isRed))).toEqual({ x: 420, y: 200 });
  const marks = pixels.find(isBlue);
  expect([marks.x < 160, marks.y < 160, marks.y + marks.height > 320]).toEqual([true, true, true]);
  expect(isWhite(pixels.at({ x: 879, y: 599 }))).toBe(true);
});
