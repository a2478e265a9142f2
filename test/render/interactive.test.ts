import { existsSync, readFileSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium, expect as expectPage, type Page } from '@playwright/test';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { findBrowser } from '../../src/record/browser.js';
import {
  BUTTON,
  PANEL,
  PANEL_COLORS,
  colorDistance,
  cutOf,
  framesOf,
  makeDemo,
  pixelAt,
  samplesOf,
  wordsOf,
} from './support.js';

const demo = makeDemo(
  'look: plain\nformat: interactive\ncta: { label: "Start <now>", url: "https://acme.example/?a=1&b=2" }',
);
const file = (name: string) => demo.output(`interactive/${name}`);
const browser = await chromium.launch({ executablePath: findBrowser() });
const see = expectPage.configure({ timeout: 60_000 });

beforeAll(async () => {
  const scenes = [demo.scene(1), demo.scene(2, { words: wordsOf('Now </script><b>send.', 700) })];
  await demo.render(cutOf(scenes), {}, { files: [file('index.html')] });
});
afterAll(async () => {
  await browser.close();
  demo.project.remove();
});

const hotspot = (page: Pick<Page, 'getByRole'>) => page.getByRole('button', { name: 'Click “Send”' });

it('has a picture from before each step, and a clip of its motion with its words', async () => {
  const picture = await sharp(file('step-02.webp')).raw().toBuffer();
  expect(colorDistance(pixelAt(picture, PANEL), PANEL_COLORS[1]!)).toBeLessThan(12);
  const frames = framesOf(file('step-02.mp4'));
  expect(frames.length).toBeLessThan(20);
  expect(colorDistance(pixelAt(frames[0]!, PANEL), PANEL_COLORS[1]!)).toBeLessThan(12);
  expect(colorDistance(pixelAt(frames.at(-1)!, PANEL), PANEL_COLORS[2]!)).toBeLessThan(12);
  expect(Math.max(...samplesOf(file('step-02.mp4')))).toBeGreaterThan(0.05);
  expect(statSync(file('index.html')).size + statSync(file('step-01.webp')).size).toBeLessThan(300_000);
});

it('is clicked through from disk, by mouse and keyboard, and tells the page around it', async () => {
  demo.project.write(
    'demos/tour/recordings/host.html',
    `<script>const got = []; onmessage = ({ data }) => got.push(data.type + data.step)</script>
     <iframe src="interactive/index.html" style="width: 1000px; height: 660px"></iframe>`,
  );
  const page = await browser.newPage();
  const requested: string[] = [];
  page.on('request', (request) => requested.push(request.url().replace(/^file:.*\/|\?.*/g, '')));
  await page.goto(pathToFileURL(demo.output('host.html')).href);
  const frame = page.frameLocator('iframe');
  await see(frame.getByText('Step 1 of 2')).toBeVisible();
  expect(requested).toEqual(['host.html', 'index.html', 'step-01.webp']);

  const [shown, spot] = [(await frame.locator('img').boundingBox())!, (await hotspot(frame).boundingBox())!];
  const scale = shown.width / 640;
  expect(spot.x + spot.width / 2).toBeCloseTo(shown.x + (BUTTON.x + BUTTON.width / 2) * scale, -0.5);
  expect(spot.y + spot.height / 2).toBeCloseTo(shown.y + (BUTTON.y + BUTTON.height / 2) * scale, -0.5);
  await frame.locator('video').evaluate((video: HTMLVideoElement) => {
    video.addEventListener('playing', () =>
      parent.postMessage({ type: video.muted ? 'silent' : 'voiced', step: '' }, '*'),
    );
  });
  await hotspot(frame).click();
  await see(frame.getByText('Now </script><b>send.')).toBeVisible();
  await frame.getByRole('button', { name: 'Voice' }).click();
  await page.keyboard.press('ArrowRight');
  await see(frame.getByRole('link', { name: 'Start <now>' })).toHaveAttribute('href', 'https://acme.example/?a=1&b=2');
  await frame.getByRole('link', { name: 'Part 1' }).click();
  await see.poll(() => page.evaluate('got.join(" ")')).toBe('step1 press1 silent step2 press2 voiced complete2 step1');
  expect(requested.filter((name) => !existsSync(file(name)))).toEqual(['host.html']);
  expect(readFileSync(file('index.html'), 'utf8').match(/https?:\/\//g)).toHaveLength(1);
});

it('opens at a linked step on a phone, with a hotspot for a finger', async () => {
  const page = await browser.newPage({ viewport: { width: 320, height: 640 }, hasTouch: true, isMobile: true });
  await page.goto(`${pathToFileURL(file('index.html')).href}#step-2`);
  await see(page.getByText('Step 2 of 2')).toBeVisible();
  const spot = (await hotspot(page).boundingBox())!;
  expect(Math.min(spot.width, spot.height)).toBeGreaterThanOrEqual(44);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  await hotspot(page).tap();
  await see(page).toHaveURL(/#end$/);
});
