import { findAllInOutline, findInOutline } from '../actions/find-in-outline.js';
import { describeTarget, type Target } from '../actions/targets.js';
import type { WrittenStep } from '../actions/written-step.js';
import type { TakeScene } from '../take/format.js';
import { readOutlines, readStepOutlines } from '../take/outline-file.js';
import { elementsAtBox } from '../take/outline-names.js';
import { isInside, type Outline } from '../take/outline.js';
import type { Box } from '../util/geometry.js';
import { roleFamily } from './traits.js';

export interface RecordedElement {
  outline: Outline;
  index: number;
}

/** Words or an icon on a control stand for that control. */
function withControl(outline: Outline, index: number): RecordedElement {
  const control = outline.elements.findLastIndex(
    ({ role }, each) => roleFamily(role) !== '' && isInside(outline, index, each),
  );
  return { outline, index: control < 0 ? index : control };
}

export function findElementAt(outline: Outline, box: Box): RecordedElement | undefined {
  const found = elementsAtBox(outline, box);
  const index = found.findLast((each) => outline.elements[each]!.role) ?? found.at(-1);
  return index === undefined ? undefined : withControl(outline, index);
}

/**
 * The element that a step's target was when `scene` was recorded. `own` is false for a second target, such as where a
 * drag ends. `turn` counts the scene's earlier steps that are written the same.
 */
export function findRecordedElement(
  dir: string,
  scene: TakeScene,
  { written, target, own, turn }: { written: WrittenStep; target: Target; own: boolean; turn: number },
): RecordedElement | undefined {
  const outlineAt = readStepOutlines(dir, scene);
  const played = scene.steps.flatMap((step) => {
    const { action, target: words, box, added } = step;
    const outline = !added && action === written.action && outlineAt(step);
    if (!outline) return [];
    const named = findAllInOutline(outline, target).map((element) => outline.elements.indexOf(element));
    const atBox = own && box ? elementsAtBox(outline, box) : [];
    const isThisStep = words === written.subject || words === describeTarget(target);
    const index =
      atBox.find((each) => named.includes(each)) ??
      (isThisStep && own && box ? findElementAt(outline, box)?.index : undefined) ??
      (isThisStep && named.length === 1 ? named[0] : undefined);
    return index === undefined ? [] : [withControl(outline, index)];
  });
  if (played[turn] && !written.offCamera) return played[turn];
  // A step in `setup` was not filmed, but its target may have been in view.
  for (const outline of readOutlines(dir, scene) ?? []) {
    const found = findInOutline(outline, target, scene.viewport);
    if ('index' in found) return withControl(outline, found.index);
  }
  return undefined;
}
