import fc from 'fast-check';
import iconv from 'iconv-lite';
import { afterAll, describe, expect, it } from 'vitest';
import { formatTarget } from '../../src/actions/targets.js';
import { loadBuild } from '../../src/pipeline/build.js';
import { demoName, openDemo } from '../../src/project/demo.js';
import { readSpec } from '../../src/scenes/browser/spec/reader.js';
import { writeSpec } from '../../src/scenes/browser/spec/writer.js';
import { readActions } from '../../src/scenes/read.js';
import { InputError } from '../../src/util/errors.js';
import { expandVariables } from '../../src/util/secrets.js';
import { parseYaml } from '../../src/util/yaml.js';
import { makeProject } from '../support/project.js';

const SETTINGS = 'url: http://localhost:3000\nviewport: 1280x720\nleadIn: 500\npersona: hype\nvoice: { speed: 1.5 }\n';
const STORY = '## Scene 1\n<narration>Start a batch, then give it a name.</narration>\n';
const ACTIONS = `scene-1:
  start: /
  steps:
    - click: { role: button, name: "Café, now" }
      at: start a batch
    - type: { testId: name }
      text: 007
    - watch: 1.5s
    - press: Enter
`;

const project = makeProject();
afterAll(project.remove);

function load(files: Partial<Record<'demo.yaml' | 'narration.md' | 'actions.yaml', string | Buffer>> = {}) {
  for (const [name, content] of Object.entries({
    'demo.yaml': SETTINGS,
    'narration.md': STORY,
    'actions.yaml': ACTIONS,
    ...files,
  }))
    project.write(`demos/d/${name}`, content);
  const demo = openDemo('d', { cwd: project.root });
  return {
    settings: demo.settings,
    steps: loadBuild(demo)
      .actions()
      .scenes.flatMap((scene) => scene.steps.map(({ step }) => step)),
  };
}

function refusal(files: Parameters<typeof load>[0]) {
  try {
    load(files);
  } catch (error) {
    if (error instanceof InputError)
      return `${error.at?.file.split('/').at(-1)}:${error.at?.line} ${error.message} ${error.fix}`;
    throw error;
  }
  return 'accepted';
}

describe('files as people save and type them', () => {
  const forms: Record<string, (text: string) => string | Buffer> = {
    'a byte-order mark': (text) => `\uFEFF${text}`,
    'UTF-16': (text) => iconv.encode(text, 'utf-16le', { addBOM: true }),
    'UTF-16 with no mark': (text) => iconv.encode(text, 'utf-16be'),
    'Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    'decomposed accents': (text) => text.normalize('NFD'),
    'capital letters in keys': (text) => text.replace(/\b[a-z]\w*(?=: |:\n)/gi, (key) => key.toUpperCase()),
    'curly quotes': (text) => text.replace(/"(.*?)"/g, '“$1”'),
    'no-break spaces': (text) => text.replace(/^ +/gm, (indent) => '\u00A0'.repeat(indent.length)),
    'decimal commas and units': (text) =>
      text
        .replace('1.5s', '1,5 s')
        .replace('500', '0,5 s')
        .replace('speed: 1.5', "speed: '1,5'")
        .replace('x720', '×720'),
    milliseconds: (text) => text.replace('1.5s', '1500ms').replace('500\n', '500ms\n'),
    'Scene 1': (text) => text.replace('scene-1', 'Scene 1').replace('hype', 'Hype Marketing'),
    'a bare number': (text) => text.replace('scene-1', '1'),
  };
  it.each(Object.keys(forms))('%s', (name) => {
    const clean = load();
    expect(clean.steps).toMatchObject([
      { click: [{ name: 'Café, now' }] },
      { text: '007' },
      { watch: 1500 },
      { press: 'Enter' },
    ]);
    expect(load({ 'demo.yaml': forms[name]!(SETTINGS), 'actions.yaml': forms[name]!(ACTIONS) })).toEqual(clean);
  });
});

describe('mistakes give the line, the cause and a fix', () => {
  const edited = (from: string, to: string) => ({ 'actions.yaml': ACTIONS.replace(from, to) });
  it.each([
    [edited('click:', 'clik:'), /actions.yaml:4 Unknown step "clik". Did you mean "click"/],
    [edited('text:', 'txet:'), /actions.yaml:7 Unknown key "txet". Did you mean "text"/],
    [edited('name: "', 'nmae: "'), /actions.yaml:4 Unknown key "nmae". Did you mean "name"/],
    [edited('steps', 'step'), /actions.yaml:3 .*Did you mean "steps"/],
    [edited('a batch', 'a bacth'), /actions.yaml:5 .*Did you mean "Start a batch"/],
    [edited('Enter', 'Entr'), /actions.yaml:9 Unknown key "Entr". Did you mean "Enter"/],
    [edited('      text: 007\n', ''), /actions.yaml:6 "text" is missing/],
    [edited('1.5s', '2'), /actions.yaml:8 .*has no unit; write 2s or 2ms/],
    [edited('1.5s', '1,500 s'), /actions.yaml:8 .*could mean 1500 or 1.500/],
    [edited('1.5s', '3 min\n      at: start a batch'), /actions.yaml:9 .*not after the previous/],
    [edited('watch: 1.5s', 'wait: 2s'), /actions.yaml:8 .*use `watch`/],
    [edited('  start', '\tstart'), /actions.yaml:\d .*Indent with spaces/],
    [{ 'actions.yaml': `${ACTIONS}Scene 1: {}\n` }, /actions.yaml:10 Duplicate scene/],
    [{ 'actions.yaml': `${ACTIONS}scene-2: {}\n` }, /actions.yaml:10 scene-2 is here but not in narration.md/],
    [{ 'narration.md': `${STORY}## Scene 2\n` }, /narration.md:3 scene-2 is here but not in actions.yaml/],
    [
      { 'actions.yaml': iconv.encode(ACTIONS.replace('Café', 'Привет'), 'windows-1251') },
      /actions.yaml:4 .*Save it as UTF-8/,
    ],
    [{ 'demo.yaml': `${SETTINGS}lok: plain\n` }, /demo.yaml:6 Unknown key "lok". Did you mean "look"/],
    [{ 'demo.yaml': `${SETTINGS}renderer: remoton\n` }, /demo.yaml:6 .*Did you mean "remotion"/],
    [
      { 'demo.yaml': `${SETTINGS}video: { fps: \${NOT_SET_ANYWHERE} }\n` },
      /demo.yaml:6 The environment variable NOT_SET_ANYWHERE is not set/,
    ],
    [{ 'actions.yaml': `# ${'x'.repeat(1_000_000)}` }, /the limit is 1000000/],
    [{ 'actions.yaml': Array.from({ length: 501 }, (_, i) => `scene-${i + 1}: {}\n`).join('') }, /the limit is 500/],
    [
      {
        'actions.yaml': Array.from(
          { length: 9 },
          (_, i) => `x-${i}: &a${i} [${i ? `*a${i - 1}, `.repeat(9) : ''}0]\n`,
        ).join(''),
      },
      /at most 100 aliases/,
    ],
  ])('%#', (files, expected) => expect(refusal(files)).toMatch(expected));
});

