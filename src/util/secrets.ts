import { InputError, type Location } from './errors.js';

const VARIABLE = /\$(\$?)\{([A-Za-z_]\w*)\}/g;
/** Shorter values, such as a port, would match all over ordinary text. */
export const MIN_SECRET_LENGTH = 5;

const known = new Map<string, string>();

/** From now on `value` is written as `${name}` in everything that passes through `redact`. */
export function keepSecret(name: string, value: string): void {
  if (value.length < MIN_SECRET_LENGTH) return;
  const escaped = JSON.stringify(value).slice(1, -1);
  const inQuery = new URLSearchParams({ v: value }).toString().slice(2);
  for (const form of [value, escaped, encodeURIComponent(value), inQuery]) known.set(form, name);
}

/** Every form of every value that `redact` replaces. */
export const knownSecrets = (): string[] => [...known.keys()];

export function redact(text: string): string {
  const longestFirst = [...known].sort(([a], [b]) => b.length - a.length);
  return longestFirst.reduce((result, [value, name]) => result.replaceAll(value, () => `\${${name}}`), text);
}

export function readVariable(name: string, at?: Location): string {
  const value = process.env[name];
  if (value === undefined) {
    throw new InputError(`The environment variable ${name} is not set.`, {
      at,
      fix: `Set ${name} and run again. For the literal text, write $\${${name}}.`,
    });
  }
  keepSecret(name, value);
  return value;
}

/** Splits text into literal pieces and `${VARIABLES}`; `$${X}` is the literal `${X}`. */
export function splitVariables(text: string): (string | { variable: string })[] {
  const parts: (string | { variable: string })[] = [];
  let from = 0;
  for (const match of text.matchAll(VARIABLE)) {
    parts.push(text.slice(from, match.index), match[1] ? match[0].slice(1) : { variable: match[2]! });
    from = match.index + match[0].length;
  }
  return [...parts, text.slice(from)].filter((part) => part !== '');
}

export function expandVariables(text: string, at?: Location): string {
  return splitVariables(text)
    .map((part) => (typeof part === 'string' ? part : readVariable(part.variable, at)))
    .join('');
}

/** Applies `change` to every string inside a JSON value. */
export function mapStrings<T>(
  value: T,
  change: (text: string, path: PropertyKey[]) => string,
  path: PropertyKey[] = [],
): T {
  if (typeof value === 'string') return change(value, path) as T;
  if (Array.isArray(value)) return value.map((item: unknown, i) => mapStrings(item, change, [...path, i])) as T;
  if (value === null || typeof value !== 'object') return value;
  const entries = Object.entries(value).map(([key, item]) => [key, mapStrings(item, change, [...path, key])]);
  return Object.fromEntries(entries) as T;
}

/** The names of the variables used anywhere in a JSON value. */
export function variablesIn(value: unknown): string[] {
  const parts = splitVariables(JSON.stringify(value ?? null));
  return [...new Set(parts.flatMap((part) => (typeof part === 'string' ? [] : [part.variable])))];
}

/** Text in which nothing will be taken for a `${VARIABLE}`. */
export function asLiteral(text: string): string {
  return text.replace(/\$\{[A-Za-z_]\w*\}/g, (name) => `$${name}`);
}
