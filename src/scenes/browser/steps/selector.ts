// Playwright has no public way to read a locator's selector. Should its private field go, steps still find their
// targets in the page's main frame, by Playwright's own rules.
import type { Frame, Locator } from '@playwright/test';

function readSelector(locator: Locator): string | undefined {
  const selector: unknown = Reflect.get(locator, '_selector');
  return typeof selector === 'string' ? selector : undefined;
}

/** The same question, asked of another frame or tab; empty if that cannot be done. */
export function askOfFrame(locator: Locator, frame: Frame): Locator[] {
  const selector = readSelector(locator);
  if (selector !== undefined) return [frame.locator(selector)];
  return frame === locator.page().mainFrame() ? [locator] : [];
}

/** The same question, with each name matched whole and in its own letter case where that can be done. */
export function askExactly(locator: Locator, frame: Frame): Locator {
  const selector = readSelector(locator);
  return selector === undefined ? locator : frame.locator(selector.replace(/"i(?=\]| >> )/g, '"s'));
}
