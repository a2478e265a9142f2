import { randomUUID } from 'node:crypto';
import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { areaOf, type Box } from '../util/geometry.js';
import { hashOf } from '../util/hash.js';
import { rename } from '../util/rename.js';
import { brotliEncoder, videoEncoder, type Encoder } from './codecs.js';
import { PACK_EXTENSION, packEnding, type PackedPicture, type Run } from './pack.js';
import { cropPixels, type Pixels } from './pixels.js';
import { hasGreyDetail, splitPlanes } from './planes.js';

/**
 * Pictures that are shown in turn are read in turn, so each sort has runs of its own. A run ends after this many
 * pixels, which bounds the work of reaching any one picture. Small ones are a spinner's, and are read again and again.
 */
const RUN_PIXELS = { settled: 40e6, moving: 100e6, small: 4e6, video: 120e6 };
const SMALL_PIXELS = 100_000;
/** Motion is stored as video once it has cost this much more than its allowance, without a rest. */
const LOSSLESS_BYTES = { allowance: 8000, excess: 900_000 };
/** Two frames in a row of this size are as sure a sign. */
const HEAVY_BYTES = 150_000;

type Sort = keyof typeof RUN_PIXELS;
type Content = Omit<Run, 'offset' | 'bytes' | 'hash'>;
type OpenRun = Content & { encoder: Encoder; pixels: number };

/** Writes pictures into packs in a folder, one pack after another. Each call must be awaited before the next. */
export class PackWriter {
  private readonly names = new Set<string>();
  private readonly open = new Map<Sort, OpenRun>();
  private readonly partial: string;
  private runs: Run[] = [];
  private excessBytes = 0;
  private lastBytes = 0;
  /** Changes of this many pixels have proved too costly to keep whole. */
  private heavyArea = Infinity;

  constructor(
    private readonly dir: string,
    private readonly ffmpeg?: string,
  ) {
    mkdirSync(dir, { recursive: true });
    this.partial = join(dir, `${randomUUID()}.partial`);
  }

  private has(name: string): boolean {
    return this.names.has(name);
  }

  /** A picture that may be held and looked at closely. It is never lossy. */
  async addSettled(name: string, pixels: Pixels): Promise<void> {
    [this.excessBytes, this.lastBytes] = [0, 0];
    if (!this.has(name)) await this.write('settled', { name, width: pixels.width, height: pixels.height }, pixels);
  }

  /** The part `box` of a frame in which `changed` pixels differ from the frame before. */
  async addMoving(name: string, frame: Pixels, box: Box, changed: number): Promise<void> {
    if (this.has(name)) return;
    if (changed >= this.heavyArea) return this.addLossy(name, frame, box);
    const { width, height } = box;
    const sort = areaOf(box) < SMALL_PIXELS ? 'small' : 'moving';
    const bytes = await this.write(sort, { name, width, height }, cropPixels(frame, box));
    this.excessBytes = Math.max(0, this.excessBytes + bytes - LOSSLESS_BYTES.allowance);
    if (this.excessBytes > LOSSLESS_BYTES.excess || Math.min(bytes, this.lastBytes) > HEAVY_BYTES)
      [this.heavyArea, this.excessBytes] = [Math.max(SMALL_PIXELS / 4, changed / 3), 0];
    this.lastBytes = bytes;
  }

  /** For a frame that has been through a lossy codec already, whose noise would be kept at great cost. */
  async addLossy(name: string, frame: Pixels, box?: Box): Promise<void> {
    if (this.has(name)) return;
    const size = this.open.get('video')?.frame;
    if (size && (size.width !== frame.width || size.height !== frame.height)) await this.endRun('video');
    await this.write('video', { name, width: frame.width, height: frame.height, ...box }, frame);
  }

  /** An image file's bytes, as they are. */
  addFile(name: string, image: Buffer): void {
    if (this.has(name)) return;
    this.names.add(name);
    this.append({ codec: 'file', pictures: [{ name, width: 0, height: 0 }] }, image);
  }

  /** Closes the open pack. A picture that is in it is not written again into a later one. */
  async finish(): Promise<void> {
    for (const sort of this.open.keys()) await this.endRun(sort);
    if (this.runs.length === 0) return;
    appendFileSync(this.partial, packEnding(this.runs));
    rename(this.partial, join(this.dir, hashOf(this.runs) + PACK_EXTENSION));
    this.runs = [];
  }

  private async write(sort: Sort, picture: PackedPicture, pixels: Pixels): Promise<number> {
    const frame = { width: pixels.width, height: pixels.height };
    const run: OpenRun = this.open.get(sort) ?? {
      pictures: [],
      pixels: 0,
      ...(sort === 'video'
        ? { codec: 'h264', frame, encoder: videoEncoder(frame, this.ffmpeg) }
        : { codec: 'brotli', planes: hasGreyDetail(pixels), encoder: brotliEncoder() }),
    };
    this.open.set(sort, run);
    this.names.add(picture.name);
    run.pictures.push(picture);
    run.pixels += areaOf(frame);
    const bytes = await run.encoder.write(run.planes ? splitPlanes(pixels.data) : pixels.data);
    if (run.pixels >= RUN_PIXELS[sort]) await this.endRun(sort);
    return bytes;
  }

  private async endRun(sort: Sort): Promise<void> {
    const { encoder, pixels: _pixels, ...run } = this.open.get(sort)!;
    this.open.delete(sort);
    this.append(run, await encoder.end());
  }

  private append(run: Content, content: Buffer): void {
    const last = this.runs.at(-1);
    appendFileSync(this.partial, content);
    this.runs.push({
      ...run,
      offset: last ? last.offset + last.bytes : 0,
      bytes: content.length,
      hash: hashOf(content),
    });
  }
}
