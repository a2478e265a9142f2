import { once } from 'node:events';
import { readFileSync, readdirSync, rmSync } from 'node:fs';
import { chromium } from '@playwright/test';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { measureLoudness } from '../../src/audio/loudness.js';
import { decodeWav, encodeWav } from '../../src/audio/wav.js';
import { findBrowser } from '../../src/record/browser.js';
import { ffmpeg } from '../render/support.js';
import {
  FPS,
  SIZE,
  SPEECH,
  VIDEO,
  filmSpeech,
  findFace,
  lagOf,
  longestPause,
  makeTalk,
  watch,
} from '../voice/face-support.js';
import { CLIPS, RATE } from '../voice/word-times/support.js';

const project = makeTalk();
const errors = [];
let server, url, browser, page;

const button = (name) => page.getByRole('button', { name, exact: true });
const view = async () => (await fetch(`${url}api/view`)).json();
const voiceFiles = (folder = '') => readdirSync(project.path(`demos/talk/voice/${folder}`));

async function recut(action) {
  const canvas = await page.locator('canvas').elementHandle();
  await action();
  await page.waitForFunction((old) => !old.isConnected && document.body.dataset.mood === 'ready', canvas);
}

/** The fake microphone plays its file once, and has ended when the level has lain still for a while after speech. */
async function read(name) {
  await button(name).click();
  await page.waitForFunction(() => {
    const { value } = document.querySelector('meter');
    const heard = (window['heard'] ??= { frames: 0, at: 0 });
    if (value > -40) Object.assign(heard, { frames: heard.frames + 1, at: performance.now() });
    return heard.frames > 20 && performance.now() - heard.at > 2000 && delete window['heard'];
  });
  await recut(() => button('Stop').click());
}

async function faceAt(frame) {
  await page.getByLabel('Position').fill(String(Math.ceil((frame * 1000) / FPS)));
  const pixels = await page
    .locator(`canvas[data-frame="${frame}"]`)
    .evaluate((canvas, { width, height }) => [...canvas.getContext('2d').getImageData(0, 0, width, height).data], SIZE);
  return findFace(Uint8Array.from(pixels.filter((_, i) => i % 4 < 3)));
}

beforeAll(async () => {
  project.write('microphone.wav', encodeWav({ samples: SPEECH.map((sample) => sample / 2), sampleRate: RATE }));
  ffmpeg(...'-f lavfi -i color=0xe632e6:320x240:30 -t 0.2 -pix_fmt yuv420p'.split(' '), project.path('camera.y4m'));
  project.edit('demos/talk/demo.yaml', 'url: site', 'url: site # the app');
  server = project.start(['preview', 'talk']);
  url = String((await once(server.child.stdout, 'data'))[0]).trim();
  const args = [
    '--use-fake-ui-for-media-stream',
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-audio-capture=${project.path('microphone.wav')}%noloop`,
    `--use-file-for-fake-video-capture=${project.path('camera.y4m')}`,
  ];
  browser = await chromium.launch({ executablePath: findBrowser(), args });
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
  project.remove();
  expect(errors).toEqual([]);
});

it('records a reading, trims and levels it, and cuts the demo to it', async () => {
  const settings = project.read('demos/talk/demo.yaml');
  await button('Read it yourself').click();
  expect(await page.locator('#prompter p').allTextContents()).toEqual([`${CLIPS[1].text}.`, `${CLIPS[4].text}.`]);
  await read('Record');
  expect(project.read('demos/talk/demo.yaml')).toBe(`${settings}ownVoice: true\n`);
  const sound = decodeWav(readFileSync(project.path('demos/talk/voice/intro.wav')));
  expect(measureLoudness(sound)).toBeCloseTo(-16, 0);
  expect(Math.abs(sound.samples.length / sound.sampleRate - (SPEECH.length / RATE - 2))).toBeLessThan(0.6);

  const [{ words }] = (await view()).scenes;
  const misses = CLIPS[1].startsMs.map((ms, i) =>
    Math.abs(words[i].startMs - words[0].startMs - ms + CLIPS[1].startsMs[0]),
  );
  expect(misses.sort((a, b) => a - b)[4]).toBeLessThan(80);
  await button('Hear it').click();
  await page.waitForFunction(() => document.querySelector('#sound').currentTime > 0.3);
});

it('reads it again with the camera, and can go back', async () => {
  const first = readFileSync(project.path('demos/talk/voice/intro.wav'));
  await page.getByLabel('Camera', { exact: true }).check();
  await read('Record again');
  expect([voiceFiles(), voiceFiles('earlier').length]).toEqual([['earlier', 'intro.webm'], 1]);
  expect((await faceAt(20)).mouth).toBeCloseTo(0x32 / 170, 0);

  await page.getByText('Earlier readings', { exact: true }).click();
  await recut(() => page.getByRole('button', { name: 'Use the reading of' }).click());
  expect(readFileSync(project.path('demos/talk/voice/intro.wav')).equals(first)).toBe(true);
  expect(await faceAt(20)).toBeUndefined();
});

it("shows a video's face alike in the preview and in Remotion, in step with the voice", async () => {
  filmSpeech(project, 'intro.mp4');
  rmSync(project.path('demos/talk/voice/intro.wav'));
  project.write('demos/talk/voice/intro.mp4', readFileSync(project.path('intro.mp4')));
  await expect.poll(async () => (await view()).scenes[0].reading?.name, { timeout: 60_000 }).toBe('intro.mp4');
  await page.reload();
  await page.waitForSelector('[data-mood=ready] canvas');
  await project.ok(['generate', 'talk', '--renderer', 'remotion']);
  const video = watch(project.path(VIDEO));
  const [stops, resumes] = longestPause(video.heard);
  expect([lagOf(video, 0, stops), lagOf(video, resumes, video.heard.length)]).toEqual([0, 0]);
  for (const frame of [resumes + 12, 12, stops + 10]) {
    const [shown, rendered] = [await faceAt(frame), video.faces[frame]];
    expect(Math.abs(shown.mouth - rendered.mouth)).toBeLessThan(0.08);
    expect(Math.hypot(shown.x - rendered.x, shown.y - rendered.y)).toBeLessThan(4);
  }
});
