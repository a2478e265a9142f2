import type { ClipEvent } from '../../scenes/media/clip.js';
import { areaOf, centreOf, grow, union, type Box, type Point, type Size } from '../../util/geometry.js';
import type { Span } from '../../util/units.js';
import {
  glyphSize,
  splitAtGaps,
  touches,
  wholeChange,
  withoutIdling,
  withoutPointer,
  type PointerMove,
} from './background.js';
import { FRAME_MS, type ChangedFrame, type Changes, type Patch } from './changes.js';

/** A picture that rests for this long has finished reacting. */
export const REST_MS = 450;
const KEY_GAP_MS = 1200;
const FEWEST_KEYS = 3;
/** Motion that lasts longer than this is something to watch, and no reaction. */
const LONGEST_REACTION_MS = 6000;

export type FoundStep = Pick<ClipEvent, 'action' | 'target' | 'ms' | 'untilMs' | 'position' | 'box'> & {
  /** Only the change was seen, and not what made it. */
  unexplained?: boolean;
};

/** A step is timed by the last frame before its change, so that a hold before it shows none of it. */
const justBefore = (ms: number): number => Math.max(1, Math.floor(ms - FRAME_MS));

/** Runs of small changes that advance along a line. */
export function findTyping(frames: ChangedFrame[], size: Size): (Span & { box: Box })[] {
  const glyph = glyphSize(size);
  const isLetter = ({ width, height, faint }: Patch): boolean =>
    !faint && height > glyph / 6 && height <= 1.5 * glyph && width <= 3 * glyph;
  const runs: (Span & { box: Box; last: Box; keys: number; rushed: number })[] = [];
  for (const { ms, patches } of frames.filter((frame) => frame.patches.length <= 3)) {
    const open = runs.slice(-30).filter(({ endMs }) => ms - endMs <= KEY_GAP_MS);
    for (const patch of patches.filter(isLetter)) {
      const run = open.find(({ last }) => touches({ ...last, width: last.width + glyph }, patch, 2));
      if (!run) runs.push({ startMs: ms, endMs: ms, box: patch, last: patch, keys: 1, rushed: 0 });
      else {
        if (ms > run.endMs && ms - run.endMs < FRAME_MS * 1.5) run.rushed++;
        if (ms > run.endMs && patch.x + patch.width > run.box.x + run.box.width + glyph / 12) run.keys++;
        Object.assign(run, { endMs: ms, box: union(run.box, patch), last: patch });
      }
    }
  }
  const typed: (Span & { box: Box })[] = [];
  for (const run of runs) {
    // A switch that slides or a bar that fills advances in every frame, which no typist does.
    if (run.keys < FEWEST_KEYS || run.rushed > run.keys * 0.7 || run.box.height > 1.5 * glyph) continue;
    const last = typed.at(-1);
    if (!last || run.startMs - last.endMs >= REST_MS) typed.push(run);
    else Object.assign(last, { endMs: Math.max(last.endMs, run.endMs), box: union(last.box, run.box) });
  }
  return typed;
}

/** What is acted on at a point: the control that reacts there, or else a small square. */
export function boxAt(point: Point, frames: ChangedFrame[], size: Size): Box {
  const spot = grow({ x: point.x, y: point.y, width: 0, height: 0 }, glyphSize(size) / 2);
  const control = frames[0]?.patches.find((patch) => touches(spot, patch, 0) && areaOf(patch) < areaOf(size) / 40);
  return union(control, spot);
}

/** The result of an earlier step, which came by itself. A spinner before it says when the wait began. */
export function lateResult(burst: ChangedFrame[], spinners: Span[]): FoundStep {
  const [{ ms }, box] = [burst[0]!, wholeChange(burst)!];
  const spinner = spinners.find(({ startMs, endMs }) => startMs < ms && Math.abs(ms - endMs) < REST_MS);
  const times = spinner ? { ms: Math.ceil(spinner.startMs), untilMs: Math.floor(ms) } : { ms: justBefore(ms) };
  return { action: 'wait', target: '', ...times, position: centreOf(box), box };
}

function burstToStep(
  burst: ChangedFrame[],
  before: FoundStep | undefined,
  seen: { size: Size; moves: PointerMove[]; spinners: Span[] },
): FoundStep {
  const { size, moves, spinners } = seen;
  const [first, lastMs, whole] = [burst[0]!, Math.ceil(burst.at(-1)!.ms), wholeChange(burst)!];
  const step = { target: '', ms: justBefore(first.ms), position: centreOf(whole), box: whole };
  if (burst.filter(({ scrolled }) => scrolled).length >= Math.max(2, burst.length / 5))
    return { ...step, action: 'scroll', untilMs: lastMs };
  if (lastMs - first.ms > LONGEST_REACTION_MS) return { ...step, action: 'watch', untilMs: lastMs };
  const result = lateResult(burst, spinners);
  const move = moves.findLast(({ startMs }) => startMs < first.ms);
  const hasMoved = move !== undefined && move.endMs > (before?.untilMs ?? before?.ms ?? 0);
  if (result.untilMs !== undefined && !hasMoved) return result;
  if (!move) {
    // The control that was in use before reacts too, as it loses the focus.
    const fresh = first.patches.filter((patch) => !before?.box || !touches(before.box, patch, 0));
    const box = (fresh.length > 0 ? fresh : first.patches).reduce<Box | undefined>(union, undefined)!;
    return { ...step, action: 'click', position: centreOf(box), box, unexplained: true };
  }
  const box = boxAt(move.to, burst, size);
  const isUnderPointer = first.patches.some((patch) => touches(box, patch, 0) && areaOf(patch) < areaOf(size) / 40);
  if (hasMoved || (isUnderPointer && before?.action !== 'type'))
    return { ...step, action: 'click', position: move.to, box };
  return result;
}

/** Puts steps in order, and ends each before the next begins, as markers must. */
export function inOrder(steps: FoundStep[]): FoundStep[] {
  const sorted = steps.toSorted((a, b) => a.ms - b.ms);
  return sorted.map((step, i) => ({
    ...step,
    untilMs: step.untilMs && Math.max(step.ms, Math.min(step.untilMs, (sorted[i + 1]?.ms ?? Infinity) - 1)),
  }));
}

/** The steps of a screen recording, from its picture alone. Footage that never rests has none. */
export function findSteps(changes: Changes): FoundStep[] {
  const { size } = changes;
  const { frames: active, spinners } = withoutIdling(changes);
  const { frames, moves } = withoutPointer(active, size);
  const typing = findTyping(frames, size);
  const steps = typing.map(({ startMs, endMs, box }): FoundStep => ({
    action: 'type',
    target: '',
    ms: justBefore(startMs),
    untilMs: Math.ceil(endMs),
    position: centreOf(box),
    box,
  }));
  const others = frames.filter(
    ({ ms }) => !typing.some(({ startMs, endMs }) => ms >= startMs && ms <= endMs + REST_MS / 2),
  );
  for (const burst of splitAtGaps(others, REST_MS)) {
    const { ms } = burst[0]!;
    // What is under way as the video opens is no step, nor is a speck, nor the first key clearing a placeholder.
    const opensTyping = typing.some(({ startMs }) => startMs > ms && startMs - ms < REST_MS / 2);
    if (ms < 3 * FRAME_MS || areaOf(wholeChange(burst)) < glyphSize(size) ** 2 / 12 || opensTyping) continue;
    const before = inOrder(steps).findLast((step) => step.ms < ms);
    steps.push(burstToStep(burst, before, { size, moves, spinners }));
  }
  return steps.every(({ action }) => action === 'watch') ? [] : inOrder(steps);
}
