import { findAllInOutline, findInOutline } from '../actions/find-in-outline.js';
import { describeTarget, type Target } from '../actions/targets.js';
import type { WrittenStep } from '../actions/written-step.js';
import type { TakeScene } from '../take/format.js';
import { readOutlines } from '../take/outline-file.js';
import { elementsAtBox } from '../take/outline-names.js';
import { isInside, type Outline } from '../take/outline.js';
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

/**
 * The element that a step's target was when `scene` was recorded. `own` is false for a second target, such as where a
 * drag ends. `turn` counts the scene's earlier steps that are written the same.
 */
export function findRecordedElement(
  dir: string,
  scene: TakeScene,
  { written, target, own, turn }: { written: WrittenStep; target: Target; own: boolean; turn: number },
): RecordedElement | undefined {
  const outlines = readOutlines(dir, scene) ?? [];
  const played = scene.steps.flatMap(({ action, target: words, box, startMs, endMs, added }) => {
    if (added || action !== written.action) return [];
    const ms = action === 'wait' || action === 'scroll' ? endMs : startMs;
    const outline =
      outlines[scene.frames.findLast((frame) => frame.ms <= ms && frame.outline !== undefined)?.outline ?? -1];
    if (!outline) return [];
    const named = findAllInOutline(outline, target).map((element) => outline.elements.indexOf(element));
    const atBox = own && box ? elementsAtBox(outline, box) : [];
    const isThisStep = words === written.subject || words === describeTarget(target);
    const index =
      atBox.find((each) => named.includes(each)) ??
      (isThisStep && own ? (atBox.find((each) => outline.elements[each]!.role) ?? atBox.at(-1)) : undefined) ??
      (isThisStep && named.length === 1 ? named[0] : undefined);
    return index === undefined ? [] : [withControl(outline, index)];
  });
  if (played[turn] && !written.offCamera) return played[turn];
  // A step in `setup` was not filmed, but its target may have been in view.
  for (const outline of outlines) {
    const found = findInOutline(outline, target, scene.viewport);
    if ('index' in found) return withControl(outline, found.index);
  }
  return undefined;
}
