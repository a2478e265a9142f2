import type { Span } from '../util/units.js';
import { clamp, type Box, type Point, type Size } from '../util/geometry.js';

export function lerp(from: number, to: number, t: number): number {
  return from + (to - from) * t;
}

/** Rounds to a fraction, so that states stop changing when the picture does. Never gives -0, which JSON loses. */
export function quantise(value: number, steps = 100): number {
  return Math.round(value * steps) / steps + 0;
}

export function quantiseBox({ x, y, width, height }: Box): Box {
  return { x: quantise(x), y: quantise(y), width: quantise(width), height: quantise(height) };
}

/** How far through a span `ms` is, from 0 to 1. */
export function progress({ startMs, endMs }: Span, ms: number): number {
  return ms >= endMs ? 1 : ms <= startMs ? 0 : (ms - startMs) / (endMs - startMs);
}

export function easeOut(t: number): number {
  return 1 - (1 - clamp(t, 0, 1)) ** 3;
}

/** Leaves gently, is fastest at 40%, and lands softly, like a hand or a damped spring. */
export function glide(t: number): number {
  const u = 1 - clamp(t, 0, 1);
  return 1 - u ** 4 * (5 - 4 * u) * 0.5 - u ** 3 * (4 - 3 * u) * 0.5;
}

/** Rises from 0 to 1 at the start of a span and falls again at its end. */
export function presence({ startMs, endMs }: Span, ms: number, inMs: number, outMs: number): number {
  return quantise(Math.min(easeOut((ms - startMs) / inMs), clamp((endMs - ms) / outMs, 0, 1)));
}

/** The index of the last item whose key is at most `value`, or -1. The items are in order. */
export function indexAt<T>(items: readonly T[], value: number, keyOf: (item: T) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keyOf(items[middle]!) <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The span under way at `ms`, among spans that are in order and do not overlap. */
export function spanAt<T extends Span>(spans: readonly T[], ms: number): T | undefined {
  const span = spans[indexAt(spans, ms, ({ startMs }) => startMs)];
  return span && ms < span.endMs ? span : undefined;
}

export function sizeToBox(size: Size): Box {
  return { x: 0, y: 0, width: size.width, height: size.height };
}

export function around({ x, y }: Point, radius: number): Box {
  return { x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius };
}

export function contains(outer: Box, inner: Box): boolean {
  return (
    inner.x >= outer.x &&
    inner.y >= outer.y &&
    inner.x + inner.width <= outer.x + outer.width &&
    inner.y + inner.height <= outer.y + outer.height
  );
}

/** The smallest whole-pixel box that holds this one. */
export function wholePixels(box: Box): Box {
  const [x, y] = [Math.floor(box.x), Math.floor(box.y)];
  return { x, y, width: Math.ceil(box.x + box.width) - x, height: Math.ceil(box.y + box.height) - y };
}

/** A box in the page's CSS pixels, for a page that is drawn into `page`. */
export function placeBox(box: Box, viewport: Size, page: Box): Box {
  const [across, down] = [page.width / viewport.width, page.height / viewport.height];
  return { x: page.x + box.x * across, y: page.y + box.y * down, width: box.width * across, height: box.height * down };
}

export function placePoint(point: Point, viewport: Size, page: Box): Point {
  const { x, y } = placeBox(around(point, 0), viewport, page);
  return { x: quantise(x, 4), y: quantise(y, 4) };
}
