import type { Span } from '../../util/units.js';
import type { ClipEvent, Stretch } from './clip.js';
import { areaOf, clamp, intersection, union, type Box } from '../../util/geometry.js';
import type { Loop, PointerEntry, TakeFrame, TakeScene, TakeStep } from '../../take/format.js';
import type { Footage } from './footage.js';
import { followPointer } from './pointer-log.js';

/** A picture unchanged for this long is still. */
const STILL_MS = 400;
/** Motion that runs into a marker from no further back, such as a cursor on its way, is that marker's lead-up. */
const LEAD_UP_MS = 1500;
const LOADING_MS = 2000;
const LOOP_MS = 1200;

/** A blinking caret is no reason to keep a stretch. */
const isMotion = ({ ms, changed }: TakeFrame): boolean =>
  ms > 0 && changed !== undefined && (changed.width > 8 || changed.height > 40);

/** The stretches between two times in which the picture keeps changing. */
function burstsIn(frames: TakeFrame[], fromMs: number, toMs: number): Span[] {
  const bursts: Span[] = [];
  for (const { ms } of frames.filter((frame) => frame.ms >= fromMs && frame.ms < toMs && isMotion(frame))) {
    const last = bursts.at(-1);
    if (last && ms - last.endMs < STILL_MS) last.endMs = Math.ceil(ms);
    else bursts.push({ startMs: Math.max(fromMs, Math.ceil(ms) - 1), endMs: Math.ceil(ms) });
  }
  return bursts;
}

/** Whether a stretch shows only something small moving on the spot, such as a spinner, which can be replayed. */
function isIdling({ frames, viewport }: TakeScene, { startMs, endMs }: Span): boolean {
  const changedIn = (from: number, to: number): Box | undefined =>
    frames
      .filter((frame) => frame.ms > from && frame.ms <= to && isMotion(frame))
      .reduce<Box | undefined>((all, { changed }) => union(all, changed!), undefined);
  const middle = (startMs + endMs) / 2;
  const [first, second] = [changedIn(startMs, middle), changedIn(middle, endMs)];
  if (!first || !second) return false;
  const whole = areaOf(union(first, second));
  return whole < 0.1 * areaOf(viewport) && areaOf(intersection(first, second)) > 0.6 * whole;
}

/**
 * Shares out what lies between a step and the next. Motion goes to one or the other, so all of it is shown; the still
 * time between them is left for the cut to fill.
 */
function shareOut(scene: TakeScene, step: TakeStep, next: TakeStep | undefined): Loop | undefined {
  const limitMs = next?.startMs ?? scene.durationMs;
  const bursts = burstsIn(scene.frames, step.doneMs, limitMs + 0.5);
  const last = bursts.at(-1);
  const runsOn = last !== undefined && limitMs - last.endMs < STILL_MS;
  const tail = { startMs: limitMs - LOOP_MS, endMs: limitMs };
  const idles = runsOn && last.startMs <= tail.startMs && isIdling(scene, tail);
  const isReaction = bursts.length === 1 && step.action !== 'watch' && last!.startMs - step.doneMs < STILL_MS;
  if (next && runsOn && !idles && !isReaction && limitMs - last.startMs <= LEAD_UP_MS)
    next.startMs = bursts.pop()!.startMs;
  step.endMs = idles ? tail.startMs : Math.min(bursts.at(-1)?.endMs ?? step.doneMs, next?.startMs ?? limitMs);
  const stills = bursts
    .map(({ startMs }, i) => ({ startMs: bursts[i - 1]?.endMs ?? step.doneMs, endMs: startMs }))
    .filter(({ startMs, endMs }) => endMs - startMs >= STILL_MS);
  if (stills.length > 0) step.waits = [...(step.waits ?? []), ...stills];
  return idles ? { ...tail, seamless: false } : undefined;
}

