import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { request } from 'node:http';
import { chromium } from '@playwright/test';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { findBrowser } from '../../src/record/browser.js';
import { SHOP, colorName } from '../agent/shop.js';
import { makeProject } from '../support/project.js';

const [NARRATION, ACTIONS, SETTINGS] = ['narration.md', 'actions.yaml', 'demo.yaml'].map(
  (name) => `demos/shop/${name}`,
);
const project = makeProject({ ...SHOP, 'demos/shop/.env': 'SECRET=1', 'tmp/.keep': '' });
const errors = [];
let server, url, browser, page;

const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 50 });
const view = async () => (await fetch(`${url}api/view`)).json();
const word = (text, place = '#script') => page.locator(`${place} .word`, { hasText: new RegExp(`^${text}$`) });
const color = async () =>
  colorName(
    await page.locator('canvas').evaluate((canvas) => [...canvas.getContext('2d').getImageData(400, 135, 1, 1).data]),
  );

/** Does something that makes a new cut, and waits until the page shows it. */
async function recut(action) {
  const canvas = await page.locator('canvas').elementHandle();
  await action();
  await page.waitForFunction((old) => !old.isConnected && document.body.dataset.mood === 'ready', canvas);
}

async function statusOf(path, headers = {}, body?) {
  const sent = request(url, { path, headers, method: body ? 'POST' : 'GET', agent: false }).end(body);
  return (await once(sent, 'response'))[0].resume().statusCode;
}

beforeAll(async () => {
  server = project.start(['preview', 'shop'], { TMPDIR: project.path('tmp') });
  url = String((await once(server.child.stdout, 'data'))[0]).trim();
  browser = await chromium.launch({ executablePath: findBrowser() });
  page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.setDefaultTimeout(90_000);
  page.on('pageerror', (error) => errors.push(error));
  await page.goto(url);
  await page.waitForSelector('[data-mood=ready] canvas');
});

afterAll(async () => {
  await browser?.close();
  server.child.kill();
  await server.done;
  const left = readdirSync(project.path('tmp')).filter((name) => name.includes('preview'));
  project.remove();
  expect({ errors, left }).toEqual({ errors: [], left: [] });
});

it('plays and scrubs the cut with its voice, having encoded nothing', async () => {
  expect(readdirSync(project.path('demos/shop/recordings'))).not.toContain('final.mp4');
  await word('more').click();
  await eventually(color).toBe('green');
  await word('shelf', '#tracks').click();
  await eventually(color).toBe('red');
  expect(await page.locator('#script .spoken').textContent()).toBe('shelf');

  await word('Now').click();
  await page.keyboard.press('Space');
  await eventually(color).toBe('blue');
  await page.keyboard.press('Space');
  const sound = await page.locator('audio').evaluate(async (audio) => {
    const decoded = await new OfflineAudioContext(1, 1, 8000).decodeAudioData(
      await (await fetch(audio.src)).arrayBuffer(),
    );
    return { seconds: decoded.duration, peak: decoded.getChannelData(0).reduce((a, b) => Math.max(a, b)) };
  });
  expect(sound.peak).toBeGreaterThan(0.2);
  expect(sound.seconds).toBeCloseTo((await view()).durationMs / 1000, 1);
  expect(await page.locator('#notes').textContent()).toMatch(/basically.*narration\.md:11/i);
});

it('moves an action to the word it is dragged to, and undoes that', async () => {
  await word('order').click();
  await recut(() => page.locator('#timeline-scene-1-0').dragTo(word('for', '#tracks')));
  expect(project.read(ACTIONS)).toBe(SHOP[ACTIONS].replace('order some more', 'for the weekend'));
  await word('more').click();
  await eventually(color).toBe('red');
  await recut(() => page.getByRole('button', { name: 'Undo' }).click());
  expect(project.read(ACTIONS)).toBe(SHOP[ACTIONS]);
  await eventually(color).toBe('green');
});

