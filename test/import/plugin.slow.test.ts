import { readFileSync, readdirSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { generate } from '../../src/pipeline/generate.js';
import { hashFile } from '../../src/util/hash.js';
import { parseNarration } from '../../src/story/narration.js';
import { transcriptAsNarration } from '../../src/story/transcript.js';
import { joinWords, wordsOf } from '../../src/story/words.js';
import { makeProject, type Project } from '../support/project.js';
import { SMALL, builtIn, colourVideo, coloursIn, syncErrors } from './support.js';

const PAGE = `<body style="background: red">${['lime', 'blue']
  .map((colour) => `<button onclick="document.body.style.background = '${colour}'">${colour}</button>`)
  .join('')}`;
const server = createServer((_request, response) => response.setHeader('content-type', 'text/html').end(PAGE));
const projects: Project[] = [];
beforeAll(() => new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening)));
afterAll(() => {
  server.close();
  for (const project of projects) project.remove();
});

function pluginDemo(files: Record<string, string>) {
  const within = Object.entries(files).map(([path, text]) => [`demofly/paint/${path}`, text]);
  projects.push(makeProject({ 'demofly.yaml': SMALL, ...Object.fromEntries(within) }));
  return projects.at(-1)!;
}

/** Returns a check that every file now in the demo is still as it was. */
function snapshot({ path }: Project) {
  const files = readdirSync(path('demofly'), { recursive: true, encoding: 'utf8' })
    .map((name) => path(`demofly/${name}`))
    .filter((file) => statSync(file).isFile());
  const before = files.map(hashFile);
  return () => expect(files.map(hashFile)).toEqual(before);
}

const NARRATION = `# Narration: Paint
## Scene 1: Green [target: 5s]
### Beat 1.1 — Hook
<narration>[warmly] It is red. [pause: 1.5s]</narration>
### Beat 1.2 — Green
<narration>Go green.</narration>
## Scene 2: Blue
### Beat 2.1 — Blue
<narration>And now. [pause: 1s] Dive into blue.</narration>
`;
const SCRIPT = `# Script: Paint
## Scene 1: Green [audio: 3s narration + 1s pad = 4s total]
### 1.1 — Hook  → \`scene-1:start\`
**Phrase Anchor:** "It is red." @ 0ms
### 1.2 — Green  → \`scene-1:click:lime-btn\`
**Phrase Anchor:** "Go green." @ 2400ms
## Scene 2: Blue
### 2.1 — Blue  → \`scene-2:click:blue-btn\`
| Words | Action |
|---|---|
| "Dive into blue." | Click the second button |
`;
const SHARED = `import { Page } from '@playwright/test';
export function createMarker() {
  const began = Date.now() - 5000;
  return (scene: string, action: string, target = '') =>
    console.log(\`DEMOFLY|\${scene}|\${action}|\${target}|\${Date.now() - began}\`);
}
export async function addDot(page: Page) {
  await page.evaluate(() => {
    document.body.insertAdjacentHTML('beforeend',
      '<div id="demofly-cursor" style="position: fixed; inset: 30%; background: black"></div>');
  });
}
`;
const SPEC = `import { test, expect } from '@playwright/test';
import { addDot, createMarker } from './shared';

test('paint', async ({ page }) => {
  const mark = createMarker();
  mark('scene-1', 'start');
  await page.goto('/');
  await addDot(page);
  mark('scene-1', 'navigate', 'home');
  for (const [scene, colour] of [['scene-1', 'lime'], ['scene-2', 'blue']]) {
    if (colour === 'blue') mark(scene, 'start');
    await page.waitForTimeout(600);
    mark(scene, 'click', colour + '-btn');
    await page.waitForTimeout(300);
    await page.getByRole('button', { name: colour }).click();
    await expect(page.locator('body')).toHaveAttribute('style', new RegExp(colour));
    await page.waitForTimeout(400);
    mark(scene, 'end');
  }
});
`;
const config = (port: number) => `import { defineConfig } from '@playwright/test';
export default defineConfig({
  testDir: '.',
  use: { baseURL: 'http://127.0.0.1:${port}', viewport: { width: 640, height: 360 }, video: 'on', launchOptions: { slowMo: 50 } },
  reporter: [['list']],
});
`;

test("plain specs are filmed unchanged, and their actions land on the script's phrases", async () => {
  const project = pluginDemo({
    'narration.md': NARRATION,
    'script.md': SCRIPT,
    'scenes/shared.ts': SHARED,
    'scenes/scene-1-2.spec.ts': SPEC,
    'playwright.config.ts': config((server.address() as AddressInfo).port),
  });
  const expectUntouched = snapshot(project);
  const { video } = await project.ok(['generate', 'paint']);

  // Neither the empty tab nor the spec's own cursor is seen.
  expect(coloursIn(video).map(({ colour }) => colour)).toEqual(['red', 'lime', 'blue']);
  // A real click paints on release, after the press that lands on the word.
  for (const error of syncErrors(video, ['lime', 'blue'])) expect(error).toBeLessThan(250);
  expectUntouched();

  project.edit('demofly/paint/script.md', '"Dive into blue."', '"And now"');
  expect(builtIn(await project.ok(['generate', 'paint', '--align']), 'record')).toEqual([]);
});

