import { describe, expect, it } from 'vitest';
import { findProductName, findTargetLength } from '../../src/story/lint/brief.js';
import { lintStory, type LintOptions, type RuleId } from '../../src/story/lint/index.js';
import { parseNarration } from '../../src/story/narration.js';
import { PERSONAS } from '../../src/story/personas.js';

const say = (text: string) => `<narration>${text}</narration>`;
const HERO = '## Scene 1: One ⭐ HERO';

const lint = (lines: string[], options: Partial<LintOptions> = {}) =>
  lintStory(parseNarration(lines.join('\n'), 'narration.md'), {
    persona: PERSONAS.keynote,
    source: lines.join('\n'),
    ...options,
  });

/** The lines on which one rule finds something. */
const linesOf = (rule: RuleId, lines: string[], options?: Partial<LintOptions>) =>
  lint(lines, options).flatMap((finding) => (finding.rule === rule ? [finding.line] : []));

describe('wording', () => {
  it.each([
    ['mirrors-screen', 'Click the New batch button.'],
    ['mirrors-screen', 'Now I’ll click on Settings.'],
    ['mirrors-screen', 'Give it a name, then click Save.'],
    ['mirrors-screen', 'As you can see, it worked.'],
    ['mirrors-screen', 'Here we see the list.'],
    ['mirrors-screen', 'Open the Billing tab.'],
    ['mirrors-screen', 'The user clicks the Save button.'],
    ['filler', 'It is basically done.'],
    ['filler', 'Let’s go ahead and send it.'],
    ['filler', 'In this demo, money comes in.'],
    ['cliche', 'It syncs [warmly] seamlessly.'],
    ['cliche', 'A real game-changer.'],
  ])('%s: %s', (rule, text) => {
    expect(lint([HERO, '', say(text)])).toEqual([
      { rule, line: 3, sceneId: 'scene-1', message: expect.stringMatching(/^".+" /), fix: expect.any(String) },
    ]);
  });

  it.each([
    'One click, and the month is closed.',
    'With a single click the batch is sent.',
    'Your click-through rate doubles.',
    'Now click rates are up, and the press loves it.',
    'Open the door to new markets.',
    'You can see who has paid, and who never will.',
    'You know the feeling.',
    'Hit the target every quarter.',
    'The umbrella policy covers it.',
  ])('leaves alone: %s', (text) => {
    expect(lint([HERO, '> **Direction:** click the button, as you can see.', say(text)])).toEqual([]);
  });

  it('points at the line within a long narration', () => {
    const lines = [HERO, '<narration>', 'The month is over', 'and, as you can', 'see, all is paid.', '</narration>'];
    expect(linesOf('mirrors-screen', lines)).toEqual([4]);
  });

  it('keeps only the rules that need no English in other languages', () => {
    const lines = ['## Scene 1', say('Um zehn Uhr, robust.'), '## Scene 2', say('Geld kommt an.')];
    expect(lint(lines, { lang: 'de' }).map(({ rule }) => rule)).toEqual(['no-hero']);
    expect(lint(lines, { lang: 'en-GB' }).map(({ rule }) => rule)).toContain('no-link');
  });
});

describe('the arc', () => {
  it.each([
    ['Ledger is an invoicing app.', [2]],
    ['Hello there! Today we are all looking at Ledger.', [2]],
    ['Ledger’s new inbox is here.', [2]],
    ['Forty invoices are late. Ledger sends them.', []],
    ['Your ledger is a mess.', []],
  ])('opening: %s', (text, lines) => {
    expect(linesOf('opens-on-product', [HERO, say(text)], { product: 'Ledger' })).toEqual(lines);
  });

  it.each([
    ['Themes come in twelve colours.', [4]],
    ['So send a reminder.', []],
    ['Each invoice gets a reminder.', []],
    ['Reminders now go out by themselves.', []],
    ['Meet Acme.', []],
  ])('link: %s', (text, lines) => {
    const story = [HERO, say('Forty invoices are late.'), '## Scene 2', say(text)];
    expect(linesOf('no-link', story, { product: 'Acme' })).toEqual(lines);
  });

  it('wants exactly one hero', () => {
    expect(linesOf('no-hero', ['# Narration', '## Scene 1', say('Done.')])).toEqual([2]);
    expect(linesOf('many-heroes', [HERO, say('Done.'), '## Scene 2 ⭐ HERO', say('Done.')])).toEqual([3]);
  });
});

