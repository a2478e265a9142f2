import type { Size } from '../../util/geometry.js';
import { PackWriter } from '../../take/pack-writer.js';
import type { Pixels } from '../../take/pixels.js';
import { hashOf } from '../../util/hash.js';
import type { TakeFrame } from '../../take/format.js';
import { isBlank, visibleChange } from './difference.js';

/** A codec goes on sharpening a still picture for about this long. */
const SHARPENING_MS = 600;

/** The pictures of a recording that differ from the one before, on the recording's clock. */
export interface Footage {
  viewport: Size;
  frames: (TakeFrame & { blank?: boolean })[];
  endMs: number;
}

/** One frame of a recording. */
export interface Shown {
  ms: number;
  pixels: Pixels;
}

/** Saves in `dir` each frame that shows something new. A still stretch costs one image. */
export async function keepChanges(
  shown: AsyncIterable<Shown>,
  viewport: Size,
  dir: string,
  ffmpeg?: string,
): Promise<Footage> {
  const pack = new PackWriter(dir, ffmpeg);
  const footage: Footage = { viewport, frames: [], endMs: 0 };
  let [reference, best]: (Shown | undefined)[] = [];
  const save = async (): Promise<void> => {
    if (!best) return;
    const name = (footage.frames.at(-1)!.base = hashOf(best.pixels.data));
    await pack.addLossy(name, best.pixels);
  };
  for await (const next of shown) {
    footage.endMs = next.ms;
    const box = visibleChange(reference?.pixels, next.pixels);
    if (!box) {
      if (next.ms - reference!.ms < SHARPENING_MS) best = next;
      continue;
    }
    await save();
    const inCss = (pixels: number): number => Math.round((pixels * viewport.width) / next.pixels.width);
    const changed = { x: inCss(box.x), y: inCss(box.y), width: inCss(box.width), height: inCss(box.height) };
    footage.frames.push({ ms: next.ms, base: '', changed, blank: isBlank(next.pixels) });
    reference = best = next;
  }
  await save();
  await pack.finish();
  return footage;
}
