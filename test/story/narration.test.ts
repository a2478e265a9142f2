import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseNarration } from '../../src/story/narration.js';
import { readNarration } from '../../src/story/read.js';
import { joinWords, wordsOf } from '../../src/story/words.js';
import { InputError } from '../../src/util/errors.js';
import { makeProject } from '../support/project.js';

const CLEAN = `# Narration: Tidy invoices

**Persona:** Polished Keynote

## Beat Map

| Scene | Emotional Beat | UI Summary | Velocity | Silence Target |
|---|---|---|---|---|
| 1 | Relief | The list | Fast | 30% |

## Scene 1: Month end ⭐ HERO [target: 12s]

> **Direction:** keep the <narration> short *(silence — 9s)*.

### Beat 1.1 — Hook [target: 5s]

<narration>[warmly] Forty invoices, one café. [pause: 0.5s] Start a batch.</narration>

### Beat 1.2–1.3 — Result

*(silence — 1.5s. The list empties.)*

## Scene 2

<narration>Done.</narration>
`;

const parse = (text: string) => parseNarration(text, 'narration.md');
const withoutPlaces = (value: unknown) =>
  JSON.parse(JSON.stringify(value, (key, inner) => (/^(line|file)$/.test(key) ? undefined : inner)));
const inScene = (text: string) => parse(`## Scene 1\n<narration>${text}</narration>`).scenes[0]!;

it('reads the documented format', () => {
  const speech = { kind: 'speech', directions: ['warmly'], line: 17 };
  expect(parse(CLEAN)).toMatchObject({
    title: 'Tidy invoices',
    persona: 'keynote',
    scenes: [
      {
        id: 'scene-1',
        title: 'Month end',
        line: 11,
        hero: true,
        targetMs: 12_000,
        velocity: 'fast',
        silenceTarget: 0.3,
        beats: [
          {
            id: '1.1',
            title: 'Hook',
            targetMs: 5000,
            parts: [
              { ...speech, text: 'Forty invoices, one café.' },
              { ms: 500 },
              { ...speech, text: 'Start a batch.' },
            ],
          },
          { id: '1.2-1.3', parts: [{ kind: 'silence', ms: 1500, line: 21 }] },
        ],
      },
      { id: 'scene-2', title: '', hero: false, beats: [{ id: '2.1' }] },
    ],
  });
});

const TYPED: [string | RegExp, string][] = [
  [/\n/g, '  \r\n'],
  [/[—–]/g, '-'],
  [/ — /g, ': '],
  ['Scene 1:', 'SCENE 01 --'],
  ['## Scene 2', '**Scene 2**'],
  ['## Scene 2', '##scene-2 ##'],
  ['## Scene 2', 'Scène 2\n-------'],
  ['Month end', '*Month* `end`'],
  ['⭐ HERO', '(hero)'],
  ['⭐ HERO', '⭐️'],
  ['[target: 12s]', '(Target: 0:12)'],
  [/<(\/?)narration>(?! short)/g, '< $1NARRATION >'],
  [/<(\/?)narration>(?! short)/g, '\n\n<$1Narration>\n'],
  ['[pause: 0.5s]', '[PAUSE 0,5 s]'],
  ['[pause: 0.5s]', '\\[pause - 500ms\\]'],
  ['[pause: 0.5s]', '**[pause: .5 seconds]**'],
  ['[pause: 0.5s]', '<break time="500ms"/>'],
  ['[warmly]', '*[Warmly]*'],
  ['*(silence — 1.5s. The list empties.)*', '_(Silence: 1,5 s, and the list (all of it) empties)_'],
  ['*(silence — 1.5s. The list empties.)*', '[pause: 1500 ms]'],
  ['The list empties', 'The list\nempties'],
  ['Forty invoices', '**Forty** [invoices](https://example.com/a_b)'],
  ['one café', '_one_\u00A0caf&eacute;'],
  ['a batch', 'a <!-- new\n## Scene 9 --> `batch`'],
  ['Start a', 'Start\n   a'],
  ['**Persona:** Polished Keynote', 'persona: KEYNOTE'],
  ['## Scene 2', '\u001B[1m## Scene 2\u001B[0m'],
  ['| Fast |', '| **fast** |'],
];

