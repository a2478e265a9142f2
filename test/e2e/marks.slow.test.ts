import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { loadBuild } from '../../src/pipeline/build.js';
import { loadCut } from '../../src/pipeline/cut.js';
import { generate } from '../../src/pipeline/generate.js';
import { openDemo } from '../../src/project/demo.js';
import { ffmpeg, framesOf } from '../render/support.js';
import { REPO, makeProject } from '../support/project.js';
import { builtBy, makeDemo, SETTINGS, wordTimes } from './support.js';

const SIZE = { width: 480, height: 320 };
/** What must be hidden is the only red thing, and what must stay sharp the only blue. */
const APP = `<!doctype html><style>body { margin: 0; font: bold 22px sans-serif; background: #fff } b, input { color: #f00; font: inherit }
  aside { position: fixed; top: 0; right: 0; width: 220px; height: 100%; background: #eee; translate: 100%; transition: 0.4s }</style>
  <p style="color:#00f">Customers</p><p>Write to <b>ada@x.test</b> today</p><input aria-label=Token size=10>
  <button onclick="drawer.style.translate = '0'">Details</button><div style="height:420px"></div>
  <p><b>ada@x.test</b></p><div style="height:600px"></div><p>The end</p><aside id=drawer><p><b>ada@x.test</b></p></aside>`;
const actions = (first = '', second = '') => `scene-1:
  steps:
    - type: Token
      text: WWMMWWMM
    - screenshot: filled
    - scroll: 150${first}
scene-2:
  steps:${second}
    - scroll: The end
    - scroll: Customers
    - click: Details
`;
const project = makeDemo({
  'demos/d/app.html': APP,
  'demos/d/demo.yaml': `url: app.html\n${SETTINGS}captions: false\nbrand: { color: '#ff00ff' }\ngif: { width: 480 }\n`,
  'demos/d/narration.md':
    '## Scene 1\n<narration>Type the token in, and scroll a little way to the badge.</narration>\n## Scene 2\n',
  'demos/d/actions.yaml': actions(),
  'demos/d/badge.svg':
    '<svg xmlns="http://www.w3.org/2000/svg" width="80" height="80"><path d="M0 0h80v80H0z" fill="#0f0"/></svg>',
});
afterAll(project.remove);

const out = (name: string) => project.path(`demos/d/recordings/${name}`);
function count(frame: Uint8Array, [red, green, blue]: number[]) {
  const near = (value: number, wanted: number) => Math.abs(value - wanted * 255) < 75;
  let found = 0;
  for (let i = 0; i < frame.length; i += 3)
    if (near(frame[i]!, red!) && near(frame[i + 1]!, green!) && near(frame[i + 2]!, blue!)) found++;
  return found;
}
const [RED, GREEN, BLUE] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
] as [number[], number[], number[]];
const allPixels = (file: string) => ffmpeg('-i', file, '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-').stdout;

