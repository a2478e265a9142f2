import { readFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, describe, expect } from 'vitest';
import { WebSocketServer } from 'ws';
import { ffmpeg } from '../../render/support.js';
import { makeProject } from '../../support/project.js';
import { slowly, type Route } from '../../support/site.js';
import { GREEN, SMALL, recordedScenes, type Shot } from './support.js';

const BLUE = [0, 0, 255];
const RED = [255, 0, 0];
const BOX = `<div id=box style="position:fixed;left:0;top:100px;width:20px;height:20px;background:#00f"></div>
  <script>let x = 0; const put = (to) => (box.style.left = (x = to) + 'px'); const part = (n = 1) => put(x + 30 * n)</script>`;
const go = (script: string, more = '', ...steps: string[]) => ({
  html: `${BOX}${more}<button id=go>Go</button><script>go.onclick = async () => { ${script} }</script>`,
  steps: ['click: Go', ...steps],
});

/** When the box reached each of its places. */
async function places(shot: Shot) {
  const seen = (await shot.all()).map((picture) => ({ ms: picture.ms, x: picture.find(BLUE, 200)?.x ?? 0 }));
  return seen.filter(({ x }, i) => x !== (seen[i - 1]?.x ?? 0));
}

/** Sends ten parts 100 ms apart. A busy machine makes the server late too, so it says how long it really took. */
const tookMs: Record<string, number> = {};
async function sendParts(name: string, send: () => unknown) {
  const began = performance.now();
  for (let i = 0; i < 10; i++) {
    await sleep(i && 100);
    send();
  }
  tookMs[name] = performance.now() - began;
}
const asked: string[] = [];
const stream =
  (part: string, last = ''): Route =>
  async ({ url }, response: ServerResponse) => {
    asked.push(url!);
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    await sendParts(url!.split('?')[1]!, () => response.write(part));
    response.end(last);
  };
const keepsPace = (name: string) => async (shot: Shot) => {
  const seen = await places(shot);
  expect(seen.at(-1)!.x).toBe(300);
  expect(seen.length).toBeGreaterThanOrEqual(7);
  expect(Math.abs(seen.at(-1)!.ms - seen[0]!.ms - tookMs[name]!)).toBeLessThan(280);
};

const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
await new Promise((resolve) => sockets.on('listening', resolve));
sockets.on('connection', (socket) =>
  socket.on('message', (data: Buffer) =>
    data.toString() === 'stream'
      ? void sendParts('socket', () => socket.send('x'))
      : void setTimeout(() => socket.send('x'), 900),
  ),
);
afterAll(() => sockets.close());
const SOCKET = `<script>const socket = new WebSocket('ws://127.0.0.1:${(sockets.address() as AddressInfo).port}'); socket.onmessage = () => part()</script>`;
const READ = `const reader = (await fetch(URL)).body.pipeThrough(new TextDecoderStream()).getReader();
  for (let got; !(got = await reader.read()).done; ) PART(got.value.length)`;

