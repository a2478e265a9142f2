import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { DemoflyError } from '../util/errors.js';
import { shownPath } from '../util/files.js';
import { areaOf } from '../util/geometry.js';
import { brotliDecoder, videoDecoder, type Decoder } from './codecs.js';
import { isPacked, listPacks, readRun, type Run } from './pack.js';
import { cropPixels, toSharp, type Pixels } from './pixels.js';
import { joinPlanes } from './planes.js';

/** A frame may show a settled picture, a patch and a loop, each from another run. */
const MOST_OPEN_RUNS = 4;
/** A waiting ffmpeg would keep the process alive. */
const VIDEO_IDLE_MS = 2500;

interface Place {
  pack: string;
  run: Run;
  index: number;
}

/** A run that is being read, from start to end. */
class RunReader {
  next: number;
  private readonly decoder: Decoder;
  private readonly chunks: AsyncIterator<Buffer>;
  private left: Buffer = Buffer.alloc(0);

  constructor(
    readonly place: Place,
    ffmpeg?: string,
  ) {
    const { pack, run, index } = place;
    this.next = run.codec === 'h264' ? index : 0;
    this.decoder =
      run.codec === 'h264' ? videoDecoder(readRun(pack, run), index, ffmpeg) : brotliDecoder(readRun(pack, run));
    this.chunks = this.decoder.output[Symbol.asyncIterator]();
  }

  async read(index: number): Promise<Pixels> {
    const { frame, pictures, planes } = this.place.run;
    for (; this.next < index; this.next++) await this.take(areaOf(frame ?? pictures[this.next]) * 3);
    const { x = 0, y = 0, width, height } = pictures[this.next++]!;
    const size = frame ?? { width, height };
    const data = Buffer.allocUnsafe(areaOf(size) * 3);
    await this.take(data.length, data);
    return cropPixels({ ...size, data: planes ? joinPlanes(data) : data }, { x, y, width, height });
  }

  close(): void {
    this.decoder.close();
  }

  private async take(bytes: number, into?: Buffer): Promise<void> {
    for (let done = 0; done < bytes;) {
      if (this.left.length === 0) {
        const chunk = await this.chunks.next();
        if (chunk.done) throw new Error('The pictures end too soon.');
        this.left = chunk.value;
      }
      const part = Math.min(bytes - done, this.left.length);
      if (into) this.left.copy(into, done, 0, part);
      this.left = this.left.subarray(part);
      done += part;
    }
  }
}

/** Reads pictures by path: a take's, in a pack or loose, and the user's own. It is quickest in the order recorded. */
export class PictureReader {
  private readonly places = new Map<string, Place>();
  /** Least recently used first. */
  private readers: RunReader[] = [];
  private queue: Promise<unknown> = Promise.resolve();
  private idle?: NodeJS.Timeout;

  /** `ffmpeg` is the setting of that name. */
  constructor(private readonly ffmpeg?: string) {}

  /** Pixels, which are the caller's to change, or an image file's bytes. */
  async read(path: string): Promise<Pixels | Buffer> {
    try {
      return await (isPacked(path) ? this.inTurn(() => this.unpack(path)) : readFile(path));
    } catch (cause) {
      throw damagedImage(this.places.get(path)?.pack ?? path, cause);
    }
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private findPlaces(dir: string): void {
    for (const [name, runs] of listPacks(dir)) {
      const pack = join(dir, name);
      for (const run of runs)
        for (const [index, picture] of run.pictures.entries())
          this.places.set(join(dir, picture.name), { pack, run, index });
    }
  }

  private async unpack(path: string): Promise<Pixels | Buffer> {
    // A take may have been recorded again since its folder was listed.
    if (!existsSync(this.places.get(join(path))?.pack ?? '')) this.findPlaces(dirname(path));
    const place = this.places.get(join(path));
    if (!place) throw new Error('No pack holds this picture.');
    const { pack, run, index } = place;
    if (run.codec === 'file') return readRun(pack, run);
    clearTimeout(this.idle);
    const reader =
      this.readers
        .filter((each) => each.place.run.hash === run.hash && each.next <= index)
        .sort((a, b) => b.next - a.next)[0] ?? new RunReader(place, this.ffmpeg);
    this.readers = [...this.readers.filter((each) => each !== reader), reader];
    try {
      return await reader.read(index);
    } catch (error) {
      reader.next = Infinity;
      throw error;
    } finally {
      const oldest = this.readers.at(-MOST_OPEN_RUNS - 1);
      this.close((each) => each === oldest || each.next >= each.place.run.pictures.length);
      const closeVideos = (): Promise<void> => Promise.resolve(this.close((each) => each.place.run.codec === 'h264'));
      this.idle = setTimeout(() => void this.inTurn(closeVideos), VIDEO_IDLE_MS).unref();
    }
  }

  private close(which: (reader: RunReader) => boolean): void {
    for (const reader of this.readers.filter(which)) reader.close();
    this.readers = this.readers.filter((reader) => !which(reader));
  }
}

export function damagedImage(file: string, cause: unknown): DemoflyError {
  const fix = 'If it is part of a take, record again with --force; otherwise save it again as PNG or JPEG.';
  return new DemoflyError(`The image ${shownPath(file)} is missing or damaged.`, { fix, cause });
}

/** A picture as the bytes of a file that any browser can show. */
export async function asImageFile(picture: Pixels | Buffer): Promise<Buffer> {
  return Buffer.isBuffer(picture) ? picture : toSharp(picture).png({ compressionLevel: 1 }).toBuffer();
}
