import type { Place } from '../project/settings/places.js';
import { centreOf, grow, type Box, type Point, type Size } from '../util/geometry.js';
import { baseUnit, videoShape } from './layout.js';
import { sizeToBox } from './maths.js';

const ARROW = { gap: 14, length: 150 };

/** Marks are larger in a tall video, which is watched on a phone. */
export function graphicUnit(frame: Size): number {
  return baseUnit(frame) * (videoShape(frame) === 'tall' ? 1.35 : 1);
}

/** A box of this size, on whole pixels, against the sides of `area` that the place names. */
export function placeWithin(area: Box, { width, height }: Size, place: Place): Box {
  const share = (start: string, end: string): number => (place.includes(start) ? 0 : place.includes(end) ? 1 : 0.5);
  const x = Math.round(area.x + (area.width - width) * share('left', 'right'));
  return { x, y: Math.round(area.y + (area.height - height) * share('top', 'bottom')), width, height };
}

/** The way from a box's centre to where a line in that direction leaves it. */
function toEdge({ width, height }: Size, degrees: number, beyond: number): Point {
  const [x, y] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const reach = Math.min((width / 2 + 1e-6) / Math.abs(x), (height / 2 + 1e-6) / Math.abs(y)) + beyond;
  return { x: x * reach, y: y * reach };
}

/** An arrow that points at the middle of a target from one side, and stops short of it. */
export function arrowLine(target: Box, degrees: number, unit: number): { tip: Point; tail: Point } {
  const centre = centreOf(target);
  const [tip, tail] = [ARROW.gap, ARROW.gap + ARROW.length].map((beyond) => {
    const { x, y } = toEdge(target, degrees, beyond * unit);
    return { x: centre.x + x, y: centre.y + y };
  });
  return { tip: tip!, tail: tail! };
}

/** A box of this size that touches a point, and lies on that side of it. */
export function placeBeyond(point: Point, degrees: number, size: Size): Box {
  const { x, y } = toEdge(size, degrees, -4);
  return { x: point.x + x - size.width / 2, y: point.y + y - size.height / 2, ...size };
}

export function watermarkArea(frame: Size): Box {
  return grow(sizeToBox(frame), -(videoShape(frame) === 'wide' ? 32 : 22) * baseUnit(frame));
}
