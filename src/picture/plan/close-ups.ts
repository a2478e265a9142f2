import type { CutStep } from '../../edit/cut.js';
import { areaOf, union, type Box } from '../../util/geometry.js';
import { quantise } from '../maths.js';
import type { Layout } from '../types.js';
import { onPage, type Subject } from './framing.js';
import { MOVE_MS, QUICKEST_MS, setOff, type CameraTarget, type CameraInput } from './camera-targets.js';
import { movesPage } from './overlays.js';
import { REST } from './view.js';
import { isKind } from '../../take/verbs.js';

/** Pages are captured with enough pixels for the first. A highlight gets less, as its surroundings explain it. */
const AUTO_ZOOM = 1.5;
const HIGHLIGHT_ZOOM = 1.3;
/** A move to less than this is not worth making. */
const LEAST_ZOOM = 1.25;
/** A little less will do, if that is what keeps words whole. */
const LEAST_TIDY_ZOOM = 1.22;
/** Actions further apart than this do not share a close-up. */
const GROUP_GAP_MS = 4500;
/** How long a result is looked at, and the least that a close-up or the view between two lasts. */
const LINGER_MS = 900;
const SHORTEST_HOLD_MS = 1100;
/** Going straight back in after the last scene pulled out would look nervous. */
const SHORTEST_WIDE_MS = 1500;
/** The share of a scene that automatic moves may take. */
const MOVING_SHARE = 0.22;

interface CloseUp {
  subjects: Subject[];
  box: Box;
  /** The page changed too widely to be seen from close by. */
  closed: boolean;
}

/** Nearby actions with their results, as long as they fit in one view. */
function groupCloseUps({ scene, layout, framer, subjects }: CameraInput): CloseUp[] {
  const groups: CloseUp[] = [];
  let open: CloseUp | undefined;
  for (const step of scene.steps) {
    const subject = subjects.find((each) => each.step === step);
    if (subject) {
      const near = open && subject.dueMs - open.subjects.at(-1)!.overMs < GROUP_GAP_MS;
      if (!open || !near || framer.fit(union(open.box, subject.box)) < LEAST_ZOOM)
        groups.push((open = { subjects: [], box: subject.box, closed: false }));
      open.subjects.push(subject);
      open.box = union(open.box, subject.box);
    }
    if (!open) continue;
    const changed = onPage(layout, step.changed);
    const withResult = changed ? union(open.box, changed) : open.box;
    if (!movesPage(step) && framer.fit(withResult) >= LEAST_ZOOM) open.box = withResult;
    // While typing, the field matters more than what it sets off elsewhere.
    else if (!isKind(step, 'typing') || movesPage(step)) {
      open.closed = true;
      open = undefined;
    }
  }
  return groups;
}

/** Typing earns a close-up, and so do small highlights, and small targets whose effect is small too. */
function worth({ subjects, closed }: CloseUp, { page }: Layout): number {
  return subjects.reduce((sum, { step, box }, i) => {
    if (isKind(step, 'typing')) return sum + 3;
    if (step.action === 'wait' || (closed && i === subjects.length - 1)) return sum;
    if (step.action === 'highlight') return sum + (areaOf(box) < areaOf(page) * 0.1 ? 1 : 0);
    const small = box.width < page.width * 0.09 && box.height < page.height * 0.07;
    return sum + (small || step.action === 'select' ? 1 : 0);
  }, 0);
}

/** The automatic camera of a video that shows the whole window at rest, as it has for `restedMs` already. */
export function closeUps(input: CameraInput, restedMs: number): CameraTarget[] {
  const { scene, layout, framer, search, subjects, lastMs } = input;
  const holds = groupCloseUps(input).flatMap((group) => {
    const [first, last] = [group.subjects[0]!, group.subjects.at(-1)!];
    const most = group.subjects.every(({ step }) => step.action === 'highlight') ? HIGHLIGHT_ZOOM : AUTO_ZOOM;
    const rough = framer.on(group.box, quantise(Math.min(most, framer.fit(group.box))));
    const earlier = scene.steps.slice(0, scene.steps.indexOf(first.step));
    // What came before is seen whole first.
    const settled = Math.max(
      250,
      SHORTEST_WIDE_MS - restedMs,
      ...earlier.map((step) => Math.min(step.endMs, step.doneMs + 600)),
    );
    const inMs = Math.max(setOff(first), settled, subjects[subjects.indexOf(first) - 1]?.overMs ?? 0);
    const next = subjects[subjects.indexOf(last) + 1];
    const wide = scene.steps.slice(scene.steps.indexOf(last.step) + 1).find((step) => {
      const changed = onPage(layout, step.changed);
      return movesPage(step) || (changed && !framer.sees(rough, changed));
    });
    const seenMs = last.step.action === 'highlight' ? last.overMs : Math.max(last.overMs, last.step.endMs) + LINGER_MS;
    const outMs = Math.min(
      group.closed && !wide ? last.overMs - 100 : seenMs,
      next ? Math.max(last.overMs, Math.min(next.approachMs, setOff(next))) : Infinity,
      wide ? Math.max(last.step.doneMs, wide.hitMs - 350) : Infinity,
      (next?.dueMs ?? Infinity) - QUICKEST_MS,
      lastMs - MOVE_MS,
    );
    const value = worth(group, layout);
    if (value === 0 || rough.zoom < LEAST_ZOOM || outMs - inMs - MOVE_MS < SHORTEST_HOLD_MS * 0.6) return [];
    // The dialog, card or row in use is whole, as is all that changes meanwhile, or else the camera stays wide.
    const changes = scene.steps
      .filter((step) => step.hitMs > inMs && step.hitMs < outMs)
      .flatMap((step) => onPage(layout, step.changed) ?? [])
      .filter((changed) => framer.sees(rough, changed));
    const box = [...group.subjects.flatMap(({ region }) => region ?? []), ...changes].reduce(union, group.box);
    const span = { startMs: inMs + QUICKEST_MS, endMs: outMs };
    const found = scene.outlines ? search.find({ box, span, least: LEAST_TIDY_ZOOM, most }) : search.judge(rough, span);
    return found?.clean ? [{ inMs, outMs, view: found.view, value, first, next }] : [];
  });
  const allowed = Math.max(1, Math.floor((lastMs * MOVING_SHARE) / (2 * MOVE_MS)));
  const best = holds.toSorted((a, b) => b.value - a.value).slice(0, allowed);
  return holds
    .filter((hold) => best.includes(hold))
    .flatMap(({ inMs, outMs, view, next }, i, kept) => {
      const after = kept[i + 1];
      // Pulling out only to come straight back would look nervous, unless there is something to see from afar.
      const pans =
        after !== undefined &&
        after.first === next &&
        search.judge(view, { startMs: outMs, endMs: after.inMs }).clean &&
        after.inMs <= Math.min(setOff(next), outMs + MOVE_MS + SHORTEST_HOLD_MS) &&
        !scene.steps.some((step) => step.hitMs > inMs && step.hitMs < after.inMs && isWide(input, step));
      return [{ atMs: inMs, view }, ...(pans ? [] : [{ atMs: outMs, byMs: next?.dueMs, view: REST }])];
    });
}

function isWide({ layout, framer }: CameraInput, step: CutStep): boolean {
  const changed = onPage(layout, step.changed);
  return movesPage(step) || (changed !== undefined && framer.fit(changed) < LEAST_ZOOM);
}
