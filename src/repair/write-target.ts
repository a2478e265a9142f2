import { findInOutline } from '../actions/find-in-outline.js';
import type { Query } from '../actions/targets.js';
import { MASKED_TEXT, elementText, isInside, textLines, type Outline } from '../take/outline.js';
import { variablesIn } from '../util/secrets.js';
import { findRow, isHandWritten, roleFamily } from './traits.js';

const ANY_SIZE = { width: 0, height: 0 };

/** Ways to name an element by itself, the most readable first. None goes by its position among others. */
function listWays(page: Outline, index: number): (string | Query)[] {
  const { tag, role, name, label, placeholder, testId, id, classes = [] } = page.elements[index]!;
  const text = roleFamily(role) === 'field' ? '' : elementText(page, index);
  const ways: (string | Query | false | undefined)[] = [
    name || (text.length <= 80 && text),
    role && name && { role, name },
    label && { label },
    placeholder && { placeholder },
    text && text.length <= 80 && { text },
    testId && { testId },
    isHandWritten(id) && { css: `#${id}` },
    role && { role },
    ...classes.filter(isHandWritten).map((each) => ({ css: `${tag}.${each}` })),
  ];
  return ways.filter((way): way is string | Query => Boolean(way));
}

/** What could stand in `within`: the words of the element's row, and then the named regions around it. */
function listScopes(page: Outline, index: number): (string | Query)[] {
  const row = findRow(page, index);
  const inRow = textLines(page).filter(
    ({ element }) => row !== undefined && isInside(page, element, row) && !isInside(page, element, index),
  );
  const around = page.elements.filter(
    ({ role, region }, each) => role && region && each !== index && isInside(page, index, each),
  );
  return [
    ...inRow.slice(0, 3).map(({ text }) => text),
    ...around.toReversed().map(({ role, name, region }) => (name && region !== 'row' ? { role, name } : { role })),
  ];
}

/** The most readable target that finds this element and no other. `like` is the one that it replaces, whose form is kept. */
export function writeTarget(page: Outline, index: number, like?: string | Query): string | Query | undefined {
  const form = (way?: string | Query): string =>
    typeof way === 'object'
      ? Object.keys(way)
          .filter((key) => !/within|nth|frame|css/.test(key))
          .sort()
          .join()
      : 'name';
  const ways = listWays(page, index);
  const ordered = [...ways.filter((way) => form(way) !== '' && form(way) === form(like)), ...ways];
  const scoped = listScopes(page, index).flatMap((within) =>
    ordered.flatMap((way) => (typeof way === 'string' ? [] : [{ ...way, within }])),
  );
  // A bare role that is unique today, or a class, says less than the row that the control is in.
  const isWeak = (way: string | Query): boolean =>
    typeof way === 'object' && (form(way) === 'role' || way.css?.includes('.') === true);
  const inRow = scoped.filter(({ within }) => typeof within === 'string');
  return [...ordered.filter((way) => !isWeak(way)), ...inRow, ...ordered.filter(isWeak), ...scoped].find((way) => {
    if (JSON.stringify(way).includes(MASKED_TEXT) || variablesIn(way).length > 0) return false;
    const found = findInOutline(page, [way], ANY_SIZE);
    return 'index' in found && found.index === index;
  });
}
