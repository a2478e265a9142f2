import { expect, it } from 'vitest';
import { compareTexts } from '../../src/check/text.js';

const lines = (text: string) =>
  text.split('|').map((each, i) => ({ text: each, box: { x: 0, y: i * 20, width: 100, height: 20 } }));
const changes = (before: string, after: string, ignore = [], heightPx = 1000) =>
  compareTexts(lines(before), lines(after), ignore, heightPx).map((change) => `${change.before} > ${change.after}`);

it.each([
  ['Inbox|Send|Cancel', 'Inbox|Submit|Cancel', ['Send > Submit']],
  ['Inbox|Send invoice', 'Inbox|Submit invoice', ['Send invoice > Submit invoice']],
  ['Inbox|Send|Cancel', 'Inbox|Submit|Close', ['Send > Submit', 'Cancel > Close']],
  ['Inbox|Send|Cancel', 'Inbox|Send now|Cancel', ['Send > Send now']],
  ['Inbox|Send|Cancel', 'Inbox|Cancel', ['Send > ']],
  ['Inbox|Cancel', 'Inbox|Beta|Cancel', [' > Beta']],
  ['A line that|wraps here', 'A line|that wraps here', []],
])('%s, and then %s', (before, after, expected) => {
  expect(changes(before, after)).toEqual(expected);
});

it('leaves out ignored parts, and a line that has slipped over the bottom edge', () => {
  expect(changes('10:41|Inbox', '10:42|Inbox', [{ x: 0, y: 0, width: 50, height: 10 }] as never)).toEqual([]);
  expect(changes('Inbox|Last row', 'Inbox', [], 40)).toEqual([]);
});