function eventsToSteps(marks: ClipEvent[], fromMs: number, durationMs: number): TakeStep[] {
  let floorMs = 0;
  return marks.map(({ action, target, ms, untilMs = ms, box, call, added }, i) => {
    const local = (time: number): number => clamp(Math.round(time - fromMs), floorMs, durationMs);
    const beginMs = local(ms);
    const doneMs = local(Math.min(untilMs, marks[i + 1]?.ms ?? Infinity));
    // It starts a moment early, so that a hold before it shows the picture from before it.
    const startMs = Math.max(floorMs, beginMs - 1);
    floorMs = doneMs;
    const waiting = action === 'wait' &&
      doneMs > beginMs && { hitMs: doneMs, waits: [{ startMs: beginMs, endMs: doneMs }] };
    return { action, target, startMs, hitMs: beginMs, doneMs, endMs: doneMs, box, call, added, ...waiting };
  });
}

function eventToPointer({ position }: ClipEvent, { action, startMs, hitMs }: TakeStep): PointerEntry[] {
  if (!position) return [];
  const at = { ...position, shape: 'arrow', ...(action === 'rightclick' && { button: 'right' as const }) } as const;
  const presses = /click/.test(action) ? (['down', 'up'] as const) : [];
  return [{ ...at, kind: 'arrive', ms: startMs }, ...presses.map((kind) => ({ ...at, kind, ms: hitMs }))];
}

/** A scene that starts on an empty tab opens once the page has loaded, or as late as it can before anything is done. */
export function afterBlank({ frames, endMs }: Footage, stretch: Stretch): Stretch {
  const { fromMs, toMs = endMs, marks } = stretch;
  const opening = frames.findLast(({ ms }) => ms <= fromMs) ?? frames[0];
  const shown = opening?.blank ? frames.find(({ ms, blank }) => ms > fromMs && !blank) : undefined;
  const acted = marks.find(({ action }) => !/goto|wait|watch/.test(action))?.ms ?? toMs;
  if (!shown) return stretch;
  const [loading] = burstsIn(frames, shown.ms, Math.min(acted - 50, shown.ms + LOADING_MS));
  return loading ? { ...stretch, fromMs: loading.endMs } : stretch;
}

/** One stretch of footage as a scene of a take. */
export function cutStretch(footage: Footage, stretch: Stretch, continues: boolean): TakeScene {
  const { sceneId, fromMs, marks, paced } = stretch;
  const toMs = Math.min(stretch.toMs ?? Infinity, footage.endMs);
  const first = Math.max(
    0,
    footage.frames.findLastIndex(({ ms }) => (continues ? ms < fromMs : ms <= fromMs)),
  );
  const frames = footage.frames
    .slice(first)
    .filter(({ ms }, i) => i === 0 || ms < toMs)
    .map(({ blank: _blank, ...frame }, i) => ({ ...frame, ms: i === 0 ? 0 : Math.max(0.5, frame.ms - fromMs) }));
  const durationMs = Math.max(0, Math.ceil(toMs - fromMs));
  const steps = eventsToSteps(marks, fromMs, durationMs);
  const { viewport } = footage;
  const scene: TakeScene = { sceneId, viewport, continues, durationMs, frames, steps, pointer: [], loops: [] };

  // What moves before the first marker needs a step to be shown in.
  const [opening] = eventsToSteps([{ action: 'watch', target: 'the opening', ms: 0, added: true }], 0, 0);
  for (const [i, step] of [opening!, ...steps].entries()) {
    const next = steps[i];
    const loop = paced ? undefined : shareOut(scene, step, next);
    if (paced) step.endMs = next?.startMs ?? durationMs;
    if (loop) scene.loops.push(loop);
  }
  scene.pointer = marks.flatMap((mark, i) => eventToPointer(mark, steps[i]!));
  if (opening!.endMs > 0) steps.unshift(opening!);
  const logged = stretch.pointer?.map((event) => ({ ...event, ms: event.ms - fromMs }));
  if (logged) scene.pointer = followPointer(logged, steps);
  return scene;
}
