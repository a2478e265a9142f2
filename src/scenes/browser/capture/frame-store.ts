import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { TakeFrame } from '../../../take/format.js';
import { PackWriter } from '../../../take/pack-writer.js';
import { changedBox, cropPixels, decodeImage, pastePixels, type Pixels } from '../../../take/pixels.js';
import { areaOf, grow, intersection, scaleBox, union, type Box } from '../../../util/geometry.js';
import { hashOf } from '../../../util/hash.js';

/** Past this share of the page, a patch saves little over a new base. */
const PATCH_SHARE = 0.3;
const PATCH_MARGIN_PX = 4;
/** How many pictures may wait at each stage, which bounds memory. */
const MOST_WAITING = 3;

/** A screenshot of the part `at` of the page, and the box of what differs from the frame before, in pixels. */
export interface Change {
  shot: Pixels;
  at: Box;
  box?: Box;
}

/** Work that runs in order, behind whoever asks for it. */
class Backlog {
  private readonly jobs: Promise<void>[] = [];
  private last = Promise.resolve();

  /** Resolves when there is room for more. */
  async add(work: () => Promise<void> | void): Promise<void> {
    this.last = this.last.then(work);
    this.last.catch(() => undefined);
    if (this.jobs.push(this.last) > MOST_WAITING) await this.jobs.shift();
  }

  done(): Promise<void> {
    return this.last;
  }
}

/** Turns screenshots into the pixels that changed, and packs them. It works behind the capture, and fills in each frame. */
export class FrameStore {
  /** The newest moving frame. */
  previous?: Pixels;
  /** Is shown each moving frame once it is decoded. */
  onPixels?: (frame: TakeFrame, pixels: Pixels) => void;
  /** While this is set, stills are only to be compared, and are kept here and not in the take. */
  heldStills?: Map<string, Buffer>;
  readonly pack: PackWriter;
  private readonly decoding = new Backlog();
  private readonly packing = new Backlog();
  private base = '';
  private sinceBase?: Box;
  /** The newest frame is packed only when the next comes, since a finer picture may take its place. */
  private unpacked?: { frame: TakeFrame; write: () => Promise<void> };
  private readonly live = new Set<string>();

  constructor(
    private readonly dir: string,
    private readonly scale: number,
    ffmpeg?: string,
  ) {
    this.pack = new PackWriter(dir, ffmpeg);
  }

  /** A moving frame, as a PNG at the capture scale. */
  add(frame: TakeFrame, png: Buffer): Promise<void> {
    return this.decoding.add(async () => this.keep(frame, this.compareWhole(await decodeImage(png)), hashOf(png)));
  }

  /** What a screenshot would change, of the whole page or of the part `at`. Undefined if it does not fit there. */
  async compare(png: Buffer, at?: Box): Promise<Change | undefined> {
    const [shot] = await Promise.all([decodeImage(png), this.flush()]);
    if (!at) return this.compareWhole(shot);
    const { previous } = this;
    if (!previous || shot.width !== at.width || shot.height !== at.height) return undefined;
    const box = changedBox(cropPixels(previous, at), shot);
    return { shot, at, box: box && { ...box, x: box.x + at.x, y: box.y + at.y } };
  }

  /** A moving frame that has been compared. */
  addChange(frame: TakeFrame, change: Change): Promise<void> {
    return this.decoding.add(() => this.keep(frame, change));
  }

  /** A finer picture of the frame added last, which later patches are drawn over. */
  refine(frame: TakeFrame, png: Buffer): Promise<void> {
    return this.decoding.add(async () => {
      if (this.unpacked?.frame === frame) this.unpacked = undefined;
      const name = await this.rebase(frame, hashOf(png));
      await this.packing.add(async () => this.pack.addSettled(name, await decodeImage(png)));
    });
  }

