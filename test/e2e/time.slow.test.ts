import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { WebSocketServer } from 'ws';
import { framesOf, pixelAt } from '../render/support.js';
import { makeProject } from '../support/project.js';
import { serveSite, slowly } from '../support/site.js';
import { COLORS, SETTINGS, colorTimes, wordTimes } from './support.js';

const SIZE = { width: 480, height: 320 };

describe('an app that is quicker than the sentence', () => {
  const project = makeProject({
    'demos/d/demo.yaml': `url: app.html\n${SETTINGS}`,
    'demos/d/app.html': `<!doctype html><style>div { position: fixed; left: 0; height: 40px } @keyframes pulse { 50% { background: #fff } }</style>
      <div id=panel style="top:0;width:40px"></div><div id=dot style="top:50px;width:40px"></div><div id=bar style="top:100px;background:#000"></div>
      <p style="margin:150px 0 0 300px"><button id=go>Start</button> <input id=word aria-label=Word size=4> <span id=note></span></p>
      <script>
        go.onclick = () => {
          let width = 0;
          dot.style.cssText += 'background: #000; animation: pulse 0.6s infinite';
          const id = setInterval(() => {
            bar.style.width = (width += 80) + 'px';
            if (width < 400) return;
            clearInterval(id); dot.remove(); note.textContent = 'Finished'; panel.style.background = 'rgb(${COLORS.green.join()})';
          }, 300);
        };
        // Like an editor that reads its text again shortly after each key.
        word.oninput = () => { clearTimeout(window.t); t = setTimeout(() => (bar.style.height = bar.offsetHeight + 30 + 'px'), 10) };
      </script>`,
    'demos/d/narration.md':
      '## Scene 1\n<narration>Start the import. It works through every row in the file until it is complete.</narration>',
    'demos/d/actions.yaml': `scene-1:
      steps: [{ click: Start, at: start }, { wait: Finished, at: complete }, { type: Word, text: hello }]`,
  });
  const video = project.path('demos/d/recordings/final.mp4');
  beforeAll(() => project.ok(['generate', 'd']));
  afterAll(() => project.remove());

  it('finishes on its word, the bar only growing and the dot pulsing at its own pace', () => {
    const doneMs = colorTimes(video).green;
    expect(Math.abs(doneMs - wordTimes(project, video)('complete'))).toBeLessThan(70);

    const after = framesOf(video, SIZE);
    const frames = after.splice(0, Math.round((doneMs * 30) / 1000));
    const isDark = (frame: (typeof frames)[0], x: number, y: number) => pixelAt(frame, { x, y }, SIZE.width)[1]! < 128;
    const widths = frames.map((frame) => [40, 120, 200, 280].filter((x) => isDark(frame, x, 110)).length);
    expect(widths).toEqual(widths.toSorted((a, b) => a - b));
    for (const width of [1, 2, 3, 4]) expect(widths.filter((each) => each === width).length).toBeGreaterThan(12);

    expect(after.some((frame) => isDark(frame, 20, 70))).toBe(false);
    const pulses = frames.flatMap((frame, i) =>
      i > 0 && !isDark(frame, 20, 70) && isDark(frames[i - 1]!, 20, 70) ? i : [],
    );
    expect(pulses.length).toBeGreaterThan(3);
    for (const [i, at] of pulses.slice(1).entries()) expect(Math.abs(at - pulses[i]! - 18)).toBeLessThanOrEqual(1);
  });

  it('is checked at the pace at which it was recorded', async () => {
    const { code, stdout, stderr } = await project.run(['check', 'd']);
    expect(code, stdout + stderr).toBe(0);
  });
});

it('keeps a heartbeat going, and warns when a server drops a socket all the same', async () => {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  let beats = 0;
  server.on('connection', (socket, { url }) => {
    if (url === '/beating') socket.on('message', () => beats++);
    else socket.on('message', () => setTimeout(() => socket.terminate(), 2500));
  });
  const site = await serveSite({
    '/pause': slowly(200, ''),
    // A synchronous request takes real time and none of the page's, as capture does on a slow machine.
    '/': `<button id=go>Go</button><script>
      const [beating, silent] = ['beating', 'silent'].map((path) => new WebSocket('ws://127.0.0.1:${(server.address() as AddressInfo).port}/' + path));
      go.onclick = () => {
        silent.send('bye');
        const beat = setInterval(() => beating.send('ping'), 1000);
        const pause = () => { const r = new XMLHttpRequest(); r.open('GET', '/pause', false); r.send() };
        const work = setInterval(() => { pause(); go.textContent += '.' }, 50);
        setTimeout(() => [beat, work].forEach(clearInterval), 900);
      }</script>`,
  });
  const project = makeProject({
    'demos/d/demo.yaml': `url: ${site.url}\n${SETTINGS}`,
    'demos/d/narration.md': '## Scene 1\n',
    'demos/d/actions.yaml': 'scene-1:\n  steps: [{ click: Go }]',
  });
  const { stderr } = await project.run(['generate', 'd', '--record']);
  server.close();
  site.close();
  project.remove();
  expect(stderr).toMatch(/closed the page's WebSocket.*capture: realtime/s);
  expect(beats).toBeGreaterThanOrEqual(2);
});
