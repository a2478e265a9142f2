import { resolve } from 'node:path';
import { Image } from '@napi-rs/canvas';
import { PictureReader, damagedImage } from '../../take/pictures.js';
import { asBitmap } from './bitmap.js';

/** Pixels kept beyond those in use, enough for the patches of a spinner's loop. */
const SPARE_PIXELS = 2_000_000;

interface Entry {
  image: Image;
  ready: Promise<void>;
}

/** Decodes a demo's images off the main thread, and keeps only those in use or about to be. */
export class ImageStore {
  /** Least recently wanted first. */
  private readonly entries = new Map<string, Entry>();

  private readonly reader: PictureReader;

  constructor(
    private readonly demoDir: string,
    ffmpeg?: string,
  ) {
    this.reader = new PictureReader(ffmpeg);
  }

  /** An image that the last `prepare` was asked for. */
  get(path: string): Image {
    const entry = this.entries.get(path);
    if (!entry) throw new Error(`The painter asked for ${path} without listing it.`);
    return entry.image;
  }

  /** Resolves when `now` can be drawn, and starts on `soon`. */
  async prepare(now: string[], soon: string[] = []): Promise<void> {
    this.keepOnly(new Set([...now, ...soon]));
    const ready = now.map((path) => this.want(path).ready);
    for (const path of soon) this.want(path);
    await Promise.all(ready);
  }

  private want(path: string): Entry {
    const entry = this.entries.get(path) ?? this.load(resolve(this.demoDir, path));
    this.entries.delete(path);
    this.entries.set(path, entry);
    return entry;
  }

  private load(file: string): Entry {
    const image = new Image();
    const ready = this.reader.read(file).then((picture) => {
      image.src = Buffer.isBuffer(picture) ? picture : asBitmap(picture);
      return image.decode().catch((cause: unknown) => Promise.reject(damagedImage(file, cause)));
    });
    // An image fetched ahead fails when it is needed.
    ready.catch(() => undefined);
    return { image, ready };
  }

  private keepOnly(wanted: Set<string>): void {
    let spare = 0;
    for (const [path, { image }] of [...this.entries].reverse()) {
      if (wanted.has(path)) continue;
      const pixels = image.width * image.height;
      if (spare + pixels <= SPARE_PIXELS) {
        spare += pixels;
        continue;
      }
      this.entries.delete(path);
      // This frees the pixels at once, where the garbage collector would let hundreds of megabytes pile up.
      image.src = '';
    }
  }
}
