import { mkdirSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { grow, intersection, union, type Box } from '../../../util/geometry.js';
import { hashOf } from '../../../util/hash.js';
import type { TakeFrame } from '../../../take/format.js';

/** Past this share of the page, a patch saves little over a new base. */
const PATCH_SHARE = 0.3;
const PATCH_MARGIN_PX = 4;

export interface Pixels {
  data: Buffer;
  width: number;
  height: number;
  channels: 1 | 2 | 3 | 4;
}

sharp.cache(false);
sharp.concurrency(1);

/** The smallest box around every pixel that differs. */
function changedBox(a: Pixels, b: Pixels): Box | undefined {
  const { width, height, channels } = b;
  if (a.width !== width || a.height !== height || a.channels !== channels) return { x: 0, y: 0, width, height };
  const stride = width * channels;
  const same = (from: number, to: number): boolean => a.data.compare(b.data, from, to, from, to) === 0;
  let [left, right, top, bottom] = [stride, 0, -1, -1];
  for (let y = 0; y < height; y++) {
    const row = y * stride;
    if (same(row, row + stride)) continue;
    if (top < 0) top = y;
    bottom = y;
    if (!same(row, row + left)) for (left = 0; a.data[row + left] === b.data[row + left];) left++;
    if (!same(row + right, row + stride))
      for (right = stride; a.data[row + right - 1] === b.data[row + right - 1];) right--;
  }
  const x = Math.floor(left / channels);
  return top < 0 ? undefined : { x, y: top, width: Math.ceil(right / channels) - x, height: bottom - top + 1 };
}

/** Turns screenshots into the pixels that changed. It works behind the capture, and fills in each frame when done. */
export class FrameStore {
  private queue: Promise<void>[] = [];
  /** The newest moving frame. */
  previous?: Pixels;
  private base = '';
  private sinceBase?: Box;
  /** Is shown each moving frame once it is decoded. */
  onPixels?: (frame: TakeFrame, pixels: Pixels) => void;

  constructor(
    private readonly dir: string,
    private readonly scale: number,
  ) {
    mkdirSync(dir, { recursive: true });
  }

  /** A moving frame, as a PNG at the capture scale. */
  add(frame: TakeFrame, png: Buffer): Promise<void> {
    return this.enqueue(async () => {
      const { data, info } = await sharp(png, { ignoreIcc: true }).raw().toBuffer({ resolveWithObject: true });
      const pixels = { data, width: info.width, height: info.height, channels: info.channels };
      const whole = { x: 0, y: 0, width: info.width, height: info.height };
      const changed = this.previous ? changedBox(this.previous, pixels) : whole;
      this.previous = pixels;
      this.onPixels?.(frame, pixels);
      if (changed) this.sinceBase = union(this.sinceBase, changed);
      frame.changed = changed && this.inCss(changed);
      const area = this.sinceBase && intersection(grow(this.sinceBase, PATCH_MARGIN_PX), whole);
      if (!area || area.width * area.height > PATCH_SHARE * info.width * info.height)
        return this.rebase(frame, png, 'png');
      const patch = await sharp(data, { raw: { width: info.width, height: info.height, channels: info.channels } })
        .extract({ left: area.x, top: area.y, width: area.width, height: area.height })
        .png({ compressionLevel: 2 })
        .toBuffer();
      frame.base = this.base;
      frame.patch = { file: await this.save(patch, 'png'), box: this.inCss(area) };
    });
  }

  /** A finer picture of the frame added last, which later patches are drawn over. */
  refine(frame: TakeFrame, png: Buffer): Promise<void> {
    return this.enqueue(() => this.rebase(frame, png, 'png'));
  }

  /** A picture kept whole: lossy frames differ everywhere, so they cannot be patched. */
  addWhole(frame: TakeFrame, image: Buffer, type: 'png' | 'jpg'): Promise<void> {
    return this.enqueue(() => {
      this.previous = undefined;
      return this.rebase(frame, image, type);
    });
  }

  async flush(): Promise<void> {
    await Promise.all(this.queue.splice(0));
  }

  /** Resolves when there is room for more, which bounds memory. */
  private async enqueue(work: () => Promise<void>): Promise<void> {
    const job = (this.queue.at(-1) ?? Promise.resolve()).then(work);
    job.catch(() => undefined);
    this.queue.push(job);
    if (this.queue.length > 3) await this.queue.shift();
  }

  private async rebase(frame: TakeFrame, image: Buffer, type: string): Promise<void> {
    frame.base = this.base = await this.save(image, type);
    frame.patch = this.sinceBase = undefined;
  }

  private async save(image: Buffer, type: string): Promise<string> {
    const name = `${hashOf(image)}.${type}`;
    // A renderer may already be reading an image that came up before.
    await writeFile(join(this.dir, name), image, { flag: 'wx' }).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EEXIST') throw error;
    });
    return name;
  }

  private inCss({ x, y, width, height }: Box): Box {
    const css = (pixels: number): number => Math.round((pixels / this.scale) * 1e4) / 1e4;
    return { x: css(x), y: css(y), width: css(width), height: css(height) };
  }
}
