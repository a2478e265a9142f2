import { join } from 'node:path';
import { createCanvas, type Canvas } from '@napi-rs/canvas';
import type { CutScene } from '../../edit/cut.js';
import { blursAt, frameState, paintStill, stillSize, terminalContent, type Still } from '../../picture/index.js';
import { writeAtomic } from '../../util/files.js';
import type { RenderJob } from '../job.js';
import { RenderCanvas, skiaHost } from '../native/canvas.js';

/** A terminal has no resolution of its own. */
const TERMINAL_SCALE = 2;

type Marking = Pick<Still, 'crop' | 'box' | 'label' | 'number'>;

/** Returns a function that paints the bare page as it is at a moment of a scene, at the resolution it was recorded. */
export function stillPainter(job: RenderJob): (scene: CutScene, ms: number, marking: Marking) => Promise<Canvas> {
  const input = job.input();
  const host = skiaHost(input);
  return async (scene, ms, marking) => {
    const frame = Math.round((ms * job.cut.fps) / 1000);
    const { base, patch } = (scene.shots.findLast((shot) => shot.frame <= frame) ?? scene.shots[0]!).image;
    const path = (file: string): string => `${scene.imageDir}/${file}`;
    const image = { base: path(base), ...(patch && { patch: { ...patch, file: path(patch.file) } }) };
    const { viewport } = scene;
    const terminal = scene.terminal && terminalContent(scene.terminal, { image: { base } });
    if (!terminal) await host.images.prepare(image.patch ? [image.base, image.patch.file] : [image.base]);
    const scale = terminal ? TERMINAL_SCALE : host.image(image.base).width / viewport.width;
    const still = { ...marking, image, terminal, viewport, scale, blurs: blursAt(scene, Math.max(0, frame)) };
    const { width, height } = stillSize(still);
    const canvas = createCanvas(width, height);
    paintStill(canvas.getContext('2d'), host, input.timeline.style, still);
    return canvas;
  };
}

/** Saves a canvas, and frees its pixels without waiting for the garbage collector. */
export async function savePng(canvas: Canvas, file: string): Promise<void> {
  writeAtomic(file, await canvas.encode('png'));
  canvas.width = canvas.height = 1;
}

/** A name that is a plain file name on every system. */
function fileStem(name: string): string {
  const stem = name.replace(/\.png$/i, '').replace(/[^\p{L}\p{N}\p{M}_.-]+/gu, '-');
  return stem.replace(/^[.-]+|[.-]+$/g, '').slice(0, 60) || 'screenshot';
}

/** Saves each `screenshot` step under its name. */
export async function writeScreenshots(job: RenderJob): Promise<string[]> {
  const paint = stillPainter(job);
  const taken = new Set<string>();
  const files: string[] = [];
  for (const scene of job.cut.scenes) {
    for (const { action, target, hitMs, crop, box, label } of scene.steps) {
      if (action !== 'screenshot') continue;
      let stem = fileStem(target);
      for (let copy = 2; taken.has(stem.toLowerCase()); copy++) stem = `${fileStem(target)}-${copy}`;
      if (stem !== fileStem(target))
        job.reporter.warn(`Two screenshots are named "${target}"; one is now ${stem}.png.`);
      taken.add(stem.toLowerCase());
      files.push(job.demo.paths.output(join('screenshots', stem), '.png'));
      await savePng(await paint(scene, hitMs, { crop, box, label }), files.at(-1)!);
    }
  }
  return files;
}

/** The hero scene's result, or else the busiest scene's, with no caption or cursor over it. */
export async function writePoster(job: RenderJob, file: string): Promise<void> {
  const input = job.input();
  const scene =
    job.cut.scenes.find(({ hero }) => hero) ?? job.cut.scenes.toSorted((a, b) => b.steps.length - a.steps.length)[0]!;
  const { picture } = frameState(input.timeline, scene.startFrame + scene.frames - 1);
  const view = new RenderCanvas(input);
  await view.show({
    picture: picture.kind === 'page' ? { ...picture, cursor: undefined, ripples: [], marks: [] } : picture,
    watermark: input.timeline.style.watermark,
  });
  await savePng(view.canvas, file);
}