it('adds marks with the app gone, and leaves nothing of what is blurred in any frame of any format', async () => {
  await generate('d', { cwd: project.root });
  const before = framesOf(out('final.mp4'), SIZE);
  expect(before.filter((frame) => count(frame, RED) > 50).length).toBeGreaterThan(before.length / 3);

  rmSync(project.path('demos/d/app.html'));
  const overlay = '\n    - overlay: badge.svg\n      at: badge';
  project.write('demos/d/actions.yaml', actions(overlay, '\n    - blur: ada@x.test\n    - blur: Token'));
  const result = await generate('d', {
    cwd: project.root,
    settings: { format: ['gif', 'guide', 'poster', '1:1', 'interactive'] },
  });
  expect(builtBy(result)).not.toHaveProperty('record');

  const frames = framesOf(out('final.mp4'), SIZE);
  expect(frames.flatMap((frame, i) => (count(frame, RED) > 0 ? [i] : []))).toEqual([]);
  expect(count(frames[0]!, BLUE)).toBeGreaterThan(200);
  expect(count(frames.at(-1)!, BLUE)).toBeGreaterThan(200);
  const inside = (folder: string) =>
    readdirSync(out(folder)).flatMap((name) => (/\.(png|webp|mp4)$/.test(name) ? `${folder}/${name}` : []));
  const others = [
    'final.gif',
    'final-1x1.mp4',
    'poster.png',
    ...['guide', 'screenshots', 'interactive'].flatMap(inside),
  ];
  expect(others.length).toBeGreaterThan(9);
  expect(others.filter((name) => count(allPixels(out(name)), RED) > 0)).toEqual([]);

  // It fades in over a few frames.
  const shownMs = (frames.findIndex((frame) => count(frame, GREEN) > 500) * 1000) / 30;
  expect(shownMs - wordTimes(project, out('final.mp4'))('badge')).toSatisfy((late: number) => late > 0 && late < 200);

  project.write('demos/d/actions.yaml', actions('', '\n    - blur: Tokken'));
  await expect(generate('d', { cwd: project.root })).rejects.toMatchObject({
    message: expect.stringContaining('never in view'),
    at: { line: 9 },
  });
});

it("draws marks on the first release's take, an image and a card, and publishes the click-through", async () => {
  const old = makeProject({ 'demos/d/badge.svg': project.read('demos/d/badge.svg') });
  onTestFinished(old.remove);
  cpSync(join(REPO, 'test/fixtures/released-1'), old.root, { recursive: true });
  // Thin red lines in its right half, in a file larger than the page that it becomes.
  const lines =
    '<pattern id="p" width="60" height="60" patternUnits="userSpaceOnUse"><path d="M0 0h20v60H0z" fill="#f00"/></pattern>';
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="2400" height="1600">${lines}<path d="M1300 100h1000v600H1300z" fill="url(#p)"/></svg>`;
  old.write('demos/d/slide.png', await sharp(Buffer.from(svg)).png().toBuffer());
  const overlay = '    - { overlay: badge.svg, hold: 1s }\n';
  old.edit('demos/d/actions.yaml', /^ {2}steps:\n/m, `  steps:\n${overlay}`);
  old.write(
    'demos/d/actions.yaml',
    `${old.read('demos/d/actions.yaml')}
scene-8:\n  image: slide.png\n  transition: cut\n  steps:\n${overlay}    - blur: { x: 1290, y: 90, width: 1020, height: 620 }
scene-9:\n  card: Bye\n  steps:\n${overlay}`,
  );
  old.write('demos/d/narration.md', `${old.read('demos/d/narration.md')}\n## Scene 8\n## Scene 9\n`);
  expect(builtBy(await old.ok(['generate', 'd', '--format', 'interactive'])).record).toEqual([
    'recordings/scenes/scene-8/take.json',
  ]);

  const { scenes } = loadCut(loadBuild(openDemo('d', { cwd: old.root })));
  const frames = framesOf(old.path('demos/d/recordings/final.mp4'), SIZE);
  const [page, image, card] = [scenes[0]!, ...scenes.slice(-2)].map(({ startFrame }) => frames[startFrame + 27]!);
  expect([page, image, card].map((frame) => count(frame!, GREEN) > 2000)).toEqual([true, true, true]);
  expect(count(image!, RED)).toBe(0);

  const pushed = await old.ok(['push', 'd', '--to', 'site']);
  expect(pushed.interactive).toBe('site/d/interactive/index.html');
  const made = readdirSync(old.path('demos/d/recordings/interactive')).filter((name) => !name.startsWith('.'));
  expect(readdirSync(old.path('site/d/interactive'))).toEqual(made);

  old.edit('demos/d/actions.yaml', overlay, '    - blur: red\n');
  expect((await old.run(['status', 'd'])).stdout).toMatch(/stale.*scene-1.take\.json.*target of a blur/);
});
