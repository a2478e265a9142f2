import { createCanvas } from '@napi-rs/canvas';
import { describe, expect, it } from 'vitest';
import type { CutGraphic } from '../../src/edit/cut.js';
import { frameState } from '../../src/picture/index.js';
import { centreOf, distance, intersection } from '../../src/util/geometry.js';
import { FIELD, IMAGES, SIZE, cutOf, isGreen, isWhite, paintCut, pixelsOf, sceneOf, shot, spoken } from './support.js';

const PLAIN = { look: 'plain', brand: { color: '#ff00ff' } } as const;
const isAccent = ([r, g, b]: number[]) => r! > 215 && g! < 90 && b! > 215;
const SPAN = { startMs: 500, endMs: 2500 };
const GRAPHICS: CutGraphic[] = [
  { kind: 'note', text: 'Saved to the cloud', ...SPAN },
  { kind: 'lowerThird', text: 'Billing', subtitle: 'New this month', ...SPAN },
  { kind: 'overlay', image: { file: 'green', hash: '' }, width: { share: 0.25 }, ...SPAN },
];

describe('graphics', () => {
  const words = spoken('It is saved as soon as you stop typing.');
  const video = paintCut(cutOf(sceneOf({ shots: [shot('blue')], graphics: GRAPHICS, words })), {
    ...PLAIN,
    cursor: 'none',
  });

  it('show for their time, clear of each other and of the captions', () => {
    expect(
      [400, 2600].map(
        (ms) =>
          video.at(ms).find((rgb) => isGreen(rgb) || isAccent(rgb), { x: 0, y: 0, width: 960, height: 470 }).count,
      ),
    ).toEqual([0, 0]);
    expect(video.at(1500).find(isGreen)).toMatchObject({ width: 240, height: 135, count: 240 * 135 });
    const bare = (graphics: CutGraphic[]) =>
      paintCut(cutOf(sceneOf({ shots: [shot('blue')], graphics, words })), PLAIN);
    const whites = (graphics: CutGraphic[]) =>
      bare(graphics).at(1500).find(isWhite).count - bare([]).at(1500).find(isWhite).count;
    const apart = whites([GRAPHICS[0]!]) + whites([GRAPHICS[1]!]);
    expect(apart).toBeGreaterThan(10_000);
    expect(whites(GRAPHICS) / apart).toBeCloseTo(1, 1);
  });

  it('leave the state alone while they stand, and repaint in part exactly as in full', () => {
    const scene = sceneOf(
      { shots: [shot('grain')], graphics: GRAPHICS, blurs: [{ frame: 20, boxes: [{ ...FIELD, cell: 20 }] }] },
      [{ action: 'highlight', style: 'arrow', label: 'Here', hitMs: 500, box: FIELD }],
    );
    const { timeline, paint, frame } = paintCut(cutOf(scene), {
      camera: 'manual',
      cursor: 'none',
      brand: { watermark: 'Acme' },
    });
    expect(frameState(timeline, 60)).toEqual(frameState(timeline, 30));
    const canvas = createCanvas(SIZE.width, SIZE.height);
    const order = [0, 16, 18, 22, 30, 72, 80];
    for (const [i, index] of order.entries()) {
      paint(canvas, frameState(timeline, index), i > 0 ? frameState(timeline, order[i - 1]!) : undefined);
      expect(pixelsOf(canvas).data.equals(frame(index).data), `frame ${index}`).toBe(true);
    }
  });
});

it('an arrow ends beside its target, and comes from a side with room', () => {
  for (const box of [FIELD, { ...FIELD, x: 0, y: 680 }]) {
    const scene = sceneOf({}, [{ action: 'highlight', style: 'arrow', hitMs: 500, box }]);
    const arrow = paintCut(cutOf(scene), { ...PLAIN, cursor: 'none' })
      .at(1500)
      .find(isAccent);
    const target = { x: box.x * 0.75, y: box.y * 0.75, width: box.width * 0.75, height: box.height * 0.75 };
    expect(Math.hypot(arrow.width, arrow.height)).toBeGreaterThan(70);
    expect(intersection(arrow, target)).toBeUndefined();
    expect(distance(centreOf(arrow), centreOf(target))).toBeLessThan(90);
  }
});

it('a blur gives the same pixels for any letters of the same weight', () => {
  const page = (stripe: number) => {
    const canvas = createCanvas(1280, 720);
    const ctx = canvas.getContext('2d');
    ctx.drawImage(IMAGES.white!, 0, 0, 1280, 720);
    for (let x = 0; x < FIELD.width; x += 2 * stripe) ctx.fillRect(FIELD.x + x, FIELD.y, stripe, FIELD.height);
    IMAGES.striped = canvas;
    const scene = sceneOf({ shots: [shot('striped')], blurs: [{ frame: 0, boxes: [{ ...FIELD, cell: 20 }] }] });
    return paintCut(cutOf(scene), PLAIN).frame(0);
  };
  const [fine, coarse] = [page(2), page(10)];
  expect(fine.at({ x: 790, y: 150 })[0]).toSatisfy((grey: number) => grey > 100 && grey < 190);
  for (let x = 730; x < 845; x++) expect(fine.at({ x, y: 150 })[0]).toBeCloseTo(coarse.at({ x, y: 150 })[0], -1.4);
});

it('a watermark is in its corner of a card too', () => {
  const card = cutOf(sceneOf({ card: { kind: 'title', title: '' } }));
  const text = paintCut(card, {
    brand: { background: '#000', watermark: { text: 'Acme', position: 'Top left', opacity: 1 } },
  });
  expect(text.frame(0).find(isWhite)).toSatisfy(({ x, y, width }) => x < 40 && y < 40 && width > 20 && width < 60);
});

it('each style of cursor looks different, and none is not drawn', () => {
  const styles = ['none', 'arrow', 'light', 'accent', 'dot', 'halo'] as const;
  const scene = sceneOf({ shots: [shot('blue')] }, [{ action: 'click', hitMs: 1000, box: FIELD }]);
  const frames = styles.map((cursor) => paintCut(cutOf(scene), { ...PLAIN, cursor, motionBlur: false }).at(600));
  expect(new Set(frames.map(({ data }) => data.toString('latin1'))).size).toBe(styles.length);
  expect(frames[0]!.find(([r, g]) => r + g > 0).count).toBe(0);
  expect(frames[3]!.find(isAccent).count).toBeGreaterThan(20);
});
