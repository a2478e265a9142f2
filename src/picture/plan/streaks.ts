import type { Box, Point, Size } from '../../util/geometry.js';
import { baseUnit } from '../layout.js';
import { quantise } from '../maths.js';
import type { View } from '../types.js';

/** In video pixels a frame, at 1080 lines: the speed at which blur starts, and the longest streak. */
const CAMERA = { from: 22, longest: 26 };
const CURSOR = { from: 14, longest: 44 };

/** The share of a frame's movement that is smeared. It is a half, as in film, and sets in gradually. */
function shutter(moved: number, unit: number, { from, longest }: typeof CAMERA): number {
  const speed = moved / unit;
  return speed > from ? Math.min(0.5 * speed, 4 + 0.7 * (speed - from), longest) / speed : 0;
}

/** What takes the picture back to where it was as the shutter opened, if the page moved fast since the frame `before`. */
export function cameraStreak(size: Size, before: Box, page: Box): View | undefined {
  const zoom = before.width / page.width;
  const [x, y] = [before.x - page.x * zoom, before.y - page.y * zoom];
  const furthest = (offset: number, length: number): number =>
    Math.max(Math.abs(offset), Math.abs(offset + length * (zoom - 1)));
  const share = shutter(Math.hypot(furthest(x, size.width), furthest(y, size.height)), baseUnit(size), CAMERA);
  if (share === 0) return undefined;
  return { x: quantise(x * share), y: quantise(y * share), zoom: quantise(1 + (zoom - 1) * share, 10_000) };
}

/** The way back along a cursor's path while the shutter was open, if it moved fast. */
export function cursorStreak(size: Size, before: Point, now: Point): Point | undefined {
  const [x, y] = [before.x - now.x, before.y - now.y];
  const share = shutter(Math.hypot(x, y), baseUnit(size), CURSOR);
  return share > 0 ? { x: quantise(x * share, 4), y: quantise(y * share, 4) } : undefined;
}
