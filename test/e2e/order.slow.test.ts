import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { loadBuild } from '../../src/pipeline/build.js';
import { loadCut } from '../../src/pipeline/cut.js';
import { openDemo } from '../../src/project/demo.js';
import { framesOf, pixelAt } from '../render/support.js';
import { makeProject } from '../support/project.js';
import { serveSite } from '../support/site.js';
import { builtBy } from './support.js';

// The app paints itself in the colour that state.txt holds. Its form and the terminal both write that file.
const project = makeProject();
const state = () =>
  existsSync(project.path('state.txt')) ? readFileSync(project.path('state.txt'), 'utf8').trim() : 'gray';
const site = await serveSite({
  '/': (request, response) => {
    const color = new URL(request.url!, 'http://app').searchParams.get('color');
    if (color) project.write('state.txt', color);
    response.setHeader('content-type', 'text/html')
      .end(`<body style="margin:0"><div id=panel style="height:60px;background:${state()}"></div>
      <form><input name=color aria-label=Color><button>Save</button></form>
      <button onclick="this.textContent = 'Refresh'">Mark</button>
      <script>document.addEventListener('click', async ({ target }) => {
        if (target.textContent === 'Refresh' && window.marked) panel.style.background = await (await fetch('/state')).text();
        window.marked = true;
      })</script>`);
  },
  '/state': (_, response) => response.end(state()),
});
afterAll(() => (site.close(), project.remove()));

const SIZE = { width: 320, height: 240 };
const story = (...titles: string[]) =>
  titles.map((title) => `## ${title}\n<narration>${title.split(' ')[0]}.</narration>\n`).join('');
const takesBuilt = (result) => (builtBy(result).record ?? []).map((file: string) => file.split('/').at(-2));

/** The panel's colour in the last frame of a scene's chapter in the decoded video. */
function colorAtEnd(index: number) {
  const { scenes } = loadCut(loadBuild(openDemo('d', { cwd: project.root })));
  const { startFrame, frames } = scenes[index]!;
  const frame = framesOf(project.path('demos/d/recordings/final.mp4'), SIZE)[startFrame + frames - 1]!;
  const [red, green, blue] = pixelAt(frame, { x: 20, y: 20 }, SIZE.width).map((value) => value > 100);
  return red && !green ? 'red' : blue && !green ? 'blue' : green && !red ? 'green' : 'other';
}

it('records browser, terminal, browser in that order, in one page', async () => {
  project.write(
    'demos/d/demo.yaml',
    `url: ${site.url}\nbefore: rm -f state.txt\nviewport: 320x240\nvideo: { size: 320x240, fps: 10 }\nlook: plain\ntransition: cut\ncaptions: false\ntimeout: 3s`,
  );
  project.write('demos/d/narration.md', story('Open it', 'Shell', 'Refresh', 'Zap', 'Again', 'Alone'));
  // By their names, Playwright would run the last three specs in another order.
  project.write(
    'demos/d/actions.yaml',
    `open-it: [{ click: Mark }]
shell: { terminal: { size: 30x4, speed: 0 }, steps: [{ run: echo red > state.txt }] }
refresh: [{ click: Refresh }]
zap: { start: /?color=blue }
again: { start: / }
alone: { start: /, independent: true }
`,
  );
  await project.ok(['generate', 'd']);
  expect([0, 2, 3, 4].map(colorAtEnd)).toEqual(['other', 'red', 'blue', 'blue']);
});

it('records later scenes again after a change to an earlier one, but not an independent one', async () => {
  project.edit('demos/d/actions.yaml', 'color=blue', 'color=green');
  const { artifacts } = await project.ok(['status', 'd']);
  expect(artifacts.find(({ file }) => file.endsWith('again/take.json')).reason).toBe('an earlier scene changed');
  expect(takesBuilt(await project.ok(['generate', 'd']))).toEqual(['again', 'zap']);
  expect(colorAtEnd(4)).toBe('green');
});

it('replays the earlier scenes off camera when one is recorded alone', async () => {
  expect(takesBuilt(await project.ok(['generate', 'd', '--force', '--scene', 'Again']))).toEqual(['again']);
  expect(colorAtEnd(4)).toBe('green');
});

it('records and speaks nothing when scenes are renamed and a card is put in, with the app off', async () => {
  site.close();
  project.edit('demos/d/narration.md', '## Zap', '## A card\n## Paint it');
  project.edit('demos/d/narration.md', '## Refresh', '## Look');
  project.edit('demos/d/actions.yaml', 'zap:', 'a-card: { card: Next }\npaint-it:');
  project.edit('demos/d/actions.yaml', 'refresh:', 'look:');
  const speech = () =>
    readdirSync(project.path('demos/d/.build/speech'))
      .filter((name) => name.endsWith('.speech'))
      .map((name) => [name, statSync(project.path(`demos/d/.build/speech/${name}`)).mtimeMs]);
  const before = speech();
  expect(takesBuilt(await project.ok(['generate', 'd']))).toEqual([]);
  expect(speech()).toEqual(before);
  expect([2, 4, 5].map(colorAtEnd)).toEqual(['red', 'green', 'green']);
  expect(existsSync(project.path('demos/d/recordings/scenes/zap'))).toBe(false);
});
