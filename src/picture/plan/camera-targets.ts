import { centreOf, clamp, union, type Box } from '../../util/geometry.js';
import { quantise } from '../maths.js';
import type { Framing, View } from '../types.js';
import type { Framer, Subject } from './framing.js';
import type { ViewSearch } from './view-search.js';

export const MOVE_MS = 850;
export const QUICKEST_MS = 450;

/** A view that the camera should set off for at `atMs`, and reach by `byMs` even if it must hurry. */
export interface CameraTarget {
  atMs: number;
  byMs?: number;
  view: View;
  /** Set if the view may still be adjusted to the page's words: what it must go on showing. */
  shows?: Box;
}

export interface CameraInput extends Omit<Framing, 'camera'> {
  framer: Framer;
  search: ViewSearch;
  subjects: Subject[];
}

/** With the cursor when it has far to go, and always in time for the action. */
export function setOff({ approachMs, dueMs }: Subject): number {
  return clamp(approachMs, dueMs - MOVE_MS - 400, dueMs - MOVE_MS + 100);
}

/** Keeps subjects in view with as few pans as it can: each new view also takes in those that come next. */
export function follow(
  { framer }: CameraInput,
  subjects: Subject[],
  zoom: number,
  from: View | undefined,
): CameraTarget[] {
  const targets: CameraTarget[] = [];
  subjects.forEach((subject, i) => {
    const view = targets.at(-1)?.view ?? from;
    const wanted = quantise(clamp(framer.fit(subject.box), framer.widest, zoom));
    if (view && framer.sees(view, subject.box) && view.zoom > wanted * 0.8) return;
    let { box } = subject;
    for (const next of subjects.slice(i + 1)) {
      if (framer.fit(union(box, next.box)) < wanted) break;
      box = union(box, next.box);
    }
    const before = subjects[i - 1];
    const free = before ? Math.min(before.overMs, subject.dueMs - QUICKEST_MS) : 0;
    const atMs = Math.max(setOff(subject), free);
    if (!subject.ends || framer.fit(box) >= wanted)
      targets.push({ atMs, byMs: subject.dueMs, view: framer.on(box, wanted), shows: box });
    // A drag too long for one view is followed as it goes.
    else
      subject.ends.forEach((end, k) =>
        targets.push({
          atMs: k ? subject.dueMs : atMs,
          view: framer.on(framer.part(box, centreOf(end), wanted), wanted),
        }),
      );
  });
  return targets;
}
