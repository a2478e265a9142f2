import type { Stretch } from './clip.js';
import type { Footage } from './footage.js';

/** How far the two clocks are thought able to differ. */
export const FURTHEST_MS = 3000;
/** A picture that changes after this long at rest is reacting to something. */
const REST_MS = 150;
/** A reaction belongs to a marker if it begins this soon after it. */
const REACTION_MS = 300;
const EARLY_MS = 50;
const FEWEST_MARKS = 3;

/**
 * The plugin's markers count from a moment of the spec's choosing, and its video from when the page opened. If the
 * picture does not react to the markers where they are, but does to nearly all of them once shifted, this is the shift.
 */
export function clockOffset({ frames }: Footage, stretches: Stretch[]): number {
  const marks = stretches.flatMap((each) => each.marks).filter(({ action }) => /click|type|press|scroll/.test(action));
  // A click and the typing that it leads to are one event.
  const times = marks.map(({ ms }) => ms).filter((ms, i, all) => ms - (all[i - 1] ?? -Infinity) > REACTION_MS);
  const onsets = frames.filter(({ ms }, i) => i > 0 && ms - frames[i - 1]!.ms >= REST_MS).map(({ ms }) => ms);
  const share = (offset: number): number =>
    times.filter((ms) => onsets.some((at) => at >= ms + offset - EARLY_MS && at <= ms + offset + REACTION_MS)).length /
    times.length;
  if (times.length < FEWEST_MARKS || share(0) > 0.5) return 0;
  const [best] = times
    .flatMap((ms) => onsets.map((at) => Math.floor(at - ms)))
    .filter((offset) => Math.abs(offset) <= FURTHEST_MS)
    .map((offset) => ({ offset, share: share(offset) }))
    .sort((a, b) => b.share - a.share || Math.abs(a.offset) - Math.abs(b.offset));
  return best && best.share >= 0.8 ? best.offset : 0;
}

export function shifted(stretch: Stretch, offset: number): Stretch {
  const move = (ms: number | undefined): number | undefined => (ms === undefined ? ms : Math.max(0, ms + offset));
  const marks = stretch.marks.map((mark) => ({ ...mark, ms: move(mark.ms)!, untilMs: move(mark.untilMs) }));
  return { ...stretch, fromMs: move(stretch.fromMs)!, toMs: move(stretch.toMs), marks };
}
