import type { CutScene } from '../../edit/cut.js';
import type { CursorShape } from '../../take/format.js';
import { isKind } from '../../take/verbs.js';
import { clamp, distance, grow, intersection, type Box, type Point } from '../../util/geometry.js';
import type { Span } from '../../util/units.js';
import { cursorUnit } from '../layout.js';
import { around, contains, glide, placeBox, presence, progress, sizeToBox, spanAt } from '../maths.js';
import type { CursorPlan, Drift, Framing } from '../types.js';
import { controlsIn, outlinesDuring } from './in-view.js';
import { pointerAt } from './pointer.js';
import { pageAt } from './view.js';

/** How long an idle cursor is still seen. One that hovers is the reason for what the page shows, so it stays longer. */
const IDLE_MS = 1500;
const HOVER_MS = 3000;
/** It would cover the letters, so it is gone this long after typing starts. */
const TYPING_MS = 400;
const FADE = { inMs: 180, outMs: 250 };
/** Hiding for less than this would be a blink. */
const SHORTEST_ABSENCE_MS = 450;
const DRIFT = { afterMs: 140, lastsMs: 340, backMs: 260 };
/** What any shape covers around the hot spot, in units of its outline. */
const FOOTPRINT = { x: -3, y: -2, width: 17, height: 24 };

/** The stretches in which the pointer is in use, in order and apart. */
function busySpans({ moves, presses, steps }: CutScene): Span[] {
  const spans: Span[] = [
    ...moves.filter(({ from, to }) => distance(from, to) > 1),
    ...presses.map(({ downMs, upMs }) => ({ startMs: downMs - 100, endMs: upMs })),
    ...steps
      .filter(({ action }) => action === 'hover' || action === 'wheel')
      .map(({ hitMs, doneMs }) => ({ startMs: hitMs - 100, endMs: doneMs })),
  ];
  return joinSpans(spans, 120);
}

function joinSpans(spans: Span[], gapMs: number): Span[] {
  const joined: Span[] = [];
  for (const { startMs, endMs } of spans.toSorted((a, b) => a.startMs - b.startMs)) {
    const last = joined.at(-1);
    if (last && startMs - last.endMs < gapMs) last.endMs = Math.max(last.endMs, endMs);
    else joined.push({ startMs, endMs });
  }
  return joined;
}

/** What the cursor covers of the page when it points at `point`, in CSS pixels. */
function footprint({ scene, style, layout, camera }: Framing, point: Point, ms: number): Box {
  const { width } = pageAt(layout, camera, ms);
  const unit = (cursorUnit(style) * cursorGrowth(width / layout.page.width) * scene.viewport.width) / width;
  const { x, y, width: across, height: down } = FOOTPRINT;
  return { x: point.x + x * unit, y: point.y + y * unit, width: across * unit, height: down * unit };
}

/** The cursor grows with the zoom, but more slowly. */
export function cursorGrowth(zoom: number): number {
  return zoom ** 0.7;
}

/** Ways to step aside, shortest first. Down and to the right is where a hand relaxes to. */
const SIDESTEPS = [12, 20, 28, 38, 50, 64, 80, 100, 130].flatMap((length) =>
  [2, 3, 4, 1, 0, 5, 6, 15, 8, 14, 7, 9, 12, 13, 11, 10].map((turn) => ({
    x: Math.round(length * Math.cos((turn * Math.PI) / 8)),
    y: Math.round(length * Math.sin((turn * Math.PI) / 8)),
  })),
);

/** With no outline, all that is known is that a button's label is not in its lower right corner. */
function towardsCorner(target: Box, point: Point): Point | undefined {
  if (target.height > 64 || !contains(target, around(point, 0))) return undefined;
  const [x, y] = [target.x + target.width - 5 - point.x, target.y + target.height - 5 - point.y];
  return { x: Math.round(clamp(x, 0, 80)), y: Math.round(Math.max(0, y)) };
}

