import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sayInEnglish } from '../../src/voice/spoken-text/english.js';
import { splitAtoms } from '../../src/voice/flite/text.js';
import { fliteSpeak } from '../../src/voice/flite/speak.js';
import { pronounce } from '../../src/voice/spoken-text/pronounce.js';
import { writeOut } from '../../src/voice/spoken-text/write-out.js';

const say = (text: string, lang = 'en') => writeOut(text.split(' '), lang).filter(Boolean).join(' ');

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
  ['2048 MB for 1950 new users', 'two thousand forty eight megabytes for one thousand nine hundred fifty new users'],
  ['a 2048-bit key on port 2022', 'a two thousand forty eight bit key on port two thousand twenty two'],
  ['In 2024 teams grew, as in 1999.', 'In twenty twenty four teams grew, as in nineteen ninety nine.'],
  ['the 2025 results, 2019–2021', 'the twenty twenty five results, twenty nineteen to twenty twenty one'],
  ['Phase II, Part I, Tier IV and Henry VIII', 'Phase two, Part one, Tier four and Henry the eighth'],
  ['the part I like, an IV drip, Type X, MIX', 'the part I like, an IV drip, Type X, MIX'],
  ['order No. 5, Nº 6, No.7 or №8', 'order number five, number six, number seven or number eight'],
  ['I said no. 5 left.', 'I said no. five left.'],
  ['.NET, ASP.NET, C# and .env', 'dot net, ASP dot net, C sharp and dot env'],
  ['in 16:9 or 9:16, 3:1, at 9:16', 'in sixteen by nine or nine by sixteen, three to one, at nine sixteen'],
  ['€29,99 or 1,5 GB', 'twenty nine euros ninety nine cents or one point five gigabytes'],
  ['1.200,50€ 4,5% 1,2,3', 'one thousand two hundred euros fifty cents four point five percent 1,2,3'],
  ['12 500 € or 5 USD', 'twelve thousand five hundred euros or five dollars'],
  ['Call 1300 555 019.', 'Call one three zero zero five five five zero one nine.'],
  ['(555) 010-4477,', 'five five five zero one zero four four seven seven,'],
  ['+44 20 7946 0958', 'plus four four two zero seven nine four six zero nine five eight'],
  ['call 1 000 000 times', 'call one million times'],
  ['5m ago, 1d ago, every 2w, 1h30m', 'five minutes ago, one day ago, every two weeks, one hour thirty minutes'],
  ['5m users, 5m away, in 3d', 'five million users, five meters away, in 3d'],
  ['60fps at 3 GHz, 5 MB/s', 'sixty frames per second at three gigahertz, five megabytes per second'],
  ['2015-present, 2020-12', 'twenty fifteen to present, December twenty twenty'],
  ['1°C, 94 ℃, 5mm', 'one degree Celsius, ninety four degrees Celsius, five millimeters'],
  ['the 90s took 90s', 'the nineties took ninety seconds'],
])('says %j', (written, spoken) => expect(say(written)).toBe(spoken));

it.each([
  [
    'fr',
    '12 500 factures, 29,99 € et 4,5 %.',
    'douze mille cinq cents factures, vingt-neuf euros quatre-vingt-dix-neuf et quatre virgule cinq pour cent.',
  ],
  ['fr', 'le 06 12 34 56 78', 'le zéro six douze trente-quatre cinquante-six soixante-dix-huit'],
  ['fr', 'le 1er, v2.1, 2.5 et 14:30', 'le 1er, v2.1, 2.5 et 14:30'],
  ['de', '1.200 Belege für 1 € am 3. Mai 1999', 'eintausendzweihundert Belege für ein Euro am 3. Mai 1999'],
  ['es', '16 o 2,5', 'dieciséis o dos coma cinco'],
  ['es-MX', '2.5', 'dos punto cinco'],
  ['pt-BR', '17%', 'dezessete por cento'],
  ['ja', '40 件', '四十 件'],
  ['zh', '2026 年 40 张', '2026 年 四十 张'],
  ['tlh', '40', '40'],
])('says in %s %j', (lang, written, spoken) => expect(say(written, lang)).toBe(spoken));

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
      expect(say(word, 'fr')).not.toMatch(/undefined|NaN/);
      expect(sayInEnglish(word)).not.toMatch(/undefined|NaN/);
      for (const { text } of splitAtoms(word)) expect(text).toMatch(/^[A-Za-z][a-z']*$/);
    }),
    { numRuns: 2000 },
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
