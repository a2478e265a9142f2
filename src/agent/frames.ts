import { existsSync, rmSync } from 'node:fs';
import { createCanvas, type SKRSContext2D } from '@napi-rs/canvas';
import type { Cut, CutScene, CutStep } from '../edit/cut.js';
import { fontFor } from '../picture/typeface.js';
import { loadBuild } from '../pipeline/build.js';
import { loadCut } from '../pipeline/cut.js';
import { generate } from '../pipeline/generate.js';
import { sceneIdIn } from '../pipeline/selection.js';
import { openDemo, type Demo, type DemoOptions } from '../project/demo.js';
import { DEFAULT_VARIANT } from '../project/variants.js';
import { paintFrames } from '../render/index.js';
import { resolveStyle } from '../render/look/style.js';
import { isKind } from '../take/verbs.js';
import { writeAtomic } from '../util/files.js';
import { clamp } from '../util/geometry.js';
import type { Reporter } from '../util/reporter.js';
import { seconds } from '../util/units.js';

/** Sized so that a model, which sees an image at about 1,500 pixels a side, can still read the app. */
const SHEET = { cells: 12, longSide: 600, gap: 20, label: 62 };
const SETTLE_MS = 500;

export interface FramesOptions extends DemoOptions {
  scene?: string;
  reporter?: Reporter;
}

/** One picture on a sheet. */
export interface SheetCell {
  /** As printed on the sheet, from 1. */
  number: number;
  sceneId: string;
  /** The step, or `end of scene`. */
  label: string;
  /** The phrase that the step lands on. */
  at?: string;
  frame: number;
  ms: number;
}

export interface FramesResult {
  ok: true;
  name: string;
  /** PNG files, each with the cells it shows. */
  sheets: { file: string; cells: SheetCell[] }[];
}

function momentToShow(step: CutStep, next: CutStep | undefined, frameMs: number): number {
  // A click changes the page at once, so it is shown with the cursor on a target that is still there.
  if (isKind(step, 'click')) return step.hitMs - frameMs;
  return clamp((next?.hitMs ?? Infinity) - frameMs, step.doneMs, step.doneMs + SETTLE_MS);
}

function sheetCells(scene: CutScene, fps: number): Omit<SheetCell, 'number'>[] {
  const cell = (label: string, ms: number, at?: string): Omit<SheetCell, 'number'> => {
    const frame = scene.startFrame + clamp(Math.floor((ms * fps) / 1000), 0, scene.frames - 1);
    return { sceneId: scene.id, label, at, frame, ms: Math.round((frame * 1000) / fps) };
  };
  const steps = scene.steps.filter(({ index }) => index !== undefined);
  return [
    ...steps.map((step, i) =>
      cell(`${step.action} ${step.target}`, momentToShow(step, steps[i + 1], 1000 / fps), step.anchor?.phrase),
    ),
    cell('end of scene', Infinity),
  ];
}

function shortened(ctx: SKRSContext2D, text: string, width: number): string {
  const letters = Array.from(text.replace(/\s+/g, ' ')).slice(0, 200);
  if (ctx.measureText(letters.join('')).width <= width) return letters.join('');
  while (letters.length > 0 && ctx.measureText(`${letters.join('')}…`).width > width) letters.pop();
  return `${letters.join('')}…`;
}

async function drawSheet(demo: Demo, cut: Cut, cells: SheetCell[]): Promise<Buffer> {
  const { size } = demo.settings.video;
  const style = resolveStyle(demo, size);
  const { gap, label, longSide } = SHEET;
  const scale = longSide / Math.max(size.width, size.height);
  const [width, height] = [Math.round(size.width * scale), Math.round(size.height * scale)];
  const columns = Math.min(cells.length, width < height ? 4 : 3);
  const rows = Math.ceil(cells.length / columns);
  const sheet = createCanvas(columns * (width + gap) + gap, rows * (height + label + gap) + gap);
  const ctx = sheet.getContext('2d');
  ctx.fillStyle = '#14161c';
  ctx.fillRect(0, 0, sheet.width, sheet.height);
  ctx.imageSmoothingQuality = 'high';
  let i = 0;
  for await (const { canvas } of paintFrames(
    demo,
    cut,
    cells.map(({ frame }) => frame),
  )) {
    const { number, sceneId, ms, at, label: step } = cells[i]!;
    const [x, y] = [gap + (i % columns) * (width + gap), gap + Math.floor(i / columns) * (height + label + gap)];
    // A copy, since Skia may read the reused canvas only when the sheet is encoded.
    const still = createCanvas(canvas.width, canvas.height);
    still.getContext('2d').putImageData(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height), 0, 0);
    ctx.drawImage(still, x, y, width, height);
    const lines = [
      ['heading', 21, '#ffffff', `${number}. ${step}`],
      ['text', 18, '#aab1c2', [sceneId, seconds(ms), at && `on “${at}”`].filter(Boolean).join(' · ')],
    ] as const;
    lines.forEach(([role, pixels, color, text], row) => {
      ctx.font = fontFor(style, role, pixels, text);
      ctx.fillStyle = color;
      ctx.fillText(shortened(ctx, text, width), x, y + height + 28 + row * 26);
    });
    i++;
  }
  return sheet.encode('png');
}

/** Draws each step of the cut, and each scene's last frame, on labelled sheets. Builds the cut first if need be. */
export async function frames(name: string, options: FramesOptions = {}): Promise<FramesResult> {
  const { scene, ...given } = options;
  const rest = { ...given, variant: given.variant ?? DEFAULT_VARIANT };
  const demo = openDemo(name, rest);
  const only = scene === undefined ? undefined : sceneIdIn(loadBuild(demo), scene);
  await generate(name, { ...rest, until: 'align' });
  const cut = loadCut(loadBuild(demo));
  const cells = cut.scenes
    .filter(({ id }) => !only || id === only)
    .flatMap((each) => sheetCells(each, cut.fps))
    .map((cell, i) => ({ number: i + 1, ...cell }));
  const sheetFile = (page: number): string =>
    demo.paths.output(['frames', only, page > 0 && page + 1].filter(Boolean).join('-'), '.png');
  const sheets: FramesResult['sheets'] = [];
  for (let from = 0; from < cells.length; from += SHEET.cells) {
    const sheet = { file: sheetFile(sheets.length), cells: cells.slice(from, from + SHEET.cells) };
    writeAtomic(sheet.file, await drawSheet(demo, cut, sheet.cells));
    sheets.push(sheet);
  }
  // A longer version of the demo may have left more sheets.
  for (let page = sheets.length; existsSync(sheetFile(page)); page++) rmSync(sheetFile(page));
  return { ok: true, name: demo.name, sheets };
}
