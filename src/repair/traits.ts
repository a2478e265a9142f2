import {
  MASKED_TEXT,
  elementText,
  isInside,
  splitWords,
  textLines,
  type Outline,
  type TextLine,
} from '../take/outline.js';
import { centreOf, type Box } from '../util/geometry.js';

/** What an element can be known by after the app has changed. */
export interface Traits {
  index: number;
  /** Roles that are used in the same way share a family. Empty for anything that is not a control. */
  family: string;
  role: string;
  name: string;
  /** What a developer gave it: a test id, an id, a field's name, a link's address. */
  marks: string[];
  classes: string[];
  box: Box;
  /** The lines of text just before it and just after it, as one reads. */
  before?: string;
  after?: string;
  /** The other words of the row, item or card that it is in. */
  row: string[];
}

const FAMILIES: [string, RegExp][] = [
  ['press', /^(button|link|menuitem|tab|option|treeitem)$/],
  ['field', /^(textbox|searchbox|combobox|spinbutton|listbox)$/],
  ['toggle', /^(checkbox|radio|switch|menuitemcheckbox|menuitemradio)$/],
  ['slider', /^slider$/],
];

/** Not one that a framework made up, such as `:r1:` or `css-1x2y3z`. */
const isHandWritten = (name: string | null | undefined): name is string =>
  /^[a-z][a-z_-]+$/i.test(name ?? '') && !/^(css|sc|jsx)-|__[a-z]*[A-Z]\w{3,}$/.test(name!);

export function roleFamily(role: string | undefined): string {
  return FAMILIES.find(([, pattern]) => pattern.test(role ?? ''))?.[0] ?? '';
}

/** The nearest row, item or card around an element. */
export function findRow({ elements }: Outline, index: number): number | undefined {
  let { parent } = elements[index]!;
  while (parent !== undefined && !/^(row|item|card)$/.test(elements[parent]!.region ?? ''))
    parent = elements[parent]!.parent;
  return parent;
}

/** The nearest line to the left of a box or above it (-1), or to its right or below it (1). */
function findNeighbour(lines: TextLine[], box: Box, side: -1 | 1): string | undefined {
  const middle = centreOf(box);
  let nearest: { text: string; far: number } | undefined;
  for (const { text, box: other } of lines) {
    const { x, y } = centreOf(other);
    const level = Math.abs(y - middle.y) < box.height / 2;
    const far = Math.max(0, Math.abs(x - middle.x) - (box.width + other.width) / 2) + 4 * Math.abs(y - middle.y);
    if (Math.sign(level ? x - middle.x : y - middle.y) === side && far < (nearest?.far ?? Infinity))
      nearest = { text, far };
  }
  return nearest?.text;
}

/** The traits of everything that a step could mean: each control, and each other element with words or a mark of its own. */
export function listTraits(outline: Outline, also?: number): Traits[] {
  const { elements, words } = outline;
  const lines = textLines(outline).filter(({ text }) => !text.includes(MASKED_TEXT));
  const worded = new Set(words.map(({ element }) => element));
  return elements.flatMap((element, index): Traits[] => {
    const { tag, role, id, testId, attributes = {}, classes = [], box, whole } = element;
    const family = roleFamily(role);
    const href = /^#?\/?$/.test(attributes.href ?? '') ? undefined : attributes.href;
    const marks = Object.entries({ testId, id: isHandWritten(id) && id, name: attributes.name, href })
      .filter(([, value]) => value && value !== MASKED_TEXT)
      .map(([key, value]) => `${key} ${value}`);
    const plain = !family && !worded.has(index) && marks.length === 0 && !element.region;
    if (index !== also && (plain || element.unseen || element.covered || element.closed)) return [];
    const text = family === 'field' || element.region ? '' : elementText(outline, index);
    const outside = lines.filter((line) => !isInside(outline, line.element, index));
    const row = findRow(outline, index);
    const rowWords = words.filter(
      (word) => row !== undefined && isInside(outline, word.element, row) && !isInside(outline, word.element, index),
    );
    return [
      {
        index,
        family,
        role: role ?? tag,
        name: element.name ?? element.label ?? element.placeholder ?? (text.length < 200 ? text : ''),
        marks,
        classes: classes.filter(isHandWritten),
        box: whole ?? box,
        before: findNeighbour(outside, whole ?? box, -1),
        after: findNeighbour(outside, whole ?? box, 1),
        row: rowWords.flatMap((word) => splitWords(word.text)),
      },
    ];
  });
}
