import { elementText, isInside, type Outline, type OutlineElement, type OutlineWord } from '../take/outline.js';
import { areaOf, clamp, grow, intersection, union, type Box } from '../util/geometry.js';
import { findAllInOutline } from './find-in-outline.js';
import { NAMED_ROLES } from './outline-readings.js';
import type { Query, Target } from './targets.js';

// A blur's target is looked for in every picture, and all its matches count. So what it means is settled once: were
// `Email` a field in one picture and a word in the next, words would be blurred that nobody meant.

export interface Match {
  /** It may reach out of view. */
  box: Box;
  /** The height of its tallest line of text; 0 if it has none. */
  textHeight: number;
  /** What it says, one text for each element in it. */
  texts: string[];
  /** A dialog or a menu lies over all of it. */
  hidden: boolean;
}

export type Finder = (outline: Outline) => Match[];

const plain = (text: string): string => text.toLowerCase().replace(/\s+/g, '').replace(/[‘’]/g, "'");
const isField = ({ role, tag }: OutlineElement): boolean =>
  /^(input|textarea|select)$/.test(tag) || NAMED_ROLES.fields.some((each) => each === role);

/** Some dialogs are a clear sheet over the whole page, so only a smaller one is sure to hide anything. */
function liesUnderPanel({ elements }: Outline, box: Box): boolean {
  const page = elements.reduce((largest, each) => Math.max(largest, areaOf(each.box)), 0);
  return elements.some(
    (each) =>
      (each.region === 'dialog' || each.region === 'menu') &&
      !each.covered &&
      areaOf(each.box) < 0.6 * page &&
      areaOf(intersection(each.box, box)) >= areaOf(box) - 1,
  );
}

/** A field of one line keeps its border, and a label that stands on it. */
function insideBorder({ tag }: OutlineElement, box: Box): Box {
  if (tag !== 'input' || box.width < 60) return box;
  // Its text can be nearly as tall as it is, but a part of each letter tells nothing.
  const inset = clamp((box.height - 28) / 2, 2, 12);
  return { ...grow(box, -4), y: box.y + inset, height: box.height - 2 * inset };
}

/** An outline gives a field's text the box of the whole field. */
function measureWord({ elements }: Outline, { box, element }: OutlineWord): Pick<Match, 'box' | 'textHeight'> {
  const owner = elements[element]!;
  const isWholeField = /^(input|textarea|select)$/.test(owner.tag);
  return {
    box: isWholeField ? insideBorder(owner, owner.whole ?? box) : box,
    textHeight: isWholeField ? Math.min(box.height / 2, 32) : box.height,
  };
}

function matchElement(outline: Outline, element: OutlineElement): Match {
  const index = outline.elements.indexOf(element);
  const words = outline.words.filter((word) => isInside(outline, word.element, index));
  const measured = words.map((word) => measureWord(outline, word));
  return {
    texts: [...new Set(words.map((word) => word.element))].map((each) => elementText(outline, each)),
    // Text can spill out of its element.
    box: measured.reduce((all, { box }) => union(all, box), insideBorder(element, element.whole ?? element.box)),
    textHeight: measured.reduce((tallest, { textHeight }) => Math.max(tallest, textHeight), 0),
    hidden: element.covered === true && liesUnderPanel(outline, element.box),
  };
}

/** Every place where these words stand, one box to a line. */
function matchWords(outline: Outline, text: string): Match[] {
  const wanted = plain(text);
  const owners = outline.words.flatMap((word) => Array.from(plain(word.text).split(''), () => word));
  const all = outline.words.map((word) => plain(word.text)).join('');
  const found: Match[] = [];
  for (let at = all.indexOf(wanted); at >= 0 && wanted; at = all.indexOf(wanted, at + wanted.length)) {
    const lines: Match[] = [];
    for (const word of new Set(owners.slice(at, at + wanted.length))) {
      const [last, { box, textHeight }] = [lines.at(-1), measureWord(outline, word)];
      const hidden = word.covered === true && liesUnderPanel(outline, box);
      if (last && Math.abs(last.box.y - box.y) < box.height / 2)
        Object.assign(last, { box: union(last.box, box), hidden: last.hidden && hidden });
      else lines.push({ box, textHeight, texts: [text], hidden });
    }
    found.push(...lines);
  }
  return found;
}

/** `nth` counts what is in view, which a scroll changes. So it picks a match once, and that one is known by its text. */
function findNth(query: Query, outlines: Outline[]): Finder {
  const describe = (outline: Outline, element: OutlineElement): string =>
    element.name ?? elementText(outline, outline.elements.indexOf(element));
  const first = outlines.find((outline) => findAllInOutline(outline, [query]).length > 0);
  const picked = first && findAllInOutline(first, [query])[0]!;
  return (outline) =>
    findAllInOutline(outline, [{ ...query, nth: undefined }])
      .filter((each) => picked && (each.key === picked.key || describe(outline, each) === describe(first, picked)))
      .map((each) => matchElement(outline, each));
}

function listReadings(choice: string | Query, outlines: Outline[]): Finder[] {
  const elements =
    (keep: (element: OutlineElement) => boolean = () => true): Finder =>
    (outline) =>
      findAllInOutline(outline, [choice])
        .filter(keep)
        .map((each) => matchElement(outline, each));
  if (typeof choice !== 'string') {
    if (choice.nth !== undefined) return [findNth(choice, outlines)];
    const isText = Object.keys(choice).join() === 'text';
    return isText ? [(outline) => matchWords(outline, choice.text!), elements()] : [elements()];
  }
  const named = elements(({ name, label }) => [name, label].some((each) => each && plain(each) === plain(choice)));
  return [elements(isField), (outline) => [...matchWords(outline, choice), ...named(outline)], elements()];
}

/** How to find a blur's target; undefined if none of the outlines shows it. They start with the one at its own step. */
export function chooseFinder(target: Target, outlines: Outline[]): Finder | undefined {
  return target
    .flatMap((choice) => listReadings(choice, outlines))
    .find((finder) => outlines.some((outline) => finder(outline).length > 0));
}
