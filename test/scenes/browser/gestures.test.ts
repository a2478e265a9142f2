import { describe, expect } from 'vitest';
import { GREEN, SMALL, recordedScenes, type Shot } from './support.js';

const BLUE = [0, 0, 255];
const lit = async (shot: Shot) => expect((await shot.last()).lamp).toEqual(GREEN);
const QUICK = 'viewport: 480x320\nvideo: { size: 480x320, fps: 15 }\n';

describe('gestures on film', () => {
  const scene = recordedScenes(QUICK);

  scene(
    'draws through every point of a path, with a key held',
    {
      html: `<canvas id=c width=400 height=260></canvas><script>const g = c.getContext('2d'); g.strokeStyle = '#00f'; g.lineWidth = 7;
        c.onpointerdown = (e) => g.moveTo(e.offsetX, e.offsetY);
        c.onpointermove = (e) => { if (e.buttons && e.shiftKey) { g.lineTo(e.offsetX, e.offsetY); g.stroke() } }</script>`,
      steps: [
        'drag: { css: canvas }, position: { x: 40, y: 120 }, via: [{ x: 120, y: 200 }], toPosition: { x: 280, y: 30 }, modifiers: shift',
      ],
    },
    async (shot) => {
      const last = await shot.last();
      for (const [x, y] of [
        [80, 160],
        [120, 199],
        [200, 115],
        [278, 32],
      ])
        expect(last.at(x + 20, y + 20)).toEqual(BLUE);
      expect(last.at(180, 95)).not.toEqual(BLUE);
      const widths = (await shot.all()).map((frame) => frame.find(BLUE)?.width ?? 0);
      expect(Math.max(...widths.map((width, i) => width - (widths[i - 1] ?? 0)))).toBeLessThan(50);
      expect(shot.scene.steps[0].keys).toBe('Shift');
    },
  );

  scene(
    'scrolls a virtual list to a row that it has not drawn, and never shows it empty',
    {
      html: `<div id=box style="height:240px;overflow:auto"><div id=rows style="height:40000px;position:relative"></div></div>
        <script>const draw = () => { const first = (box.scrollTop / 40) | 0;
          rows.innerHTML = Array.from({ length: 7 }, (_, i) => first + i).map((n) =>
            '<div style="position:absolute;width:300px;height:40px;top:' + n * 40 + 'px;background:' + (n === 60 ? '#00f' : '#fc0') + '">Row ' + n + '</div>').join('') };
          box.onscroll = () => requestAnimationFrame(draw); draw()</script>`,
      steps: ['scroll: Row 60'],
    },
    async (shot) => {
      const frames = await shot.all();
      expect(frames.length).toBeGreaterThan(15);
      expect(frames[1].find(BLUE)).toBeUndefined();
      for (const frame of frames) for (const y of [25, 255]) expect(frame.at(250, y)).not.toEqual([255, 255, 255]);
      expect((await shot.last()).at(250, 140)).toEqual(BLUE);
    },
  );

  scene(
    'turns the wheel by exactly as much as asked, and over what listens for it',
    {
      html: `<body style="height:900px"><div id=map role=img aria-label=Map style="height:200px"></div><script>let x = 0, y = 0;
        map.addEventListener('wheel', (e) => { e.preventDefault(); x += e.deltaX; y += e.deltaY * (e.ctrlKey ? 2 : 1); ok(x === 40 && y === -140 && scrollY === 0) })</script>`,
      steps: ['wheel: Map, by: { x: 40, y: -120 }, modifiers: [Ctrl]', 'scroll: 100'],
    },
    lit,
  );
});

describe('gestures on a phone', () => {
  const scene = recordedScenes(`device: Pixel 7\n${SMALL}`);

  scene(
    'swipes and holds with a finger',
    {
      html: `<p id=card style="height:100px;touch-action:none">Card</p><script>let seen = '', from, timer;
        addEventListener('touchstart', (e) => { from = [e.touches[0].clientX, Date.now()]; timer = setTimeout(() => (seen += 'H'), 700) });
        onclick = () => (lamp.style.background = '#f00'); oncontextmenu = () => (seen += 'M');
        addEventListener('touchmove', () => clearTimeout(timer));
        addEventListener('touchend', (e) => { const speed = (e.changedTouches[0].clientX - from[0]) / (Date.now() - from[1]);
          seen += speed < -0.5 ? 'L' : speed > 0.5 ? 'R' : ''; ok(seen === 'LRMH') })</script>`,
      steps: ['swipe: Card, direction: left', 'swipe: right', 'longpress: Card'],
    },
    async (shot) => {
      await lit(shot);
      const [down, up] = shot.scene.pointer.filter(({ kind }) => kind === 'down' || kind === 'up').slice(-2);
      expect(up.ms - down.ms).toBeGreaterThanOrEqual(790);
    },
  );
});