describe('what servers send', () => {
  const scene = recordedScenes(SMALL, {
    '/parts': stream('x'),
    '/events': stream('event: word\ndata: x\n\n', 'data: done\n\n'),
    '/feed': (_, response) => {
      response.writeHead(200, { 'content-type': 'text/event-stream' });
      const id = setInterval(() => response.write('data: x\n\n'), 300);
      response.on('close', () => clearInterval(id));
    },
    '/graphql': (request, response) => slowly(request.url!.endsWith('long') ? 60_000 : 700, 'x')(request, response),
    '/reader.js': slowly(0, READ.replace('URL', "'/parts?worker'").replace('PART', 'postMessage'), 'text/javascript'),
  });

  scene(
    'a streamed body keeps its pace',
    go(READ.replace('URL', "'/parts?fetch'").replace('PART', 'part')),
    async (shot) => {
      await keepsPace('fetch')(shot);
      expect(shot.scene.steps[0]!.waits).toContainEqual(expect.objectContaining({ streamed: true }));
    },
  );
  scene(
    'so does one that XMLHttpRequest reads',
    go(
      "const r = new XMLHttpRequest(); r.onprogress = () => put(30 * r.responseText.length); r.onload = () => ok(r.readyState === 4); r.open('GET', '/parts?xhr'); r.send()",
    ),
    async (shot) => {
      await keepsPace('xhr')(shot);
      expect((await shot.last()).lamp).toEqual(GREEN);
    },
  );
  scene(
    'so do server-sent events, which are asked for once',
    go(
      "const s = new EventSource('/events?sse'); s.addEventListener('word', () => part()); s.onmessage = () => s.close()",
    ),
    async (shot) => {
      await keepsPace('sse')(shot);
      expect(asked.filter((url) => url === '/events?sse')).toHaveLength(1);
    },
  );
  scene("so do a socket's messages", go("socket.send('stream')", SOCKET), keepsPace('socket'));
  scene(
    'so does a body that a worker reads',
    go("new Worker('/reader.js', { type: 'module' }).onmessage = (e) => part(e.data)", '', 'watch: 2s'),
    keepsPace('worker'),
  );
  scene(
    'a response can still be cloned, read whole and aborted',
    go(`const stop = new AbortController();
      const [a, b] = await Promise.all([fetch('/parts?a'), fetch('/parts?b', { signal: stop.signal })]);
      const [copy, reader] = [a.body && a.clone(), b.body.getReader()];
      await reader.read(); stop.abort();
      const failure = await (async () => { for (;;) if ((await reader.read()).done) return })().catch((e) => e.name);
      ok(failure === 'AbortError' && (await a.text()) === (await new Response(copy.body).text()) && a.bodyUsed && a.url.endsWith('?a'))`),
    async (shot) => expect((await shot.last()).lamp).toEqual(GREEN),
  );
  scene('a late reply by a socket is filmed', go("socket.send('ask')", SOCKET), async (shot) => {
    const [reply] = await places(shot);
    expect(reply!.ms - shot.scene.steps[0]!.hitMs).toBeGreaterThan(800);
  });
  scene(
    'a feed that never ends is not followed for long',
    go(
      "fetch('/none', { method: 'POST' })",
      "<script>new EventSource('/feed').onmessage = () => put(Date.now() % 300)</script>",
    ),
    ({ scene: { durationMs, frames } }) => expect([frames.length > 5, durationMs < 13_000]).toEqual([true, true]),
  );
  scene(
    'a request that is given up on does not stand for the next to the same address',
    go(
      "await fetch('/graphql?' + (window.again ? 'short' : (again = 'long')), { method: 'POST' }); ok()",
      '',
      'click: Go',
    ),
    async (shot) => expect((await shot.last()).lamp).toEqual(GREEN),
  );
  scene(
    'a debounced result is filmed',
    {
      html: '<input aria-label=Find oninput="clearTimeout(window.t); t = setTimeout(ok, 1800)">',
      steps: ['type: Find, text: ab'],
    },
    async (shot) => expect((await shot.last()).lamp).toEqual(GREEN),
  );
  scene(
    'so is one that follows a sign of work, but a notice stays up',
    go(
      "note.textContent = 'Saving…'; await new Promise((r) => setTimeout(r, 1500)); note.textContent = 'Saved'; part(); setTimeout(ok, 1000)",
      '<p id=note></p>',
    ),
    async (shot) => {
      const last = await shot.last();
      expect([last.find(BLUE, 200)!.x, last.lamp]).toEqual([30, RED]);
    },
  );
});

