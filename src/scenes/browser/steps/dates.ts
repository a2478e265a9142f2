/** Reads dates and times as people write them in a locale, into the forms that a browser's fields take. */

const SAMPLE = new Date(Date.UTC(2026, 9, 31, 21, 30));
const pad = (n: number, length = 2): string => String(n).padStart(length, '0');
const plain = (text: string): string => text.normalize('NFKC').toLowerCase().replace(/\p{P}/gu, '').trim();

const formatters = new Map<string, Intl.DateTimeFormat>();

/** Each is slow to make. */
function formatter(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  const key = JSON.stringify([locale, options]);
  if (!formatters.has(key))
    formatters.set(key, new Intl.DateTimeFormat(locale, { calendar: 'gregory', timeZone: 'UTC', ...options }));
  return formatters.get(key)!;
}

function partOfDate(locale: string, options: Intl.DateTimeFormatOptions, date: Date, type: string): string {
  const parts = formatter(locale, options).formatToParts(date);
  return plain(parts.find((part) => part.type === type)?.value ?? '');
}

/** The month that a word names or begins, from 1: in the locale's language, or else in English. */
function findMonth(words: string[], locale: string): number | undefined {
  for (const language of [locale, 'en']) {
    const names = Array.from({ length: 12 }, (_, i) =>
      ([{ month: 'long' }, { month: 'long', day: 'numeric' }, { month: 'short' }] as const).map((form) =>
        partOfDate(language, form, new Date(Date.UTC(2026, i, 1)), 'month'),
      ),
    );
    // The last word that fits, since a weekday comes first and may begin as a month does.
    for (const word of words.toReversed()) {
      const fits = names.filter((forms) =>
        forms.some((name) => name === word || (word.length > 2 && name.startsWith(word))),
      );
      if (fits.length === 1) return names.indexOf(fits[0]!) + 1;
    }
  }
  return undefined;
}

function readDate(text: string, locale: string, withDay: boolean): string | undefined {
  const numbers: string[] = text.match(/\d+/g) ?? [];
  const named = findMonth(text.match(/[\p{L}\p{M}]+/gu) ?? [], locale);
  const local = formatter(locale, {})
    .formatToParts(SAMPLE)
    .map(({ type }) => type as string);
  let order = (numbers[0]?.length === 4 ? ['year', 'month', 'day'] : local).filter(
    (part) => part === 'year' || (part === 'month' && !named) || (part === 'day' && withDay),
  );
  if (numbers.at(-1)?.length === 4) order = [...order.filter((part) => part !== 'year'), 'year'];
  if (numbers.length !== order.length) return undefined;
  const written = (part: string): string | undefined => numbers[order.indexOf(part)];
  const [short, month, day] = [Number(written('year')), named ?? Number(written('month')), Number(written('day') ?? 1)];
  if (![2, 4].includes(written('year')!.length)) return undefined;
  const year = written('year')!.length === 4 ? short : short + (short < 69 ? 2000 : 1900);
  const date = new Date(Date.UTC(year, month - 1, day));
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  return `${pad(year, 4)}-${pad(month)}${withDay ? `-${pad(day)}` : ''}`;
}

/** The locale's words for before and after noon, and the English ones. */
function dayPeriods(locale: string): [am: string[], pm: string[]] {
  const word = (hour: number): string =>
    partOfDate(locale, { hour: 'numeric', hour12: true }, new Date(Date.UTC(2026, 0, 1, hour)), 'dayPeriod');
  return [
    ['am', word(9).replace(/\s/g, '')],
    ['pm', word(21).replace(/\s/g, '')],
  ];
}

function readTime(text: string, locale: string): string | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  const [hour = NaN, minute = 0, second] = numbers.map(Number);
  const words = plain(text).replace(/\s/g, '');
  const [am, pm] = dayPeriods(locale).map((forms) => forms.some((form) => form !== '' && words.includes(form)));
  if (numbers.length > 3 || !(hour <= (am || pm ? 12 : 23)) || minute > 59 || (second ?? 0) > 59) return undefined;
  const hours = am || pm ? (hour % 12) + (pm ? 12 : 0) : hour;
  return `${pad(hours)}:${pad(minute)}${second ? `:${pad(second)}` : ''}`;
}

/** The time is at the end, so the first place at which both halves can be read divides them. */
function readDateAndTime(text: string, locale: string): string | undefined {
  const ends = [...text.matchAll(/\d+/g)].map(({ index, 0: digits }) => index + digits.length);
  for (const end of ends) {
    const [date, time] = [readDate(text.slice(0, end), locale, true), readTime(text.slice(end), locale)];
    if (date && time) return `${date}T${time}`;
  }
  return undefined;
}

function readWeek(text: string): string | undefined {
  const [week, year, ...more] = (text.match(/\d+/g) ?? []).sort((a, b) => a.length - b.length);
  return year?.length === 4 && more.length === 0 ? `${year}-W${pad(Number(week))}` : undefined;
}

interface DateKind {
  read: (text: string, locale: string) => string | undefined;
  /** How to write an example. */
  shown?: Intl.DateTimeFormatOptions;
  iso: string;
}

const KINDS: Record<string, DateKind> = {
  date: { read: (text, locale) => readDate(text, locale, true), shown: {}, iso: '2026-10-31' },
  month: {
    read: (text, locale) => readDate(text, locale, false),
    shown: { month: 'long', year: 'numeric' },
    iso: '2026-10',
  },
  time: { read: readTime, shown: { timeStyle: 'short' }, iso: '21:30' },
  'datetime-local': {
    read: readDateAndTime,
    shown: { dateStyle: 'short', timeStyle: 'short' },
    iso: '2026-10-31T21:30',
  },
  week: { read: readWeek, iso: '2026-W44' },
};

export function isDateField(kind: string): boolean {
  return Object.hasOwn(KINDS, kind);
}

/** The value for an `<input>` of this type. Undefined if the text is not one. */
export function toFieldValue(kind: string, text: string, locale: string): string | undefined {
  // Nothing, or fractions of a second, which only the field's own form has.
  if (text === '' || /^(\d{4}-\d\d-\d\dT)?\d\d:\d\d:\d\d\.\d+$/.test(text)) return text;
  const digits = Array.from({ length: 10 }, (_, n) => n.toLocaleString(locale));
  const latin = text
    .normalize('NFKC')
    .replace(/\p{Nd}/gu, (digit) => (digits.includes(digit) ? `${digits.indexOf(digit)}` : digit));
  return KINDS[kind]!.read(latin.toLowerCase(), locale);
}

/** The forms that such a field takes, for an error. */
export function exampleValues(kind: string, locale: string): string {
  const { shown, iso } = KINDS[kind]!;
  const local = shown && formatter(locale, shown).format(SAMPLE).replace(/\s/g, ' ');
  return local && local !== iso ? `${local} or ${iso}` : iso;
}
