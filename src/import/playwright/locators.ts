import type { Query } from '../../actions/targets.js';
import { NoEquivalent } from '../flow.js';
import { fromIdentifier } from '../wording.js';
import type { Tab } from './session.js';
import { Handle, asData, hasVariable, type Data } from './values.js';

/** What a locator finds. */
interface Element {
  /** Exactly what Playwright looks for, in its own selector language. */
  selector: string;
  /** The same in the plainer words of a target, where they can say it. */
  query?: Query;
  /** The query also matches longer names. That does for a step, in which the whole name wins. */
  loose?: boolean;
  /** What a person would call it. */
  name?: string;
}

type Finder = (first: unknown, options: unknown) => Element;

/** A page, a frame in it, or an element, as far as the source says. */
export class Place extends Handle {
  readonly kind = 'place';

  constructor(
    readonly tab: Tab,
    readonly frames: string[] = [],
    readonly element?: Element,
  ) {
    super();
  }

  /** Tells two elements apart. */
  get key(): string {
    return JSON.stringify([this.frames, this.element?.selector.replace(/ >> nth=0$/, '')]);
  }

  /** The parts of a step that name it. With `exactly`, no longer name matches, and `nth` counts what is hidden. */
  toStep(exactly = false): { target: [Query]; name?: string } {
    if (!this.element) throw new NoEquivalent('It names no element.');
    const { selector, query, loose, name } = this.element;
    const found = query && !(exactly && (loose === true || query.nth !== undefined)) ? query : { css: selector };
    return { target: [this.frames.length > 0 ? { ...found, frame: this.frames } : found], name };
  }
}

export function plainText(value: unknown): string {
  if (typeof value !== 'string' || value.trim() === '') throw new NoEquivalent('Its target is not plain text.');
  if (hasVariable(value)) throw new NoEquivalent('Its target comes from the environment.');
  return value.replaceAll('$${', () => '${');
}

