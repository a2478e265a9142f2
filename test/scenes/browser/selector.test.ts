import { expect, test } from 'vitest';
import { askExactly, askOfFrame } from '../../../src/scenes/browser/steps/selector.js';

test("a locator without Playwright's private selector is used as it is, in its own frame only", () => {
  const [main, other] = [{}, {}];
  const locator = { page: () => ({ mainFrame: () => main }) };
  expect([askOfFrame(locator, main), askOfFrame(locator, other)]).toEqual([[locator], []]);
  expect(askExactly(locator, main)).toBe(locator);
});
