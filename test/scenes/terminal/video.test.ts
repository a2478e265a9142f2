import { cpSync, symlinkSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { colorDistance, framesOf, pixelAt } from '../../render/support.js';
import { REPO } from '../../support/project.js';
import { tempProject, terminalDemo } from './support.js';

it('narrows a terminal to its text in a tall video', async () => {
  const project = terminalDemo(
    [{ terminal: {}, steps: [{ run: 'sh bar' }] }],
    { captions: false, video: { size: '360x640', fps: 10 }, terminal: { theme: 'dracula' } },
    { bar: `printf '\\033[41m%49s|\\033[0m\\n' ''` },
  );
  await project.ok(['generate', 't']);
  const frame = framesOf(project.path('demos/t/recordings/final.mp4'), { width: 360, height: 640 }).at(-1)!;
  const reds = Array.from({ length: 360 * 640 }, (_, i) => ({ x: i % 360, y: Math.floor(i / 360) }))
    .filter((point) => colorDistance(pixelAt(frame, point, 360), [0xff, 0x55, 0x55]) < 14)
    .map(({ x }) => x);
  // 50 of the 88 columns would end at half the frame's width.
  expect(Math.max(...reds)).toBeGreaterThan(300);
  expect(Math.max(...reds)).toBeLessThan(340);
});

it('draws a take in any theme, size of text and zoom, shortens its wait, and lands a command on its word', async () => {
  const project = terminalDemo(
    [
      {
        terminal: { size: '40x10' },
        steps: [
          { run: 'sh draw', at: 'draw' },
          { screenshot: 'box', crop: '/┌[^]*┘/' },
        ],
      },
    ],
    { look: 'plain', captions: false, leadIn: 0, terminal: { theme: 'dracula' } },
    {
      draw: `echo ran >> runs; sleep 1.8; printf '\\033[41m%12s\\033[0m\\n┌────┐\\n│日本│\\n└────┘\\n' ''`,
      'demos/t/narration.md': '## Scene 1\n\n<narration>Watch the terminal draw it.</narration>\n',
    },
  );
  const video = () => framesOf(project.path('demos/t/recordings/final.mp4'));
  const count = (frame: Uint8Array, color: number[]) => {
    let found = 0;
    for (let i = 0; i < frame.length; i += 3)
      if (color.every((value, k) => Math.abs(frame[i + k]! - value) < 14)) found++;
    return found;
  };
  await project.ok(['generate', 't']);
  const frames = video();
  expect(colorDistance(pixelAt(frames[0]!, { x: 630, y: 350 }), [0x28, 0x2a, 0x36])).toBeLessThan(5);
  const red = count(frames.at(-1)!, [0xff, 0x55, 0x55]);
  expect(red).toBeGreaterThan(4000);

  const { decisions } = project.json('demos/t/recordings/edit-decisions.json');
  const shortened = decisions.find(({ rationale }: { rationale: string }) => rationale.startsWith('Shorten'));
  expect(shortened.segmentEndMs - shortened.segmentStartMs).toBeGreaterThan(shortened.targetDurationMs + 500);
  const wordMs =
    project.json('demos/t/audio/timestamps.json').scenes[0].words[3].startMs + decisions[0].targetDurationMs;
  const typed = frames.findIndex((frame) => frame.some((value, i) => Math.abs(value - frames[0]![i]!) > 120));
  expect(Math.abs(typed * 100 - wordMs)).toBeLessThanOrEqual(100);

  // The box is closed, with the wide characters inside it: paint poured in from the corner reaches only its outside.
  const { data, info } = await sharp(project.path('demos/t/recordings/screenshots/box.png'))
    .greyscale()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const wet = new Set([0]);
  for (const at of wet)
    for (const next of [at - 1, at + 1, at - info.width, at + info.width]) if (data[next]! < 100) wet.add(next);
  expect(wet.size / data.length).toBeGreaterThan(0.3);
  expect(wet.size / data.length).toBeLessThan(0.5);

  const theme = JSON.stringify({ background: '#fff', palette: Array.from({ length: 8 }, () => '#00f') });
  project.edit('demos/t/demo.yaml', 'theme: dracula', `theme: ${theme}\n  fontSize: 24`);
  project.edit('demos/t/actions.yaml', '- screenshot', '- { zoom: 日本, scale: 2, hold: 2s }\n    - screenshot');
  await project.ok(['generate', 't']);
  const again = video();
  const last = again.at(-1)!;
  const blues = again
    .slice(-25)
    .filter((_, i) => i % 3 === 0)
    .map((frame) => count(frame, [0, 0, 255]));
  expect(Math.max(...blues) / count(last, [0, 0, 255])).toBeGreaterThan(3.5);
  expect(colorDistance(pixelAt(last, { x: 630, y: 350 }), [255, 255, 255])).toBeLessThan(5);
  expect(count(last, [0, 0, 255]) / red).toBeCloseTo(0.2, 1);
  expect(project.read('runs')).toBe('ran\n');
});

it('runs the example, whose browser scene uses the server that its terminal starts', async () => {
  const project = tempProject();
  const sources = ['hello/demo.yaml', 'hello/narration.md', 'hello/actions.yaml', 'hello/show.mjs', 'app'];
  for (const path of sources) cpSync(join(REPO, 'demos', path), project.path(`demos/${path}`), { recursive: true });
  symlinkSync(join(REPO, 'node_modules'), project.path('demos/app/node_modules'));
  symlinkSync(join(REPO, 'dist'), project.path('dist'));
  const probe = createServer();
  await new Promise<void>((ready) => probe.listen(0, '127.0.0.1', ready));
  const { port } = probe.address() as AddressInfo;
  probe.close();
  for (const file of ['demo.yaml', 'actions.yaml']) project.edit(`demos/hello/${file}`, /4818/g, String(port));

  const { steps } = await project.ok(['verify', 'hello']);
  expect(steps.filter(({ sceneId }: { sceneId: string }) => sceneId === 'scene-5')).toHaveLength(3);
  expect(steps.filter(({ status }: { status: string }) => status !== 'ok')).toEqual([]);
  await expect(fetch(`http://127.0.0.1:${port}/`)).rejects.toThrow('fetch failed');
});
