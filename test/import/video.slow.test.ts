import { execFileSync } from 'node:child_process';
import { json as readJson } from 'node:stream/consumers';
import { createCanvas } from '@napi-rs/canvas';
import sharp from 'sharp';
import { afterAll, afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { importDemo } from '../../src/import/index.js';
import { chooseModel } from '../../src/import/video/naming.js';
import { generate } from '../../src/pipeline/generate.js';
import { loadSettings } from '../../src/project/settings/index.js';
import { findFfmpeg } from '../../src/util/ffmpeg.js';
import { clamp } from '../../src/util/geometry.js';
import { silentReporter } from '../../src/util/reporter.js';
import { makeProject } from '../support/project.js';
import { serveSite } from '../support/site.js';
import { SMALL } from './support.js';

const project = makeProject({ 'demofly.yaml': SMALL });
afterAll(project.remove);
afterEach(() => vi.unstubAllEnvs());

/** The pointer goes to a button, which lights up; a click at 1.5s; typing from 2.5s; a spinner; its result at 5.5s. */
function drawScreen(time: number) {
  const ctx = createCanvas(400, 240).getContext('2d');
  const box = (colour: string, x: number, y: number, width: number, height: number) => {
    ctx.fillStyle = colour;
    ctx.fillRect(x, y, width, height);
  };
  const along = clamp((time - 0.3) / 0.6, 0, 1);
  box('#fff', 0, 0, 400, 240);
  box(along > 0.9 ? '#cde' : '#eee', 290, 30, 70, 30);
  if (time >= 1.5) box('#f00', 20, 20, 200, 60);
  const letters = clamp(Math.floor((time - 2.5) / 0.15) + 1, 0, 6);
  for (let i = 0; i < letters; i++) box('#000', 30 + i * 10, 110, 7, 12);
  if (time % 1 < 0.5) box('#000', 30 + letters * 10, 108, 1, 16);
  if (time >= 4 && time < 5.5) box('#000', 350 + 8 * Math.cos(time * 9), 200 + 8 * Math.sin(time * 9), 8, 8);
  if (time >= 5.5) box('#00f', 20, 150, 260, 70);
  const [x, y] = [100 + along * 220, 200 - along * 160];
  ctx.fillStyle = '#000';
  ctx.beginPath();
  for (const [right, down] of [
    [0, 0],
    [0, 18],
    [11, 13],
  ])
    ctx.lineTo(x + right!, y + down!);
  ctx.fill();
  return ctx.canvas.data();
}

const encoding =
  '-v error -f rawvideo -pix_fmt rgba -s 400x240 -r 20 -i - -preset ultrafast -crf 26 -g 30 -pix_fmt yuv420p';
execFileSync(findFfmpeg(), [...encoding.split(' '), project.path('screen.mp4')], {
  input: Buffer.concat(Array.from({ length: 125 }, (_, i) => Buffer.from(drawScreen(i / 20)))),
});

const sceneIn = (name: string) => parse(project.read(`demos/${name}/actions.yaml`))['scene-1'];
const near = (value: number, slack: number) =>
  expect.toSatisfy((seen) => Math.abs(Number.parseFloat(seen) - value) <= slack);

async function serveModel(answer: (turn: number) => [status: number, body: object]) {
  const requests: ReturnType<typeof JSON.parse>[] = [];
  const site = await serveSite({
    '/v1/chat/completions': async (request, response) => {
      const [status, body] = answer(requests.push(await readJson(request)));
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    },
  });
  onTestFinished(site.close);
  vi.stubEnv('OPENAI_BASE_URL', `${site.url}/v1`);
  return requests;
}

test('steps and their places are found from the picture, and kept when the model cannot see', async () => {
  await serveModel(() => [400, { error: { message: 'This model does not support image input.' } }]);
  const warn = vi.fn();
  await importDemo('screen.mp4', { cwd: project.root, name: 'plain', reporter: { ...silentReporter, warn } });
  expect(sceneIn('plain')).toMatchObject({
    pointer: false,
    markers: [
      { time: near(1.45, 0.06), position: { x: near(320, 8), y: near(40, 8) }, at: 'click at the top right' },
      { action: 'type', time: near(2.45, 0.06), until: near(3.25, 0.1), box: { x: near(30, 3), y: near(110, 3) } },
      { action: 'wait', time: near(4, 0.1), until: near(5.5, 0.06), position: { y: near(185, 8) } },
    ],
  });
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('The steps are kept'));
});

test('a model sees each step before and after, and its words are what the steps land on', async () => {
  const requests = await serveModel((turn) => {
    const steps = [
      { name: 'New', sentence: 'Start a <b>new</b> order.', phrase: turn === 1 ? 'not said' : 'Start a' },
      { name: 'Title', sentence: '', phrase: '' },
      { name: 'Receipt', sentence: 'The receipt arrives.', phrase: 'receipt arrives' },
    ];
    const content = JSON.stringify({ title: 'Order it', opening: 'Hello.', steps });
    return [200, { choices: [{ message: { content } }] }];
  });
  await importDemo('screen.mp4', { cwd: project.root, name: 'named', model: 'sees' });
  expect(JSON.stringify(requests[1].messages.at(-1))).toContain('steps.0: copy its phrase');
  const urls: string[] = requests[0].messages[1].content.flatMap(
    (part: { image_url?: { url: string } }) => part.image_url?.url ?? [],
  );
  const greenAt = async (url: string, left: number, top: number) =>
    (
      await sharp(Buffer.from(url.split(',')[1]!, 'base64'))
        .extract({ left, top, width: 1, height: 1 })
        .raw()
        .toBuffer()
    )[1]! > 128;
  // The red panel and the blue one each appear between a step's two pictures.
  expect(await Promise.all(urls.map((url) => greenAt(url, 100, 50)))).toEqual([
    true,
    false,
    false,
    false,
    false,
    false,
  ]);
  expect(await Promise.all(urls.map((url) => greenAt(url, 200, 190)))).toEqual([true, true, true, true, true, false]);

  expect(project.read('demos/named/narration.md')).toMatch(
    /## Scene 1: Order it\n\n<narration>Hello.\nStart a [^<]* order.\nThe/,
  );
  await generate('named', { cwd: project.root, until: 'align' });
  const points = project.json('demos/named/recordings/alignment.json').beats[0].syncPoints;
  expect(points).toMatchObject([{ phraseText: 'Start a' }, { phraseText: 'receipt arrives', videoMs: near(5500, 60) }]);
  const [take] = project.json('demos/named/recordings/scenes/scene-1/take.json').scenes;
  expect(take.pointer).toEqual([]);
  expect(take.steps.find(({ target }: { target: string }) => target === 'Title').box.x).toEqual(near(30, 3));
});

test('a key alone sends no pictures anywhere, and --markers none finds no steps', async () => {
  vi.stubEnv('OPENAI_API_KEY', 'for-the-voice');
  vi.stubEnv('OPENAI_BASE_URL', '');
  expect(chooseModel(loadSettings([]).settings, undefined, silentReporter)).toBeUndefined();
  await importDemo('screen.mp4', { cwd: project.root, name: 'whole', markers: 'none' });
  expect(sceneIn('whole')).toEqual({ clip: 'media/recording.mp4' });
});
