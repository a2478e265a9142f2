import type { FlowStep } from '../../import/flow.js';
import { distance, type Point } from '../../util/geometry.js';
import type { LiveApp } from '../live-app.js';
import { describeSpot, positionIn, type Spot } from '../spots.js';
import { nameSpot, type Named } from '../targets.js';

/** How far a path may stray from a line before the point is kept. A hand is never straight, so it grows with the path. */
const TOLERANCE = { leastPx: 5, share: 0.04 };

function keepCorners(points: Point[], tolerance: number): Point[] {
  const [first, last] = [points[0]!, points.at(-1)!];
  const length = distance(first, last);
  const offLine = (point: Point): number => {
    const along =
      length === 0
        ? 0
        : ((point.x - first.x) * (last.x - first.x) + (point.y - first.y) * (last.y - first.y)) / length ** 2;
    const t = Math.min(1, Math.max(0, along));
    return distance(point, { x: first.x + (last.x - first.x) * t, y: first.y + (last.y - first.y) * t });
  };
  const furthest = points.reduce((best, point, i) => (offLine(point) > offLine(points[best]!) ? i : best), 0);
  if (offLine(points[furthest]!) <= tolerance) return [first, last];
  return [
    ...keepCorners(points.slice(0, furthest + 1), tolerance),
    ...keepCorners(points.slice(furthest), tolerance).slice(1),
  ];
}

/** The fewest points that keep a path's shape (Ramer, Douglas and Peucker), with both of its ends. */
function simplifyPath(points: Point[]): Point[] {
  const reach = Math.max(...points.map((point) => distance(point, points[0]!)));
  return keepCorners(points, Math.max(TOLERANCE.leastPx, Math.min(12, reach * TOLERANCE.share)));
}

/** The step for a drag along `path`, which is in the spot's frame. Asked before the button comes up. */
export async function dragStep(app: LiveApp, spot: Spot, { target, name }: Named, path: Point[]): Promise<FlowStep> {
  const [from, to] = [path[0]!, path.at(-1)!];
  const by = { x: Math.round(to.x - from.x), y: Math.round(to.y - from.y) };
  if (spot.facts.kind === 'surface') {
    const [position, ...rest] = simplifyPath(path).map((point) => positionIn(spot, point));
    return { verb: 'drag', target, name, position, ...(rest.length > 1 ? { via: rest } : { by }) };
  }
  const isDraggable = await spot.element.evaluate((each) => each.closest('[draggable=true]') !== null);
  if (app.context.capture.screen.touch && !isDraggable && !/grab|move/.test(spot.facts.cursor))
    return { verb: 'swipe', target, name, by };
  const found = await spot.element.evaluateHandle((each, at) => demoflyLive.findDropZone(at, each), to);
  const zone = /resize/.test(spot.facts.cursor) ? undefined : await describeSpot(spot.frame, found, 'look');
  if (!zone) return { verb: 'drag', target, name, by };
  const toPosition = zone.facts.kind === 'surface' ? positionIn(zone, to) : undefined;
  return { verb: 'drag', target, name, to: (await nameSpot(app, zone)).target, toPosition };
}
