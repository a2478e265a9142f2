import { expect, it } from 'vitest';
import { followTarget } from '../../src/edit/follow.js';
import { contains } from '../../src/picture/maths.js';
import type { TakeScene } from '../../src/take/format.js';
import { areaOf, intersection, type Box } from '../../src/util/geometry.js';

const PAGE = { x: 0, y: 0, width: 1000, height: 600 };
const SIZE = { width: 100, height: 20 };

/** Follows a target through these places, of which the take knows only the first and the last. */
function follow(places: Box[], changed: (i: number) => Box, step?: object) {
  const last = places.length - 1;
  const outline = (i: number) => (i === 0 ? 0 : i === last ? 1 : undefined);
  const frames = places.map((_, i) => ({
    ms: i * 33,
    base: '',
    changed: i > 0 ? changed(i) : undefined,
    outline: outline(i),
  }));
  const take = { viewport: PAGE, frames, steps: step ? [{ hitMs: 0, doneMs: last * 33, ...step }] : [] } as TakeScene;
  const ends = [places[0]!, places[last]!];
  const outlines = ends.map(({ y }) => ({
    words: Math.abs(ends[0]!.y - ends[1]!.y) < PAGE.height ? [{ text: 'Both', box: PAGE, element: 0 }] : [],
    elements: [{ tag: 'main', key: 1, box: PAGE, whole: { ...PAGE, y } }],
  }));
  const sightings = ends.map((box) => (intersection(box, PAGE) ? [{ ...box, cell: 20 }] : []));
  const blurs = followTarget({ take, outlines, sightings, everywhere: [{ ...places[0]!, cell: 20 }] });
  const seen = places.flatMap((box, i) => {
    const shown = intersection(box, PAGE);
    return shown && !blurs[i]!.some((blur) => contains(blur, shown)) ? [i] : [];
  });
  return { seen, widest: Math.max(...blurs.flat().map(({ width }) => width)), blurs };
}

const path = (place: (t: number) => Partial<Box>) =>
  Array.from({ length: 21 }, (_, i) => ({ x: 300, y: 300, ...SIZE, ...place(i / 20) }));
const glide = (t: number) => 0.12 * t + 0.44 * (1 - Math.cos(Math.PI * t));

it.each([
  ['within the view', 500, 100],
  ['out of view', 300, -200],
  ['into view', 900, 400],
])('covers only its own column in a scroll %s, at any pace', (_, from, to) => {
  for (const [glided, ease] of [
    [true, glide],
    [undefined, Math.sqrt],
  ] as const) {
    const places = path((t) => ({ y: from + (to - from) * ease(t) }));
    expect(follow(places, () => PAGE, { action: 'scroll', glided })).toMatchObject({ seen: [], widest: SIZE.width });
  }
});

it('covers all that moves in a scroll of more than a screenful, which may carry the target past in any column', () => {
  const places = path((t) => ({ y: 900 - 1800 * glide(t), x: t > 0 && t < 1 ? 0 : 300 }));
  expect(follow(places, () => PAGE, { action: 'scroll', glided: true }).seen).toEqual([]);
});

it('covers a panel while it slides in or out, and then only the target', () => {
  const arriving = path((t) => ({ x: 1020 - 400 * Math.sqrt(t) }));
  for (const places of [arriving, arriving.toReversed()]) {
    const edge = (i: number) => Math.min(places[i]!.x, places[i - 1]!.x) - 20;
    const { seen, blurs } = follow(places, (i) => ({ ...PAGE, x: edge(i), width: 1000 - edge(i) }));
    expect(seen).toEqual([]);
    expect(blurs.at(-1)!.reduce((sum, box) => sum + areaOf(box), 0)).toBeLessThanOrEqual(areaOf(SIZE));
  }
});
