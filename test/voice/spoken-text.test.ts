import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sayInEnglish } from '../../src/voice/spoken-text/english.js';
import { splitAtoms } from '../../src/voice/flite/text.js';
import { fliteSpeak } from '../../src/voice/flite/speak.js';
import { pronounce } from '../../src/voice/spoken-text/pronounce.js';

const say = (text: string) =>
  text
    .split(' ')
    .map((word, i, all) => sayInEnglish(word, { before: all[i - 1], after: all[i + 1] }))
    .join(' ');

it.each([
  ['($1,200),', '(one thousand two hundred dollars),'],
  ['$0.99 £1.01 5€', 'ninety nine cents one pound one penny five euros'],
  ['$2.5M or $3 million.', 'two point five million dollars or three million dollars.'],
  ['$9/user/mo', 'nine dollars per user per month'],
  ['99.9% 10x -3 #1 50+', 'ninety nine point nine percent ten times minus three number one fifty plus'],
  ['v2.1, 1.10.3', 'version two point one, one point ten point three'],
  ['2027-01-06', 'January sixth twenty twenty seven'],
  ['Jan. 21, 2005 or 22nd', 'January twenty first, two thousand five or twenty second'],
  ['1.5 s 5M 5m 500-1000', 'one point five seconds five million 5m five hundred to one thousand'],
  ['May 3 or 3 May', 'May third or third May'],
  ['9:05 3pm 10:00', "nine oh five three PM ten o'clock"],
  ['250ms 1 GB 5-10 30-day', 'two hundred fifty milliseconds one gigabyte five to ten thirty day'],
  ['1280×720 1080p', 'one thousand two hundred eighty by seven hundred twenty ten eighty P'],
  ['https://www.acme.io/get-started.', 'acme dot IO slash get dash started.'],
  ['jo@acme.com Node.js', 'jo at acme dot com Node dot JS'],
  ['e.g. this vs. that', 'for example this versus that'],
  ['I am a well-known API and/or U.S. app.', 'I am a well-known API and/or U.S. app.'],
])('says %j', (written, spoken) => expect(say(written)).toBe(spoken));

it.each([
  ['APIs', "eigh P I's"],
  ['HTML5', 'H T M L five'],
  ['NASA', 'nasa'],
  ['NOW', 'now'],
  ['Q&A', 'Q and eigh'],
  ['A', 'a'],
  ['a.', 'eigh'],
  ['getUserID', 'get user I D'],
  ['Zoë’s', "zoe's"],
  ['⌘K', 'command K'],
  ['日本', ''],
])('gives Flite %j as %j', (written, atoms) =>
  expect(
    splitAtoms(written)
      .map(({ text }) => text)
      .join(' '),
  ).toBe(atoms),
);

it('applies the dictionary to whole words and phrases, and keeps one entry for each word', () => {
  const words = '“SQL’s” nginx, it IT NoSQL New York City.'.split(' ').map((word) => ({ word, beatId: '1.1' }));
  const dictionary = { SQL: 'sequel', Nginx: 'engine $& x', IT: 'eye tee', 'new york city': 'N Y', 'new york': 'no' };
  expect(pronounce(words, dictionary)).toEqual(['“sequel’s”', 'engine $& x,', 'it', 'eye tee', 'NoSQL', 'N', 'Y', '.']);
});

const hostile = fc.string({
  unit: fc.constantFrom(...'0123456789$€.,:/-+%xvkAa@\'"é日🎉'.match(/./gu)!),
  minLength: 1,
  maxLength: 22,
});

it('reads any token without losing its way', () => {
  fc.assert(
    fc.property(hostile, (word) => {
      expect(sayInEnglish(word)).not.toMatch(/undefined|NaN/);
      for (const { text } of splitAtoms(word)) expect(text).toMatch(/^[A-Za-z][a-z']*$/);
    }),
    { numRuns: 3000 },
  );
});

it('times any words in order, inside the samples', () => {
  fc.assert(
    fc.property(fc.array(hostile, { minLength: 1, maxLength: 4 }), (text) => {
      const { words, samples } = fliteSpeak(text, { voice: 'kal16' });
      const times = [...words.flatMap(({ startMs, endMs }) => [startMs, endMs]), samples.length / 16];
      expect(words).toHaveLength(text.length);
      expect(times).toEqual(times.toSorted((a, b) => a - b));
    }),
    { numRuns: 12 },
  );
});
