import type { StoredScene } from '../scenes/kind.js';
import type { TakeStep } from '../take/format.js';
import { readStepOutlines } from '../take/outline-file.js';
import { isInside, type Outline } from '../take/outline.js';
import { findAgain } from './match.js';
import { findElementAt, type RecordedElement } from './recorded.js';
import { listTraits, type Traits } from './traits.js';

export interface Drift {
  call: number;
  message: string;
  page: Outline;
}

function listActedOn({ take, dir }: StoredScene): { step: TakeStep; element?: RecordedElement }[] {
  const outlineAt = readStepOutlines(dir, take);
  return take.steps
    .filter(({ added }) => !added)
    .map((step) => {
      const outline = outlineAt(step);
      return { step, element: outline && step.box && findElementAt(outline, step.box) };
    });
}

function readTraits({ outline, index }: RecordedElement): Traits {
  return listTraits(outline, index).find((each) => each.index === index)!;
}

/**
 * The first step that still runs, but on another element. A name matches in part, so once "Completed" is renamed, a
 * click on it lands on "Clear completed".
 */
export function findDrift(recorded: StoredScene, replayed: StoredScene): Drift | undefined {
  const before = listActedOn(recorded);
  for (const { step, element: now } of listActedOn(replayed)) {
    const at = before.findIndex((each) => each.step.action === step.action && each.step.target === step.target);
    const old = at < 0 ? undefined : before.splice(at, 1)[0]!.element;
    if (!old || !now || step.call === undefined) continue;
    const [was, is] = [readTraits(old), readTraits(now)];
    const byName = was.name !== '' && step.target.toLowerCase().includes(was.name.toLowerCase());
    if (!byName || (was.name === is.name && was.family === is.family)) continue;
    const [best] = findAgain(old.outline, old.index, now.outline);
    const isActedOn = ({ index }: Traits): boolean =>
      isInside(now.outline, index, now.index) || isInside(now.outline, now.index, index);
    const wasAnother = listTraits(old.outline).some(({ name, role }) => name === is.name && role === is.role);
    if (best ? !isActedOn(best) : wasAnother)
      return {
        call: step.call,
        page: now.outline,
        message: `${step.target} now finds another element: ${is.role} "${is.name}".`,
      };
  }
  return undefined;
}
