import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { afterEach, describe, expect, it } from 'vitest';
import { resolveAnchors } from '../../src/actions/anchors.js';
import { loadBuild } from '../../src/pipeline/build.js';
import { withPhrase } from '../../src/preview/edits/anchors.js';
import { choosePhrases } from '../../src/preview/edits/phrases.js';
import { planEdit } from '../../src/preview/edits/plan.js';
import { planVoice } from '../../src/preview/edits/settings.js';
import { save, takeBack } from '../../src/preview/edits/source-file.js';
import { openDemo } from '../../src/project/demo.js';
import { SHOP } from '../agent/shop.js';
import { makeProject } from '../support/project.js';

const [NARRATION, ACTIONS, FRENCH] = ['narration.md', 'actions.yaml', 'narration.fr.md'].map(
  (name) => `demos/shop/${name}`,
);
let project;
afterEach(() => project?.remove());

function open(files = {}, lang?) {
  project = makeProject({ ...SHOP, ...files });
  const demo = () => openDemo('shop', { cwd: project.root, lang });
  const edit = (order) => save(planEdit(loadBuild(demo()), { sceneId: 'scene-1', ...order }).changes);
  return {
    demo,
    reword: (text, line = 0) => edit({ kind: 'reword', line, text }),
    move: (word, action = 0) => edit({ kind: 'move', action, word }),
  };
}

const OLD_LINE = 'The shelf is empty, so order some more for the weekend.';

