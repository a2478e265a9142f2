import { areaOf, centreOf, distance, type Point } from '../../util/geometry.js';
import { glyphSize, splitAtGaps, wholeChange, withoutIdling } from './background.js';
import type { ChangedFrame, Changes } from './changes.js';
import { REST_MS, boxAt, findSteps, findTyping, inOrder, lateResult, type FoundStep } from './find-steps.js';

const DOUBLE_CLICK_MS = 400;
/** Keys or turns of the wheel with no longer pause between them are one step. */
const PAUSE_MS = { key: 2000, wheel: 700 };
/** A change that begins this long after any input is a slow result. */
const LATE_MS = 800;

/** Something that was done while the screen was filmed, and where the pointer was. */
export interface InputEvent extends Point {
  ms: number;
  kind: 'move' | 'down' | 'up' | 'wheel' | 'key';
  button?: 'right';
  /** Enter, Tab or Escape; `shortcut` with Control, and `switch` with Alt or Super. What is typed is never known. */
  key?: string;
}

function eventsToSteps(events: InputEvent[], slack: number): FoundStep[] {
  const steps: FoundStep[] = [];
  for (const { ms, kind, x, y, button, key } of events) {
    const [last, position] = [steps.at(-1), { x, y }];
    const isNear = last !== undefined && distance(last.position!, position) < slack;
    const sinceMs = ms - (last?.untilMs ?? last?.ms ?? -Infinity);
    const add = (action: FoundStep['action'], target = ''): void => void steps.push({ action, target, ms, position });
    if (kind === 'down') {
      if (!button && last?.action === 'click' && isNear && sinceMs < DOUBLE_CLICK_MS)
        Object.assign(last, { action: 'dblclick', untilMs: ms });
      else add(button ? 'rightclick' : 'click');
    } else if (kind === 'up') {
      if (last && /^(dbl)?click/.test(last.action) && !isNear) Object.assign(last, { action: 'drag', untilMs: ms });
    } else if (kind === 'key' && key) add('press', /^[A-Z]/.test(key) ? key : '');
    else if (kind !== 'move') {
      const action = kind === 'key' ? 'type' : 'scroll';
      if (last?.action === action && sinceMs < PAUSE_MS[kind]) last.untilMs = ms;
      else add(action);
    }
  }
  return steps;
}

/** The steps of a recording whose input was logged. The picture adds where keys took effect, and slow results. */
export function loggedSteps(events: InputEvent[], changes: Changes): FoundStep[] {
  const { size } = changes;
  const { frames, spinners } = withoutIdling(changes);
  const between = (fromMs: number, toMs: number): ChangedFrame[] =>
    frames.filter(({ ms }) => ms >= fromMs && ms < toMs);
  const acted = eventsToSteps(events, glyphSize(size) / 4).flatMap((step, i, all): FoundStep[] => {
    const { action, ms, untilMs = ms, position } = step;
    const reaction = between(ms, Math.min(untilMs + REST_MS, all[i + 1]?.ms ?? Infinity));
    if (action === 'type' || action === 'press') {
      const box = findTyping(reaction, size)[0]?.box ?? wholeChange(reaction);
      return [{ ...step, position: box && centreOf(box), box }];
    }
    const isInside = position!.x >= 0 && position!.y >= 0 && position!.x < size.width && position!.y < size.height;
    const onlyFocuses = action === 'click' && reaction.length === 0 && all[i + 1]?.action === 'type';
    return isInside && !onlyFocuses ? [{ ...step, box: boxAt(position!, reaction, size) }] : [];
  });
  if (acted.length === 0) return findSteps(changes);
  const results = splitAtGaps(frames, REST_MS).flatMap((burst) => {
    const [{ ms }, result] = [burst[0]!, lateResult(burst, spinners)];
    const idleSince = events.findLast((event) => event.ms <= ms + 50)?.ms ?? 0;
    const freeMs = Math.max(...acted.filter((step) => step.ms < ms).map((step) => step.untilMs ?? step.ms)) + 1;
    // A tooltip comes late too, but is small.
    const matters = result.untilMs !== undefined || areaOf(result.box) > areaOf(size) / 60;
    return ms - idleSince > LATE_MS && freeMs > 0 && matters ? [{ ...result, ms: Math.max(result.ms, freeMs) }] : [];
  });
  return inOrder([...acted, ...results]);
}
