// Changes to the text of a YAML file that leave every other character alone. yaml-edit.ts checks what they give.
import { Lexer, isMap, isNode, isPair, isSeq, type Node, type Pair, type YAMLMap, type YAMLSeq } from 'yaml';
import { isRecord } from '../../util/validate.js';

const STEP = '  ';

/** A value on one line. `quote` is the character that the value which it replaces began with. */
export function formatValue(value: unknown, quote?: string): string {
  if (Array.isArray(value)) return `[${value.map((each) => formatValue(each)).join(', ')}]`;
  if (isRecord(value)) {
    const pairs = Object.entries(value).map(([key, each]) => `${key}: ${formatValue(each)}`);
    return `{ ${pairs.join(', ')} }`;
  }
  if (typeof value !== 'string') return String(value);
  if (/^\d+(\.\d+)?(%|m?s)$/.test(value)) return value;
  if (quote === "'" && !value.includes('\n')) return `'${value.replaceAll("'", "''")}'`;
  const plain = /^\p{L}[\p{L}\p{M}\p{N} '’$%./_-]*(?<! )$/u.test(value) && !/^(true|false|null)$/i.test(value);
  return plain && quote !== '"' ? value : JSON.stringify(value);
}

const indented = (lines: string[]): string[] => lines.map((line) => STEP + line);

/** A step is written with a line for each key, and a target on one line. */
function itemLines(item: unknown): string[] {
  const lines = isRecord(item)
    ? Object.entries(item).map(([key, each]) => `${key}: ${formatValue(each)}`)
    : [formatValue(item)];
  return [`- ${lines[0]}`, ...indented(lines.slice(1))];
}

function blockLines(value: unknown): string[] | undefined {
  if (Array.isArray(value)) return value.some(isRecord) ? value.flatMap(itemLines) : undefined;
  if (!isRecord(value)) return undefined;
  return Object.entries(value).flatMap(([key, each]) => {
    const inner = blockLines(each);
    return inner ? [`${key}:`, ...indented(inner)] : [`${key}: ${formatValue(each)}`];
  });
}

const isBlock = (node: unknown): node is YAMLMap | YAMLSeq => (isMap(node) || isSeq(node)) && !node.flow;
const lineStart = (text: string, at: number): number => (at > 0 ? text.lastIndexOf('\n', at - 1) + 1 : 0);
const lineEnd = (text: string, at: number): number => `${text}\n`.indexOf('\n', at);
const indentAt = (text: string, at: number): string => ' '.repeat(at - lineStart(text, at));
const startOf = (item: unknown): number => ((isPair(item) ? item.key : item) as Node).range![0];

/** Where a node's own text ends, before any blank lines and comments that the parser counts with it. */
function endOf(text: string, item: unknown): number {
  if (isPair(item)) {
    const isEmpty = !isNode(item.value) || item.value.range![0] === item.value.range![1];
    return isEmpty ? text.indexOf(':', endOf(text, item.key)) + 1 : endOf(text, item.value);
  }
  return isBlock(item) ? endOf(text, item.items.at(-1)) : text.slice(0, (item as Node).range![1]).trimEnd().length;
}

function addLines(text: string, after: number, indent: string, lines: string[]): string {
  const at = lineEnd(text, after);
  return text.slice(0, at) + lines.map((line) => `\n${indent}${line}`).join('') + text.slice(at);
}

/** The comments in a stretch of text that is about to go, each as a line. */
function commentLines(removed: string, indent: string): string[] {
  return [...new Lexer().lex(removed)].filter((token) => token.startsWith('#')).map((comment) => indent + comment);
}

/** Where an item of a block begins: at its key, or at its dash. */
function itemStart(text: string, parent: YAMLMap | YAMLSeq, index: number): number {
  if (isMap(parent) || index === 0) return startOf(isMap(parent) ? parent.items[index] : parent);
  const after = endOf(text, parent.items[index - 1]);
  return after + /\n *-/.exec(text.slice(after))!.index + 1 + indentAt(text, startOf(parent)).length;
}

export function appendToFile(text: string, value: Record<string, unknown>): string {
  return `${text.replace(/(?<=[^\n])$/, '\n')}${blockLines(value)!.join('\n')}\n`;
}

export function addPair(text: string, map: YAMLMap, key: string, value: unknown, spaced = false): string {
  if (map.flow) return addItem(text, map, map.items.length, `${key}: ${formatValue(value)}`);
  const added = addLines(text, endOf(text, map), indentAt(text, startOf(map.items[0])), blockLines({ [key]: value })!);
  const at = lineEnd(text, endOf(text, map));
  return spaced ? `${added.slice(0, at)}\n${added.slice(at)}` : added;
}

function addItem(text: string, parent: YAMLMap | YAMLSeq, index: number, written: string): string {
  const { items } = parent;
  const at = index > 0 ? endOf(text, items[index - 1]) : items.length > 0 ? startOf(items[0]) : startOf(parent) + 1;
  const added = index > 0 ? `, ${written}` : items.length > 0 ? `${written}, ` : written;
  return text.slice(0, at) + added + text.slice(at);
}

/** An item goes straight after the one before, so a comment above the next one stays with that. */
export function insertItem(text: string, list: YAMLSeq, index: number, item: unknown): string {
  if (list.flow) return addItem(text, list, index, formatValue(item));
  const start = startOf(list);
  const indent = indentAt(text, start);
  if (index > 0) return addLines(text, endOf(text, list.items[index - 1]), indent, itemLines(item));
  const above = text.slice(0, lineStart(text, start)).replace(/(\n *(#.*)?)+$/, '');
  return addLines(text, above.length, indent, itemLines(item));
}

export function replaceValue(text: string, parent: YAMLMap, pair: Pair, value: unknown): string {
  const old = pair.value as Node;
  const [from, to] = [old.range![0], Math.max(old.range![0], endOf(text, old))];
  const indent = indentAt(text, startOf(pair));
  const lines = !parent.flow && from === to && blockLines(value);
  if (lines) return addLines(text, endOf(text, pair), indent + STEP, lines);
  if (isBlock(old)) {
    const [colon, end] = [text.indexOf(':', endOf(text, pair.key)) + 1, lineEnd(text, to)];
    const kept = commentLines(text.slice(colon, end), indent + STEP);
    return [`${text.slice(0, colon)} ${formatValue(value)}`, ...kept].join('\n') + text.slice(end);
  }
  const gap = text[from - 1] === ':' ? ' ' : '';
  return text.slice(0, from) + gap + formatValue(value, text[from]) + text.slice(to).replace(/^#/, ' #');
}

/** Takes a key or an item away. Its comments stay, on lines of their own. */
export function removeItem(text: string, parent: YAMLMap | YAMLSeq, index: number): string {
  const { items } = parent;
  const end = endOf(text, items[index]);
  if (parent.flow) {
    const [before, after] = [items[index - 1], items[index + 1]];
    const from = before && !after ? endOf(text, before) : startOf(items[index]);
    return text.slice(0, from) + text.slice(after ? startOf(after) : end);
  }
  const start = itemStart(text, parent, index);
  const [from, to] = [lineStart(text, start), lineEnd(text, end)];
  const kept = commentLines(text.slice(start, to), indentAt(text, start)).map((line) => `${line}\n`);
  const [before, after] = [text.slice(0, from) + kept.join(''), text.slice(to + 1)];
  // The blank line that set it apart goes with it.
  return before.endsWith('\n\n') && /^(\n|$)/.test(after) ? before.slice(0, -1) + after : before + after;
}

/** Makes a value the only entry of a map, as `card: Hello` is short for `card: { title: Hello }`. */
export function nestValue(text: string, pair: Pair, key: string): string {
  const old = pair.value as Node;
  const [from, to] = [startOf(old), endOf(text, old)];
  if (!isBlock(old)) {
    const written = text.slice(from, to);
    // Between braces, a comma would end a plain value.
    const safe = /^[["'{]|^[^,[\]{}\n]*$/.test(written) ? written : JSON.stringify(old.toJSON());
    return `${text.slice(0, from)}{ ${key}: ${safe} }${text.slice(to)}`;
  }
  const [indent, outer] = [indentAt(text, from), indentAt(text, startOf(pair))];
  const at = lineEnd(text, endOf(text, pair.key));
  const inner = indent.length > outer.length ? indent : outer + STEP;
  return `${text.slice(0, at)}\n${inner}${key}:${text.slice(at, to).replace(/\n(?=.)/g, `\n${STEP}`)}${text.slice(to)}`;
}
