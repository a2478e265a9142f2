import { findTargetFor } from '../actions/target-in-outline.js';
import type { Query } from '../actions/targets.js';
import { isInside, textLines, type Outline } from '../take/outline.js';
import { findRow } from './traits.js';

type Choice = string | Query;

/** The keys that name the element itself; a bare name has none. */
const form = (choice?: Choice): string =>
  typeof choice === 'object'
    ? ['name', 'label', 'placeholder', 'testId', 'text'].filter((key) => key in choice).join()
    : 'bare';

/**
 * The most readable target that finds this element and no other, never by its position among others. `like` is the one
 * that it replaces, whose form is kept where it can be.
 */
export function writeTarget(page: Outline, index: number, like?: Choice): Choice | undefined {
  const row = findRow(page, index);
  const rowTexts = textLines(page)
    .filter(({ element }) => row !== undefined && isInside(page, element, row) && !isInside(page, element, index))
    .slice(0, 3);
  const arrange = (all: Choice[]): Choice[] => {
    const choices = all.filter((choice) => typeof choice === 'string' || choice.nth === undefined);
    const alone = choices.filter((choice) => typeof choice === 'string' || !choice.within);
    const named = alone.filter((choice) => form(choice) !== '');
    const inRow = rowTexts.flatMap(({ text: within }) =>
      alone.flatMap((choice) => (typeof choice === 'string' ? [] : [{ ...choice, within }])),
    );
    // A role or a class that is unique today says less than the row that the control is in.
    return [...named.filter((choice) => form(choice) === form(like)), ...named, ...inRow, ...choices];
  };
  return findTargetFor(page, index, { width: 0, height: 0 }, false, arrange);
}
