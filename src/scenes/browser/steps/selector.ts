// Playwright has no public way to read a locator's selector. Should its private field go, steps still find their
// targets in the page's main frame, by Playwright's own rules.
import type { Frame, Locator } from '@playwright/test';

function readSelector(locator: Locator): string | undefined {
  const selector: unknown = Reflect.get(locator, '_selector');
  return typeof selector === 'string' ? selector : undefined;
}

/** The end of the selector that `within: TEXT` is written as. */
const WITHIN_TEXT = /\[role\], \[aria-label\]\):is\(.*?\):visible >> nth=-1/g;
const hasRole = (roles: string): string => `contains(" ${roles} ", concat(" ", @role, " "))`;
const IS_PART = hasRole('cell gridcell rowheader columnheader heading link button presentation none');
const IS_ROW = `self::tr or self::li or self::article or ${hasRole('row listitem treeitem article')}`;

/** `within: TEXT` stops at anything with a role, such as a grid's cell. Its second reading is the row around that. */
function widenToRow(selector: string): string {
  return selector.replace(WITHIN_TEXT, `$& >> xpath=self::*[${IS_PART}]/ancestor::*[${IS_ROW}][1]`);
}

/** The same question, asked of another frame or tab, in each way that it can be read; empty if that cannot be done. */
export function askOfFrame(locator: Locator, frame: Frame): Locator[] {
  const selector = readSelector(locator);
  if (selector !== undefined) return [...new Set([selector, widenToRow(selector)])].map((each) => frame.locator(each));
  return frame === locator.page().mainFrame() ? [locator] : [];
}

/** The same question, with each name matched whole and in its own letter case where that can be done. */
export function askExactly(locator: Locator, frame: Frame): Locator {
  const selector = readSelector(locator);
  return selector === undefined ? locator : frame.locator(selector.replace(/"i(?=\]| >> )/g, '"s'));
}
