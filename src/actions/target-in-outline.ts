import { MASKED_TEXT, elementText, isInside, textLines, type Outline } from '../take/outline.js';
import type { Size } from '../util/geometry.js';
import { findAllInOutline, findInOutline } from './find-in-outline.js';
import type { Query } from './targets.js';

const LONGEST_TEXT = 60;
/** Frameworks number their ids and hash their classes, and both change with the next build. */
const STABLE_NAME = /^(?!css-|sc-|jss)[A-Za-z][A-Za-z_-]*\d?$/;
const MOST_ANCESTORS = 4;
const MOST_NARROWED = 2;

const isWritable = (text: string | undefined): text is string =>
  !!text?.trim() && text.length <= LONGEST_TEXT && !text.includes(MASKED_TEXT) && !text.includes('${');

/** Ways to name an element: by the words that a person knows it by, and by its markup. */
function listQueries(outline: Outline, index: number): Record<'byWords' | 'byMarkup', (string | Query)[]> {
  const { tag, role, name, label, placeholder, testId, id, classes = [] } = outline.elements[index]!;
  const isField = /^(input|textarea|select)$/.test(tag);
  const lines = isField ? [] : textLines(outline).filter(({ element }) => isInside(outline, element, index));
  const texts = [isField ? '' : elementText(outline, index), ...lines.slice(0, 3).map(({ text }) => text)];
  const [text] = texts.filter(isWritable);
  const selectors = [...classes.filter((each) => STABLE_NAME.test(each)).map((each) => `.${each}`), tag];
  const given = (words: string | undefined, ...queries: (string | Query)[]): (string | Query)[] =>
    isWritable(words) ? queries : [];
  return {
    byWords: [
      ...given(name, name!, ...(role ? [{ role, name }] : [])),
      ...given(label, { label }),
      ...given(placeholder, { placeholder }),
      ...given(text, { text }, ...(role ? [{ role, text }] : [])),
      ...given(text, ...selectors.map((css) => ({ css, text }))),
    ],
    byMarkup: [
      ...given(testId, { testId }),
      ...(id && STABLE_NAME.test(id) ? [{ css: `#${id}` }] : []),
      ...(role ? [{ role }] : []),
      ...selectors.map((css) => ({ css })),
    ],
  };
}

function* listCandidates(outline: Outline, index: number, avoidText: boolean): Generator<string | Query> {
  const { byWords, byMarkup } = listQueries(outline, index);
  const quotesText = (query: string | Query): boolean =>
    typeof query === 'string' ? query === elementText(outline, index) : query.text !== undefined;
  const own = [...byWords, ...byMarkup].sort((a, b) => (avoidText ? +quotesText(a) - +quotesText(b) : 0));
  yield* own;
  // Each search reads the whole outline, so only the queries that come nearest to one match are narrowed down.
  const queries = own
    .filter((query) => typeof query !== 'string')
    .map((query) => ({ query, matches: findAllInOutline(outline, [query]) }))
    .filter(({ matches }) => matches.includes(outline.elements[index]!))
    .sort((a, b) => a.matches.length - b.matches.length)
    .slice(0, MOST_NARROWED);
  let parent = outline.elements[index]!.parent;
  for (let up = 0; parent !== undefined && up < MOST_ANCESTORS; up++, parent = outline.elements[parent]!.parent) {
    const around = listQueries(outline, parent);
    for (const within of [...around.byWords.slice(0, 3), ...around.byMarkup.slice(0, 1)])
      if (typeof within !== 'string') yield* queries.map(({ query }) => ({ ...query, within }));
  }
  for (const { query, matches } of queries) yield { ...query, nth: matches.indexOf(outline.elements[index]!) };
}

/**
 * Targets that surely find this element of an outline and no other, the most readable first. With `avoidText`, those
 * that quote the element's own text come later, since that may change or be private. `arrange` may change which targets
 * are tried, and in what order.
 */
export function* findTargetsFor(
  outline: Outline,
  index: number,
  viewport: Size,
  avoidText = false,
  arrange?: (candidates: (string | Query)[]) => (string | Query)[],
): Generator<string | Query, undefined> {
  const candidates = listCandidates(outline, index, avoidText);
  for (const candidate of arrange?.([...candidates]) ?? candidates) {
    const found = findInOutline(outline, [candidate], viewport);
    if ('index' in found && found.index === index) yield candidate;
  }
}

/** The first of those, or undefined if there is none. */
export function findTargetFor(...args: Parameters<typeof findTargetsFor>): string | Query | undefined {
  return findTargetsFor(...args).next().value;
}
