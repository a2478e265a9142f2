import { listSelectors } from '../take/outline-lookalikes.js';
import { MASKED_TEXT, type Outline, type OutlineElement } from '../take/outline.js';

/** One test of an element: its tag, a `#id`, a `.class`, an `[attribute]` or an `[attribute=value]`. */
interface Simple {
  /** As `listSelectors` writes it. A test of part of a value is written as the attribute alone. */
  key: string;
  attribute?: { name: string; operator: string; value: string };
}

/** The tests of one element, and whether it must be a direct child of the one before. */
export interface Compound {
  tests: Simple[];
  child: boolean;
}

const NAME = String.raw`[\w\u0080-\uffff-]+`;
const TOKEN = new RegExp(
  String.raw`(\s*>\s*|\s+)|([#.]?${NAME})|\[\s*(${NAME})\s*(?:([~^$*]?=)\s*(?:"([^"\\]*)"|'([^'\\]*)'|(${NAME}))\s*)?\]`,
  'gy',
);

/** Reads tags, ids, classes and attributes, joined by spaces or `>`. Undefined for any other selector. */
export function parseSimpleCss(selector: string): Compound[] | undefined {
  const compounds: Compound[] = [{ tests: [], child: false }];
  let read = 0;
  for (const [all, combinator, plain, name, operator, ...values] of selector.trim().matchAll(TOKEN)) {
    const value = values.find((each) => each !== undefined) ?? '';
    const { tests } = compounds.at(-1)!;
    read += all.length;
    if (combinator) compounds.push({ tests: [], child: combinator.includes('>') });
    else if (plain) tests.push({ key: /^[#.]/.test(plain) ? plain : plain.toLowerCase() });
    else if (!operator) tests.push({ key: `[${name}]` });
    else
      tests.push({
        key: operator === '=' ? `[${name}=${value}]` : `[${name}]`,
        attribute: { name: name!, operator, value },
      });
  }
  return read === selector.trim().length && compounds.every(({ tests }) => tests.length > 0) ? compounds : undefined;
}

/** Undefined where the outline has left out what would tell. */
function passes(element: OutlineElement, { key, attribute }: Simple): boolean | undefined {
  const { id, testId, classes, attributes } = element;
  if (/^\[class[\]=]/.test(key)) return classes ? undefined : false;
  // A value that was left out was left out everywhere, so it equals none that the outline has.
  if (!attribute || attribute.operator === '=') return listSelectors(element).includes(key);
  const { name, operator, value: wanted } = attribute;
  const value = name === 'id' ? id : name === 'data-testid' ? testId : attributes?.[name];
  if (value === undefined) return false;
  if (value === null || value === MASKED_TEXT) return undefined;
  if (operator === '~=') return value.split(/\s+/).includes(wanted);
  return wanted !== '' && value[operator === '^=' ? 'startsWith' : operator === '$=' ? 'endsWith' : 'includes'](wanted);
}

/** Whether an element matches; undefined if the outline cannot tell. `scope` is the element that all must be inside. */
export function matchesCss(outline: Outline, index: number, compounds: Compound[], scope = -1): boolean | undefined {
  const element = outline.elements[index]!;
  const { tests, child } = compounds.at(-1)!;
  const results = tests.map((test) => passes(element, test));
  if (results.includes(false)) return false;
  const own = results.includes(undefined) ? undefined : true;
  if (compounds.length === 1) return own;
  const around: (boolean | undefined)[] = [];
  for (let { parent } = element; parent !== undefined && parent > scope; parent = outline.elements[parent]!.parent) {
    if (outline.elements[parent]!.tag === 'iframe') break;
    around.push(matchesCss(outline, parent, compounds.slice(0, -1), scope));
    if (child) break;
  }
  return around.includes(true) ? own : around.includes(undefined) ? undefined : false;
}
