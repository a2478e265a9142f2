import { areaOf, grow, intersection, union, type Box } from '../util/geometry.js';
import type { Loop, TakeFrame, TakeScene } from '../take/format.js';

/** A spinner is small and about as wide as it is high, and it moves in nearly every frame. */
const SPINNER = { longestSide: 200, aspect: 1.6, frameGapMs: 70 };

const around = (boxes: Box[]): Box | undefined => boxes.reduce<Box | undefined>(union, undefined);

/** The place that changes again and again, going by nothing but what each frame changed. */
function findSpinner(frames: TakeFrame[], lengthMs: number): Box | undefined {
  const boxes = frames.flatMap(({ changed }) => changed ?? []);
  const usual = boxes.toSorted((a, b) => areaOf(a) - areaOf(b))[Math.floor(boxes.length * 0.7)];
  if (!usual) return undefined;
  const near = grow(usual, Math.max(usual.width, usual.height) / 2);
  const own = boxes.filter((box) => areaOf(union(near, box)) <= areaOf(near) + 1);
  const half = Math.floor(own.length / 2);
  const [early, late] = [around(own.slice(0, half)), around(own.slice(half))];
  const place = early && late && intersection(early, late);
  if (!place || own.length < lengthMs / SPINNER.frameGapMs) return undefined;
  const [long, short] = [Math.max(place.width, place.height), Math.min(place.width, place.height)];
  if (long > SPINNER.longestSide || long > SPINNER.aspect * short) return undefined;
  // Half a turn of a spinner may not reach all of its sides.
  return intersection(around(own)!, grow(place, long / 4));
}

/**
 * A take's loops, each limited to what truly repeats. Footage and older takes do not say where that is, and their loops
 * may hold a progress bar or a counter too, so only what is plainly a spinner goes round in those.
 */
export function readLoops({ loops, steps, frames, continues }: TakeScene): Loop[] {
  const framesIn = ({ startMs, endMs }: Loop): TakeFrame[] => frames.filter(({ ms }) => startMs < ms && ms <= endMs);
  const files = (loop: Loop): string =>
    framesIn(loop)
      .map(({ base, patch }) => patch?.file ?? base)
      .join();
  return loops.map((loop, i) => {
    const waiting = steps.some(({ startMs, endMs }) => startMs <= loop.startMs && loop.endMs <= endMs);
    if (loop.regions || (loop.seamless && !waiting)) return loop;
    const spinner = findSpinner(framesIn(loop), loop.endMs - loop.startMs);
    const shownBefore = i > 0 ? files(loops[i - 1]!) === files(loop) : continues && loop.startMs === 0;
    return { ...loop, regions: spinner ? [spinner] : [], shownBefore };
  });
}
