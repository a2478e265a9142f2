import { resolve } from 'node:path';
import { Image } from '@napi-rs/canvas';
import { PictureReader, damagedImage } from '../../take/pictures.js';
import type { Pixels } from '../../take/pixels.js';

/** Pixels kept beyond those in use, enough for the patches of a spinner's loop. */
const SPARE_PIXELS = 2_000_000;

interface Entry {
  image: Image;
  ready: Promise<void>;
}

/** Skia takes only image files, and a BMP is the one that costs next to nothing to write and to read. */
function asBitmap({ data, width, height }: Pixels): Buffer {
  const [headerBytes, stride] = [54, Math.ceil((width * 3) / 4) * 4];
  const file = Buffer.allocUnsafe(headerBytes + stride * height).fill(0, 0, headerBytes);
  file.write('BM');
  // The sizes, a negative height for rows from the top, and one plane of 24 bits.
  const fields = [file.length, 0, headerBytes, 40, width, -height, 1 | (24 << 16)];
  for (const [i, value] of fields.entries()) file.writeInt32LE(value, 2 + 4 * i);
  for (let y = 0, from = 0; y < height; y++) {
    for (let to = headerBytes + y * stride, end = from + width * 3; from < end; from += 3, to += 3) {
      file[to] = data[from + 2]!;
      file[to + 1] = data[from + 1]!;
      file[to + 2] = data[from]!;
    }
  }
  return file;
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
