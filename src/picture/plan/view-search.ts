import { centreOf, clamp, union, type Box, type Size } from '../../util/geometry.js';
import type { Span } from '../../util/units.js';
import { baseUnit, cueBox } from '../layout.js';
import type { Cue, Framing, View } from '../types.js';
import type { Framer } from './framing.js';
import { outlinesDuring } from './in-view.js';
import { createObstacleLister, FAULT, type Obstacle } from './obstacles.js';

/** What a view must show, in the layout's pixels, for how long, and between which zooms. */
export interface Wish {
  box: Box;
  span: Span;
  least: number;
  most: number;
}

export interface FoundView {
  view: View;
  /** Its edges cut no word, no caption lies on one, and it is not nearly empty. */
  clean: boolean;
  /** How untidy it is, on a scale where a view that is 10% smaller costs 0.1. */
  cost: number;
}

export interface ViewSearch {
  /** The best view, clean if any is. Undefined if the box does not fit. */
  find(wish: Wish): FoundView | undefined;
  judge(view: View, span: Span): FoundView;
}

/** In video pixels at 1080 lines: the least space around the box, and the steps between the views that are tried. */
const [PADDING, STEP_ACROSS, STEP_DOWN] = [24, 3, 9];
const ZOOM_STEP = 0.98;
/** The costs of a box that is a whole frame from the middle, and of showing none of the page's words. */
const [OFF_CENTRE, NO_CONTENT] = [0.35, 0.2];
const FEW_WORDS = 18;

interface Scenery {
  size: Size;
  obstacles: Obstacle[];
  caption?: Box;
}

/**
 * The cost of each of `count` views that differ only in x. Each obstacle adds its cost to a range of them, so a whole
 * row is judged in one pass.
 */
function judgeRow({ size, obstacles, caption }: Scenery, first: View, step: number, count: number): Float64Array {
  const [costs, words] = [new Float64Array(count + 1), new Float64Array(count + 1)];
  const add = (sums: Float64Array, fromX: number, toX: number, amount: number): void => {
    const from = Math.max(0, Math.floor((fromX - first.x) / step) + 1);
    const to = Math.min(count, Math.ceil((toX - first.x) / step));
    if (from >= to) return;
    sums[from]! += amount;
    sums[to]! -= amount;
  };
  const { zoom, y } = first;
  let allWords = 0;
  for (const { box, cut, covered, words: worth = 0, level } of obstacles) {
    allWords += worth;
    const [top, bottom] = [box.y * zoom + y, (box.y + box.height) * zoom + y];
    if (bottom <= 0 || top >= size.height) continue;
    const [left, right] = [box.x * zoom, (box.x + box.width) * zoom];
    // Rounding may put the page's own edge a pixel outside the frame.
    if (top < -1 || bottom > size.height + 1) add(costs, -right, size.width - left, cut);
    else if (!level) {
      add(costs, -right, -left - 1, cut);
      add(costs, size.width - right + 1, size.width - left, cut);
      if (worth) add(words, -left - 1, size.width - right + 1, worth);
    }
    if (covered && caption && top < caption.y + caption.height && bottom > caption.y)
      add(costs, caption.x - right, caption.x + caption.width - left, covered);
  }
  let [cost, seen] = [0, 0];
  for (let i = 0; i < count; i++) {
    cost += costs[i]!;
    seen += words[i]!;
    const empty = seen < Math.min(FEW_WORDS, allWords * 0.4);
    costs[i] = cost + (empty ? FAULT : 0) + (allWords > 0 ? NO_CONTENT * (1 - seen / allWords) : 0);
  }
  return costs;
}

/** Finds views whose edges fall between the things on the page. With no outline, the box is simply put in the middle. */
export function createViewSearch(
  { scene, style, layout, fps }: Omit<Framing, 'camera'>,
  framer: Framer,
  cues: Cue[],
): ViewSearch {
  const { size } = style;
  const unit = baseUnit(size);
  const listObstacles = createObstacleLister(layout);

  function sceneryDuring(span: Span): Scenery {
    // Where the page fills the frame, no view has a place kept for captions, and they find their own.
    const shown = style.captions && layout.frame !== 'none' ? cues : [];
    const boxes = shown
      .filter(({ startMs, endMs }) => startMs < span.endMs && endMs > span.startMs)
      .map((cue) => cueBox(style, cue));
    const caption = boxes.length > 0 ? boxes.reduce(union) : undefined;
    return { size, obstacles: listObstacles(outlinesDuring(scene, fps, span)), caption };
  }

  /** The offsets along one axis at which the box is seen, as a first one and a count, passing through `ideal`. */
  function offsets(box: Box, ideal: View, axis: 'x' | 'y', step: number): [first: number, count: number] {
    const { zoom } = ideal;
    const [least, most] = framer.range(zoom, axis);
    const [length, frame] = axis === 'x' ? [box.width, size.width] : [box.height, framer.floor];
    const from = clamp(PADDING * unit - box[axis] * zoom, least, most);
    const to = clamp(frame - PADDING * unit - (box[axis] + length) * zoom, least, most);
    const [below, above] = [ideal[axis] - from, to - ideal[axis]].map((room) => Math.max(0, Math.floor(room / step)));
    return [ideal[axis] - below! * step, below! + above! + 1];
  }

  function find({ box, span, least, most }: Wish): FoundView | undefined {
    const scenery = sceneryDuring(span);
    const [across, down] = [STEP_ACROSS, STEP_DOWN].map((step) => Math.max(1, Math.round(step * unit))) as [
      number,
      number,
    ];
    const fits = Math.min(
      (size.width - 2 * PADDING * unit) / box.width,
      (framer.floor - 2 * PADDING * unit) / box.height,
    );
    // At its widest, the camera shows the whole window.
    const closest = Math.min(most, Math.max(fits, framer.widest));
    let best: (FoundView & { total: number }) | undefined;
    for (let wanted = closest; closest >= least; wanted *= ZOOM_STEP) {
      const zoom = Math.max(least, Math.floor(wanted * 1000) / 1000);
      const smaller = Math.log(most / zoom);
      if (best && smaller >= best.total) break;
      const ideal = framer.on(box, zoom);
      const [[x, columns], [top, rows]] = [offsets(box, ideal, 'x', across), offsets(box, ideal, 'y', down)];
      const middle = centreOf(box);
      for (let y = top; y < top + rows * down; y += down) {
        const aslant = (OFF_CENTRE * Math.abs(y - ideal.y)) / size.height;
        if (best && smaller + aslant >= best.total) continue;
        const untidy = judgeRow(scenery, { x, y, zoom }, across, columns);
        for (let i = 0; i < columns; i++) {
          const off = Math.abs(x + i * across + middle.x * zoom - size.width / 2) / size.width;
          const cost = untidy[i]! + aslant + OFF_CENTRE * off;
          if (best && cost + smaller >= best.total) continue;
          best = { view: { x: x + i * across, y, zoom }, clean: cost < FAULT / 2, cost, total: cost + smaller };
        }
      }
      if (zoom <= least) break;
    }
    return best;
  }

  function judge(view: View, span: Span): FoundView {
    const cost = judgeRow(sceneryDuring(span), view, 1, 1)[0]!;
    return { view, clean: cost < FAULT / 2, cost };
  }

  return { find, judge };
}