describe('what moves by a clock of its own', () => {
  /** A blue box that crosses 300 px in a second, at ten frames a second. */
  const clip = (name: string, ...options: string[]) => {
    const source = 'color=white:340x20:r=10:d=1[a];color=blue:20x20:r=10[b];[a][b]overlay=x=300*t:shortest=1';
    const folder = makeProject();
    ffmpeg('-f', 'lavfi', '-i', source, ...options, folder.path(name));
    const bytes = readFileSync(folder.path(name));
    folder.remove();
    return bytes;
  };
  const [video, gif] = [clip('box.webm', '-c:v', 'libvpx', '-pix_fmt', 'yuv420p', '-b:v', '1M'), clip('box.gif')];
  const AT = 'style="position:fixed;left:0;top:100px"';
  const MOVE = 'let x = 0; const id = setInterval(() => { DRAW; if (x === 300) clearInterval(id) }, 100)';
  const scene = recordedScenes(SMALL, {
    '/whole.webm': slowly(0, video, 'video/webm'),
    '/late.webm': slowly(600, video, 'video/webm'),
    '/box.gif': slowly(0, gif, 'image/gif'),
    '/timer.js': slowly(
      0,
      `'use strict'; onmessage = () => { ${MOVE.replace('DRAW', 'postMessage(x += 30)')} }`,
      'text/javascript',
    ),
  });
  /** The box moves 30 px in every 100 ms. */
  const movesTruly = async (shot: Shot) => {
    const seen = (await places(shot)).slice(0, 8);
    expect(seen).toHaveLength(8);
    for (const { ms, x } of seen) expect(Math.abs(ms - seen[0]!.ms - (x - seen[0]!.x) / 0.3)).toBeLessThan(70);
  };
  const playing = (source: string) =>
    go(
      'box.remove(); clip.onended = ok; clip.onseeked = () => (clip.onended = null); clip.play()',
      `<video id=clip src="${source}" ${AT}></video>`,
    );
  const playsTruly = async (shot: Shot) => {
    await movesTruly(shot);
    expect((await shot.last()).lamp).toEqual(GREEN);
  };

  scene('a video', playing(`data:video/webm;base64,${video.toString('base64')}`), playsTruly);
  scene('a video from a server that cannot seek', playing('/whole.webm'), playsTruly);
  scene(
    'a video that takes a while to start',
    go('box.remove(); clip.onended = ok; clip.play()', `<video id=clip src=/late.webm preload=none ${AT}></video>`),
    async (shot) => {
      expect((await places(shot)).filter(({ x }) => x > 0).length).toBeGreaterThanOrEqual(8);
      expect((await shot.last()).lamp).toEqual(GREEN);
    },
  );
  scene('a GIF', { html: `<img src=/box.gif ${AT}>`, steps: [] }, async (shot) => {
    const seen = await places(shot);
    expect(new Set(seen.map(({ x }) => x)).size).toBeGreaterThanOrEqual(9);
    for (const [i, { ms }] of seen.slice(2).entries()) expect(ms - seen[i + 1]!.ms).toBeCloseTo(100, -1);
    expect(shot.scene.loops).toEqual([{ startMs: 0, endMs: 1000, seamless: true }]);
  });
  scene(
    'a change that the page gives no sign of, while only a spinner is being photographed',
    {
      html: `<style>#lamp { background: #f00 } @keyframes turn { to { rotate: 1turn } }</style>
        <div style="width:20px;height:4px;background:#000;animation:turn 0.2s linear infinite"></div>
        <button style="margin-top:40px" onclick="setTimeout(() => document.styleSheets[1].insertRule('#lamp { background: #0f0 !important }'), 300)">Go</button>`,
      steps: ['click: Go', 'watch: 1s'],
    },
    async (shot) => {
      const all = await shot.all();
      const lit = all.findIndex(({ lamp }) => lamp[1] === 255);
      expect(all[lit]!.ms - shot.scene.steps[0]!.hitMs).toBeLessThan(300 + 560);
      expect(all.slice(lit).map(({ lamp }) => lamp)).toEqual(all.slice(lit).map(() => GREEN));
    },
  );
  scene(
    'a progress bar with no value',
    { html: '<progress style="width:300px"></progress>', steps: ['watch: 300ms'] },
    async (shot) => {
      const [from, to] = await Promise.all(
        [0, 200].map(async (ms) => (await shot.at(shot.scene.steps[0]!.startMs + ms)).find([0, 117, 255])!.x),
      );
      expect(Math.abs(to! - from!)).toBeGreaterThan(5);
      expect(shot.scene.loops[0]!.seamless).toBe(true);
    },
  );
  scene(
    'an SVG animation that begins late',
    {
      ...go(
        'box.remove(); slide.beginElement()',
        `<svg width=340 height=20 ${AT}><rect width=20 height=20 fill=#00f><animate id=slide attributeName=x to=300 dur=1s begin=indefinite fill=freeze /></rect></svg>`,
      ),
      steps: ['watch: 1.2s', 'click: Go'],
    },
    async (shot) => {
      await movesTruly(shot);
      expect((await shot.last()).find(BLUE, 200)!.x).toBe(300);
    },
  );
  scene(
    "a worker's timers",
    go('w.postMessage(0)', "<script>const w = new Worker('/timer.js'); w.onmessage = (e) => put(e.data)</script>"),
    movesTruly,
  );
  scene(
    "a worker's canvas",
    go(
      'box.remove(); const off = paper.transferControlToOffscreen(); w.postMessage(off, [off])',
      `<canvas id=paper width=340 height=20 ${AT}></canvas><script>const w = new Worker(URL.createObjectURL(new Blob([\`onmessage = (e) => {
        const c = e.data.getContext('2d'); c.fillStyle = '#00f'; ${MOVE.replace('DRAW', 'c.clearRect(0, 0, 340, 20); c.fillRect(x += 30, 0, 20, 20)')} }\`])))</script>`,
    ),
    movesTruly,
  );
  scene(
    "an editor's own caret is not waited for",
    go(
      'ok()',
      "<p id=line class=cursor style='width:2px;height:20px;background:#000'></p><script>setInterval(() => (line.style.opacity = +!+line.style.opacity), 500)</script>",
    ),
    ({ scene: { durationMs, loops } }) => expect([durationMs < 1000, loops]).toEqual([true, []]),
  );
  scene(
    'other timers',
    go(`const t = performance.now(); performance.mark('a');
      await new Promise((r) => (AbortSignal.timeout(200).onabort = r)); await scheduler.postTask(() => {}, { delay: 200 });
      const near = (ms) => Math.abs(ms - 400) < 40;
      ok(near(performance.now() - t) && near(performance.measure('m', 'a').duration))`),
    async (shot) => expect((await shot.last()).lamp).toEqual(GREEN),
  );
  scene(
    'a spinner that script turns is repeated, and the bar beside it is not',
    {
      html: `${BOX}<p id=ring style="width:30px;height:30px;border:4px solid #ccc;border-top-color:#000;border-radius:50%"></p>
        <script>const turn = (t) => { ring.style.rotate = t / 810 + 'turn'; put(t / 40); requestAnimationFrame(turn) }; turn(0)</script>`,
      steps: [],
    },
    ({ scene: { loops } }) => {
      expect(loops[0]!.periodMs).toBeCloseTo(800, 0);
      expect(loops[0]!.regions!.map(({ y, height }) => y + height < 100)).toEqual([true]);
    },
  );
});

