import { join } from 'node:path';
import type { Sharp } from 'sharp';
import { PictureReader } from '../take/pictures.js';
import { toSharp } from '../take/pixels.js';
import { grow, intersection, union, type Box, type Size } from '../util/geometry.js';
import { hashFile, hashOf } from '../util/hash.js';
import { TAKE_FILE, readTake } from '../take/files.js';
import type { TakeFrame, TakeScene, TakeStep } from '../take/format.js';
import { readOutlines } from '../take/outline-file.js';
import { addReferenceText, saveReference, type Reference, type ReferencePicture } from '../record/reference.js';

/** Enough to read the page in a report, at some 30 kB a picture. */
const LONGEST_SIDE_PX = 960;
/** A loop is filmed within this long of the step that it follows. */
const LOOP_SLACK_MS = 2;

function referenceSize({ width, height }: Size): Size {
  const scale = Math.min(1, LONGEST_SIDE_PX / Math.max(width, height));
  return { width: Math.round(width * scale), height: Math.round(height * scale) };
}

async function smallPicture(
  reader: PictureReader,
  dir: string,
  { base, patch }: TakeFrame,
  viewport: Size,
): Promise<Buffer> {
  const size = referenceSize(viewport);
  const scaled = async (file: string, to: Size): Promise<Sharp> =>
    toSharp(await reader.read(join(dir, file))).resize({ ...to, fit: 'fill', kernel: 'mitchell' });
  const picture = await scaled(base, size);
  if (patch) {
    const px = (css: number): number => Math.floor((css * size.width) / viewport.width);
    const { x, y, width, height } = patch.box;
    const to = { width: Math.max(1, px(width)), height: Math.min(size.height, Math.max(1, px(height))) };
    picture.composite([{ input: await (await scaled(patch.file, to)).png().toBuffer(), left: px(x), top: px(y) }]);
  }
  return picture.webp({ quality: 80, effort: 2, smartSubsample: true }).toBuffer();
}

async function drawPictures(dir: string, scene: TakeScene, frames: TakeFrame[]): Promise<Buffer[]> {
  if (scene.terminal) {
    const { replayScreens } = await import('./terminal/take-reader.js');
    const screens = new Map(replayScreens(dir, scene, new Set(frames.map(({ base }) => base))));
    return frames.map(({ base }) => Buffer.from(JSON.stringify(screens.get(base)!.rows)));
  }
  const pictures: Buffer[] = [];
  const reader = new PictureReader();
  for (const frame of frames) pictures.push(await smallPicture(reader, dir, frame, scene.viewport));
  return pictures;
}

/** The regions that change while the page is left alone at this moment. */
function movingAt({ loops, frames }: TakeScene, ms: number): Box[] | undefined {
  const loop = loops.find(({ startMs }) => Math.abs(startMs - ms) <= LOOP_SLACK_MS);
  let boxes: Box[] = [];
  for (const frame of frames) {
    if (!loop || !frame.changed || frame.ms <= loop.startMs || frame.ms > loop.endMs) continue;
    const { x, y, width, height } = grow(frame.changed, 4);
    const box = { x: Math.floor(x), y: Math.floor(y), width: Math.ceil(width), height: Math.ceil(height) };
    const touching = boxes.filter((each) => intersection(each, box));
    boxes = [...boxes.filter((each) => !touching.includes(each)), touching.reduce<Box>(union, box)];
  }
  return boxes.length > 0 ? boxes : undefined;
}

/** When a step's picture is due. Undefined when a wait follows: what shows until then depends on the app's speed. */
function settledMs({ steps, terminal }: TakeScene, step: TakeStep): number | undefined {
  let last = steps.indexOf(step);
  // A list or dialog that the step opened is part of it. On a page, an added scroll or wait leads to the next step.
  for (let i = last + 1; steps[i]?.added; i++) if (terminal || !/^(scroll|wait)$/.test(steps[i]!.action)) last = i;
  return /^(wait|watch)$/.test(steps[last + 1]?.action ?? '') ? undefined : steps[last]!.endMs;
}

function settledMoments(scene: TakeScene): { shot: ReferencePicture; frame?: TakeFrame }[] {
  const { sceneId, viewport, frames } = scene;
  const opening = { sceneId, action: 'open', target: '', viewport, moving: movingAt(scene, 0) };
  const steps = scene.steps
    .filter(({ added }) => !added)
    .map((step) => {
      const { action, target, call } = step;
      const ms = settledMs(scene, step);
      return {
        shot: { sceneId, action, target, call, viewport, moving: movingAt(scene, ms ?? step.endMs) },
        frame: ms === undefined ? undefined : frames.findLast((frame) => frame.ms <= ms),
      };
    });
  return scene.continues ? steps : [{ shot: opening, frame: frames[0] }, ...steps];
}

/** The settled pictures of recorded scenes, whose files are in `dir`. */
export async function makeReference(dir: string, scenes: TakeScene[]): Promise<Reference> {
  const reference: Reference = { shots: [], pictures: new Map() };
  const frameKey = ({ base, patch }: TakeFrame): string => `${base} ${patch?.file}`;
  for (const scene of scenes) {
    const moments = settledMoments(scene);
    const frames = new Map(moments.flatMap(({ frame }) => (frame ? [[frameKey(frame), frame] as const] : [])));
    const names = new Map<string, string>();
    const keys = [...frames.keys()];
    for (const [i, bytes] of (await drawPictures(dir, scene, [...frames.values()])).entries()) {
      const name = `${hashOf(bytes)}.${scene.terminal ? 'json' : 'webp'}`;
      names.set(keys[i]!, name);
      reference.pictures.set(name, bytes);
    }
    const outlines = readOutlines(dir, scene);
    for (const { shot, frame } of moments) {
      const outline = outlines?.[frame?.outline ?? -1];
      const text = outline && addReferenceText(reference, outline);
      reference.shots.push({ ...shot, picture: frame && names.get(frameKey(frame)), text });
    }
  }
  return reference;
}

export async function writeReference(takeDir: string, dir: string): Promise<void> {
  saveReference(dir, await makeReference(takeDir, readTake(takeDir)!.scenes), hashFile(join(takeDir, TAKE_FILE))!);
}
