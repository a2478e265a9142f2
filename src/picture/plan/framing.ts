import type { CutScene, CutStep } from '../../edit/cut.js';
import { centreOf, clamp, grow, intersection, union, type Box, type Point } from '../../util/geometry.js';
import { captionBand, baseUnit } from '../layout.js';
import { around, sizeToBox, contains, placeBox } from '../maths.js';
import type { Layout, Style, View } from '../types.js';
import { foundBox, regionInUse } from './in-use.js';
import { markSpan } from './overlays.js';
import { pointerAt } from './pointer.js';
import { throughView } from './view.js';
import { isKind } from '../../take/verbs.js';

/** Something that the viewer should see. Its box is in the layout's pixels. */
export interface Subject {
  step: CutStep;
  box: Box;
  /** Where a drag starts and stops. */
  ends?: Box[];
  /** The dialog, card or row that it is in. */
  region?: Box;
  /** The cursor sets off towards it, it must be in view, and it is over. */
  approachMs: number;
  dueMs: number;
  overMs: number;
}

/** Turns boxes into views for one layout. */
export interface Framer {
  /** The greatest zoom at which all of the box is seen, with room around it. */
  fit(box: Box): number;
  /** The box in the middle, as far as that is possible without drifting off the window. */
  on(box: Box, zoom: number): View;
  sees(view: View, box: Box): boolean;
  /** As much of a box as fits at this zoom, nearest to a point. */
  part(box: Box, near: Point, zoom: number): Box;
  /** The least and the most offset at a zoom. A window smaller than the frame stays where the layout put it. */
  range(zoom: number, axis: 'x' | 'y'): [number, number];
  /** The zoom at which the whole window is seen. */
  widest: number;
  /** How much of the frame's height is clear of captions. */
  floor: number;
}

export function makeFramer(style: Style, layout: Layout): Framer {
  const { size } = style;
  const unit = baseUnit(size);
  const band = captionBand(style);
  const clear = { ...sizeToBox(size), height: size.height - band };
  const room = grow(clear, -(layout.reframed ? 44 : 90) * unit);
  const margin = layout.frame === 'none' ? 0 : 44 * unit;
  const below = layout.frame === 'none' ? 0 : Math.max(margin, band + 26 * unit);
  const { outer } = layout;

  function range(zoom: number, axis: 'x' | 'y'): [number, number] {
    const [length, frame, after] =
      axis === 'x' ? [outer.width, size.width, margin] : [outer.height, size.height, below];
    const [least, most] = [frame - after - (outer[axis] + length) * zoom, margin - outer[axis] * zoom];
    const kept = (outer[axis] + length / 2) * (1 - zoom);
    return least < most ? [least, most] : [kept, kept];
  }
  const offset = (wanted: number, zoom: number, axis: 'x' | 'y'): number =>
    Math.round(clamp(wanted, ...range(zoom, axis))) + 0;
  const whole = Math.min(
    (size.width - 1.3 * margin) / outer.width,
    layout.frame === 'none' ? size.height / outer.height : 1,
  );

  return {
    fit: (box) => Math.min(room.width / box.width, room.height / box.height),
    on(box, zoom) {
      const [middle, aim] = [centreOf(room), centreOf(box)];
      return { x: offset(middle.x - aim.x * zoom, zoom, 'x'), y: offset(middle.y - aim.y * zoom, zoom, 'y'), zoom };
    },
    part(box, near, zoom) {
      const [width, height] = [Math.min(box.width, room.width / zoom), Math.min(box.height, room.height / zoom)];
      const x = clamp(near.x - width / 2, box.x, box.x + box.width - width);
      return { x, y: clamp(near.y - height / 2, box.y, box.y + box.height - height), width, height };
    },
    sees: (view, box) => contains(grow(sizeToBox(size), 1), throughView(box, view)),
    range,
    widest: layout.reframed ? Math.floor(whole * 1000) / 1000 : 1,
    floor: clear.height,
  };
}

export function onPage(layout: Layout, box: Box | undefined): Box | undefined {
  const visible = box && intersection(box, sizeToBox(layout.viewport));
  return visible && placeBox(visible, layout.viewport, layout.page);
}

/** Room for an arrow around its target, in CSS pixels. */
const ARROW_REACH = 90;

/** To the camera, an arrow is a highlight, although it is no step of the take. */
export function withArrowSteps(scene: CutScene): CutScene {
  const arrows = (scene.graphics ?? []).flatMap((graphic): CutStep[] => {
    if (graphic.kind !== 'arrow' || !graphic.box) return [];
    const { startMs, endMs, box } = graphic;
    const times = { startMs, hitMs: startMs, doneMs: startMs, endMs: startMs, holdMs: endMs - startMs };
    return [{ action: 'highlight', target: '', box: grow(box, ARROW_REACH), ...times }];
  });
  return arrows.length > 0
    ? { ...scene, steps: [...scene.steps, ...arrows].toSorted((a, b) => a.hitMs - b.hitMs) }
    : scene;
}

/** The targets of a scene's steps, in order. */
export function findSubjects(scene: CutScene, layout: Layout, lastMs: number): Subject[] {
  return scene.steps.flatMap((step, i): Subject[] => {
    if (['scroll', 'goto', 'zoom', 'screenshot'].includes(step.action)) return [];
    let target = step.box ?? (isKind(step, 'typing') ? step.changed : undefined);
    if (target && step.action === 'wait') target = foundBox(scene, step, target);
    const path = target && isKind(step, 'stroke') ? [target, around(pointerAt(scene, step.doneMs), 90)] : undefined;
    if (path) {
      const passed = scene.moves.filter(({ startMs, endMs }) => startMs >= step.hitMs && endMs <= step.doneMs);
      target = [...path, ...passed.map(({ to }) => around(to, 0))].reduce(union);
    }
    if (target && step.action === 'highlight') target = grow(target, step.label ? 70 : 16);
    const box = onPage(layout, target);
    if (!box) return [];
    // What a `wait` waits for is only there at its end.
    const dueMs = step.action === 'wait' ? step.doneMs + 300 : step.hitMs;
    const since = scene.steps[i - 1]?.doneMs ?? 0;
    const travel = scene.moves.find(({ startMs }) => startMs >= since && startMs < step.hitMs);
    const overMs = step.action === 'highlight' ? markSpan(scene, step, lastMs).endMs : Math.max(dueMs, step.doneMs);
    const ends = path?.flatMap((end) => onPage(layout, end) ?? []);
    const region = onPage(layout, regionInUse(scene, step, step.box ?? target!));
    return [{ step, box, region, ends, approachMs: travel?.startMs ?? dueMs, dueMs, overMs }];
  });
}
