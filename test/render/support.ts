import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { createCanvas } from '@napi-rs/canvas';
import type { Cut, CutScene, CutWord } from '../../src/edit/cut.js';
import { openDemo } from '../../src/project/demo.js';
import { findFfmpeg } from '../../src/util/ffmpeg.js';
import { hashOf } from '../../src/util/hash.js';
import { silentReporter } from '../../src/util/reporter.js';
import type { SettingsInput } from '../../src/project/settings/index.js';
import { assemble, type AssembleOptions } from '../../src/render/assemble.js';
import { makeProject } from '../support/project.js';

export const PACKAGED_FFMPEG: string = createRequire(import.meta.url)('@ffmpeg-installer/ffmpeg').path;
const SIZE = { width: 640, height: 360 };
export const BUTTON = { x: 400, y: 60, width: 160, height: 50 };
/** The page's panel takes these colours in turn, one for each click. */
export const PANEL_COLORS = [
  [220, 30, 40],
  [20, 160, 70],
  [30, 80, 230],
  [240, 200, 20],
];
export const PANEL = { x: 60, y: 160 };
/** In each scene the button is clicked, and a burst of sound starts, at this frame. */
export const HIT_FRAME = 21;

export function ffmpeg(...args: string[]) {
  const result = spawnSync(findFfmpeg(), ['-hide_banner', '-y', ...args], { maxBuffer: 1 << 29 });
  if (result.status !== 0) throw new Error(result.stderr.toString());
  return result;
}

/** What ffmpeg says of a file's streams and chapters. */
export const describeFile = (file: string) => ffmpeg('-i', file, '-t', '0', '-f', 'null', '-').stderr.toString();

/** Every frame as RGB. Any fault in the stream is an error. */
export function framesOf(file: string, { width, height } = SIZE) {
  const strict = '-xerror -err_detect +bitstream+buffer+explode'.split(' ');
  const rgb = '-vsync 0 -vf scale=flags=accurate_rnd+full_chroma_int -pix_fmt rgb24 -f rawvideo -'.split(' ');
  const { stdout } = ffmpeg(...strict, '-i', file, ...rgb);
  const length = width * height * 3;
  return Array.from({ length: stdout.length / length }, (_, i) => stdout.subarray(i * length, (i + 1) * length));
}

export const pixelAt = (frame: Uint8Array, { x, y }: { x: number; y: number }, width = SIZE.width) => [
  ...frame.subarray((y * width + x) * 3, (y * width + x) * 3 + 3),
];

export const colorDistance = (a: number[], b: number[]) => Math.max(...a.map((value, i) => Math.abs(value - b[i]!)));

export function psnr(a: Uint8Array, b: Uint8Array) {
  let squares = 0;
  for (let i = 0; i < a.length; i++) squares += (a[i]! - b[i]!) ** 2;
  return 10 * Math.log10((255 * 255 * a.length) / squares);
}

export function samplesOf(file: string) {
  const { stdout } = ffmpeg('-i', file, '-af', 'pan=mono|c0=c0', '-ar', '48000', '-f', 'f32le', '-');
  return new Float32Array(new Uint8Array(stdout).buffer);
}

function pageImage(color: number[]) {
  const canvas = createCanvas(1280, 720);
  const ctx = canvas.getContext('2d');
  ctx.scale(2, 2);
  const fill = (style: string, x: number, y: number, width: number, height: number) => {
    ctx.fillStyle = style;
    ctx.fillRect(x, y, width, height);
  };
  fill('#fff', 0, 0, 640, 360);
  fill(`rgb(${color.join()})`, 0, 100, 200, 120);
  fill('#334', BUTTON.x, BUTTON.y, BUTTON.width, BUTTON.height);
  for (let line = 0; line < 12; line++) fill('#555', 240, 130 + line * 7, 90 + ((line * 53) % 200), 2);
  return canvas.toBuffer('image/png');
}

export function wordsOf(text: string, fromMs: number, eachMs = 110): CutWord[] {
  return text.split(' ').map((word, i) => ({
    word,
    beatId: '1.1',
    startMs: fromMs + i * eachMs,
    endMs: fromMs + (i + 1) * eachMs,
    ...(word.endsWith('.') && { breakAfter: 'sentence' }),
  }));
}

export function cutOf(scenes: CutScene[], title = 'Tidy invoices'): Cut {
  let startFrame = 0;
  const placed = scenes.map((scene) => ({ ...scene, startFrame: (startFrame += scene.frames) - scene.frames }));
  return { title, fps: 30, scenes: placed };
}

/** A demo with a made-up take: a white page whose panel changes colour at each click, with a sweep of sound on it. */
export function makeDemo(settings = 'look: plain', files: Record<string, string> = {}) {
  const project = makeProject({ 'demos/tour/demo.yaml': `video: { size: 640x360 }\n${settings}\n` }, 'démo render-');
  const file = (name: string) => project.path(`demos/tour/${name}`);
  for (const [name, text] of Object.entries(files)) project.write(`demos/tour/${name}`, text);
  const images = PANEL_COLORS.map(pageImage).map((png) => {
    project.write(`demos/tour/recordings/scenes/all/${hashOf(png)}.png`, png);
    return { base: `${hashOf(png)}.png` };
  });
  ffmpeg('-f', 'lavfi', '-i', 'aevalsrc=0.3*sin(2*PI*(300+2000*t)*t):s=48000:d=0.5', file('sweep.wav'));

  function scene(number: number, more: Partial<CutScene> = {}): CutScene {
    const hitMs = (HIT_FRAME * 1000) / 30;
    const [from, to] = [
      { x: 300, y: 40 },
      { x: 480, y: 85 },
    ];
    const shot = (frame: number, index: number) => ({
      frame,
      takeMs: frame,
      image: images[index % images.length]!,
      url: 'https://app.test/',
    });
    const times = { startMs: hitMs - 100, hitMs, doneMs: hitMs + 80, endMs: hitMs + 200 };
    return {
      id: `scene-${number}`,
      title: `Part ${number}`,
      hero: false,
      startFrame: 0,
      frames: 59,
      continues: number > 1,
      imageDir: 'recordings/scenes/all',
      viewport: SIZE,
      touch: false,
      shots: [shot(0, number - 1), shot(HIT_FRAME, number)],
      cursor: { ...from, shape: 'arrow' },
      moves: [{ startMs: 300, endMs: 600, from, to, kind: 'travel', shape: 'hand' }],
      presses: [{ ...to, downMs: hitMs, upMs: hitMs + 80 }],
      steps: [
        {
          action: 'click',
          target: 'button "Send"',
          index: 0,
          ...times,
          box: BUTTON,
          anchor: { phrase: 'Now', word: 2 },
        },
      ],
      words: wordsOf(`Part ${number}. Now send it.`, hitMs - 220),
      voice: { file: 'sweep.wav', clips: [{ fromMs: 0, toMs: 500, atMs: hitMs }] },
      ...more,
    };
  }

  const said: string[] = [];
  const say = (text: string) => void said.push(text);
  const reporter = { ...silentReporter, info: say, warn: say };
  const open = (flags?: SettingsInput) => openDemo('tour', { cwd: project.root, settings: flags });
  const render = (cut: Cut, flags?: SettingsInput, options: Partial<AssembleOptions> = {}) =>
    assemble(open(flags), cut, { reporter, ...options });
  const output = (name: string) => file(`recordings/${name}`);
  return { project, file, output, scene, open, render, reporter, said };
}
