import type { Query } from '../../actions/targets.js';
import { isRecord } from '../../util/validate.js';
import { NoEquivalent } from '../flow.js';

/** A page, a frame in it, or an element, as far as the source says. */
export class Place {
  constructor(
    readonly query?: Query,
    readonly frames: string[] = [],
  ) {}

  get target(): [Query] {
    if (!this.query) throw new NoEquivalent('It names no element.');
    return [this.frames.length > 0 ? { ...this.query, frame: this.frames } : this.query];
  }
}

/** A regular expression, as written. */
export class Pattern {
  constructor(readonly source: string) {}
}

/** A target is matched whatever its case, so a pattern that is only words can be written as them. */
export function wordsIn(value: unknown): string {
  if (value instanceof Pattern) {
    const source = value.source.replace(/^\^|(?<!\\)\$$/g, '');
    if (/[\\.*+?()[\]{}|^$]/.test(source.replace(/\\\W/g, ''))) throw new NoEquivalent('A target cannot be a pattern.');
    return source.replace(/\\(\W)/g, '$1');
  }
  if (typeof value !== 'string' || value.trim() === '') throw new NoEquivalent('Its target is not plain text.');
  if (/(?<!\$)\$\{\w+\}/.test(value)) throw new NoEquivalent('Its target comes from the environment.');
  return value.replaceAll('$${', () => '${');
}

function readOptions(value: unknown, known: string[]): Record<string, unknown> {
  const options = isRecord(value) ? value : {};
  const other = Object.keys(options).find((key) => !known.includes(key));
  if (other) throw new NoEquivalent(`A target has no \`${other}\`.`);
  return options;
}

/** Narrows a query to the elements that show some text. */
export function showing(query: Query, text: unknown): Query {
  if (text === undefined) return query;
  if (query.text !== undefined || query.nth !== undefined)
    throw new NoEquivalent('A target can be narrowed by text only once, and before `nth`.');
  return { ...query, text: wordsIn(text) };
}

const attribute = (name: string) => (value: unknown) => ({ css: `[${name}*=${JSON.stringify(wordsIn(value))} i]` });

/** The whole name wins over a part of one, so `exact` needs no counterpart. */
const FINDERS = new Map<string, (first: unknown, options: unknown) => Query>(
  Object.entries({
    getByRole(role: unknown, options: unknown) {
      const { name, level } = readOptions(options, ['name', 'exact', 'level']);
      if (name === undefined && typeof level === 'number') return { css: `h${level}` };
      return { role: wordsIn(role), name: name === undefined ? undefined : wordsIn(name) };
    },
    getByLabel: (label: unknown) => ({ label: wordsIn(label) }),
    getByText: (text: unknown) => ({ text: wordsIn(text) }),
    getByPlaceholder: (placeholder: unknown) => ({ placeholder: wordsIn(placeholder) }),
    getByTestId: (testId: unknown) => ({ testId: wordsIn(testId) }),
    getByAltText: attribute('alt'),
    getByTitle: attribute('title'),
    locator: (css: unknown, options: unknown) =>
      showing({ css: wordsIn(css) }, readOptions(options, ['hasText']).hasText),
  }),
);

function enterFrame({ query, frames }: Place): Place {
  const { css, testId, nth, ...rest } = query ?? {};
  const selector = css ?? (testId && `[data-testid=${JSON.stringify(testId)}]`);
  if (!selector || Object.values(rest).some((value) => value !== undefined))
    throw new NoEquivalent('A frame is named by a CSS selector alone.');
  return new Place(undefined, [...frames, nth === undefined ? selector : `${selector} >> nth=${nth}`]);
}

/** One link of a locator chain; undefined if the method does something else. */
export function narrow(place: Place, method: string, [first, second]: unknown[]): Place | undefined {
  const { query, frames } = place;
  const find = FINDERS.get(method);
  if (find) return new Place({ ...find(first, second), within: query }, frames);
  if (method === 'frameLocator') return enterFrame(new Place({ css: wordsIn(first) }, frames));
  if (method === 'contentFrame') return enterFrame(place);
  if (!query) return undefined;
  if (method === 'describe') return place;
  if (method === 'filter') return new Place(showing(query, readOptions(first, ['hasText', 'visible']).hasText), frames);
  const nth = method === 'first' ? 0 : method === 'last' ? -1 : method === 'nth' ? first : undefined;
  return typeof nth === 'number' && nth >= -1 ? new Place({ ...query, nth: query.nth ?? nth }, frames) : undefined;
}
