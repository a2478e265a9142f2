// Date and time fields that a library draws as a row of spin buttons, as MUI and React Aria do.
import type { Locator } from '@playwright/test';
import { DemoflyError } from '../../../util/errors.js';
import type { StepContext } from './context.js';
import { exampleValues, toFieldValue } from './dates.js';
import { filmKey } from './typist.js';

type Unit = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'period';
type DateValue = Partial<Record<Unit, number>>;

interface DatePart {
  unit: Unit;
  locator: Locator;
}

/** Their labels are in the app's language, so each part is known by its largest value and its place. */
function nameUnits(largest: number[]): (Unit | undefined)[] {
  const minute = largest.indexOf(59);
  return largest.map((most, i) => {
    if (most === 59) return i === minute ? 'minute' : 'second';
    if (i === minute - 1) return 'hour';
    if (most >= 9999) return 'year';
    if (most >= 28 && most <= 31) return 'day';
    if (most === 12 && largest.some((other) => other >= 9999) && i === largest.indexOf(12)) return 'month';
    return minute > 0 && most <= 12 ? 'period' : undefined;
  });
}

/** Undefined unless the field is made of such parts. */
export async function findDateParts(field: Locator): Promise<DatePart[] | undefined> {
  const all = field.locator('[role=spinbutton]');
  const units = nameUnits(await all.evaluateAll((parts) => parts.map((part) => Number(part.ariaValueMax))));
  if (units.length < 2 || !units.every((unit) => unit !== undefined)) return undefined;
  return units.map((unit, i) => ({ unit, locator: all.nth(i) }));
}

function readValue(units: Unit[], text: string, locale: string, where: string): DateValue {
  const [hasDate, hasTime] = [units.includes('year'), units.includes('minute')];
  const kind = !hasDate ? 'time' : hasTime ? 'datetime-local' : units.includes('day') ? 'date' : 'month';
  const numbers = toFieldValue(kind, text.trim(), locale)?.match(/\d+/g)?.map(Number);
  if (!numbers)
    throw new DemoflyError(`${where} does not take "${text}".`, {
      fix: `Write it like ${exampleValues(kind, locale)}.`,
    });
  const [year, month, day] = hasDate ? numbers : [];
  const [hour = 0, minute, second] = numbers.slice(hasDate ? 3 : 0);
  const period = Math.floor(hour / 12);
  return { year, month, day, hour: units.includes('period') ? hour % 12 || 12 : hour, minute, second, period };
}

/** Types each part in the field's own order, and reads them all back. */
export async function typeDateParts(
  context: StepContext,
  parts: DatePart[],
  where: string,
  text: string,
): Promise<void> {
  const units = parts.map(({ unit }) => unit);
  const locale = await parts[0]!.locator.evaluate(() => navigator.language);
  const value = readValue(units, text, locale, where);
  await context.input.press();
  await context.capture.tick({ force: true });
  context.hit();
  for (const { unit, locator } of parts) {
    const number = value[unit] ?? 0;
    await locator.focus();
    for (const key of unit === 'period' ? 'ap'[number]! : String(number).padStart(unit === 'year' ? 4 : 2, '0')) {
      await context.input.send(() => locator.page().keyboard.type(key));
      await filmKey(context);
    }
  }
  const holds = async ({ unit, locator }: DatePart): Promise<boolean> => {
    const now = Number((await locator.getAttribute('aria-valuenow')) ?? NaN);
    const wanted = value[unit] ?? 0;
    // Libraries count the afternoon as 1 or as 12, and its hours from 1 or from 13.
    if (unit === 'period') return Math.sign(now) === wanted;
    return unit === 'hour' && units.includes('period') ? now % 12 === wanted % 12 : now === wanted;
  };
  const kept = async (): Promise<boolean> => (await Promise.all(parts.map(holds))).every(Boolean);
  if (!(await kept()) && !(await context.settling.waitFor(kept, 1000)))
    throw new DemoflyError(`${where} did not keep "${text}".`, { fix: 'Check that the app allows this value.' });
}
