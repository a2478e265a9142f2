import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { frameState, type Timeline } from '../../src/picture/index.js';
import type { PagePicture } from '../../src/picture/types.js';
import { centreOf } from '../../src/util/geometry.js';
import {
  cutOf,
  FIELD,
  paintCut,
  isRed,
  isWhite,
  PAGE,
  sceneOf,
  shot,
  SIZE,
  spoken,
  timelineOf,
  type Act,
} from './support.js';

const TALL = { width: 540, height: 960 };
const SQUARE = { width: 540, height: 540 };
const form = (acts: Act[], frames = 300) => cutOf(sceneOf({ frames, shots: [shot('form')] }, acts));
const pictureAt = (timeline: Timeline, ms: number) =>
  frameState(timeline, Math.round(ms * 0.03)).picture as PagePicture;
const zoomAt = (timeline: Timeline, ms: number) =>
  pictureAt(timeline, ms).page.width / pictureAt(timeline, 0).page.width;
const statesOf = (timeline: Timeline, scene: number) => {
  const { startFrame, frames } = timeline.scenes[scene];
  return Array.from({ length: frames }, (_, i) => JSON.stringify(frameState(timeline, startFrame + i)));
};

describe('the automatic camera', () => {
  const typing: Act = { action: 'type', hitMs: 2000, box: FIELD, changed: FIELD };

  test('moves in on typing, and is back at rest for the end of the scene', () => {
    const video = paintCut(form([typing]), { cursorSize: 0 });
    expect(video.at(2400).find(isRed).width / video.at(0).find(isRed).width).toBeCloseTo(1.5, 1);
    expect(video.frame(299).data.equals(video.frame(0).data)).toBe(true);
  });

  test('makes one close-up of nearby actions, and pulls out before a scroll', () => {
    const next: Act = { action: 'click', hitMs: 4500, box: { ...FIELD, y: 260 } };
    const timeline = timelineOf(form([typing, next, { action: 'scroll', hitMs: 5200, changed: PAGE }]));
    const { moves } = timeline.scenes[0].camera;
    expect(moves).toHaveLength(2);
    expect(moves[1].startMs).toBeLessThan(5200);
    expect([zoomAt(timeline, 4500) > 1.3, zoomAt(timeline, 5800)]).toEqual([true, 1]);
  });

  test('leans in on a small highlight, and not on a large one', () => {
    const zoomOn = (box: typeof PAGE) => zoomAt(timelineOf(form([{ action: 'highlight', hitMs: 2000, box }])), 3000);
    expect(zoomOn(FIELD)).toBeCloseTo(1.3, 2);
    expect(zoomOn({ ...FIELD, x: 300, width: 700, height: 300 })).toBe(1);
  });

  test('stays out for navigation, in plain, and when manual', () => {
    const link: Act = { action: 'click', hitMs: 2000, box: { ...FIELD, width: 30 }, changed: PAGE, navigates: true };
    const timelines = [
      timelineOf(form([link])),
      timelineOf(form([typing]), { look: 'plain' }),
      timelineOf(form([typing]), { camera: 'manual' }),
    ];
    expect(timelines.map(({ scenes }) => scenes[0].camera.moves)).toEqual([[], [], []]);
  });
});

describe('zoom steps', () => {
  test('hold until a zoom without a target, and turn the automatic camera off', () => {
    const timeline = timelineOf(
      form([
        { action: 'zoom', hitMs: 1000, box: FIELD, scale: 2 },
        { action: 'zoom', hitMs: 4000 },
        { action: 'type', hitMs: 6500, box: FIELD },
      ]),
    );
    [1, 2, 2, 1, 1].forEach((zoom, i) =>
      expect(zoomAt(timeline, [500, 2000, 3800, 5000, 7000][i])).toBeCloseTo(zoom, 2),
    );
  });

  test('end after their hold, and in plain never show beyond the page', () => {
    const video = paintCut(form([{ action: 'zoom', hitMs: 1000, box: FIELD, scale: 3, holdMs: 1000 }]), {
      look: 'plain',
      cursorSize: 0,
    });
    for (const ms of [1200, 2000, 3000]) expect(video.at(ms).find(([red]) => red < 250).count).toBe(0);
    expect(video.at(2000).find(isRed).width).toBeGreaterThan(490);
    expect(zoomAt(video.timeline, 4000)).toBe(1);
  });
});

describe('reframing', () => {
  test.each([
    ['9:16', TALL],
    ['1:1', SQUARE],
  ])('%s fills the frame and pans to each action', (_, size) => {
    const left: Act = { action: 'click', hitMs: 1000, box: { x: 20, y: 100, width: 100, height: 40 } };
    const video = paintCut(
      form([left, { action: 'click', hitMs: 4000, box: FIELD }]),
      { look: 'plain', cursorSize: 0 },
      size,
    );
    expect(video.at(1000).find(isWhite).count).toBe(size.width * size.height);
    expect(video.at(4000).find(isRed).width).toBeGreaterThanOrEqual((FIELD.width * size.height) / 720 - 2);
  });

  test.each(['wait', 'highlight'] as const)('a %s on a row wider than the frame shows its start', (action) => {
    const row = { x: 20, y: 300, width: 1240, height: 40 };
    const timeline = timelineOf(
      form([
        { action: 'click', hitMs: 1000, box: FIELD },
        { action, hitMs: 4000, box: row },
      ]),
      {},
      TALL,
    );
    const { page } = pictureAt(timeline, 5500);
    expect(page.x + (row.x * page.width) / 1280).toBeGreaterThanOrEqual(0);
  });

  test('a scene that carries on starts where the last one ended', () => {
    const first = sceneOf({}, [{ action: 'click', hitMs: 1000, box: FIELD }]);
    const second = sceneOf({ continues: true }, [{ action: 'click', hitMs: 2000, box: { ...FIELD, x: 0 } }]);
    const timeline = timelineOf(cutOf(first, second), {}, TALL);
    expect(pictureAt(timeline, 3000).page).toEqual(pictureAt(timeline, 2967).page);
    expect(pictureAt(timeline, 5000).page.x).toBeGreaterThan(0);
  });
});

