import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect } from 'vitest';
import { slowly } from '../../support/site.js';
import { GREEN, SMALL, recordedScenes, type Shot } from './support.js';

const BLUE = [0, 0, 255];
const BOX = '<div id=box style="position:fixed;left:0;top:100px;width:20px;height:20px;background:#00f"></div>';
const go = (script: string, more = '') => ({
  html: `${BOX}${more}<button onclick="${script}">Go</button>`,
  steps: ['click: Go'],
});
const SPINNER = '<style>@keyframes run { to { left: 300px } } .spin { animation: run 0.5s linear infinite }</style>';

/** The box crosses 300 px in 500 ms: every frame must find it one even step further on. */
function movesEvenly(fps = 30) {
  return async (shot: Shot) => {
    const seen = (await shot.all())
      .map((picture) => ({ ms: picture.ms, x: picture.find(BLUE, 200)!.x }))
      .filter(({ x }) => x > 0 && x < 299);
    expect(seen.length).toBeGreaterThanOrEqual(fps / 2 - 2);
    for (const [i, { ms, x }] of seen.slice(1).entries()) {
      expect(ms - seen[i]!.ms).toBeCloseTo(1000 / fps, 0);
      expect(Math.abs(x - seen[i]!.x - 600 / fps)).toBeLessThan(4.5);
    }
    expect((await shot.last()).find(BLUE, 200)!.x).toBe(300);
  };
}

describe('motion at its true speed', () => {
  const scene = recordedScenes();
  const byFrames =
    'const t0 = performance.now(); const step = (t) => { const x = Math.min(300, (t - t0) * 0.6); DRAW; if (x < 300) requestAnimationFrame(step) }; requestAnimationFrame(step)';

  scene(
    'CSS transitions',
    go("box.style.transition = 'transform 0.5s linear'; box.style.transform = 'translateX(300px)'"),
    movesEvenly(),
  );
  scene('CSS animations', go("box.style.animation = 'run 0.5s linear forwards'", SPINNER), movesEvenly());
  scene(
    'Web Animations started from performance.now()',
    go("box.animate({ left: '300px' }, { duration: 500, fill: 'forwards' }).startTime = performance.now()"),
    movesEvenly(),
  );
  scene(
    'timers',
    go(
      "let x = 0; const id = setInterval(() => { box.style.left = (x += 3) + 'px'; if (x === 300) clearInterval(id) }, 5)",
    ),
    movesEvenly(),
  );
  scene(
    'animation frames on a page that is too slow to keep up',
    go(byFrames.replace('DRAW', "box.style.left = x + 'px'; new Array(3e6).fill(1).join()")),
    movesEvenly(),
  );
  scene(
    'canvas',
    go(
      `box.remove(); const c = paper.getContext('2d'); c.fillStyle = '#00f'; ${byFrames.replace('DRAW', 'c.clearRect(0, 0, 400, 20); c.fillRect(x, 0, 20, 20)')}`,
      '<canvas id=paper width=400 height=20 style="position:fixed;left:0;top:100px"></canvas>',
    ),
    movesEvenly(),
  );

  const LONG =
    '<div style="height:250px"></div><div id=end style="height:20px;width:99px;background:#00f"></div><div style="height:900px"></div>';
  const scrollsSmoothly = (frames: number) => async (shot: Shot) => {
    const tops = (await shot.all()).flatMap((picture) => picture.find(BLUE, 200)?.y ?? []);
    const steps = tops.slice(1).map((top, i) => tops[i]! - top);
    expect(steps.filter((step) => step > 0).length).toBeGreaterThanOrEqual(frames);
    expect(Math.min(...steps)).toBeGreaterThanOrEqual(0);
    expect(Math.max(...steps)).toBeLessThan(60);
  };
  scene('the scroll step', { html: LONG, steps: ['scroll: 240'] }, scrollsSmoothly(18));
  scene(
    "the page's own smooth scrolling",
    {
      html: `<button onclick="window.scrollBy({ top: 240, behavior: 'smooth' })">Go</button>${LONG}`,
      steps: ['click: Go'],
    },
    scrollsSmoothly(9),
  );
  scene(
    'links to anchors',
    {
      html: `<style>html { scroll-behavior: smooth }</style><a href=#end style="color:#000">Go</a>${LONG}`,
      steps: ['click: Go'],
    },
    scrollsSmoothly(9),
  );
});

describe('at 60 frames a second', () => {
  const scene = recordedScenes('viewport: 480x320\nvideo: { size: 480x320, fps: 60 }\n');
  scene('CSS transitions', go("box.style.transition = 'left 0.5s linear'; box.style.left = '300px'"), movesEvenly(60));
});