describe('pacing', () => {
  const sentence = 'Forty invoices went out before lunch today. ';

  it("holds speech to the persona's share of the scene", () => {
    const scene = (seconds: number) => [`${HERO} [target: ${seconds}s]`, say(sentence.repeat(4))];
    expect(linesOf('too-much-speech', scene(12))).toEqual([1]);
    expect(linesOf('too-much-speech', scene(12), { persona: PERSONAS.hype })).toEqual([]);
    expect(linesOf('too-much-speech', scene(12), { speed: 1.4 })).toEqual([]);
    expect(linesOf('too-much-speech', scene(17))).toEqual([]);
    expect(linesOf('too-much-speech', [HERO, say(sentence.repeat(10))])).toEqual([1]);
    expect(linesOf('too-much-speech', [HERO, say(sentence.repeat(2))])).toEqual([]);
  });

  it('counts scripts without spaces', () => {
    const lines = [`${HERO} [target: 5s]`, say('月末には、たくさんの請求書が残っています。'.repeat(3))];
    expect(linesOf('too-much-speech', lines, { lang: 'ja' })).toEqual([1]);
  });

  it('allows three spoken beats in a row, and not four', () => {
    const beats = (...texts: string[]) => [HERO, ...texts.flatMap((text, i) => [`### Beat 1.${i + 1}`, text])];
    const go = say('Go on.');
    expect(linesOf('no-pause', beats(go, go, go))).toEqual([]);
    expect(linesOf('no-pause', beats(go, go, go, go, go))).toEqual([8]);
    expect(linesOf('no-pause', beats(go, go, '*(silence — 1s)*', go, go))).toEqual([]);
    expect(linesOf('no-pause', beats(go, say('Go. [pause: 0.5s]'), go, go, go))).toEqual([]);
  });

  it('finds dead air, across scenes too', () => {
    expect(linesOf('dead-air', [HERO, say('Go.'), '*(silence — 4s)*', say('Done.')])).toEqual([]);
    expect(linesOf('dead-air', [HERO, say('Go.'), '*(silence — 6s)*', say('Done.')])).toEqual([3]);
    const across = [HERO, say('Go.'), '*(silence — 3s)*', '## Scene 2', '*(silence — 2s)*', say('Done.')];
    expect(linesOf('dead-air', across)).toEqual([3]);
  });

  it('prefers measured times, unless they are of other words', () => {
    const words = [0, 500, 9000].map((startMs) => ({ startMs, endMs: startMs + 400 }));
    const measured = [{ sceneId: 'scene-1', words, durationMs: 10_000, cut: true }];
    expect(lint([HERO, say('Send it.'), say('Done.')], { measured })).toMatchObject([
      { rule: 'dead-air', line: 2, message: 'Nothing is said for 8.1s.' },
    ]);
    expect(lint([HERO, say('Send it. All done.')], { measured })).toEqual([]);
  });

  it('compares the length with the target', () => {
    const story = ['', HERO, say(sentence.repeat(4))];
    expect(linesOf('off-target', story, { targetMs: 15_000 })).toEqual([]);
    expect(linesOf('off-target', story, { targetMs: 90_000 })).toEqual([1]);
    expect(linesOf('off-target', story, { targetMs: 5000 })).toEqual([1]);
    expect(linesOf('off-target', story.with(1, `${HERO} [target: 3s]`))).toEqual([2]);
  });
});

describe('reading the brief', () => {
  it.each([
    ['# Context\n\n- **Product:** Acme Books — invoices for small teams', 'Tour', 'Acme Books'],
    ['## Product\n\nAcme is an invoicing app.', '', 'Acme'],
    ['## Product\n- **Name**: `cal.com`\n', '', 'cal.com'],
    ['-\u00A0Product:\u00A0Acme', '', 'Acme'],
    ['# Context: Acme\n', '', 'Acme'],
    ['', 'A tour of Acme', 'Acme'],
    ['', 'Acme: month end', 'Acme'],
    ['', 'Tidy invoices', undefined],
  ])('product in %j, %j', (context, title, product) => expect(findProductName(context, title)).toBe(product));

  it.each([
    ['**Target length:** 90s', 90_000],
    ['**Audience:** owners · **Target length:** 45s', 45_000],
    ['- Target length: about 60–90 seconds (4 scenes)', 75_000],
    ['## Target Length\n\n1 min 30 s', 90_000],
    ['| Duration | 2:30 |', 150_000],
    ['Target audience: 20 sales reps\n## Scene 1 [target: 5s]', undefined],
    ['## Scene 1\n- Target: 5s\n- Duration: 5s', undefined],
  ])('target in %j', (proposal, ms) => expect(findTargetLength(proposal)).toBe(ms));
});