describe('any scene', () => {
  const box = fc.record({
    x: fc.integer({ min: 0, max: 1100 }),
    y: fc.integer({ min: 0, max: 640 }),
    width: fc.integer({ min: 12, max: 180 }),
    height: fc.integer({ min: 12, max: 80 }),
  });
  const act = (actions: Act['action'][]) =>
    fc.record({
      action: fc.constantFrom(...actions),
      gapMs: fc.integer({ min: 800, max: 4000 }),
      box,
      changed: fc.oneof(fc.constant(undefined), box, fc.constant(PAGE)),
    });
  const scene = (...actions: Act['action'][]) =>
    fc.tuple(fc.array(act(actions), { maxLength: 7 }), fc.integer({ min: 200, max: 3000 })).map(([acts, tailMs]) => {
      let ms = 0;
      const timed = acts.map(({ gapMs, ...rest }) => {
        const hitMs = ms + gapMs;
        ms = hitMs + (rest.action === 'type' ? 900 : 80);
        return { ...rest, hitMs };
      });
      return sceneOf({ frames: Math.ceil((ms + tailMs) * 0.03) }, timed);
    });
  const anyScene = scene('click', 'type', 'scroll', 'highlight', 'zoom', 'press');
  const size = fc.constantFrom(SIZE, TALL, SQUARE);

  test('has every click in the frame, under the cursor', () => {
    fc.assert(
      fc.property(anyScene, size, fc.constantFrom('studio', 'plain'), (each, frame, look) => {
        const timeline = timelineOf(cutOf(each), { look }, frame);
        for (const step of each.steps.filter(({ action }) => action === 'click' || action === 'type')) {
          const { page, cursor } = pictureAt(timeline, step.hitMs);
          const target = centreOf(step.box!);
          expect(Math.abs(cursor!.x - page.x - (target.x * page.width) / 1280)).toBeLessThan(1);
          expect(Math.min(cursor!.x, cursor!.y, frame.width - cursor!.x, frame.height - cursor!.y)).toBeGreaterThan(0);
        }
      }),
      { numRuns: 500 },
    );
  });

  test('has moves that never overlap, and ends at rest', () => {
    fc.assert(
      fc.property(anyScene, (each) => {
        const timeline = timelineOf(cutOf(each));
        const { camera, layout } = timeline.scenes[0];
        camera.moves.forEach((move, i) => expect(move.startMs).toBeGreaterThanOrEqual(camera.moves[i - 1]?.endMs ?? 0));
        expect(frameState(timeline, each.frames - 1).picture).toMatchObject({
          page: layout.page,
          marks: [],
          ripples: [],
        });
      }),
      { numRuns: 300 },
    );
  });

  test('has at most one automatic close-up, or moves for under a quarter of its time', () => {
    fc.assert(
      fc.property(scene('click', 'type', 'scroll'), (each) => {
        const { moves } = timelineOf(cutOf(each)).scenes[0].camera;
        const movingMs = moves.reduce((sum, { startMs, endMs }) => sum + endMs - startMs, 0);
        expect(moves.length <= 2 || movingMs < each.frames / 0.03 / 4).toBe(true);
      }),
    );
  });

  test('is the same whatever follows it, and whatever the timing of the scene before', () => {
    fc.assert(
      fc.property(scene('click', 'type'), anyScene, anyScene, (before, each, after) => {
        const slower = { ...before, frames: before.frames + 41, words: spoken('Now with a few more words.') };
        expect(statesOf(timelineOf(cutOf(slower, each, after)), 1)).toEqual(
          statesOf(timelineOf(cutOf(before, each)), 1),
        );
      }),
      { numRuns: 25 },
    );
  });

  test('gives the same states after its timeline has been through JSON', () => {
    fc.assert(
      fc.property(anyScene, size, (each, frame) => {
        const timeline = timelineOf(cutOf(each, each), {}, frame);
        expect(statesOf(JSON.parse(JSON.stringify(timeline)), 1)).toEqual(statesOf(timeline, 1));
      }),
      { numRuns: 10 },
    );
  });
});

test('the cursor travels on a slight curve, slowly at both ends, and takes the shape of its target', () => {
  const box = { x: 1080, y: 380, width: 40, height: 40 };
  const timeline = timelineOf(form([{ action: 'click', hitMs: 1050, box }]), { look: 'plain' }, PAGE);
  const path = Array.from({ length: 19 }, (_, i) => (frameState(timeline, 12 + i).picture as PagePicture).cursor!);
  const strides = path.slice(1).map(({ x }, i) => x - path[i].x);
  expect(Math.min(...strides)).toBeGreaterThanOrEqual(0);
  expect(Math.max(strides[0], strides.at(-1)!)).toBeLessThan(Math.max(...strides) / 3);
  const bow = Math.max(...path.map(({ y }) => Math.abs(y - 400)));
  expect([bow > 10, bow < 60]).toEqual([true, true]);
  expect([path[9].shape, path[18].shape]).toEqual(['arrow', 'hand']);
});
