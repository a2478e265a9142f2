import { clamp, distance, type Point } from '../../../util/geometry.js';

const SPACING_PX = 6;
/** A path bends smoothly through a turn up to the first angle, and has a corner from the second. */
const TURN = { smooth: Math.PI / 3, corner: Math.PI * 0.47 };

function heading(from: Point, to: Point): Point {
  const length = distance(from, to);
  return { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

/** The way in which a segment leaves `at` for `next`, given the point before. */
function tangent(previous: Point | undefined, at: Point, next: Point): Point {
  const out = heading(at, next);
  if (!previous) return out;
  const into = heading(previous, at);
  const turn = Math.acos(clamp(into.x * out.x + into.y * out.y, -1, 1));
  const share = clamp((TURN.corner - turn) / (TURN.corner - TURN.smooth), 0, 1);
  return heading({ x: 0, y: 0 }, { x: out.x + into.x * share, y: out.y + into.y * share });
}

/** Points a few pixels apart along a curve through all of `stops`, the first left out. */
export function curveThrough(stops: Point[]): Point[] {
  const points = stops.filter((point, i) => i === 0 || distance(point, stops[i - 1]!) > 0.01);
  return points.slice(1).flatMap((to, i) => {
    const from = points[i]!;
    const length = distance(from, to);
    const [leaves, arrives] = [tangent(points[i - 1], from, to), tangent(points[i + 2], to, from)];
    const count = Math.ceil(length / SPACING_PX);
    return Array.from({ length: count }, (_, n) => {
      const [t, u] = [(n + 1) / count, 1 - (n + 1) / count];
      const along = (axis: 'x' | 'y'): number =>
        u * u * (1 + 2 * t) * from[axis] +
        t * t * (1 + 2 * u) * to[axis] +
        t * u * length * (u * leaves[axis] + t * arrives[axis]);
      return { x: along('x'), y: along('y') };
    });
  });
}