describe('pages that will not settle', () => {
  const font = readFileSync(
    createRequire(import.meta.url).resolve('@fontsource/inter/files/inter-latin-900-normal.woff2'),
  );
  const scene = recordedScenes(SMALL, {
    '/never': () => undefined,
    '/poll': 'x',
    '/slow': slowly(900, 'Ready'),
    '/late.woff2': slowly(900, font, 'font/woff2'),
  });

  scene(
    'a caret costs no frames',
    { html: '<input aria-label=Name autofocus>', steps: ['watch: 1.2s'] },
    ({ scene: { frames, durationMs } }) => {
      expect([frames.length, durationMs]).toEqual([1, 1200]);
    },
  );

  scene(
    'an endless spinner is filmed for one period, which loops without a jump',
    go("box.className = 'spin'", SPINNER),
    async (shot) => {
      const [loop] = shot.scene.loops;
      expect([loop!.seamless, loop!.endMs - loop!.startMs]).toEqual([true, 500]);
      const [first, last] = await Promise.all([shot.at(loop!.startMs), shot.at(loop!.endMs)]);
      expect(Math.abs(first.find(BLUE, 200)!.x - last.find(BLUE, 200)!.x)).toBeLessThanOrEqual(1);
      expect(shot.scene.durationMs).toBeLessThan(1500);
    },
  );

  scene(
    'a long run of repeats counts as endless, and a countdown bar is not waited for',
    go(
      "box.style.animation = 'run 0.5s 50'; bar.animate({ width: 0 }, 5000)",
      `${SPINNER}<div id=bar style="width:200px;height:4px;background:#000"></div>`,
    ),
    ({ scene: { loops, steps } }) => expect([loops[0]!.seamless, steps[0]!.endMs < 600]).toEqual([true, true]),
  );

  scene(
    'an endless script is filmed for a bounded time',
    {
      html: `${BOX}<p>Live</p><script>setInterval(() => (box.style.left = (Date.now() / 7) % 300 + 'px'), 30)</script>`,
      steps: [],
    },
    ({ scene: { loops, durationMs } }) => {
      expect(loops).toMatchObject([{ seamless: false, regions: [] }]);
      expect(durationMs).toBeLessThan(2000);
    },
  );

  scene(
    'a canvas that is redrawn on every frame is at rest, so its first animation is filmed whole',
    {
      html: `<canvas id=paper width=400 height=20></canvas><button onclick="began = performance.now()">Go</button>
        <script>let began = Infinity; const c = paper.getContext('2d'); c.fillStyle = '#00f';
        (function draw() {
          c.clearRect(0, 0, 400, 20);
          c.fillRect(Math.max(0, Math.min(300, (performance.now() - began) * 0.3)), 0, 20, 20);
          requestAnimationFrame(draw);
        })()</script>`,
      steps: ['click: Go'],
    },
    async (shot) => {
      expect(shot.scene.loops).toEqual([]);
      expect((await shot.at(shot.scene.steps[0]!.endMs)).find(BLUE)!.x).toBeGreaterThanOrEqual(320);
    },
  );

  scene(
    'a page that never goes network-idle',
    {
      html: `<button onclick="ok()">Go</button><script>fetch('/never'); setInterval(() => fetch('/poll'), 50)</script>`,
      steps: ['click: Go'],
    },
    async (shot) => expect((await shot.last()).lamp).toEqual(GREEN),
  );

  scene(
    'a scene opens after its skeleton loader',
    {
      html: `<p id=row style="background:#00f">…</p><script>fetch('/slow').then((r) => r.text()).then((text) => (row.outerHTML = text))</script>`,
      steps: [],
    },
    async (shot) => expect((await shot.at(0)).find(BLUE)).toBeUndefined(),
  );

  scene(
    'a late web font is never seen arriving',
    {
      html: `<style>@font-face { font-family: Late; src: url(/late.woff2); font-display: swap }</style><button onclick="word.hidden = false">Go</button>
        <p id=word hidden style="font: 60px Late, serif; color: #00f">illili</p>`,
      steps: ['click: Go'],
    },
    async (shot) => {
      const widths = (await shot.all()).flatMap((picture) => picture.find(BLUE)?.width ?? []);
      expect(widths.length).toBeGreaterThan(0);
      expect(Math.max(...widths) - Math.min(...widths)).toBeLessThan(3);
    },
  );

  scene('a nearly blank page is still a page', { html: '', steps: ['press: Tab'] }, async (shot) => {
    expect((await shot.last()).at(100, 100)).toEqual([255, 255, 255]);
  });

  scene(
    'a wait ends on the frame where its target appears',
    { ...go("setTimeout(() => { box.innerText = 'Sent'; ok() }, 1500)"), steps: ['click: Go', 'wait: Sent'] },
    async (shot) => {
      const { hitMs, waits } = shot.scene.steps[1]!;
      expect([(await shot.at(hitMs - 20)).lamp, (await shot.at(hitMs)).lamp]).toEqual([[255, 0, 0], GREEN]);
      expect(waits![0]!.endMs).toBe(hitMs);
    },
  );

  scene(
    "a slow request takes as long on the page's clock, so its spinner can loop",
    {
      ...go(
        "box.className = 'spin'; fetch('/slow').then((r) => r.text()).then((text) => (box.outerHTML = text))",
        SPINNER,
      ),
      steps: ['click: Go', 'wait: Ready'],
    },
    ({ scene: { steps, loops } }) => {
      expect(steps[1]!.hitMs - steps[0]!.hitMs).toBeGreaterThanOrEqual(900);
      expect(loops).toMatchObject([{ periodMs: 500, seamless: true, regions: [{ y: 98, height: 24 }] }]);
    },
  );

  scene(
    'capture: realtime follows a clock that cannot be bent',
    {
      html: `${BOX}<p>Live</p><script>new Worker(URL.createObjectURL(new Blob(['setInterval(() => postMessage(Date.now()), 20)']))).onmessage = (e) => (box.style.left = (e.data / 100) % 400 + 'px')</script>`,
      scene: 'capture: realtime',
      steps: ['watch: 2s'],
    },
    async (shot) => {
      const { startMs, doneMs } = shot.scene.steps[0]!;
      const [from, to] = await Promise.all([shot.at(startMs + 200), shot.at(doneMs)]);
      // Ten pixels a second; a busy machine may deliver either frame a little late.
      expect(Math.abs(((to.find(BLUE, 120)!.x - from.find(BLUE, 120)!.x + 400) % 400) - 18)).toBeLessThan(9);
    },
  );
});