describe('as people type and save it', () => {
  it.each(TYPED)('%s as %j', (from, to) => {
    expect(CLEAN.replace(from, to)).not.toBe(CLEAN);
    expect(withoutPlaces(parse(CLEAN.replace(from, to)))).toEqual(withoutPlaces(parse(CLEAN)));
  });

  it('in UTF-16 and Windows-1252', () => {
    const text = CLEAN.replace('⭐ ', '').replace(/[—–]/g, '-');
    const project = makeProject({ wide: Buffer.from(`\uFEFF${text}`, 'utf16le'), narrow: Buffer.from(text, 'latin1') });
    onTestFinished(project.remove);
    for (const file of ['wide', 'narrow'])
      expect(readNarration(project.path(file)).scenes).toEqual(parse(CLEAN).scenes);
  });

  it.each([
    'Use ${HOME}, a ` and <b>tags</b> --> here.',
    'Take 2*3*4 of snake_case_name and items[0].',
    '“It’s (a pause) fine”',
  ])('keeps %j as text', (text) => expect(joinWords(wordsOf(inScene(text)))).toBe(text));

  it('keeps line numbers inside narration', () => {
    const { parts } = inScene('\n**One\ntwo.**\n\n- [slower] Three\n- [pause: 1s]').beats[0]!;
    expect(parts.map(({ line }) => line)).toEqual([3, 6, 7]);
  });
});

it.each([
  ['', 1, 'no scene'],
  ['## Scene 1\n## scene 01', 2, 'Duplicate scene'],
  ['## Scene 1\n<narration>Hi\n## Scene 2\n<narration>Yo</narration>', 2, 'Unclosed <narration>'],
  ['## Scene 1\n<narration>Hi<narration>', 2, 'Unclosed <narration>'],
  ['## Scene 1\n\nHi</narration>', 3, 'no opening tag'],
  ['## Scene 1\n<naration>Hi</naration>', 2, 'Unknown tag'],
  ['## Scene 1\n# Part two\n<narration>Hi</narration>', 3, 'not inside a scene'],
  ['## Scene 1\n## Sceen 2', 2, 'mistyped'],
  ['## Scene 1.5', 1, 'whole scene number'],
  ['## Scene 1 [target: soon]', 1, 'target'],
  ['Persona: keynot\n## Scene 1', 1, 'not a persona'],
  ['|Scene|Velocity|\n|1|Fats|\n## Scene 1', 2, 'not a velocity'],
  ['## Scene 1\n*(silence)*', 2, 'how long'],
  ...[
    ['[pause: 2]', 'no unit'],
    ['[pause]', 'how long'],
    ['[pause: 1,500 ms]', 'could mean'],
    ['[pause: 1-2s]', 'more than one length'],
    ['[pause: 1m 30s]', 'more than one length'],
    ['[pause: -1s]', 'negative'],
    ['[pause: 11 min]', 'limit'],
    ['[puase: 1s]', 'Unknown tag'],
    ['[pause: 1s and on', 'never closed'],
    ['[at: the end]', 'No word follows'],
  ].map(([tag, message]) => [`## Scene 1\n<narration>Hi\n${tag}</narration>`, 3, message!] as const),
])('refuses %j', (text, line, message) => {
  const expected = {
    exitCode: 2,
    at: { file: 'narration.md', line },
    message: expect.stringContaining(message),
    fix: expect.any(String),
  };
  expect(() => parse(text)).toThrow(expect.objectContaining(expected));
});

it('refuses more scenes than the limit', () => {
  expect(() => parse(Array.from({ length: 501 }, (_, i) => `## Scene ${i}`).join('\n'))).toThrow(
    'more than 500 scenes',
  );
});

it('gives a story or a placed error for any damage', () => {
  const junk = fc.oneof(
    fc.constantFrom(
      ...'<narration> </narration> [ ] [pause: [at:x] *( )* ** ` <!-- --> | \\ ## 日本 \uE011 &#xE011; \n \n\n'.split(
        ' ',
      ),
    ),
    fc.string({ unit: 'binary', maxLength: 4 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(CLEAN.length), fc.nat(8), junk), { maxLength: 6 });
  fc.assert(
    fc.property(edits, (list) => {
      const text = list.reduce((all, [at, length, put]) => all.slice(0, at) + put + all.slice(at + length), CLEAN);
      let scenes;
      try {
        scenes = parse(text).scenes;
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect((error as InputError).at!.line).toBeLessThanOrEqual(text.split(/[\r\n\u2028\u2029]/).length);
        return;
      }
      for (const { word } of scenes.flatMap(wordsOf))
        expect(word).toMatch(/^[^\s\uE010-\uE012]+( [^\s\uE010-\uE012]+)*$/);
    }),
    { numRuns: 1500 },
  );
});
