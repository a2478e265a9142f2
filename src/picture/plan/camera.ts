import { clamp, union } from '../../util/geometry.js';
import { quantise } from '../maths.js';
import type { CameraMove, CameraPlan, Cue, Framing, TimelineScene, View } from '../types.js';
import { closeUps } from './close-ups.js';
import { makeFramer, onPage, findSubjects, withArrowSteps } from './framing.js';
import { follow, MOVE_MS, QUICKEST_MS, setOff, type CameraTarget, type CameraInput } from './camera-targets.js';
import { movesPage } from './overlays.js';
import { hasPointer } from './pointer.js';
import { reframe } from './reframe.js';
import { createViewSearch } from './view-search.js';
import { finalView, REST } from './view.js';

/** The most that a `zoom` step magnifies unless it says otherwise; settled pages have the pixels for it. */
const STEP_ZOOM = 1.85;

/** How much of the zoom that fits a step's target may be given up, so that the frame's edge cuts no word. */
const LEAST_SHARE = 0.62;

/** Moves each view of a `zoom` step to where it cuts least. A `scale` is kept exactly, and so is some zoom. */
function tidied(
  { scene, search, framer, subjects }: CameraInput,
  targets: CameraTarget[],
  endMs: number,
  exact: boolean,
): CameraTarget[] {
  if (!scene.outlines) return targets;
  return targets.map((target, i) => {
    const { atMs, view, shows } = target;
    const span = { startMs: atMs + QUICKEST_MS, endMs: targets[i + 1]?.atMs ?? endMs };
    const least = exact ? view.zoom : Math.max(view.zoom * LEAST_SHARE, Math.min(view.zoom, 1.15));
    // The actions that it took in must stay in it.
    const acted = subjects.filter(
      ({ dueMs, box }) => dueMs >= atMs && dueMs <= span.endMs + QUICKEST_MS && framer.sees(view, box),
    );
    const box = shows && acted.reduce((all, subject) => union(all, subject.box), shows);
    return { ...target, view: (box && search.find({ box, span, least, most: view.zoom })?.view) ?? view };
  });
}

/** Lays `zoom` steps over the camera's own orders. Each lasts for its `hold`, or until the next one or a new page. */
function directed(input: CameraInput, start: View, own: CameraTarget[]): CameraTarget[] {
  const { scene, layout, framer, subjects, lastMs } = input;
  let targets = own;
  scene.steps.forEach((step, i) => {
    const box = step.action === 'zoom' ? onPage(layout, step.box) : undefined;
    if (!box) return;
    const ends = scene.steps
      .slice(i + 1)
      .find((later) => later.action === 'zoom' || (step.holdMs === undefined && movesPage(later)));
    const inMs = Math.max(0, step.hitMs - 150);
    const held = step.holdMs === undefined ? Infinity : inMs + MOVE_MS + step.holdMs;
    const overMs = Math.min(held, (ends?.hitMs ?? Infinity) - 150, Math.max(lastMs - MOVE_MS, inMs + QUICKEST_MS));
    const asked = step.scale ?? Math.min(STEP_ZOOM, framer.fit(box));
    // A reframed page is magnified already.
    const zoom = quantise(Math.max(framer.widest, layout.reframed ? Math.min(asked ** 0.6, framer.fit(box)) : asked));
    const view = framer.on(box, zoom);
    // An action just after the zoom must not find the camera still on its way out.
    const late = subjects.find(({ dueMs }) => dueMs >= overMs);
    const outMs = Math.max(inMs, Math.min(overMs, late ? setOff(late) : Infinity));
    const during = subjects.filter(({ dueMs }) => dueMs > step.hitMs && dueMs < outMs);
    const followed = follow(input, during, zoom, view).filter(({ atMs }) => atMs < outMs);
    const back = own.findLast(({ atMs }) => atMs <= outMs + QUICKEST_MS)?.view ?? start;
    targets = [
      ...targets.filter(({ atMs }) => atMs < inMs),
      ...tidied(input, [{ atMs: inMs, view, shows: box }, ...followed], outMs, step.scale !== undefined),
      { atMs: outMs, view: back },
      ...own.filter(({ atMs }) => atMs > outMs),
    ];
  });
  return targets;
}

/** Moves that never overlap, and that are all over by the scene's last frame. */
function targetsToMoves(targets: CameraTarget[], start: View, lastMs: number): CameraMove[] {
  const moves: CameraMove[] = [];
  targets.forEach(({ atMs, byMs = Infinity, view }, i) => {
    const from = finalView({ start, moves });
    const startMs = Math.round(Math.max(0, atMs, moves.at(-1)?.endMs ?? 0));
    const dueMs = Math.min(byMs + 100, targets[i + 1]?.atMs ?? Infinity);
    const endMs = Math.min(clamp(dueMs, startMs + QUICKEST_MS, startMs + MOVE_MS), lastMs);
    const same = from.zoom === view.zoom && Math.hypot(from.x - view.x, from.y - view.y) < 6;
    if (!same && endMs - startMs >= QUICKEST_MS - 50) moves.push({ startMs, endMs: Math.floor(endMs), to: view });
  });
  return moves;
}

/**
 * The camera starts and ends every scene at rest, so scenes can be drawn apart. In a reframed video it has no place of
 * rest, and carries on from where it was left. `before` is the scene before, if this one is in the same page.
 */
export function planCamera(given: Omit<Framing, 'camera'>, cues: Cue[], before?: TimelineScene): CameraPlan {
  const { style, layout, lastMs } = given;
  const scene = withArrowSteps(given.scene);
  const framer = makeFramer(style, layout);
  const search = createViewSearch(given, framer, cues);
  const input = { ...given, scene, framer, search, subjects: findSubjects(scene, layout, lastMs) };
  if (layout.reframed) {
    const { start, targets } = reframe(input, before?.layout.reframed ? finalView(before.camera) : undefined);
    return { start, moves: targetsToMoves(directed(input, start, targets), start, lastMs) };
  }
  const manual = !style.autoCamera || scene.steps.some(({ action }) => action === 'zoom');
  const movedMs = before?.camera.moves.at(-1)?.endMs;
  const restedMs = before && movedMs ? Math.round((before.frames * 1000) / given.fps - movedMs) : Infinity;
  const targets = manual ? directed(input, REST, []) : hasPointer(scene) ? closeUps(input, restedMs) : [];
  const moves = targetsToMoves(targets, REST, lastMs);
  // With no time to come back, a last zoom is cut short, or not made.
  for (let last = moves.at(-1); last && last.to !== REST; last = moves.at(-1)) {
    if (lastMs - last.endMs < QUICKEST_MS) moves.pop();
    else
      moves.push({ startMs: Math.max(last.endMs, Math.floor(lastMs) - MOVE_MS), endMs: Math.floor(lastMs), to: REST });
  }
  return { start: REST, moves };
}
