import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { readTake } from '../../src/take/files.js';
import { GREEN, pictureOf } from '../scenes/browser/support.js';
import { makeProject } from '../support/project.js';
import { page, serveSite } from '../support/site.js';
import { SETTINGS, builtBy, colorTimes, wordTimes } from './support.js';

// The name shows only while it is typed, and again in the last scene. The notice lasts into the second scene.
const APP =
  page(`<style>@keyframes turn { to { rotate: 1turn } } #wheel { width: 12px; height: 4px; margin-left: 60px; background: #000; animation: turn 0.2s linear infinite }</style>
<div id=wheel></div><p id=notice style="background:#00f;width:40px;height:20px;visibility:hidden"></p>
<button onclick="notice.style.visibility = 'visible'; setTimeout(() => (notice.style.visibility = 'hidden'), 1200)">Start</button>
<input aria-label=Name id=field><button onclick="saved = field.value; field.value = ''">Save</button>
<button onclick="document.body.style.background = 'rgb(220 0 0)'">Paint</button>
<button onclick="ok(saved === 'Bea'); hello.textContent = saved">Greet</button><p id=hello></p>`);
const ACTIONS = `scene-1: { start: /, steps: [{ click: Start }, { type: Name, text: ${'x'.repeat(20)} }, { click: Save }] }
scene-2: { steps: [{ type: Name, text: Al }, { click: Save }] }
scene-3: { steps: [{ click: Paint, at: crimson }] }
scene-4: { steps: [{ click: Greet }] }
`;
const STORY = '## Scene 1\n## Scene 2\n## Scene 3\n<narration>Now it turns crimson.</narration>\n## Scene 4\n';
const TAKE = 'demos/d/recordings/scenes/scene-1-4';

const site = await serveSite({ '/': APP });
const project = makeProject({
  'demos/d/demo.yaml': `url: ${site.url}\n${SETTINGS}`,
  'demos/d/narration.md': STORY,
  'demos/d/actions.yaml': ACTIONS,
});
const clone = makeProject();
const git = (...args: string[]) =>
  execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.test', ...args], {
    cwd: project.root,
    stdio: 'pipe',
  });
const scenes = () => readTake(project.path(TAKE))!.scenes;
const picture = (scene: number, frame: number) =>
  pictureOf(project.path(TAKE), scenes()[scene]!, scenes()[scene]!.frames.at(frame)!);

beforeAll(async () => {
  git('init');
  await project.ok(['init']);
  await project.ok(['generate', 'd', '--record']);
});
afterAll(() => {
  site.close();
  project.remove();
  clone.remove();
});

async function expectNoJumps() {
  for (let i = 1; i < 4; i++) expect((await picture(i, 0)).data.equals((await picture(i - 1, -1)).data)).toBe(true);
}

it('keeps a scene in two files', () => {
  expect(readdirSync(project.path(TAKE)).filter((name) => !name.endsWith('.json')).length).toBeLessThanOrEqual(8);
});

it('films only the edited scene when the others look the same', async () => {
  const before = scenes();
  project.edit('demos/d/actions.yaml', '{ click: Paint', '{ hover: Greet }, { click: Paint');
  expect((await project.ok(['generate', 'd', '--record'])).keptScenes).toEqual(['scene-1', 'scene-2', 'scene-4']);
  expect(scenes()[0]!.frames).toEqual(before[0]!.frames);
  expect(scenes()[2]!.steps[0]!.action).toBe('hover');
  // The spinner goes on turning in the scene that was filmed.
  expect(scenes()[2]!.loops[0]).toMatchObject({ startMs: 0, seamless: true });
  await expectNoJumps();
});

it('films a later scene again when it differs, even if it opens the same', async () => {
  project.edit('demos/d/actions.yaml', 'text: Al', 'text: Bea');
  expect((await project.ok(['generate', 'd', '--record'])).keptScenes).toContain('scene-1');
  expect((await picture(3, -1)).lamp).toEqual(GREEN);
  await expectNoJumps();
});

it('is re-voiced in a clone, with no app', async () => {
  site.close();
  git('add', '.');
  git('commit', '-m', 'A demo');
  git('clone', '-c', 'core.autocrlf=true', '.', clone.root);
  clone.write('demos/d/demo.yaml', `${clone.read('demos/d/demo.yaml')}voice: { name: rms }\n`);
  expect(builtBy(await clone.ok(['generate', 'd'])).record).toBeUndefined();
  const video = clone.path('demos/d/recordings/final.mp4');
  expect(Math.abs(colorTimes(video).red - wordTimes(clone, video)('crimson'))).toBeLessThan(1000 / 30 + 1);
});

it('says that git ignores the takes, before anything is spoken', async () => {
  project.edit('demos/.gitignore', '!*/recordings/scenes/', '');
  git('rm', '-r', 'demos/d/recordings/scenes');
  git('clean', '-fdx', 'demos/d');
  const { code, stderr } = await project.run(['generate', 'd']);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/git ignores them \(demos\/\.gitignore:\d+\)/)]);
  expect(existsSync(project.path('demos/d/audio/scene-3.wav'))).toBe(false);
});
