import { cpSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pathToFileURL } from 'node:url';
import { chromium } from '@playwright/test';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import type { StepCheck } from '../../src/check/types.js';
import { findBrowser } from '../../src/record/browser.js';
import { makeProject } from '../support/project.js';
import { SMALL, builtIn, filesIn, freePort, lastColor, snapshot, statuses, story } from '../batch/support.js';

const page = ({ panel = '#d02020', button = 'Open' } = {}) => `<!doctype html>
<style>
  body { margin: 8px; font: 14px sans-serif; background: #fff }
  @media (prefers-color-scheme: dark) { body { background: #111; color: #eee } }
  #panel { height: 130px; background: ${panel} }
  #noise, #spinner { float: right; width: 80px; height: 60px }
  #spinner { background: conic-gradient(red, blue); animation: turn 0.4s linear infinite }
  @keyframes turn { to { filter: hue-rotate(360deg) } }
</style>
<div id="noise"></div><div id="spinner"></div>
<button onclick="panel.hidden = false">${button}</button><select aria-label="Sort"><option>Newest<option>Oldest</select><h3>Orders</h3><div id="panel" hidden></div>
<script>
  noise.style.background = 'hsl(' + Math.random() * 360 + ' 90% 50%)';
  spinner.style.animationDelay = -Math.random() + 's';
</script>`;

const SERVER = `require('http').createServer((_, response) => response.end(require('fs').readFileSync('page.html'))).listen(process.env.PORT, '127.0.0.1')`;
const port = await freePort();
const SOURCES = {
  'page.html': page(),
  'server.cjs': SERVER,
  'demofly.yaml': `${SMALL}url: http://127.0.0.1:${port}
server: { command: node server.cjs, env: { PORT: ${port} } }
viewport: 320x240
timeout: 1s
mask: '#noise'
`,
  'demos/shop/narration.md': story('Orders.', 'Open.'),
  'demos/shop/actions.yaml': `scene-1:
  start: /
  steps:
    - { select: Sort, option: Oldest }
scene-2:
  start: /
  steps:
    - click: Open
`,
  'demos/themed/demo.yaml': 'variants: { theme: [light, dark] }',
  'demos/themed/narration.md': story('Orders.'),
  'demos/themed/actions.yaml': 'scene-1:\n  start: /\n',
};
const project = makeProject(SOURCES);
afterAll(project.remove);
beforeAll(async () => {
  // Both start the same server on the same port.
  expect(statuses(await project.ok(['generate', '--all', '--concurrency', '2']))).toEqual({
    shop: 'built',
    themed: 'built',
  });
});

const verdicts = (json: { demos: { steps: StepCheck[] }[] }) =>
  json.demos[0]!.steps.map(({ sceneId, action, status }) => `${sceneId} ${action} ${status}`);

function checkout(...folders: string[]) {
  const clone = makeProject(SOURCES);
  onTestFinished(clone.remove);
  for (const folder of folders)
    cpSync(project.path(`demos/shop/${folder}`), clone.path(`demos/shop/${folder}`), { recursive: true });
  return clone;
}

it('records a variant only when its page differs', () => {
  const recordings = project.path('demos/themed/recordings');
  expect(filesIn(recordings).filter((file) => file.endsWith('take.json'))).toEqual([
    'scenes/scene-1.dark/take.json',
    'scenes/scene-1/take.json',
  ]);
  expect(lastColor(`${recordings}/final.light.mp4`)[1]).toBeGreaterThan(170);
  expect(lastColor(`${recordings}/final.dark.mp4`)[1]).toBeLessThan(70);
});

it('passes on a checkout with only the references, despite a mask and a spinner, and leaves it as it was', async () => {
  const clone = checkout('reference');
  const before = snapshot(clone.root);
  const result = await clone.ok(['check', 'shop', '--threshold', '0.1%']);
  expect(verdicts(result)).toEqual([
    'scene-1 open same',
    'scene-1 select same',
    'scene-2 open same',
    'scene-2 click same',
  ]);
  expect(snapshot(clone.root)).toEqual(before);
  for (const file of filesIn(clone.path('demos/shop/reference')))
    expect(statSync(clone.path(`demos/shop/reference/${file}`)).size).toBeLessThan(10_000);
});

it('reuses takes from a restored cache, whatever the base URL', async () => {
  const clone = checkout('.build', 'audio', 'recordings');
  const result = await clone.ok(['generate', 'shop', '--base-url', `http://127.0.0.1:${await freePort()}`]);
  expect(['audio', 'record', 'align', 'assemble'].flatMap((stage) => builtIn(result, stage))).toEqual([]);
  expect(snapshot(clone.path('demos/shop/reference'))).toEqual(snapshot(project.path('demos/shop/reference')));
});

it('finds a broken step in a preview deployment', async () => {
  const preview = createServer((_, response) => response.end(page({ button: 'Show' })));
  await new Promise<void>((listening) => preview.listen(0, '127.0.0.1', listening));
  onTestFinished(() => void preview.close());
  const baseUrl = `http://127.0.0.1:${(preview.address() as AddressInfo).port}`;
  const { code, json, stderr } = await project.run(['check', 'shop', '--base-url', baseUrl, '--json']);
  expect(code).toBe(1);
  expect(stderr).not.toContain('Starting the app');
  expect(verdicts(json)).toEqual(['scene-1 open same', 'scene-1 select same', 'scene-2 click broken']);
  expect(readFileSync(json.reports.markdown, 'utf8')).toContain('demos/shop/actions.yaml:8');
  expect(readFileSync(json.reports.junit, 'utf8')).toContain('tests="3" failures="1"');
});

it('notices a change of colour, shows it, and records only that group again', async () => {
  project.write('page.html', page({ panel: '#108010' }));
  const untouched = snapshot(project.path('demos/shop/recordings/scenes/scene-1'));
  const references = snapshot(project.path('demos/shop/reference/scene-2'));
  const result = await project.ok(['check', 'shop', '--update', '--report', 'out']);
  expect(result.demos[0]).toMatchObject({ status: 'updated', retaken: ['scene-2'] });
  expect(verdicts(result).filter((verdict) => !verdict.endsWith('same'))).toEqual(['scene-2 click changed']);
  expect(snapshot(project.path('demos/shop/recordings/scenes/scene-1'))).toEqual(untouched);
  expect(snapshot(project.path('demos/shop/reference/scene-2'))).not.toEqual(references);
  const [red, green] = lastColor(project.path('demos/shop/recordings/final.mp4'));
  expect(green! - red!).toBeGreaterThan(30);

  const browser = await chromium.launch({ executablePath: findBrowser() });
  onTestFinished(() => browser.close());
  const tab = await browser.newPage();
  await tab.goto(pathToFileURL(project.path('out/report.html')).href);
  const shown = async (value: string) => {
    await tab.getByRole('slider').fill(value);
    const { channels } = await (await import('sharp')).default(await tab.locator('.slider').screenshot()).stats();
    return channels[0]!.mean > channels[1]!.mean ? 'red' : 'green';
  };
  expect([await shown('100'), await shown('0')]).toEqual(['red', 'green']);
});

it('cleans the takes and references of a variant that is gone', async () => {
  project.write('demos/themed/demo.yaml', '');
  await project.ok(['clean', 'themed']);
  const left = filesIn(project.path('demos/themed'));
  expect(left.filter((file) => file.includes('scene-1.dark'))).toEqual([]);
  expect(left).toEqual(
    expect.arrayContaining(['recordings/scenes/scene-1/take.json', 'reference/scene-1/reference.json']),
  );
});
