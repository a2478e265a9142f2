import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { loadBuild } from '../../src/pipeline/build.js';
import { loadCut } from '../../src/pipeline/cut.js';
import { openDemo } from '../../src/project/demo.js';
import { REPO, makeProject } from '../support/project.js';
import { builtBy, colorTimes, wordTimes } from './support.js';

// The fixture is what users hold: never rebuild it. A new format gets a migration, and a new fixture beside this one.
const project = makeProject();
cpSync(join(REPO, 'test/fixtures/released-1'), project.root, { recursive: true });
afterAll(project.remove);

it('opens sources, audio and takes as version 1 stored them, with no app', async () => {
  const built = builtBy(await project.ok(['generate', 'd']));
  expect([built.audio, built.record]).toEqual([undefined, undefined]);
  const video = project.path('demos/d/recordings/final.mp4');
  expect(Math.abs(colorTimes(video).red - wordTimes(project, video)('crimson'))).toBeLessThan(1000 / 30);
});

it('cuts the same takes in another language', async () => {
  project.write(
    'demos/d/narration.fr.md',
    '## Scene 1\n<narration>Il devient [at: crimson] rouge.</narration>\n## Scene 2',
  );
  expect(builtBy(await project.ok(['generate', 'd', '--lang', 'fr', '--align'])).record).toBeUndefined();
  const [click, highlight] = loadCut(loadBuild(openDemo('d', { cwd: project.root, lang: 'fr' }))).scenes[0]!.steps;
  expect([click!.anchor!.word, highlight!.label]).toEqual([2, 'Fait']);
});

it('refuses a take from a later release instead of recording over it', async () => {
  project.edit('demos/d/recordings/scenes/scene-1/take.json', '"version":1', '"version":99');
  const { code, stderr } = await project.run(['generate', 'd']);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/recorded by a newer demofly/)]);
});

it('opens the packs and outlines of version 2, and adds a mark to them, with no app', async () => {
  const second = makeProject();
  cpSync(join(REPO, 'test/fixtures/released-2'), second.root, { recursive: true });
  second.edit('demos/d/actions.yaml', 'at: crimson }', 'at: crimson }\n    - highlight: Stored words');
  const built = builtBy(await second.ok(['generate', 'd']));
  expect([built.audio, built.record]).toEqual([undefined, undefined]);
  const video = second.path('demos/d/recordings/final.mp4');
  const { red, blue } = colorTimes(video);
  expect(Math.abs(red - wordTimes(second, video)('crimson'))).toBeLessThan(1000 / 30);
  expect(blue).toBeGreaterThan(red);
  second.remove();
});