  /** A picture in a run that keeps no moving frames, where size does not matter. */
  addStill(frame: TakeFrame, png: Buffer): Promise<void> {
    return this.decoding.add(async () => {
      this.previous = undefined;
      const name = await this.rebase(frame, hashOf(png));
      if (this.heldStills) this.heldStills.set(name, png);
      else await this.packing.add(() => this.pack.addFile(name, png));
    });
  }

  /** Carries on from a frame that is in the take already. `png` shows the same, at the capture scale. */
  resume({ base, patch }: TakeFrame, png: Buffer): Promise<void> {
    return this.decoding.add(async () => {
      [this.previous, this.base] = [await decodeImage(png), base];
      this.sinceBase = patch && this.inPixels(patch.box);
    });
  }

  /** A frame filmed in real time. It waits on disk until the scene is over, so that packing does not slow the page. */
  addLive(frame: TakeFrame, jpeg: Buffer): Promise<void> {
    return this.decoding.add(async () => {
      this.previous = undefined;
      this.live.add(await this.rebase(frame, hashOf(jpeg)));
      await writeFile(join(this.dir, `${frame.base}.jpg`), jpeg);
    });
  }

  /** Resolves when every frame has been filled in. */
  flush(): Promise<void> {
    return this.decoding.done();
  }

  /** Puts the scene's pictures on disk. */
  async endScene(onProgress: () => void): Promise<void> {
    await this.flush();
    await this.packNewest();
    await this.packing.done();
    for (const name of this.live) {
      const file = join(this.dir, `${name}.jpg`);
      await this.pack.addLossy(name, await decodeImage(await readFile(file)));
      await rm(file);
      onProgress();
    }
    this.live.clear();
    await this.pack.finish();
  }

  private compareWhole(shot: Pixels): Change {
    const at = { x: 0, y: 0, width: shot.width, height: shot.height };
    return { shot, at, box: this.previous ? changedBox(this.previous, shot) : at };
  }

  private async keep(frame: TakeFrame, { shot, at, box: changed }: Change, wholeName?: string): Promise<void> {
    await this.packNewest();
    const pixels = this.previous && areaOf(at) < areaOf(this.previous) ? this.previous : shot;
    const whole = { x: 0, y: 0, width: pixels.width, height: pixels.height };
    if (pixels !== shot) {
      // The frame before is changed in place, so it must have been packed.
      await this.packing.done();
      pastePixels(pixels, shot, at);
    }
    this.previous = pixels;
    this.onPixels?.(frame, pixels);
    if (changed) this.sinceBase = union(this.sinceBase, changed);
    frame.changed = changed && this.inCss(changed);
    const area = this.sinceBase && intersection(grow(this.sinceBase, PATCH_MARGIN_PX), whole);
    const box = area && areaOf(area) <= PATCH_SHARE * areaOf(whole) ? area : whole;
    const name = (box === whole && wholeName) || hashOf([box.width, hashOf(cropPixels(pixels, box).data)]);
    if (box === whole) await this.rebase(frame, name);
    else Object.assign(frame, { base: this.base, patch: { file: name, box: this.inCss(box) } });
    this.unpacked = { frame, write: () => this.pack.addMoving(name, pixels, box, areaOf(changed)) };
  }

  private async packNewest(): Promise<void> {
    const { unpacked } = this;
    this.unpacked = undefined;
    if (unpacked) await this.packing.add(unpacked.write);
  }

  private async rebase(frame: TakeFrame, name: string): Promise<string> {
    await this.packNewest();
    frame.base = this.base = name;
    frame.patch = this.sinceBase = undefined;
    return name;
  }

  private inPixels(box: Box): Box {
    const { x, y, width, height } = scaleBox(box, this.scale);
    return { x: Math.round(x), y: Math.round(y), width: Math.round(width), height: Math.round(height) };
  }

  private inCss({ x, y, width, height }: Box): Box {
    const css = (pixels: number): number => Math.round((pixels / this.scale) * 1e4) / 1e4;
    return { x: css(x), y: css(y), width: css(width), height: css(height) };
  }
}