/** The shortest way off the words under a cursor that is idle for this span, if it is on any. */
function sidestep(framing: Framing, idle: Span): Point | undefined {
  const { scene, style, layout, camera, fps } = framing;
  const point = pointerAt(scene, idle.startMs);
  const step = scene.steps.findLast(({ hitMs }) => hitMs <= idle.startMs + 120);
  const hovered = step?.action === 'hover' ? step.box : undefined;
  const outlines = outlinesDuring(scene, fps, idle);
  if (outlines.length === 0) return step?.box && !hovered ? towardsCorner(step.box, point) : undefined;
  const near = (box: Box): boolean => intersection(box, around(point, 200)) !== undefined;
  const words = outlines.flatMap((each) => each.words.map(({ box }) => box)).filter(near);
  const covered = footprint(framing, point, idle.endMs);
  const hits = (boxes: Box[], { x, y }: Point): boolean =>
    boxes.some((box) => intersection(box, { ...covered, x: covered.x + x, y: covered.y + y }));
  if (!hits(words, { x: 0, y: 0 })) return undefined;
  const page = pageAt(layout, camera, idle.startMs);
  const free = SIDESTEPS.filter((by) => {
    const tip = around({ x: point.x + by.x, y: point.y + by.y }, 1);
    const seen = contains(sizeToBox(style.size), placeBox(grow(tip, 16), scene.viewport, page));
    return seen && contains(sizeToBox(scene.viewport), tip) && !hits(words, by);
  });
  const within = (box: Box | undefined) => (by: Point) =>
    box && contains(box, around({ x: point.x + by.x, y: point.y + by.y }, 1));
  // Resting on another button would seem to point at it.
  const others = outlines
    .flatMap(controlsIn)
    .map(({ box }) => box)
    .filter((box) => near(box) && !contains(box, around(point, 0)));
  const close = free.filter((by) => Math.hypot(by.x, by.y) < Math.hypot(free[0]!.x, free[0]!.y) + 30);
  return close.find(within(hovered)) ?? close.find((by) => !hits(others, by)) ?? free[0];
}

function planDrift(framing: Framing, idle: Span, next: Span | undefined): Drift | undefined {
  const startMs = Math.round(idle.startMs + DRIFT.afterMs);
  const out = { startMs, endMs: startMs + DRIFT.lastsMs };
  // The way back is part of the next journey, or else is made just before the next press.
  const journey = framing.scene.moves.find(
    (move) => move.startMs === next?.startMs && move.kind === 'travel' && distance(move.from, move.to) > 1,
  );
  const dueMs = next?.startMs ?? framing.lastMs + 1000;
  const back = journey ?? { startMs: dueMs - DRIFT.backMs, endMs: dueMs };
  const by = out.endMs <= Math.min(idle.endMs, back.startMs) ? sidestep(framing, idle) : undefined;
  return by && { by, out, back: { startMs: back.startMs, endMs: back.endMs } };
}

/** When the cursor is seen, and where it steps aside. It is hidden as a scene ends, so the next need not know of either. */
export function planCursor(framing: Framing): CursorPlan {
  const { scene, fps, lastMs } = framing;
  const busy = busySpans(scene);
  const typing = scene.steps.filter((step) => isKind(step, 'typing'));
  const goneMs = ({ startMs, endMs }: Span): number => {
    const hovers = scene.steps.findLast(({ hitMs }) => hitMs <= endMs + 120)?.action === 'hover';
    const types = typing.find(({ doneMs }) => doneMs >= startMs);
    const clears = types ? Math.max(types.hitMs + TYPING_MS, endMs + FADE.outMs) : Infinity;
    return Math.min(endMs + (hovers ? HOVER_MS : IDLE_MS), clears, lastMs);
  };
  const shown = busy.map((span) => ({ startMs: Math.max(0, span.startMs - FADE.inMs), endMs: goneMs(span) }));
  const opening = { startMs: -FADE.inMs, endMs: goneMs({ startMs: 0, endMs: 0 }) };
  const resting = footprint(framing, scene.cursor, 0);
  const onWords = outlinesDuring(scene, fps, opening).some(({ words }) =>
    words.some(({ box }) => intersection(box, resting)),
  );
  const seen = joinSpans(scene.continues || onWords ? shown : [opening, ...shown], SHORTEST_ABSENCE_MS);
  const drifts = busy.flatMap(({ endMs }, i) => {
    const idle = { startMs: endMs, endMs: Math.min(spanAt(seen, endMs)?.endMs ?? 0, busy[i + 1]?.startMs ?? Infinity) };
    return planDrift(framing, idle, busy[i + 1]) ?? [];
  });
  return { seen, drifts };
}

/** The cursor as it is drawn, in the page's CSS pixels. */
export function cursorAt(
  scene: CutScene,
  { seen, drifts }: CursorPlan,
  ms: number,
): Point & { shape: CursorShape; opacity: number } {
  const span = spanAt(seen, ms);
  const opacity = span ? presence(span, ms, FADE.inMs, FADE.outMs) : 0;
  const { x, y, shape } = pointerAt(scene, ms);
  const drift = drifts.findLast(({ out }) => out.startMs < ms);
  const share = drift ? glide(progress(drift.out, ms)) - glide(progress(drift.back, ms)) : 0;
  const by = drift?.by ?? { x: 0, y: 0 };
  return { x: x + by.x * share, y: y + by.y * share, shape: share > 0.5 ? 'arrow' : shape, opacity };
}
