import { asLiteral } from '../util/secrets.js';

/** An element named by one of its properties, as in actions.yaml. */
export interface Query {
  role?: string;
  name?: string;
  label?: string;
  text?: string;
  placeholder?: string;
  testId?: string;
  css?: string;
  within?: string | Query;
  /** CSS selectors of the iframes around it, outermost first. */
  frame?: string[];
  /** Which of several matches, from 0; -1 is the last. */
  nth?: number;
}

/** Alternatives, tried in order. A string is an accessible name or visible text. */
export type Target = (string | Query)[];

/** One link of a Playwright locator chain, such as `getByRole('button', { name: 'Save' })`. */
export type LocatorCall = [method: string, ...args: unknown[]];

/** The Playwright calls that find a query, starting from the page. */
export function locatorChain(query: Query): LocatorCall[] {
  const chain: LocatorCall[] = (query.frame ?? []).map((selector) => ['frameLocator', selector]);
  if (typeof query.within === 'string') {
    // The innermost container that shows the text, such as the row of one invoice.
    const containers =
      'tr, li, article, section, form, fieldset, dialog, nav, aside, header, footer, [role], [aria-label]';
    const name = JSON.stringify(query.within);
    chain.push(['locator', `:is(${containers}):is([aria-label=${name} i], :has-text(${name})):visible`], ['last']);
  } else if (query.within) chain.push(...locatorChain(query.within));

  if (query.role)
    chain.push(query.name === undefined ? ['getByRole', query.role] : ['getByRole', query.role, { name: query.name }]);
  else if (query.label !== undefined) chain.push(['getByLabel', query.label]);
  else if (query.placeholder !== undefined) chain.push(['getByPlaceholder', query.placeholder]);
  else if (query.testId !== undefined) chain.push(['getByTestId', query.testId]);
  else if (query.css !== undefined) chain.push(['locator', query.css]);
  else return withNth([...chain, ['getByText', query.text]], query);

  if (query.text !== undefined) chain.push(['filter', { hasText: query.text }]);
  return withNth(chain, query);
}

function withNth(chain: LocatorCall[], { nth }: Query): LocatorCall[] {
  return nth === undefined ? chain : [...chain, ['filter', { visible: true }], ['nth', nth]];
}

function yamlText(text: string): string {
  const plain = /^\p{L}[\p{L}\p{N} ./_-]*(?<! )$/u.test(text) && !/^(true|false|null)$/i.test(text);
  return plain ? text : JSON.stringify(asLiteral(text));
}

/** A target as it would be written in actions.yaml, on one line. */
export function formatTarget(target: string | Query | Target): string {
  if (typeof target === 'string') return yamlText(target);
  if (Array.isArray(target))
    return target.length === 1 ? formatTarget(target[0]!) : `[${target.map(formatTarget).join(', ')}]`;
  const entries = Object.entries(target) as [string, string | number | Query | Target | undefined][];
  const fields = entries.flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}: ${typeof value === 'number' ? value : formatTarget(value)}`],
  );
  return `{ ${fields.join(', ')} }`;
}

/** A target in a few words, such as `button "New batch"`. */
export function describeTarget(target: Target): string {
  const [first] = target;
  if (first === undefined || typeof first === 'string') return first ?? '';
  const name = first.name ?? first.label ?? first.text ?? first.placeholder;
  if (first.role) return name === undefined ? first.role : `${first.role} "${name}"`;
  return name ?? first.testId ?? first.css ?? '';
}
