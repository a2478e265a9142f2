import { expect, it } from 'vitest';
import { exampleValues, toFieldValue } from '../../../src/scenes/browser/steps/dates.js';

it.each([
  ['date', 'en-US', '10/31/2026', '2026-10-31'],
  ['date', 'en-US', '3/4/26', '2026-03-04'],
  ['date', 'en-GB', '3/4/26', '2026-04-03'],
  ['date', 'en-GB', 'October 3rd, 2026', '2026-10-03'],
  ['date', 'de-DE', '2026-10-31', '2026-10-31'],
  ['date', 'es-ES', 'martes, 3 de noviembre de 2026', '2026-11-03'],
  ['date', 'ja-JP', '２０２６年１０月３１日', '2026-10-31'],
  ['date', 'en-US', '31/10/2026', undefined],
  ['date', 'en-US', '2/30/2026', undefined],
  ['date', 'en-US', 'tomorrow', undefined],
  ['time', 'en-US', '9:30', '09:30'],
  ['time', 'en-US', '12 a.m.', '00:00'],
  ['time', 'fr-FR', '21h30', '21:30'],
  ['time', 'ja-JP', '午後9時30分', '21:30'],
  ['time', 'en-US', '13:00 pm', undefined],
  ['time', 'en-US', 'noon', undefined],
  ['month', 'en-US', 'Oct 2026', '2026-10'],
  ['month', 'de-DE', '10.2026', '2026-10'],
  ['week', 'en-US', 'Week 7, 2026', '2026-W07'],
  ['week', 'en-US', '2026-W44', '2026-W44'],
  ['datetime-local', 'en-US', 'Oct 31, 2026 at 9:30 PM', '2026-10-31T21:30'],
  ['datetime-local', 'en-US', '2026-10-31T09:30:15', '2026-10-31T09:30:15'],
])('a %s in %s: %s', (kind, locale, text, value) => {
  expect(toFieldValue(kind, text, locale)).toBe(value);
});

it.each('en-US en-GB de-DE fr-FR es-ES pt-BR sv-SE fi-FI ru-RU pl-PL ja-JP ko-KR zh-CN hi-IN ar-EG'.split(' '))(
  'reads what %s writes, and the examples in its errors',
  (locale) => {
    for (const dateStyle of ['short', 'medium', 'long'] as const) {
      for (let month = 0; month < 12; month++) {
        const date = new Date(Date.UTC(2027, month, 5));
        const text = date.toLocaleDateString(locale, { dateStyle, timeZone: 'UTC' });
        expect(toFieldValue('date', text, locale), text).toBe(date.toISOString().slice(0, 10));
      }
    }
    for (const kind of ['date', 'time', 'month', 'datetime-local']) {
      const examples = exampleValues(kind, locale).split(' or ');
      expect(toFieldValue(kind, examples[0], locale), examples[0]).toBe(examples.at(-1));
    }
  },
);
