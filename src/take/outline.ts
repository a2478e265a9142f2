import { intersection, union, type Box } from '../util/geometry.js';

// What was in view in a settled picture. This file is pure, since the painter and the preview page read it.

export type RegionKind =
  | 'dialog'
  | 'menu'
  | 'navigation'
  | 'header'
  | 'footer'
  | 'sidebar'
  | 'toolbar'
  | 'main'
  | 'form'
  | 'table'
  | 'row'
  | 'list'
  | 'item'
  | 'card'
  | 'picture';

export interface OutlineWord {
  text: string;
  /** The part that is in view, in the viewport's CSS pixels. */
  box: Box;
  /** The index of the element that holds it. */
  element: number;
  /** No space stands before it, as when a word is partly bold. */
  joined?: true;
  /** It lies behind a dialog or a menu. */
  covered?: true;
}

export interface OutlineElement {
  tag: string;
  /** The part that is in view, in the viewport's CSS pixels. */
  box: Box;
  /** The index of the nearest listed element around it, which always comes earlier. */
  parent?: number;
  /** The same for as long as the element is on the page, within one scene's outlines. */
  key?: number;
  /** Its ARIA role and accessible name. */
  role?: string;
  name?: string;
  /** Set on a part of the page that a viewer sees as one thing. */
  region?: RegionKind;
  /** The text of its labels, or its `aria-label`. */
  label?: string;
  placeholder?: string;
  id?: string;
  testId?: string;
  classes?: string[];
  /** Its other attributes. A value that is long or may be private is null. */
  attributes?: Record<string, string | null>;
  /** Part of it, or something inside it, is out of view. */
  clipped?: true;
  /** Its whole box, where that is larger than the part in view. */
  whole?: Box;
  /** It is listed only for what it holds, and its box is empty. */
  unseen?: true;
  /** Its text in the document is not just its words in view: some is hidden, say. */
  inexact?: true;
  /** It is in a closed shadow root, where no target can reach. */
  closed?: true;
  /** It lies behind a dialog or a menu. */
  covered?: true;
}

/** Both lists are in the document's order, and then come the iframes'. Nothing private is in them. */
export interface Outline {
  words: OutlineWord[];
  elements: OutlineElement[];
  /** Which of its names, words and simple selectors also fit something out of view. See `outline-lookalikes.ts`. */
  outOfView?: { named: Record<string, { names: string[]; words: string[] }>; selectors: string[] };
}

/** What stands in for text that is masked or secret. */
export const MASKED_TEXT = '••••••';

/** The runs of letters and digits in a text, in lower case. */
export const splitWords = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

export interface TextLine {
  text: string;
  box: Box;
  /** The element that holds its first word. */
  element: number;
}

/** Whether the element at `index` is the one at `ancestor`, or inside it. */
export function isInside({ elements }: Outline, index: number | undefined, ancestor: number): boolean {
  while (index !== undefined && index > ancestor) index = elements[index]!.parent;
  return index === ancestor;
}

const joinWords = (words: OutlineWord[]): string =>
  words.map(({ text, joined }, i) => (joined || i === 0 ? text : ` ${text}`)).join('');

/** The words in view inside an element. */
export function elementText(outline: Outline, index: number): string {
  return joinWords(outline.words.filter(({ element }) => isInside(outline, element, index)));
}

/** The uncovered words, joined where they stand side by side. */
export function textLines({ words }: Outline): TextLine[] {
  const lines: OutlineWord[][] = [];
  for (const word of words.filter(({ covered }) => !covered)) {
    const [last, { box }] = [lines.at(-1)?.at(-1)?.box, word];
    const gap = last && Math.max(box.x - last.x - last.width, last.x - box.x - box.width);
    const level = last && Math.abs(box.y + box.height / 2 - last.y - last.height / 2) < box.height / 2;
    if (level && gap! < box.height * 0.7) lines.at(-1)!.push(word);
    else lines.push([word]);
  }
  return lines.map((line) => ({
    text: joinWords(line),
    box: line.reduce((all, { box }) => union(all, box), line[0]!.box),
    element: line[0]!.element,
  }));
}

/** The uncovered regions that hold nearly all of a box, smallest first. */
export function regionsAround({ elements }: Outline, box: Box): OutlineElement[] {
  const area = (each?: Box): number => (each ? each.width * each.height : 0);
  return elements
    .filter((each) => each.region && !each.covered && area(intersection(each.box, box)) >= 0.9 * area(box))
    .toSorted((a, b) => area(a.box) - area(b.box));
}
