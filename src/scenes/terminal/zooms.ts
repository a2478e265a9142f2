import type { Group } from '../../actions/group.js';
import type { TakeScene, TakeStep } from '../../take/format.js';
import { screenText } from '../../take/screen.js';
import { InputError } from '../../util/errors.js';
import type { StoredScene } from '../kind.js';
import type { TerminalSource } from './groups.js';
import { locateMark, notOnScreen } from './marks.js';
import { screenAt } from './take-reader.js';

/** The `zoom` steps of terminal scenes, each with its place among the steps. */
export function terminalZooms(groups: Group[]): unknown[] {
  return groups
    .flatMap(({ steps }) => steps)
    .flatMap(({ action, subject }, i) => (action === 'zoom' ? [[i, subject]] : []));
}

function shifted(step: TakeStep, ms: number): TakeStep {
  const { startMs, hitMs, doneMs, endMs, waits } = step;
  const times = { startMs: startMs + ms, hitMs: hitMs + ms, doneMs: doneMs + ms, endMs: endMs + ms };
  return { ...step, ...times, waits: waits?.map((wait) => ({ startMs: wait.startMs + ms, endMs: wait.endMs + ms })) };
}

/**
 * A terminal's take has the whole screen as text, so its `zoom` steps are not recorded. They are put in here, from the
 * sources as they are now, and each takes a millisecond so that it can have a time of its own in the cut.
 */
export function withZooms({ take, dir }: StoredScene, group: Group): TakeScene {
  if (!take.terminal) return take;
  const placed = (group.source as TerminalSource).scenes.find(({ id }) => id === take.sceneId)!.steps;
  const recorded = [...take.steps];
  const steps: TakeStep[] = [];
  const zoomsAt: number[] = [];
  const takeAdded = (): void => {
    while (recorded[0]?.added) steps.push(shifted(recorded.shift()!, zoomsAt.length));
  };
  for (const { step, written } of placed.filter((each) => !each.written.offCamera)) {
    takeAdded();
    const call = group.steps.indexOf(written);
    if (step.verb !== 'zoom') {
      const next = recorded.shift();
      if (next) steps.push({ ...shifted(next, zoomsAt.length), call });
      continue;
    }
    const ms = recorded[0]?.startMs ?? take.durationMs;
    const screen = screenAt(dir, take, ms);
    const { box, missing } = locateMark(screen, step);
    if (missing) {
      const { message, fix } = notOnScreen(missing, screenText(screen), ' at this point of its take');
      throw new InputError(message, { at: written.location, fix });
    }
    const times = { startMs: ms, hitMs: ms, doneMs: ms, endMs: ms + 1 };
    steps.push(shifted({ action: 'zoom', target: written.subject, call, box, ...times }, zoomsAt.length));
    zoomsAt.push(ms);
  }
  takeAdded();
  const frames = take.frames.map((frame) => ({
    ...frame,
    ms: frame.ms + zoomsAt.filter((ms) => ms < frame.ms).length,
  }));
  return { ...take, steps, frames, durationMs: take.durationMs + zoomsAt.length };
}
