import type { CutScene } from '../../edit/cut.js';
import { clamp } from '../../util/geometry.js';
import { quantise } from '../maths.js';
import type { CameraMove, CameraPlan, Layout, Style, View } from '../types.js';
import { closeUps } from './close-ups.js';
import { lensOf, onPage, subjectsOf } from './framing.js';
import { follow, MOVE_MS, QUICKEST_MS, setOff, type Order, type Shoot } from './camera-targets.js';
import { movesPage } from './overlays.js';
import { hasPointer } from './pointer.js';
import { reframe } from './reframe.js';
import { finalView, REST } from './view.js';

/** The most that a `zoom` step magnifies unless it says otherwise; settled pages have the pixels for it. */
const STEP_ZOOM = 1.85;

/** Lays `zoom` steps over the camera's own orders. Each lasts for its `hold`, or until the next one or a new page. */
function directed(shoot: Shoot, start: View, own: Order[]): Order[] {
  const { scene, layout, lens, subjects, lastMs } = shoot;
  let orders = own;
  scene.steps.forEach((step, i) => {
    const box = step.action === 'zoom' ? onPage(layout, step.box) : undefined;
    if (!box) return;
    const ends = scene.steps
      .slice(i + 1)
      .find((later) => later.action === 'zoom' || (step.holdMs === undefined && movesPage(later)));
    const inMs = Math.max(0, step.hitMs - 150);
    const held = step.holdMs === undefined ? Infinity : inMs + MOVE_MS + step.holdMs;
    const overMs = Math.min(held, (ends?.hitMs ?? Infinity) - 150, Math.max(lastMs - MOVE_MS, inMs + QUICKEST_MS));
    const asked = step.scale ?? Math.min(STEP_ZOOM, lens.fit(box));
    // A reframed page is magnified already.
    const zoom = quantise(Math.max(lens.widest, layout.reframed ? Math.min(asked ** 0.6, lens.fit(box)) : asked));
    const view = lens.on(box, zoom);
    // An action just after the zoom must not find the camera still on its way out.
    const late = subjects.find(({ dueMs }) => dueMs >= overMs);
    const outMs = Math.max(inMs, Math.min(overMs, late ? setOff(late) : Infinity));
    const during = subjects.filter(({ dueMs }) => dueMs > step.hitMs && dueMs < outMs);
    const back = own.findLast(({ atMs }) => atMs <= outMs + QUICKEST_MS)?.view ?? start;
    orders = [
      ...orders.filter(({ atMs }) => atMs < inMs),
      { atMs: inMs, view },
      ...follow(shoot, during, zoom, view).filter(({ atMs }) => atMs < outMs),
      { atMs: outMs, view: back },
      ...own.filter(({ atMs }) => atMs > outMs),
    ];
  });
  return orders;
}

/** Moves that never overlap, and that are all over by the scene's last frame. */
function movesOf(orders: Order[], start: View, lastMs: number): CameraMove[] {
  const moves: CameraMove[] = [];
  orders.forEach(({ atMs, byMs = Infinity, view }, i) => {
    const from = finalView({ start, moves });
    const startMs = Math.round(Math.max(0, atMs, moves.at(-1)?.endMs ?? 0));
    const dueMs = Math.min(byMs + 100, orders[i + 1]?.atMs ?? Infinity);
    const endMs = Math.min(clamp(dueMs, startMs + QUICKEST_MS, startMs + MOVE_MS), lastMs);
    const same = from.zoom === view.zoom && Math.hypot(from.x - view.x, from.y - view.y) < 6;
    if (!same && endMs - startMs >= QUICKEST_MS - 50) moves.push({ startMs, endMs: Math.floor(endMs), to: view });
  });
  return moves;
}

/**
 * The camera starts and ends every scene at rest, so scenes can be drawn apart. In a reframed video it has no place of
 * rest, and carries on `from` where the scene before left it.
 */
export function planCamera(scene: CutScene, style: Style, layout: Layout, lastMs: number, from?: View): CameraPlan {
  const lens = lensOf(style, layout);
  const shoot = { scene, style, layout, lens, subjects: subjectsOf(scene, layout, lastMs), lastMs };
  if (layout.reframed) {
    const { start, orders } = reframe(shoot, from);
    return { start, moves: movesOf(directed(shoot, start, orders), start, lastMs) };
  }
  const manual = !style.autoCamera || scene.steps.some(({ action }) => action === 'zoom');
  const orders = manual ? directed(shoot, REST, []) : hasPointer(scene) ? closeUps(shoot) : [];
  const moves = movesOf(orders, REST, lastMs);
  // With no time to come back, a last zoom is cut short, or not made.
  for (let last = moves.at(-1); last && last.to !== REST; last = moves.at(-1)) {
    if (lastMs - last.endMs < QUICKEST_MS) moves.pop();
    else
      moves.push({ startMs: Math.max(last.endMs, Math.floor(lastMs) - MOVE_MS), endMs: Math.floor(lastMs), to: REST });
  }
  return { start: REST, moves };
}