/** A text or a pattern to match: as a selector writes it, and as words if it is no more than that. */
function readMatch(value: unknown, exact?: unknown): { code: string; words?: string; loose: boolean; name: string } {
  if (!(value instanceof RegExp)) {
    const words = plainText(value);
    return { code: `${JSON.stringify(words)}${exact ? 's' : 'i'}`, words, loose: Boolean(exact), name: words };
  }
  const inner = value.source.replace(/^\^|(?<!\\)\$$/g, '');
  const isWords = inner.trim() !== '' && !/[\\.*+?()[\]{}|^$]/.test(inner.replace(/\\\W/g, ''));
  const words = isWords ? inner.replace(/\\(\W)/g, '$1') : undefined;
  return {
    // A bare quote or `>>` would end the selector.
    code: String(value).replace(/\\.|["'`>]/g, (each) =>
      each.length > 1 ? each : `\\x${each.charCodeAt(0).toString(16)}`,
    ),
    words,
    loose: inner !== value.source || !value.ignoreCase,
    name: words ?? inner.split('|')[0]!.replace(/\\\w|\[.*?\]|\{.*?\}|[^\p{L}\p{N}]/gu, ' '),
  };
}

function refuseOthers(options: Data): void {
  const other = Object.keys(options).find((key) => options[key] !== undefined);
  if (other) throw new NoEquivalent(`A target has no \`${other}\`.`);
}

function byRole(role: unknown, options: unknown): Element {
  const { name, exact, ...states } = asData(options);
  const match = name === undefined ? undefined : readMatch(name, exact);
  const given = Object.entries(states).filter(([, value]) => value !== undefined);
  refuseOthers(
    Object.fromEntries(
      given.filter(([key]) => !/^(checked|disabled|expanded|includeHidden|level|pressed|selected)$/.test(key)),
    ),
  );
  const parts = [
    ...given.map(([key, value]) => `[${key.replace('Hidden', '-hidden')}=${String(value)}]`),
    match ? `[name=${match.code}]` : '',
  ];
  const isPlain = given.length === 0 && (!match || match.words !== undefined);
  return {
    selector: `internal:role=${plainText(role)}${parts.join('')}`,
    query: isPlain ? { role: plainText(role), name: match?.words } : undefined,
    loose: match?.loose,
    name: match?.name,
  };
}

function byWords(selector: (code: string) => string, query: (words: string) => Query | undefined): Finder {
  return (value: unknown, options: unknown): Element => {
    const { code, words, loose, name } = readMatch(value, asData(options).exact);
    return { selector: selector(code), query: words === undefined ? undefined : query(words), loose, name };
  };
}

const byAttribute = (name: string): Finder =>
  byWords(
    (code) => `internal:attr=[${name}=${code}]`,
    (words) => (name === 'placeholder' ? { placeholder: words } : { css: `[${name}*=${JSON.stringify(words)} i]` }),
  );

function byTestId(id: unknown, attribute: string): Element {
  if (id instanceof RegExp) return { selector: `internal:testid=[${attribute}=${readMatch(id).code}]` };
  const testId = plainText(id);
  const css = attribute.replace(/([^,\s]+)/g, (name) => `[${name}=${JSON.stringify(testId)}]`);
  return { selector: css, query: attribute === 'data-testid' ? { testId } : { css }, name: fromIdentifier(testId) };
}

function bySelector(value: unknown): Element {
  if (value instanceof Place) return { selector: `internal:chain=${quoteLocator(value)}`, name: value.element?.name };
  return { selector: plainText(value), query: { css: plainText(value) } };
}

const FINDERS = new Map<string, Finder>([
  ['getByRole', byRole],
  [
    'getByLabel',
    byWords(
      (code) => `internal:label=${code}`,
      (label) => ({ label }),
    ),
  ],
  [
    'getByText',
    byWords(
      (code) => `internal:text=${code}`,
      (text) => ({ text }),
    ),
  ],
  ['getByPlaceholder', byAttribute('placeholder')],
  ['getByAltText', byAttribute('alt')],
  ['getByTitle', byAttribute('title')],
  ['locator', bySelector],
]);

function quoteLocator(other: unknown): string {
  if (other instanceof Place && other.element) return JSON.stringify(other.element.selector);
  throw new NoEquivalent('It names no element.');
}

function inside({ tab, frames, element: outer }: Place, inner: Element): Place {
  if (!outer) return new Place(tab, frames, inner);
  return new Place(tab, frames, {
    selector: `${outer.selector} >> ${inner.selector}`,
    query: { ...(inner.query ?? { css: inner.selector }), within: outer.query ?? { css: outer.selector } },
    loose: outer.loose === true || inner.loose,
    name: inner.name,
  });
}

/** Adds a link to the selector. `keys` are what say the same in a query, if any do. */
function refined({ tab, frames, element }: Place, link: string, keys?: Query): Place {
  const { selector, query, loose, name } = element!;
  return new Place(tab, frames, {
    selector: `${selector} >> ${link}`,
    query: query && keys && { ...query, ...keys },
    loose,
    name,
  });
}

/** Narrows a place to the elements that show some text. */
export function showing(place: Place, text: unknown): Place {
  const { code, words, name, loose } = readMatch(text);
  const { query } = place.element!;
  const isAnchored = text instanceof RegExp && /^\^|\$$/.test(text.source);
  const fits = words !== undefined && !isAnchored && query?.text === undefined && query?.nth === undefined;
  const { tab, frames, element } = refined(place, `internal:has-text=${code}`, fits ? { text: words } : undefined);
  return new Place(tab, frames, { ...element!, name: element!.name ?? name, loose: loose || element!.loose });
}

function filtered(place: Place, options: unknown): Place {
  const { hasText, hasNotText, has, hasNot, visible, ...others } = asData(options);
  refuseOthers(visible === false ? { visible } : others);
  let result = hasText === undefined || hasText === '' ? place : showing(place, hasText);
  if (hasNotText !== undefined) result = refined(result, `internal:has-not-text=${readMatch(hasNotText).code}`);
  if (has) result = refined(result, `internal:has=${quoteLocator(has)}`);
  if (hasNot) result = refined(result, `internal:has-not=${quoteLocator(hasNot)}`);
  return visible ? refined(result, 'visible=true', {}) : result;
}

/** A target's `nth` counts only what is visible, and Playwright's counts all that a role does not rule out. */
function numbered(place: Place, nth: number): Place {
  const { query, loose } = place.element!;
  const countsAlike = nth === 0 || nth === -1 || (nth > 0 && query?.role !== undefined);
  return refined(place, `nth=${nth}`, countsAlike && !loose && query?.nth === undefined ? { nth } : undefined);
}

/** What `page.click(selector)` and the like act on: the first match. */
export function firstMatch(place: Place, selector: unknown): Place {
  const all = inside(place, bySelector(selector));
  return /^#[\w-]+$/.test(String(selector)) ? all : numbered(all, 0);
}

const enterFrame = ({ tab, frames }: Place, selector: string): Place => new Place(tab, [...frames, selector]);

/** One link of a locator chain; undefined if the method does something else. */
export function narrow(place: Place, method: string, [first, second]: unknown[]): Place | undefined {
  const { tab, frames, element } = place;
  const find = FINDERS.get(method);
  if (find) return filtered(inside(place, find(first, second)), method === 'locator' ? second : {});
  if (method === 'getByTestId') return inside(place, byTestId(first, tab.session.testIdAttribute));
  if (method === '$') return firstMatch(place, first);
  if (method === 'frameLocator') return enterFrame(place, inside(place, bySelector(first)).element!.selector);
  if (method === 'frame') return enterFrame(place, `[name=${JSON.stringify(plainText(asData(first).name ?? first))}]`);
  if (method === 'page' || method === 'mainFrame') return new Place(tab);
  const nth = method === 'first' ? 0 : method === 'last' ? -1 : method === 'nth' ? first : undefined;
  if (typeof nth === 'number' && (element ?? frames.length > 0))
    return element ? numbered(place, nth) : new Place(tab, [...frames.slice(0, -1), `${frames.at(-1)} >> nth=${nth}`]);
  if (!element) return undefined;
  if (method === 'contentFrame') return enterFrame(place, element.selector);
  if (method === 'describe' || method === 'elementHandle') return place;
  if (method === 'and' || method === 'or') return refined(place, `internal:${method}=${quoteLocator(first)}`);
  return method === 'filter' ? filtered(place, first) : undefined;
}
