import { expect, it } from 'vitest';
import { parseProposal } from '../../src/draft/proposal.js';
import { parseNarration } from '../../src/story/narration.js';
import { joinWords, wordsOf } from '../../src/story/words.js';

const parse = (text: string) => parseNarration(text, 'narration.md');
const told = (text: string) => parse(text).scenes.map((scene) => `${scene.id}: ${joinWords(wordsOf(scene))}`);
const warnings = (text: string) => parse(text).warnings?.map(({ at, cause }) => `${at!.line} ${cause}`) ?? [];
const inScene = (text: string) => `## Scene 1\n<narration>${text}</narration>\n`;

it.each([
  ['It costs ~~ten\nor~~ five <del>big</del> n\u0336o\u0336 dollars.', 'It costs five dollars.'],
  ['Fast[^1], safe.² Cheap† and new.[3]\n\n[^1]: In our tests.', 'Fast, safe. Cheap and new.'],
  ['Fast[[1]](#_ftn1) and safe<sup>2</sup>, on the 1<sup>st</sup>.', 'Fast and safe, on the 1st.'],
  ['\uF0B7\tOne\n·   Two\no\tThree\n▪Four\n\\- Five\n2\\. Six', 'One Two Three Four Five Six'],
  ['See [our guide][1] on 2<sup>64</sup>.', 'See our guide on 2^64.'],
  ['1. One\n2. Two', 'One Two'],
  ['[Save]{.underline} it. ![][image1]', 'Save it.'],
  ['40 m² is x², ~5 to ~6, and `a~~b~~`.', '40 m² is x², ~5 to ~6, and a~~b~~.'],
  ['[Warmly] Hi, [slowly] you. [like a pirate] Press \\[Enter\\] or items[0].', 'Hi, you. Press [Enter] or items[0].'],
])('reads %j', (written, words) => {
  expect(told(inScene(written))).toEqual([`scene-1: ${words}`]);
  expect(warnings(inScene(written))).toEqual([]);
});

it('keeps lines and sentences whole around what it drops', () => {
  const { parts } = parse(inScene('One ~~two\nthree\nfour~~ five\n[pause: 1s]')).scenes[0]!.beats[0]!;
  expect(parts).toMatchObject([{ text: 'One five' }, { ms: 1000, line: 5 }]);
});

it('speaks the name of a button in brackets, and warns of other doubtful brackets', () => {
  const text = inScene('Click [Save] and press [Ctrl]+[S].\n[Company] helps [name] today [2].');
  expect(told(text)).toEqual(['scene-1: Click Save and press Ctrl+S. helps today [2].']);
  expect(warnings(text).join('\n')).toMatch(/^2 \[Save\].* is spoken[^]*3 \[Company\].*neither[^]*\[name\][^]*\[2\]/);
});

it.each(['Scene 2: End', 'SCENE 2', '**Scene 2:** End', '2. Scene 2 – End', '_Scene 2_ (10 s)'])(
  'takes the plain line %j for a heading',
  (line) => {
    const rest = `\n<narration>One.</narration>\n\n${line}\n\n<narration>Two.</narration>`;
    for (const first of ['## Scene 1', 'Scene 1: Start', 'Scene 1: Start\nScene 2: End\n\nScene 1: Start'])
      expect(told(first + rest)).toEqual(['scene-1: One.', 'scene-2: Two.']);
  },
);

it("takes a plain heading in a proposal too, and one in a terminal's colours", () => {
  const { scenes } = parseProposal(
    '\u001B[1m### Scene 1: A\u001B[0m\nSays: One.\n\nScene 2: B\nSays: Two.',
    'proposal.md',
  );
  expect(scenes.map(({ says }) => says)).toEqual(['One.', 'Two.']);
});

it.each([
  ['## Scene 1\n\nWelcome to Acme.', 3, 'not inside <narration>'],
  ['## Welcome\n- Welcome to Acme', 2, 'not inside <narration>'],
  ['Scene 1: Hi\n> “Welcome to Acme.”', 2, 'not inside <narration>'],
  [`${inScene('Hi.')}## Scene 2\n**Narration:** Thanks.`, 4, '"Thanks." is not inside'],
  [inScene('Hi.\n\nScene 2: End\nBye.'), 4, 'not a heading'],
])('stops for %j', (text, line, cause) => {
  const expected = { at: { file: 'narration.md', line }, message: expect.stringContaining(cause) };
  expect(() => parse(text)).toThrow(expect.objectContaining(expected));
});

it.each([
  [`${inScene('Hi.')}## Scene 2\nThanks for watching.`, /^4 .*not spoken/],
  ['## Scene 1\n<narration>Hi.</narration> And welcome.', /^2 "And welcome."/],
  ['## Scene 1\nThe list fills.\n*(silence — 2s)*', /^2 .*not spoken/],
  [`${inScene('Hi.')}Scene two:\n<narration>Bye.</narration>`, /^3 .*still scene-1/],
])('warns of %j', (text, expected) => expect(warnings(text).join()).toMatch(expected));

it.each([
  `${inScene('Hi.')}Remember to seed the data.\nScene 2 needs work.`,
  `Scene 1: an outline\nScene 7: cut\n${inScene('Hi.')}`,
  '## Scene 1\n> A note.\n**Shows:** the list\n_The list fills._\n*(silence — 2s. It\nempties.)*\n---',
])('leaves the notes in %j alone', (text) => {
  expect(parse(text).scenes).toHaveLength(1);
  expect(warnings(text)).toEqual([]);
});