describe('a date of its own', () => {
  const scene = recordedScenes(`${SMALL}date: 2021-03-03T10:00:00Z\n`, {
    '/next': `<body style="background:#f00"><script>
      const since = Date.now() - location.search.slice(1);
      if (since >= 0 && since < 500) document.body.style.background = '#0f0'</script>Next`,
  });
  scene(
    'holds for every clock, and for cookies',
    go(
      `document.cookie = 'a=1; expires=' + new Date(Date.now() + 864e5).toUTCString();
      await cookieStore.set({ name: 'b', value: '2', expires: Date.now() + 864e5 });
      const inWorker = await new Promise((r) => (new Worker('data:text/javascript,postMessage(Date.now())').onmessage = (e) => r(e.data)));
      const dates = [inWorker, performance.timeOrigin + performance.now(), new File([], 'f').lastModified, Temporal.Now.instant().epochMilliseconds];
      const years = [Temporal.Now.plainDateISO().year, new Intl.DateTimeFormat('en', { year: 'numeric' }).formatToParts()[0].value];
      ok(document.cookie === 'a=1; b=2' && dates.every((ms) => Math.abs(ms - Date.now()) < 9000) && years.join() === '2021,2021'); go.remove()`,
      '',
      'wait: Go, state: hidden',
    ),
    async (shot) => expect((await shot.last()).lamp).toEqual(GREEN),
  );
  scene(
    'runs on across a navigation to another site',
    { ...go("location = 'OTHER_ORIGIN/next?' + Date.now()"), steps: ['watch: 1s', 'click: Go'] },
    async (shot) => expect((await shot.last()).lamp).toEqual(GREEN),
  );
});
