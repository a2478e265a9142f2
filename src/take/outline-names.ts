import { areaOf, intersection, type Box } from '../util/geometry.js';
import { MASKED_TEXT, elementText, isInside, textLines, type Outline } from './outline.js';

const LONGEST_NAME = 48;
const NOUNS: Record<string, string> = {
  textbox: 'field',
  searchbox: 'search field',
  spinbutton: 'field',
  combobox: 'list',
  listbox: 'list',
  img: 'picture',
  radio: 'option',
  menuitem: 'menu item',
  listitem: 'item',
  treeitem: 'item',
  gridcell: 'cell',
  grid: 'table',
  paragraph: 'text',
};

/** The elements that have a step's box, outermost first. A box may have moved a little since the outline was made. */
export function elementsAtBox({ elements }: Outline, box: Box): number[] {
  const fits = elements.map(({ whole, box: seen, unseen }) => {
    const shared = unseen ? 0 : areaOf(intersection(whole ?? seen, box));
    return shared / (areaOf(whole ?? seen) + areaOf(box) - shared);
  });
  const best = fits.reduce((most, fit) => Math.max(most, fit), 0.6);
  const found = fits.flatMap((fit, index) => (fit >= best - 0.01 ? [index] : []));
  const uncovered = found.filter((index) => !elements[index]!.covered);
  return uncovered.length > 0 ? uncovered : found;
}

const isSayable = (text: string | null | undefined): text is string =>
  Boolean(text) && text!.length <= LONGEST_NAME && /[\p{L}\p{N}]/u.test(text!) && !text!.includes(MASKED_TEXT);

function ownName(outline: Outline, index: number): string | undefined {
  const { tag, name, label, placeholder, attributes, region } = outline.elements[index]!;
  const shown = region || /^(input|textarea|select)$/.test(tag) ? undefined : elementText(outline, index);
  return [name, label, placeholder, attributes?.title, shown].find(isSayable);
}

/** What a person would call the thing in this box: `“New note”`, or `the checkbox beside “Buy milk”`. */
export function nameThingAt(outline: Outline, box: Box): string | undefined {
  const { elements } = outline;
  const found = elementsAtBox(outline, box);
  const index =
    found.findLast((each) => elements[each]!.role) ?? found.findLast((each) => elements[each]!.region) ?? found.at(-1);
  if (index === undefined) return undefined;
  // An icon is called after the button that it is on.
  const control = elements.findLastIndex(
    ({ role }, each) => /^(button|link|tab|menuitem)$/.test(role ?? '') && isInside(outline, index, each),
  );
  const name = ownName(outline, index) ?? (control < 0 ? undefined : ownName(outline, control));
  if (name) return `“${name}”`;

  const { tag, role, region, attributes } = elements[control < 0 ? index : control]!;
  const editable = attributes?.contenteditable !== undefined;
  const noun = tag === 'canvas' ? tag : editable ? 'editor' : (NOUNS[role ?? ''] ?? region ?? role ?? 'area');
  const lines = textLines(outline).filter(({ text }) => isSayable(text));
  const inner = !/field|editor/.test(noun) && lines.find(({ element }) => isInside(outline, element, index));
  if (inner) return `the ${noun} with “${inner.text}”`;
  const gap = ({ x, y, width, height }: Box): number =>
    Math.max(0, x - box.x - box.width, box.x - x - width) / 8 + Math.abs(y + height / 2 - box.y - box.height / 2);
  const [nearest] = lines
    .filter(({ element }) => !isInside(outline, element, index))
    .sort((a, b) => gap(a.box) - gap(b.box));
  return nearest && box.height < 80 && gap(nearest.box) < 80 ? `the ${noun} beside “${nearest.text}”` : `the ${noun}`;
}

/** Whether a step's target is words that are on the thing in this box, as opposed to a selector or a test id. */
export function readsAs(outline: Outline, box: Box, words: string): boolean {
  return elementsAtBox(outline, box).some((index) => {
    const { name, label, placeholder, attributes } = outline.elements[index]!;
    const texts = [name, label, placeholder, attributes?.title, attributes?.alt, elementText(outline, index)];
    return texts.some((text) => text?.toLowerCase().includes(words.toLowerCase()));
  });
}