describe('any input', () => {
  const awkward = fc.string({
    unit: fc.oneof(
      fc.constantFrom("'", '"', '`', '\\', '$', '{', '}', '${', '*/', '-->', '\n', '\u2028', '</script>'),
      fc.string({ unit: 'grapheme', maxLength: 2 }),
    ),
    minLength: 1,
  });
  const read = (text: string) => readActions(parseYaml(text, 'actions.yaml'));

  it('is read or refused, never a crash', () => {
    const splice = fc.tuple(
      fc.nat(ACTIONS.length),
      fc.nat(12),
      fc.oneof(awkward, fc.constantFrom(': ', '- ', '[', '&a ', '*a', '? ', '!!', '__proto__: 1', 'null', '\n  ')),
    );
    fc.assert(
      fc.property(fc.array(splice, { maxLength: 3 }), (splices) => {
        const text = splices.reduce(
          (all, [at, length, insert]) => all.slice(0, at) + insert + all.slice(at + length),
          ACTIONS,
        );
        expect(refusal({ 'actions.yaml': text })).toMatch(/^(accepted|\w+\.\w+:)/);
      }),
    );
  });

  it('stays text in a spec', async () => {
    await fc.assert(
      fc.asyncProperty(
        awkward.filter((text) => text.trim() !== '' && !/\$\{\w+\}/.test(text)),
        async (text) => {
          const spec = writeSpec(
            read(JSON.stringify({ 'scene-1': { steps: [{ type: { label: text }, text, at: text }] } })),
          );
          const got: unknown[] = [];
          const fixtures = {
            page: { getByLabel: (label: string) => label },
            demo: { scene() {}, type: (...args: unknown[]) => got.push(...args) },
          };
          const test = Object.assign((_: string, body: (given: object) => unknown) => body(fixtures), {
            beforeEach() {},
          });
          // oxlint-disable-next-line no-implied-eval -- running the spec is the proof
          await new Function('test', spec.replace(/^import .*$/gm, '').replace(/^test\(/m, 'return test('))(test);
          expect(got).toEqual([text, text, { at: text }]);
          expect(readSpec(spec, 'spec.ts').calls[0]!.literal.at).toBe(text);
        },
      ),
    );
  });

  it('makes a target that can be pasted back', () => {
    fc.assert(
      fc.property(
        awkward.filter((name) => name.trim() !== ''),
        (name) => {
          const { step } = read(
            `scene-1:\n  steps:\n    - click: ${formatTarget({ role: 'button', name, nth: 1 })}`,
          )[0]!.steps[0]!;
          expect(step.verb === 'click' && expandVariables((step.click[0] as { name: string }).name)).toBe(name);
        },
      ),
    );
  });

  it('gives a name that stays inside the demos folder', () => {
    expect(['My Demo', 'tidyInvoices', 'Démo été 2'].map(demoName)).toEqual(['my-demo', 'tidy-invoices', 'démo-été-2']);
    for (const name of ['../x', '/etc', 'a\\b', '..', '']) expect(() => demoName(name)).toThrow(InputError);
  });
});

describe("a spec's fingerprint", () => {
  const fingerprint = (call: string) =>
    readSpec(`test('t', async ({ demo }) => { await demo.scene('scene-1'); ${call} });`, 'spec.ts').fingerprint();

  it('ignores layout, comments, phrases and looks', () => {
    const calls = [
      "await demo.highlight('A');",
      'await demo.highlight("A", { at: `x`, hold: 5 }) // why\n',
      "await demo.highlight(\n'A',\n{ at: { fr: 'y' }, },\n);",
    ];
    expect(new Set(calls.map(fingerprint)).size).toBe(1);
  });

  it('notices anything that could change the take', () => {
    const calls = [
      "await demo.click('A');",
      "await demo.click('B');",
      "await demo.click('A', { dialog: 'dismiss' });",
      "await demo.click('A', { at: phrase });",
    ];
    expect(new Set(calls.map(fingerprint)).size).toBe(4);
  });
});
