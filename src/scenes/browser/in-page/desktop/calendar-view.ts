import type { InPage } from '../types.js';
import type { PickerControls } from './types.js';

/** The pickers of date, month, week and time fields. Their values have no time zone, so all is reckoned in UTC. */
export function installCalendarView(inPage: InPage): void {
  const make = inPage.element;
  const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
  const format = (ms: number, options: Intl.DateTimeFormatOptions): string =>
    new Intl.DateTimeFormat(navigator.language, { ...options, timeZone: 'UTC' }).format(ms);
  const count = (length: number): number[] => Array.from({ length }, (_, i) => i);
  const timeOfDay = (ms: number): number => ((ms % DAY) + DAY) % DAY;
  const now = (): number => Math.floor(Date.now() / MINUTE - new Date().getTimezoneOffset()) * MINUTE;

  /** A moment as the field would hold it, and whether its `min` and `max` allow that. */
  function asValue({ type, min, max }: HTMLInputElement, ms: number): { value: string; allowed: boolean } {
    const probe = Object.assign(document.createElement('input'), { type, min, max });
    if (type === 'datetime-local') probe.valueAsNumber = ms;
    else probe.valueAsDate = new Date(ms);
    return { value: probe.value, allowed: !probe.validity.rangeUnderflow && !probe.validity.rangeOverflow };
  }

  function firstWeekday(type: string): number {
    const locale = new Intl.Locale(navigator.language) as { getWeekInfo?: () => { firstDay: number } };
    return type === 'week' ? 1 : (locale.getWeekInfo?.().firstDay ?? 7) % 7;
  }

  function timeColumns(field: HTMLInputElement, at: number, { on, choose }: PickerControls): HTMLElement[] {
    const column = (labels: string[], unit: number): HTMLElement => {
      const current = Math.floor(timeOfDay(at) / unit) % labels.length;
      const cells = labels.map((label, i) =>
        on(make(i === current ? 'cell active' : 'cell', label), () =>
          choose(asValue(field, at + (i - current) * unit).value, true),
        ),
      );
      // As in Chrome, the current value comes first.
      return make('column', ...(labels.length > 2 ? [...cells.slice(current), ...cells.slice(0, current)] : cells));
    };
    const padded = (number: number): string => String(number).padStart(2, '0');
    const clock = new Intl.DateTimeFormat(navigator.language, { hour: 'numeric', timeZone: 'UTC' });
    const minutes = column(count(60).map(padded), MINUTE);
    if (!clock.resolvedOptions().hour12) return [column(count(24).map(padded), HOUR), minutes];
    const halves = [0, 12 * HOUR].map((ms) => clock.formatToParts(ms).find(({ type }) => type === 'dayPeriod')!.value);
    const hours = count(12).map((hour) => padded(hour || 12));
    return [column(hours, HOUR), minutes, column(halves, 12 * HOUR)];
  }

  inPage.calendarView = (field, controls) => {
    const { on, choose, turn, months, masked } = controls;
    const { type } = field;
    const held = masked ? NaN : type === 'datetime-local' ? field.valueAsNumber : Number(field.valueAsDate ?? NaN);
    const at = Number.isNaN(held) ? now() : held;
    if (type === 'time') return { kind: 'calendar', content: timeColumns(field, at, controls), cells: [], columns: 1 };

    const byMonth = type === 'month';
    const first = new Date(Date.UTC(new Date(at).getUTCFullYear(), new Date(at).getUTCMonth() + months));
    const time = timeOfDay(at);
    const today = now() - timeOfDay(now()) + time;
    const cell = (ms: number, label: string, outside: boolean): HTMLElement => {
      const { value, allowed } = asValue(field, ms);
      const element = make('cell', label);
      element.classList.toggle('active', value === asValue(field, at).value);
      element.classList.toggle('today', ms === today);
      element.classList.toggle('outside', outside);
      element.classList.toggle('off', !allowed);
      // Only the month's own days answer to their number, so that `click: "3"` has one meaning.
      if (outside) element.ariaLabel = format(ms, { dateStyle: 'long' });
      return allowed ? on(element, () => choose(value, type === 'datetime-local')) : element;
    };
    const start = first.getTime() - ((first.getUTCDay() - firstWeekday(type) + 7) % 7) * DAY + time;
    const cells = byMonth
      ? count(12)
          .map((month) => Date.UTC(first.getUTCFullYear(), month))
          .map((ms) => cell(ms, format(ms, { month: 'short' }), false))
      : count(42)
          .map((day) => new Date(start + day * DAY))
          .map((day) => cell(day.getTime(), String(day.getUTCDate()), day.getUTCMonth() !== first.getUTCMonth()));
    const weekdays = count(byMonth ? 0 : 7).map((day) =>
      make('cell note', format(start + day * DAY, { weekday: 'narrow' })),
    );
    const arrow = (name: 'Previous' | 'Next', by: number): HTMLElement =>
      Object.assign(
        on(make(`cell arrow ${name.toLowerCase()}`), () => turn(by * (byMonth ? 12 : 1))),
        { ariaLabel: `${name} ${byMonth ? 'year' : 'month'}` },
      );
    const title = format(first.getTime(), { year: 'numeric', month: byMonth ? undefined : 'long' });
    const unit = byMonth ? 'month' : type === 'week' ? 'week' : 'day';
    const present = new Intl.RelativeTimeFormat(navigator.language, { numeric: 'auto' }).format(0, unit);
    const toPresent = make('link', present[0]!.toUpperCase() + present.slice(1));
    const calendar = make(
      '',
      make('bar', make('title', title), arrow('Previous', -1), arrow('Next', 1)),
      make(byMonth ? 'grid months' : 'grid', ...weekdays, ...cells),
      make(
        'bar',
        make(''),
        on(toPresent, () => choose(asValue(field, today).value)),
      ),
    );
    const content = [calendar, ...(type === 'datetime-local' ? timeColumns(field, at, controls) : [])];
    return { kind: 'calendar', content, cells, columns: byMonth ? 4 : 7 };
  };
}