test('a failing demo.spec.ts is reported at its line, in a project of ES modules with no config', async () => {
  const project = pluginDemo({
    'narration.md': '## Scene 1\n<narration>Hi.</narration>',
    'demo.spec.ts': `import { test, expect } from '@playwright/test';
test('fails', async ({ page }) => {
  console.log('DEMOFLY|scene-1|start||0');
  expect(page.url()).toBe('somewhere');
});`,
  });
  project.write('package.json', '{ "type": "module" }');
  const { code, stderr } = await project.run(['generate', 'paint', '--record']);
  expect(code).toBe(1);
  expect(stderr).toMatch(/demo\.spec\.ts:4[^]*somewhere/);
});

const timing = (...scenes: [number, number, number, string, number][]) =>
  JSON.stringify({
    totalDuration: scenes.at(-1)![2],
    scenes: scenes.map(([n, startMs, endMs, target, ms]) => ({
      sceneId: `scene-${n}`,
      startMs,
      endMs,
      markers: [{ action: 'click', target, ms }],
    })),
  });

test("a whole recording and an untagged transcript build, beside the plugin's own files", async () => {
  const project = pluginDemo({
    'transcript.md': `# Demo Transcript: Paint
Made from timing.json.
## Scene 1: Green
### Beat 1.1 — Hook [at 0ms, window: 1.0s]
[warmly] It is red. [pause: 1.5s]

_(Beat 1.1 silent portion: the page loads)_
### Beat 1.2 — Green [at 1000ms, window: 3s]
Go green.
## Scene 2: Blue
### Beat 2.1 — Wait [at 4000ms, window: 2s]
And now. [pause: 1s]
### Beat 2.2 — Blue [at 9000ms, window: 1s]
Dive into blue.
`,
    'audio/scene-1.wav': 'their audio',
    'recordings/timing.json': timing([1, 0, 3500, 'lime-btn', 1000], [2, 4000, 10_000, 'blue-btn', 9000]),
  });
  colourVideo(project.path('demofly/paint/recordings/video.webm'), 10, [
    [0.2, 'red'],
    [1, 'lime'],
    [9, 'blue'],
  ]);
  const expectUntouched = snapshot(project);
  const { video } = await project.ok(['generate', 'paint']);

  expect(coloursIn(video).map(({ colour }) => colour)).toEqual(['red', 'lime', 'blue']);
  for (const error of syncErrors(video, ['lime', 'blue'])) expect(error).toBeLessThan(100);
  expect(readFileSync(video.replace('mp4', 'srt'), 'utf8')).not.toMatch(/silent|timing|warmly/);
  const again = await generate('paint', { cwd: project.root });
  expect(again.stages.flatMap(({ built }) => built)).toEqual([]);
  expectUntouched();
});

test("each group's recording is kept through --force, and a phrase that is no longer said is only a warning", async () => {
  const project = pluginDemo({
    'narration.md': NARRATION,
    'script.md': SCRIPT.replace('### 2.1', '###').replace('Dive into blue', 'Some older words'),
    'recordings/scenes/scene-1/timing.json': timing([1, 0, 2000, 'lime-btn', 1000]),
    'recordings/scenes/scene-2/timing.json': timing([2, 0, 2000, 'blue-btn', 1200]),
  });
  for (const id of ['scene-1', 'scene-2'])
    colourVideo(project.path(`demofly/paint/recordings/scenes/${id}/video.webm`), 2, [
      [0, 'red'],
      [1, 'lime'],
    ]);
  const expectUntouched = snapshot(project);
  const { code, stderr } = await project.run(['generate', 'paint', '--align', '--force']);
  expect(stderr).toMatch(/script\.md:11.*does not say "Some older words/);
  expect(code).toBe(0);
  const { beats } = project.json('demofly/paint/recordings/alignment.json');
  expect(beats.flatMap(({ syncPoints }: { syncPoints: object[] }) => syncPoints)).toMatchObject([{ videoMs: 1000 }]);
  expectUntouched();
});

test('markers whose clock started before the video are moved to where the picture reacts', async () => {
  const markers = [1000, 1700, 3100].map((ms) => ({ action: 'click', target: 'button', ms: ms + 900 }));
  const project = pluginDemo({
    'narration.md': '## Scene 1\n<narration>Hi.</narration>',
    'recordings/timing.json': JSON.stringify({ scenes: [{ sceneId: 'scene-1', startMs: 900, endMs: 4900, markers }] }),
  });
  colourVideo(project.path('demofly/paint/recordings/video.webm'), 4, [
    [0, 'red'],
    [1, 'lime'],
    [1.7, 'blue'],
    [3.1, 'red'],
  ]);
  await generate('paint', { cwd: project.root, until: 'record' });
  const [scene] = project.json('demofly/paint/recordings/takes/timing.json').scenes;
  const clicks = scene.markers.filter(({ action }: { action: string }) => action === 'click');
  expect(clicks).toMatchObject([{ ms: 1000 }, { ms: 1700 }, { ms: 3100 }]);
});

test('of a transcript, only what is meant for the voice is spoken', () => {
  const text = `## Scene 1: One
**Duration:** 5s
**Narration:** "First words."

> Direction: slowly.
Second words,
on two lines.

*(the list fills)*
## Notes
Not this.`;
  const [scene] = parseNarration(transcriptAsNarration(text), 'transcript.md').scenes;
  expect(joinWords(wordsOf(scene!))).toBe('First words. Second words, on two lines.');
});
