import type { CutScene, CutStep } from '../../edit/cut.js';
import { outlineAtStep } from '../../edit/cut-outline.js';
import { regionsAround, type Outline, type OutlineElement, type OutlineWord } from '../../take/outline.js';
import { isKind } from '../../take/verbs.js';
import { grow, intersection, union, type Box } from '../../util/geometry.js';
import { contains, sizeToBox } from '../maths.js';
import { drawingsIn } from './in-view.js';

// What a viewer takes for one thing, so that the camera can show it whole. Boxes are in the page's CSS pixels.

export function joinBoxes(boxes: (Box | undefined)[]): Box | undefined {
  return boxes.reduce((all, box) => (box ? union(all, box) : all), undefined);
}

/** A page's main part that has margins all round is seen as a card. */
function isSheet({ elements }: Outline, { region, box, clipped }: OutlineElement): boolean {
  const page = elements[0]!.box;
  return region === 'main' && !clipped && box.y > 0 && box.x > 16 && box.x + box.width < page.x + page.width - 16;
}

/** Of the regions around something, innermost first: its row or card, and any dialog, menu or form. */
function wholeThings(outline: Outline, regions: OutlineElement[]): Box[] {
  const nearest = regions.find(({ region }) => region === 'row' || region === 'item' || region === 'card');
  return regions
    .filter((each) => each === nearest || isSheet(outline, each) || /^(dialog|menu|form)$/.test(each.region ?? ''))
    .map(({ box }) => box);
}

function ancestors({ elements }: Outline, index: number | undefined): OutlineElement[] {
  const found: OutlineElement[] = [];
  for (; index !== undefined; index = elements[index]!.parent) found.push(elements[index]!);
  return found;
}

/** The dialog, card or row in which a step acts on `box`, if the take knows of one. */
export function regionInUse(scene: CutScene, step: CutStep, box: Box): Box | undefined {
  const outline = outlineAtStep(scene, step, isKind(step, 'observe', 'scroll') ? 'after' : 'before');
  return outline && joinBoxes(wholeThings(outline, regionsAround(outline, box)));
}

/** What a step waited for or scrolled to. A line of text may be in a box as wide as the page, so its words stand for it. */
export function foundBox(scene: CutScene, step: CutStep, box: Box): Box {
  const words = outlineAtStep(scene, step, 'after')?.words.filter((word) => contains(grow(box, 4), word.box)) ?? [];
  return (box.height < 80 && joinBoxes(words.map((word) => word.box))) || box;
}

const wordKey = ({ text, box }: OutlineWord): string => `${Math.round(box.x)} ${Math.round(box.y)} ${text}`;

/** What a step brought about: new words with their rows or cards, and drawings that changed. Or else all that changed. */
export function stepResult(scene: CutScene, step: CutStep): Box | undefined {
  const [before, after] = [outlineAtStep(scene, step, 'before'), outlineAtStep(scene, step, 'after')];
  const { changed } = step;
  if (!before || !after) return isKind(step, 'typing') ? undefined : changed;
  const known = new Set(before.words.map(wordKey));
  const fresh = after.words.filter((word) => !word.covered && !known.has(wordKey(word)));
  // A count in the navigation only echoes what happened elsewhere.
  const outside = fresh.filter(
    ({ element }) => !ancestors(after, element).some(({ region }) => region === 'navigation'),
  );
  const news = outside.length > 0 ? outside : fresh;
  const holders = [...new Set(news.map(({ element }) => element))];
  const drawn = drawingsIn(after).filter(({ box }) => changed && intersection(box, changed));
  const boxes = [
    ...[...news, ...drawn].map(({ box }) => box),
    ...holders.flatMap((index) => wholeThings(after, ancestors(after, index))),
  ];
  // All that a selection changes is itself.
  return joinBoxes(boxes) ?? (step.action === 'selectText' ? undefined : changed);
}

const SURROUNDINGS = /^(navigation|sidebar|header|footer|toolbar)$/;

/** What a page is about: its words and pictures, without the bars around them. */
export function mainContent(scene: CutScene, outline: Outline | undefined): Box {
  const page = sizeToBox(scene.viewport);
  if (!outline) return page;
  const inBar = (index: number): boolean => {
    const regions = ancestors(outline, index).map(({ region }) => region ?? '');
    // A header or a panel within the main part belongs to it.
    return !regions.includes('main') && regions.some((region) => SURROUNDINGS.test(region));
  };
  const words = outline.words.filter(({ covered, element }) => !covered && !inBar(element));
  const boxes = [
    ...words.flatMap(({ box, element }) => [box, ...wholeThings(outline, ancestors(outline, element))]),
    ...outline.elements.filter(({ region, covered }) => region === 'picture' && !covered).map(({ box }) => box),
  ];
  return joinBoxes(boxes) ?? page;
}