describe('rewording', () => {
  it.each([
    ['CRLF and a BOM', (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
    ['mixed line ends', (text) => Buffer.from(text.replace(/(?<=>)\n/g, '\r\n'))],
    ['UTF-16', (text) => iconv.encode(text.replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true })],
    ['Windows-1252', (text) => iconv.encode(text.replace('⭐', 'é'), 'windows-1252')],
    ['decomposed accents', (text) => Buffer.from(text.replace('Friday', 'Cafe\u0301'))],
  ])('changes only the line, in a file with %s', (_, encode) => {
    const line = 'Café closed? Then order some more for $5 & $&.';
    open({ [NARRATION]: encode(SHOP[NARRATION]) }).reword(line);
    expect(readFileSync(project.path(NARRATION))).toEqual(encode(SHOP[NARRATION].replace(OLD_LINE, () => line)));
    expect(project.read(ACTIONS)).toBe(SHOP[ACTIONS]);
  });

  it('finds the spoken line among comments and mentions of the tag', () => {
    const decoys = '<!-- <narration>Old.</narration> -->\n\nUse `<narration>` and `</narration>` here.\n\n';
    const text = SHOP[NARRATION].replace(
      '<narration>The',
      `${decoys}<narration>\n  First. <!-- keep -->\n</narration> <NARRATION>The`,
    );
    open({ [NARRATION]: text }).reword('Go, order some more.', 1);
    expect(project.read(NARRATION)).toBe(text.replace(OLD_LINE, 'Go, order some more.'));
  });

  it('takes a step, and its mark in translations, along to the words that replace its phrase', () => {
    const french = '## Scene 1\n<narration>Vide. [at: order some more] Commandez.</narration>\n## Scene 2\n';
    const saved = open({ [FRENCH]: french }).reword('The shelf is empty, so buy another box for the weekend.');
    expect(project.read(ACTIONS)).toBe(SHOP[ACTIONS].replace('order some more', 'buy another box'));
    expect(project.read(FRENCH)).toBe(french.replace('order some more', 'buy another box'));
    takeBack(saved);
    expect([NARRATION, ACTIONS, FRENCH].map(project.read)).toEqual([SHOP[NARRATION], SHOP[ACTIONS], french]);
  });

  it.each([
    ['Wait [pause: soon] order some more', /how long/],
    ['Order some more</narration>', /cannot hold/],
    ['Order some more <!--', /cannot hold/],
    ['Order some more\n## Scene 7', /Unclosed/],
    ['', /not enough/],
  ])('refuses %j and saves nothing', (text, cause) => {
    expect(() => open().reword(text)).toThrow(cause);
    expect([NARRATION, ACTIONS].map(project.read)).toEqual([SHOP[NARRATION], SHOP[ACTIONS]]);
  });

  it('will not undo over what someone else has saved since', () => {
    const saved = open().reword('Just order some more.');
    project.edit(NARRATION, 'Friday', 'Monday');
    expect(() => takeBack(saved)).toThrow(/has changed/);
    expect(project.read(NARRATION)).toContain('Monday');
  });
});

describe('moving a step', () => {
  it.each([
    ['  - click: A\n    at: old   # why\n', '  - click: A\n    at: new words   # why\n'],
    ["  - { click: '${A}', At: 'old' }", "  - { click: '${A}', At: 'new words' }"],
    ['  - { type: A, text: ${B} } # c\n', '  - { type: A, text: ${B}, at: new words } # c\n'],
    ['  - click: A # c\n\n  # next\n  - click: B\n', '  - click: A # c\n    at: new words\n\n  # next\n  - click: B\n'],
    ['  - click:\n      text: A\n  # end\n', '  - click:\n      text: A\n    at: new words\n  # end\n'],
    ['  - click: A\n    at: >\n      old\n  - click: B\n', '  - click: A\n    at: new words\n  - click: B\n'],
    ['  - click: A\n    at: # later\n', '  - click: A\n    at: new words # later\n'],
    ['  - click: A\n    at: { en: old, fr: vieux }\n', '  - click: A\n    at: { en: new words, fr: vieux }\n'],
    ['  clip: a.mp4\n', '  clip: a.mp4\n  at: new words\n'],
  ])('keeps the layout of %j', (before, after) => {
    expect(withPhrase(`Scene 1:\n${before}`, 'a.yaml', { sceneId: 'scene-1', index: 0, phrase: 'new words' })).toBe(
      `Scene 1:\n${after}`,
    );
  });

  it('refuses a step that another scene shares', () => {
    const shared = 'scene-1: [&step { click: A, at: old }]\nscene-2: [*step]\n';
    for (const sceneId of ['scene-1', 'scene-2'])
      expect(() => withPhrase(shared, 'a.yaml', { sceneId, index: 0, phrase: 'new' })).toThrow(/alias/);
  });

  it('keeps steps in order', () => {
    const { move } = open({ [ACTIONS]: SHOP[ACTIONS].replace('\nscene-2', '    - hover: Order\n\nscene-2') });
    expect(() => move(2, 1)).toThrow(/order/);
    move(10, 1);
    expect(project.read(ACTIONS)).toContain('- hover: Order\n      at: weekend\n');
  });

  it('gives a translation a phrase of its own', () => {
    const french =
      '## Scene 1\n<narration>Rayon vide. [at: order some more] Commandez.</narration>\n## Scene 2\n<narration>[at: send it] Envoyez.</narration>';
    open({ [FRENCH]: french }, 'fr').move(0);
    expect(project.read(ACTIONS)).toContain('at: { default: order some more, fr: Rayon vide } # the turning point');
  });

  it('chooses phrases that find the very words meant, however words repeat', () => {
    const spoken = fc.array(fc.constantFrom('go', 'Go,', 'on', 'now.', 'one-go'), { minLength: 3, maxLength: 12 });
    fc.assert(
      fc.property(spoken, fc.uniqueArray(fc.nat(12), { maxLength: 3 }), (said, picks) => {
        const words = [...said, 'end'].map((word) => ({ word, beatId: '1.1' }));
        const wanted = picks.filter((word) => word < words.length).sort((a, b) => a - b);
        const phrases = choosePhrases(
          words,
          wanted.map((word) => ({ word })),
        );
        expect(
          resolveAnchors(
            phrases.map((at) => ({ at })),
            'scene-1',
            words,
          ).map(({ word }) => word),
        ).toEqual(wanted);
      }),
    );
  });
});

it('keeps a voice without touching the rest of demo.yaml', () => {
  const settings = SHOP['demos/shop/demo.yaml'].replaceAll('\n', '\r\n');
  const { demo } = open({ 'demos/shop/demo.yaml': settings });
  save(planVoice(demo(), { provider: 'builtin', name: 'awb' }).changes);
  expect(project.read('demos/shop/demo.yaml')).toBe(`${settings}voice:\r\n  provider: builtin\r\n  name: awb\r\n`);
});