it('highlights what is clicked in the picture and blurs an area, and takes both away again', async () => {
  const { x, y, width } = await page.locator('canvas').boundingBox();
  const at = (left, top): [number, number] => [x + (left * width) / 480, y + (top * width) / 480];
  const pixels = (...box) =>
    page.locator('canvas').evaluate((canvas, part) => [...canvas.getContext('2d').getImageData(...part).data], box);
  const darkest = async () => Math.min(...(await pixels(6, 4, 36, 13)).filter((_, i) => i % 4 === 1));
  await word('shelf').click();
  await page.mouse.click(...at(20, 10));
  await eventually(() => page.getByLabel('What to mark').inputValue()).toBe('Button: Order');
  await page.getByLabel('Style').selectOption('spotlight');
  await recut(() => page.getByRole('button', { name: 'Highlight', exact: true }).click());
  const step = '    - highlight: Order\n      style: spotlight\n      at: shelf is empty\n';
  expect(project.read(ACTIONS)).toBe(SHOP[ACTIONS].replace('    - click: Order', `${step}$&`));
  await word('empty,').click();
  await eventually(async () => (await pixels(400, 135, 1, 1))[0]).toBeLessThan(160);
  await page.getByRole('tab', { name: 'Scenes' }).click();
  await recut(() => page.getByRole('button', { name: 'Remove highlight Order' }).click());
  expect(project.read(ACTIONS)).toBe(SHOP[ACTIONS]);

  await page.getByRole('tab', { name: 'Script' }).click();
  await word('The').click();
  await eventually(darkest).toBeLessThan(80);
  await page.mouse.move(...at(48, 22));
  await page.mouse.down();
  await page.mouse.move(...at(-5, -5));
  await page.mouse.up();
  await recut(() => page.getByRole('button', { name: 'Blur', exact: true }).click());
  expect(project.read(ACTIONS)).toMatch(/# the turning point\n {4}- blur: { x: 0%, y: 0%, width: 10/);
  expect(await darkest()).toBeGreaterThan(100);
  await recut(() => page.getByRole('button', { name: 'Undo' }).click());
});

it('switches the aspect', async () => {
  await recut(() => page.getByRole('button', { name: '9:16' }).click());
  expect(await page.locator('canvas').evaluate(({ width, height }) => [width, height])).toEqual([270, 480]);
  await recut(() => page.getByRole('button', { name: '16:9' }).click());
  expect(project.read(SETTINGS)).toBe(SHOP[SETTINGS]);
});

it('rewords a line as text, but not over a change made meanwhile', async () => {
  const typed = 'Now <img src=x> send it.';
  await page.getByRole('button', { name: 'Reword line 1 of scene 2' }).click();
  await page.locator('textarea').fill(typed);
  await recut(() => project.edit(NARRATION, 'Go home.', 'Go out.'));
  await page.getByRole('button', { name: 'Save' }).click();
  expect(await page.locator('.refusal .fix').textContent()).toContain('Go out.');
  expect(project.read(NARRATION)).toContain('Go out.');

  await recut(() => page.getByRole('button', { name: 'Save' }).click());
  expect(project.read(NARRATION)).toBe(SHOP[NARRATION].replace(/Now basically.*home\./, typed));
  expect(await page.locator('#script-scene-2 .word').allTextContents()).toContain('<img');
  expect(await page.locator('#notes').textContent()).not.toMatch(/basically/i);
});

it('shows a broken source and a drift, and recovers', async () => {
  project.edit(ACTIONS, 'click: Order', 'clik: Order');
  await eventually(() => page.locator('#problem').textContent()).toMatch(/Did you mean "click".*actions\.yaml:5/);
  project.write(ACTIONS, SHOP[ACTIONS].replace('order some more', 'the shelf').replace('at: send it', 'at: now'));
  await recut(() => project.write(SETTINGS, `${SHOP[SETTINGS]}leadIn: -1500\n`));
  await eventually(() => page.locator('#notes').textContent()).toMatch(/voice waits [\d.]+s before “The”/);
  expect(await page.locator('#problem').isVisible()).toBe(false);
});

it('tries a voice without saving it, keeps it, and renders', async () => {
  const [settings, before] = [project.read(SETTINGS), await page.locator('audio').getAttribute('src')];
  await recut(() => page.getByLabel('Voice').selectOption('builtin:kal16'));
  expect(await page.locator('audio').getAttribute('src')).not.toBe(before);
  expect(project.read(SETTINGS)).toBe(settings);
  await recut(() => page.getByRole('button', { name: 'Keep this voice' }).click());
  expect(project.read(SETTINGS)).toBe(`${settings}voice:\n  provider: builtin\n  name: kal16\n`);

  await page.getByRole('button', { name: 'Render video' }).click();
  const link = await page.getByRole('link', { name: 'final.mp4' }).getAttribute('href');
  const served = Buffer.from(await (await fetch(new URL(link, url))).arrayBuffer());
  expect(served.equals(readFileSync(project.path('demos/shop/recordings/final.mp4')))).toBe(true);
  expect((await project.ok(['status', 'shop'])).phase).toBe('assembled');
});

it('serves only what the page needs, and only to the page', async () => {
  const { sound, revision } = await view();
  const { port } = new URL(url);
  expect(await statusOf(sound, { range: 'bytes=4-7', host: `localhost:${port}` })).toBe(206);
  for (const path of ['/demo.yaml', '/.env', '/media/../narration.md', '/media/%2e%2e/.env', '/modules/cli/main.js'])
    expect(await statusOf(path), path).toBe(404);
  for (const headers of [
    { host: `other.example:${port}` },
    { origin: 'http://localhost:1' },
    { 'sec-fetch-site': 'cross-site' },
  ])
    expect(await statusOf('/api/view', headers)).toBe(403);

  const text = project.read(NARRATION);
  const json = { 'content-type': 'application/json' };
  const order = (more) =>
    JSON.stringify({ kind: 'reword', revision, sceneId: 'scene-2', line: 0, text: 'Now go.', ...more });
  expect(await statusOf('/api/order', { ...json, origin: 'http://other.example' }, order())).toBe(403);
  expect(await statusOf('/api/order', { 'content-type': 'text/plain' }, order())).toBe(400);
  expect(await statusOf('/api/order', json, order({ revision: 'older' }))).toBe(409);
  expect(await statusOf('/api/order', json, JSON.stringify({ kind: 'try-voice', voice: 'command:x' }))).toBe(400);
  expect(project.read(NARRATION)).toBe(text);
});
