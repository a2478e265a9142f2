import { outlineAtFrame } from '../../edit/cut-outline.js';
import { isKind } from '../../take/verbs.js';
import { union, type Box } from '../../util/geometry.js';
import { videoShape } from '../layout.js';
import type { View } from '../types.js';
import { MOVE_MS, QUICKEST_MS, setOff, type CameraTarget, type CameraInput } from './camera-targets.js';
import { onPage } from './framing.js';
import { foundBox, joinBoxes, mainContent, regionInUse, stepResult } from './in-use.js';
import type { FoundView } from './view-search.js';

/** With this long before its first action, a scene opens on the page's content, so the viewer knows where they are. */
const OPENING_MS = 1800;
/** How long a result is looked at, and the least that the camera rests between two moves. */
const RESULT_MS = 700;
const SHORTEST_REST_MS = 500;
/** A move is worth making if it shows things half as large again for about three seconds. */
const MOVE_COST = 1000;
/** A large change of size is more restless than a pan. */
const RESIZE_COST = 900;
/** Keeps planning quick in a scene of very many steps. */
const MOST_SHARING = 16;

/** Something to show: an action or its result. Its box is in the layout's pixels. */
interface Sight {
  box?: Box;
  zoom: number;
  /** How much its size matters. A mark is there to be looked at. */
  weight: number;
  /** When the camera would set off for it, when it must be there, and when it may leave. */
  atMs: number;
  byMs: number;
  seenMs: number;
}

function listSights({ scene, style, layout, subjects, lastMs }: CameraInput, opens: boolean): Sight[] {
  // A square video shows so much of the page that typing still needs a closer look.
  const typingZoom = style.autoCamera && videoShape(style.size) === 'square' ? 1.4 : 1;
  const sights = scene.steps.flatMap((step): Sight[] => {
    const subject = subjects.find((each) => each.step === step);
    const zoom = isKind(step, 'typing') ? typingZoom : 1;
    const acts = subject && !isKind(step, 'observe');
    const weight = isKind(step, 'mark') ? 3 : 1;
    const own: Sight[] = [];
    if (acts) {
      const { region, box, dueMs, overMs } = subject;
      own.push({ box: union(region, box), zoom, weight, atMs: setOff(subject), byMs: dueMs, seenMs: overMs });
    }
    if (isKind(step, 'mark')) return own;
    const found = !acts && step.box ? [foundBox(scene, step, step.box), regionInUse(scene, step, step.box)] : [];
    const box = onPage(layout, joinBoxes([stepResult(scene, step), ...found]));
    if (!box) return own;
    // What is typed, drawn or dragged is watched as it happens.
    if (own[0] && isKind(step, 'typing', 'stroke') && step.doneMs - step.hitMs > 400)
      own[0].box = union(own[0].box, box);
    const atMs = acts ? step.doneMs + 200 : Math.min(step.startMs + 200, step.hitMs - 400);
    const byMs = Math.min(Math.max(atMs + MOVE_MS + 400, step.doneMs + 300), lastMs);
    return [...own, { box, zoom, weight, atMs, byMs, seenMs: Math.max(step.doneMs + RESULT_MS, step.endMs) }];
  });
  const establishes = opens && (sights[0]?.atMs ?? Infinity) >= OPENING_MS;
  const box = establishes ? onPage(layout, mainContent(scene, outlineAtFrame(scene, 0))) : undefined;
  return [{ box, zoom: 1, weight: 1, atMs: 0, byMs: 0, seenMs: 0 }, ...sights];
}

/** The cheapest way found to show the sights before some index, and when the camera then sets off for that one. */
interface Route {
  cost: number;
  leavesMs: number;
  targets: CameraTarget[];
}

/**
 * In a narrow video the camera shows each action with the thing it is in, and then its result. It chooses which of
 * them share a view, trading moves against size, and goes as wide as it must, up to the whole window.
 */
export function reframe(input: CameraInput, from: View | undefined): { start: View; targets: CameraTarget[] } {
  const { layout, framer, search, lastMs } = input;
  const sights = listSights(input, !from);
  const whole = framer.on(layout.outer, framer.widest);

  function shareView(first: number, shared: Sight[], startMs: number, endMs: number): FoundView | undefined {
    const box = joinBoxes(shared.map((sight) => sight.box));
    const span = { startMs: first > 0 ? startMs + QUICKEST_MS : 0, endMs };
    if (first === 0 && from) return !box || framer.sees(from, box) ? search.judge(from, span) : undefined;
    if (!box) return undefined;
    const most = Math.min(...shared.map(({ zoom }) => zoom));
    return search.find({ box, span, least: framer.widest, most });
  }

  const routes: (Route | undefined)[] = [{ cost: 0, leavesMs: 0, targets: [] }];
  for (let end = 1; end <= sights.length; end++) {
    const next = sights[end];
    for (let first = end - 1; first >= 0; first--) {
      const route = routes[first];
      if (!route || (routes[end] && end - first > MOST_SHARING)) continue;
      const shared = sights.slice(first, end);
      const restedMs = first > 0 ? route.leavesMs + MOVE_MS + SHORTEST_REST_MS : 0;
      const leavesMs = next ? Math.max(next.atMs, restedMs, ...shared.map(({ seenMs }) => seenMs)) : lastMs;
      // The view that the last scene left may have to be given up in a hurry.
      if (next && leavesMs > next.byMs - QUICKEST_MS && !(from && end === 1)) continue;
      const found = shareView(first, shared, route.leavesMs, leavesMs);
      if (!found) continue;
      const ends = [...shared.slice(1).map(({ atMs }) => Math.max(atMs, route.leavesMs)), leavesMs];
      const viewing = shared.reduce((sum, { zoom, weight }, i) => {
        const lastsMs = Math.max(0, ends[i]! - (ends[i - 1] ?? route.leavesMs));
        return sum + lastsMs * weight * (Math.log(zoom / Math.min(zoom, found.view.zoom)) + found.cost);
      }, 0);
      const resize = Math.abs(Math.log(found.view.zoom / (route.targets.at(-1) ?? found).view.zoom));
      const cost = route.cost + viewing + MOVE_COST + RESIZE_COST * resize;
      const target = { atMs: route.leavesMs, byMs: sights[first]!.byMs, view: found.view };
      if (cost < (routes[end]?.cost ?? Infinity)) routes[end] = { cost, leavesMs, targets: [...route.targets, target] };
    }
  }
  const [opening, ...targets] = routes[sights.length]?.targets ?? [];
  return { start: opening?.view ?? from ?? whole, targets };
}
