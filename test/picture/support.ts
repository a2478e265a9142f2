import { createCanvas, GlobalFonts, type Canvas } from '@napi-rs/canvas';
import type { Cut, CutScene, CutStep, CutWord } from '../../src/edit/cut.js';
import { buildTimeline, createPainter, frameState, frameImages, type FrameState } from '../../src/picture/index.js';
import { findFonts, resolveStyle } from '../../src/render/look/style.js';
import type { Demo } from '../../src/project/demo.js';
import { centreOf, type Box, type Point } from '../../src/util/geometry.js';
import { settingsSchema, type SettingsInput } from '../../src/project/settings/index.js';

export const SIZE = { width: 960, height: 540 };
export const PAGE = { x: 0, y: 0, width: 1280, height: 720 };
/** The one red thing on the `form` page. */
export const FIELD = { x: 940, y: 180, width: 220, height: 40 };

function picture(width: number, height: number, draw: (ctx: ReturnType<Canvas['getContext']>) => void) {
  const canvas = createCanvas(width, height);
  draw(canvas.getContext('2d'));
  return canvas;
}

function flat(color: string, width = 64, height = 36) {
  return picture(width, height, (ctx) => {
    ctx.fillStyle = color;
    ctx.fillRect(0, 0, width, height);
  });
}

export const IMAGES: Record<string, Canvas> = {
  white: flat('#ffffff'),
  green: flat('#00c000'),
  blue: flat('#0000ff'),
  clear: createCanvas(64, 36),
  form: picture(1280, 720, (ctx) => {
    ctx.fillStyle = '#ffffff';
    ctx.fillRect(0, 0, 1280, 720);
    ctx.fillStyle = '#ff0000';
    ctx.fillRect(FIELD.x, FIELD.y, FIELD.width, FIELD.height);
  }),
  // Detail in every pixel, which any resampling would change.
  grain: picture(SIZE.width, SIZE.height, (ctx) => {
    const image = ctx.createImageData(SIZE.width, SIZE.height);
    image.data.forEach((_, i) => (image.data[i] = i % 4 === 3 ? 255 : Math.imul(i, 2654435761) >>> 24));
    ctx.putImageData(image, 0, 0);
  }),
};

export function demoOf(settings: SettingsInput = {}) {
  return { dir: '.', settings: settingsSchema.parse(settings), locate: () => undefined } as unknown as Demo;
}

export function spoken(text: string, fromMs = 200, eachMs = 300): CutWord[] {
  return text.split(' ').map((word, i) => ({
    word,
    beatId: '1.1',
    startMs: fromMs + i * eachMs,
    endMs: fromMs + (i + 1) * eachMs - 20,
    breakAfter: /[.?!。]$/.test(word) ? 'sentence' : /[,、]$/.test(word) ? 'clause' : undefined,
  }));
}

export function shot(base: string, frame = 0, url = 'http://localhost:3000/') {
  return { frame, takeMs: 0, image: { base }, url };
}

export type Act = Partial<CutStep> & Pick<CutStep, 'action' | 'hitMs'>;

/** A scene whose cursor travels to, and presses, the box of each click and `type`. */
export function sceneOf(fields: Partial<CutScene> = {}, acts: Act[] = []): CutScene {
  const scene: CutScene = {
    id: 'scene-1',
    title: '',
    hero: false,
    startFrame: 0,
    frames: 90,
    continues: false,
    imageDir: '',
    viewport: { width: 1280, height: 720 },
    touch: false,
    shots: fields.card ? [] : [shot('white')],
    cursor: { x: 300, y: 400, shape: 'arrow' },
    moves: [],
    presses: [],
    steps: [],
    words: [],
    ...fields,
  };
  for (const act of acts) {
    const { hitMs, action, box } = act;
    const doneMs = hitMs + (action === 'type' ? 900 : 80);
    scene.steps.push({ target: '', startMs: hitMs - 50, doneMs, endMs: doneMs + 100, ...act });
    if (!box || (action !== 'click' && action !== 'type')) continue;
    const [from, to] = [scene.moves.at(-1)?.to ?? scene.cursor, centreOf(box)];
    const shape = action === 'type' ? 'text' : 'hand';
    scene.moves.push({ startMs: hitMs - 650, endMs: hitMs - 50, from, to, kind: 'travel', shape });
    scene.presses.push({ ...to, downMs: hitMs, upMs: hitMs + 80 });
  }
  return scene;
}

export function cutOf(...scenes: CutScene[]): Cut {
  let next = 0;
  const placed = scenes.map((scene) => ({ ...scene, startFrame: (next += scene.frames) - scene.frames }));
  return { title: 'Test', fps: 30, scenes: placed };
}

export function timelineOf(cut: Cut, settings: SettingsInput = {}, size = SIZE) {
  return buildTimeline(cut, resolveStyle(demoOf(settings), size));
}

type Rgb = [number, number, number];
export const isRed = ([r, g, b]: Rgb) => r > 240 && g < 20 && b < 20;
export const isGreen = ([r, g, b]: Rgb) => r < 20 && g > 180 && b < 20;
export const isBlue = ([r, g, b]: Rgb) => r < 20 && g < 20 && b > 240;
export const isWhite = (rgb: Rgb) => Math.min(...rgb) === 255;
export const isDark = (rgb: Rgb) => Math.max(...rgb) < 60;

export function pixelsOf(canvas: Canvas) {
  const { width, height } = canvas;
  const data = Buffer.from(canvas.getContext('2d').getImageData(0, 0, width, height).data.buffer);
  const at = ({ x, y }: Point): Rgb => {
    const i = (Math.floor(y) * width + Math.floor(x)) * 4;
    return [data[i], data[i + 1], data[i + 2]];
  };
  /** The box around the pixels that match, and how many there are. */
  function find(matches: (rgb: Rgb) => boolean, within: Box = { x: 0, y: 0, width, height }) {
    let [left, top, right, bottom, count] = [Infinity, Infinity, -Infinity, -Infinity, 0];
    for (let y = Math.ceil(within.y); y < within.y + within.height; y++) {
      for (let x = Math.ceil(within.x); x < within.x + within.width; x++) {
        if (!matches(at({ x, y }))) continue;
        [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), y];
        count++;
      }
    }
    return { x: left, y: top, width: right - left + 1, height: bottom - top + 1, count };
  }
  return { data, at, find };
}

export const host = { createCanvas, image: (path: string) => IMAGES[path] };
const registered = new Set<string>();

export function registerFonts(demo: Demo, cut: Cut) {
  for (const { family, weight, file } of findFonts(demo, cut).fonts) {
    if (!registered.has(family + file)) GlobalFonts.registerFromPath(file, family, { weight: String(weight) });
    registered.add(family + file);
  }
}

/** Paints a cut on Skia. Its host gives only the images that `frameImages` named. */
export function paintCut(cut: Cut, settings: SettingsInput = {}, size = SIZE) {
  registerFonts(demoOf(settings), cut);
  const timeline = timelineOf(cut, settings, size);
  let named: string[] = [];
  const painter = createPainter(timeline, { createCanvas, image: (path) => IMAGES[named.includes(path) ? path : ''] });
  function paint(canvas: Canvas, state: FrameState, previous?: FrameState) {
    named = frameImages(state);
    return painter.paint(canvas.getContext('2d'), state, previous);
  }
  function frame(index: number) {
    const canvas = createCanvas(size.width, size.height);
    paint(canvas, frameState(timeline, index));
    return pixelsOf(canvas);
  }
  return { timeline, paint, frame, at: (ms: number) => frame(Math.round(ms * 0.03)) };
}
