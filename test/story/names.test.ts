import { expect, it, onTestFinished } from 'vitest';
import { parseNarration } from '../../src/story/narration.js';
import { readNarration } from '../../src/story/read.js';
import { headingFor } from '../../src/util/names.js';
import { makeProject } from '../support/project.js';

const SAID = '\n<narration>Hello.</narration>\n';
const ids = (text: string) => parseNarration(text, 'narration.md').scenes.map(({ id }) => id);

function project(files: Record<string, string>) {
  const made = makeProject(files);
  onTestFinished(made.remove);
  return made;
}

it.each([
  [`## Tag it${SAID}## What’s next? ⭐ HERO [target: 5s]${SAID}`, ['tag-it', 'whats-next']],
  [`## Scene: Tag it${SAID}## 請求書${SAID}`, ['tag-it', '請求書']],
  [`## A longer title {#tag-it}${SAID}`, ['tag-it']],
  [`# Title\n## Beat Map\n## Opening card\n## Tag it\n### Beat 1${SAID}## Notes\nShorten.`, ['opening-card', 'tag-it']],
  [`## Scene 1${SAID}## A card${SAID}## Scene 2${SAID}`, ['scene-1', 'a-card', 'scene-2']],
  [`## Part one\n### Scene 1${SAID}## Ideas\nUse \`<narration>\` less.`, ['scene-1']],
  [`## Tag it\n### In detail${SAID}`, ['tag-it']],
])('finds the scenes of %j', (text, expected) => expect(ids(text)).toEqual(expected));

it('refuses two scenes with one name, and a name with no letters', () => {
  expect(() => ids(`## Tag it${SAID}## tag-it${SAID}`)).toThrow(/Duplicate scene: tag-it is already on line 1/);
  expect(() => ids(`## 🎉${SAID}`)).toThrow(/cannot be a scene's name/);
});

it('writes a heading that reads back as the same scene', () => {
  for (const [id, title] of [
    ['scene-3', 'Tag it'],
    ['tag-it', 'Tag it'],
    ['tag-it', 'Étiqueter'],
    ['tag-it', ''],
  ])
    expect(ids(`## ${headingFor(id, title)}${SAID}`)).toEqual([id]);
});

it('gives translated headings the names of the scenes in their places', () => {
  const { path } = project({
    'narration.md': `## Tag it${SAID}## Send it${SAID}`,
    'narration.fr.md': `## Étiqueter${SAID}## Envoyer${SAID}`,
  });
  expect(readNarration(path('narration.fr.md')).scenes).toMatchObject([
    { id: 'tag-it', title: 'Étiqueter' },
    { id: 'send-it', title: 'Envoyer' },
  ]);
});

it.each([
  [
    'tag-it: [{ click: Tag, at: send it off }]\nsend-it:',
    /does not say "send it off". It is in the next scene, send-it/,
  ],
  ['tag-it:\nsend-it: [{ click: Send, at: add a tag }]', /It is in the previous scene, tag-it/],
  ['tag-it:\nsend-ti:', /send-ti is here but not in narration.md[^]*Did you mean "send-it"/],
  ['tag-it:\nsteps: [{ click: Send }]', /"steps" is not a scene/],
])('explains %j', async (actions, message) => {
  const { run } = project({
    'demos/d/narration.md':
      '## Tag it\n<narration>Add a tag.</narration>\n## Send it\n<narration>Send it off.</narration>',
    'demos/d/actions.yaml': actions,
  });
  const { code, stderr } = await run(['generate', 'd']);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});
