import type { Caret } from '../in-page/caret.js';

export type Sides = Pick<Caret, 'before' | 'after'>;

/** Editors show us only part of a line that is longer than this. */
export const LONG_LINE = 400;

const lastLine = (text: string): string => text.slice(text.lastIndexOf('\n') + 1);

export const letters = (text: string): string =>
  text
    .normalize('NFKD')
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** Whether a field shows what was typed, allowing for its own case, punctuation, prefixes and padding. */
export function showsText(shown: string, typed: string): boolean {
  const toNumber = (text: string): number => Number.parseFloat(text.replace(/[^\d.-]/g, ''));
  if (/^[\s\d.,+-]+$/.test(typed) && toNumber(shown) === toNumber(typed)) return true;
  const wanted = Array.from(letters(typed));
  let found = 0;
  for (const letter of letters(shown)) if (letter === wanted[found]) found++;
  return found === wanted.length;
}

/** What should be around the caret after a key. Masks, lists and smart quotes are a field's own, and are left to it. */
export function expectAfterKey(was: Caret, key: string, now: Caret): Sides {
  const typed = was.before + key;
  if (now.kind === 'code') return { before: typed.length < LONG_LINE ? typed : now.before, after: was.after };
  const reindented =
    now.kind === 'lines' && /^[ \t]*[)\]}]$/.test(lastLine(typed)) && lastLine(now.before).trim() === key;
  if (!reindented && now.before !== typed) return now;
  const added = now.after.endsWith(was.after) ? now.after.slice(0, now.after.length - was.after.length) : '';
  const closed = /^[([{<>"'`*_$]$/.test(key) && /^([)\]}>"'`*_$]+|<\/[\w:.-]*>)$/.test(added);
  const typedOver = now.kind !== 'line' && /^[)\]}>"'`]$/.test(key) && was.after === key + now.after;
  return { before: typed, after: closed || typedOver ? was.after : now.after };
}

/** The same after Enter, unless that did something other than start a line, such as send a message. */
export function expectAfterBreak(was: Caret, indent: string, now: Caret): Sides {
  if (now.kind === 'code') return { before: now.before.trim() === '' ? indent : now.before, after: was.after };
  const line = lastLine(now.before);
  const broke = now.before.split('\n').length > was.before.split('\n').length;
  if (!broke || (now.kind === 'rich' && line.trim() !== '')) return now;
  const before = now.before.slice(0, now.before.length - line.length) + indent;
  return { before, after: now.kind === 'lines' ? was.after : now.after };
}
