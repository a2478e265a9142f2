import { MASKED_TEXT, elementText, type Outline } from '../take/outline.js';
import { areaOf, grow, intersection, type Box, type Size } from '../util/geometry.js';
import type { Thing } from './protocol.js';

const LONGEST_NAME = 40;
const SMALLEST_SIDE = 6;
/** What fills the page is its background. */
const LARGEST_SHARE = 0.85;
const NOUNS: Record<string, string> = { textbox: 'field', combobox: 'list', img: 'picture', paragraph: 'text' };
/** Whatever is inside one of these is part of it. */
const WHOLE_ROLES = /^(button|link|tab|menuitem|option|checkbox|switch|radio)$/;

const holds = (outer: Box, inner: Box): boolean => areaOf(intersection(grow(outer, 3), inner)) >= areaOf(inner) - 0.01;

/** Whether two elements look like one to a viewer. */
export const coincide = (a: Box, b: Box): boolean => holds(a, b) && holds(b, a);

function describe(outline: Outline, index: number): string {
  const { tag, role, region, name, label, placeholder } = outline.elements[index]!;
  const words = (name || label || placeholder || elementText(outline, index)).replaceAll(MASKED_TEXT, '…');
  const kind = region ?? role ?? (words ? 'text' : /^(img|svg|canvas|video)$/.test(tag) ? 'picture' : 'area');
  const noun = (NOUNS[kind] ?? kind).replace(/^./, (first) => first.toUpperCase());
  return words
    ? `${noun}: ${words.length > LONGEST_NAME ? `${words.slice(0, LONGEST_NAME).trimEnd()}…` : words}`
    : noun;
}

/** The elements that hold words, and those that make a line of them, as a line of code does of its coloured parts. */
function findTexts({ elements, words }: Outline): Set<number> {
  const texts = new Set<number>();
  const firstPart = new Map<number, number>();
  for (const { text, box, element } of words) {
    if (!/[\p{L}\p{N}]/u.test(text)) continue;
    texts.add(element);
    for (
      let up = elements[element]!.parent;
      up !== undefined && elements[up]!.box.height < 1.8 * box.height;
      up = elements[up]!.parent
    ) {
      if (!firstPart.has(up)) firstPart.set(up, element);
      else if (firstPart.get(up) !== element) texts.add(up);
    }
  }
  return texts;
}

/** What someone might point at in a picture: its controls, texts, pictures, rows and panels, in reading order. */
export function listThings(outline: Outline, viewport: Size): Thing[] {
  const { elements } = outline;
  const holdsText = findTexts(outline);
  const isPart: boolean[] = [];
  const things: Thing[] = [];
  for (const [index, { tag, role, region, box, parent, unseen, covered, closed }] of elements.entries()) {
    isPart[index] = parent !== undefined && (isPart[parent]! || WHOLE_ROLES.test(elements[parent]!.role ?? ''));
    const isSeen = !unseen && !covered && !closed && Math.min(box.width, box.height) >= SMALLEST_SIDE;
    const isThing = role ?? region ?? (holdsText.has(index) || /^(img|svg|canvas|video|input)$/.test(tag));
    // Some libraries draw a field's border with a fieldset.
    const isBorder = tag === 'fieldset' && !elements.some((each) => each.parent === index && each.tag !== 'legend');
    if (!isSeen || !isThing || isBorder || isPart[index] || areaOf(box) > areaOf(viewport) * LARGEST_SHARE) continue;
    const thing = { index, box, name: describe(outline, index) };
    const twin = things.findLastIndex((each) => coincide(each.box, box));
    if (twin < 0) things.push(thing);
    else if (role && !elements[things[twin]!.index]!.name) things[twin] = thing;
  }
  return things;
}
