import type { Loop, TakeScene, TakeStep } from './format.js';

const MARK_MS = 34;

/** The take with `lengthMs` of nothing at `atMs`, which is between two steps. `from` is the index of the later one. */
function openGap(take: TakeScene, atMs: number, from: number, lengthMs: number): TakeScene {
  const shift = <T extends { startMs: number; endMs: number }>(span: T): T => ({
    ...span,
    startMs: span.startMs + lengthMs,
    endMs: span.endMs + lengthMs,
  });
  const shiftStep = (step: TakeStep): TakeStep => ({
    ...shift(step),
    hitMs: step.hitMs + lengthMs,
    doneMs: step.doneMs + lengthMs,
    waits: step.waits?.map(shift),
  });
  // The pointer arrives for a step at its start, and is let go by the end of the step before.
  const isLater = ({ ms, kind }: TakeScene['pointer'][number]): boolean =>
    ms > atMs || (ms === atMs && kind === 'arrive' && from < take.steps.length);
  return {
    ...take,
    durationMs: take.durationMs + lengthMs,
    frames: take.frames.map((frame) => (frame.ms > atMs ? { ...frame, ms: frame.ms + lengthMs } : frame)),
    steps: take.steps.map((step, i) => (i >= from ? shiftStep(step) : step)),
    pointer: take.pointer.map((entry) => (isLater(entry) ? { ...entry, ms: entry.ms + lengthMs } : entry)),
    loops: take.loops.map((loop) => (loop.startMs >= atMs ? shift(loop) : loop)),
  };
}

/**
 * Adds a step that does not touch the page before the one at `index`, as if it had been recorded there. Whatever was
 * going round before it goes round after it too.
 */
export function insertStep(
  take: TakeScene,
  index: number,
  facts: Omit<TakeStep, 'startMs' | 'hitMs' | 'doneMs' | 'endMs'>,
): TakeScene {
  const startMs = take.steps[index]?.startMs ?? take.durationMs;
  const endMs = startMs + MARK_MS;
  const sinceMs = take.steps[index - 1]?.endMs ?? 0;
  const loop = take.loops.findLast(
    (each) => each.startMs >= sinceMs && each.endMs <= startMs && each.regions?.length !== 0,
  );
  const loopMs = loop ? loop.endMs - loop.startMs : 0;
  const opened = openGap(take, startMs, index, MARK_MS + loopMs);
  const steps = opened.steps.toSpliced(index, 0, { ...facts, startMs, hitMs: endMs, doneMs: endMs, endMs });
  if (!loop) return { ...opened, steps };
  const copies = take.frames
    .filter(({ ms }) => ms > loop.startMs && ms <= loop.endMs)
    .map((frame) => ({ ...frame, url: undefined, ms: frame.ms + endMs - loop.startMs }));
  const again: Loop = { ...loop, startMs: endMs, endMs: endMs + loopMs, ...(loop.regions && { shownBefore: true }) };
  return {
    ...opened,
    steps,
    frames: [...opened.frames, ...copies].sort((a, b) => a.ms - b.ms),
    loops: [...opened.loops, again].sort((a, b) => a.startMs - b.startMs),
  };
}
