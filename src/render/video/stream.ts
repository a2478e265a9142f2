import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { stopChild } from '../../util/children.js';
import { DemoflyError } from '../../util/errors.js';
import { startFfmpeg } from '../../util/ffmpeg.js';
import { shownPath } from '../../util/files.js';
import type { Size } from '../../util/geometry.js';
import { readEntry, writeEntry } from '../cache.js';

/** Encoded video in the cache. Each chunk opens with a key frame, so chunks play one after another as they are. */
export interface Video {
  size: Size;
  fps: number;
  frames: number;
  chunks: string[];
}

/** The arguments by which ffmpeg reads what `feedFfmpeg` sends. The first frame tells it all it needs. */
export const VIDEO_INPUT = ['-f', 'ivf', '-probesize', '32', '-i', '-'];

/** Stores frames of H.264, each after its length. */
export function writeChunk(file: string, frames: Buffer[]): void {
  const parts = frames.flatMap((frame) => [Buffer.from(Uint32Array.of(frame.length).buffer), frame]);
  writeEntry(file, Buffer.concat(parts));
}

/** IVF is the simplest container that numbers its frames, which gives ffmpeg exact times whatever its version. */
function* ivf({ size, fps, frames, chunks }: Video, onFraction?: (fraction: number) => void): Generator<Buffer> {
  const header = Buffer.alloc(32);
  header.write('DKIF\0\0\x20\0H264', 'latin1');
  header.writeUInt16LE(size.width, 12);
  header.writeUInt16LE(size.height, 14);
  [fps, 1, frames].forEach((value, index) => header.writeUInt32LE(value, 16 + 4 * index));
  yield header;

  let number = 0;
  for (const file of chunks) {
    const chunk = readEntry(file);
    if (!chunk) throw new DemoflyError(`${shownPath(file)} changed while it was in use.`, { fix: 'Run again.' });
    const parts: Buffer[] = [];
    for (let at = 0; at < chunk.length;) {
      const length = chunk.readUInt32LE(at);
      parts.push(Buffer.from(Uint32Array.of(length, number++, 0).buffer), chunk.subarray(at + 4, (at += 4 + length)));
    }
    yield Buffer.concat(parts);
    onFraction?.(number / frames);
  }
}

/** Cuts ffmpeg's raw output into frames of `bytes` each. A frame is overwritten by the next. */
export async function* rawFrames(output: Readable, bytes: number): AsyncGenerator<Buffer> {
  const frame = Buffer.alloc(bytes);
  let filled = 0;
  for await (const data of output as AsyncIterable<Buffer>) {
    for (let at = 0; at < data.length; filled %= bytes) {
      const copied = data.copy(frame, filled, at);
      at += copied;
      filled += copied;
      if (filled === bytes) yield frame;
    }
  }
}

/** Runs ffmpeg with the video on its standard input. `read` takes its standard output. */
export async function feedFfmpeg(
  ffmpeg: string,
  video: Video,
  args: string[],
  onFraction?: (fraction: number) => void,
  read: (output: Readable) => Promise<void> = async (output) => void output.resume(),
): Promise<void> {
  // Two seconds a frame is far beyond the slowest format on the slowest machine.
  const { child, done } = startFfmpeg(ffmpeg, args, 60_000 + 2000 * video.frames);
  try {
    await Promise.all([pipeline(ivf(video, onFraction), child.stdin!), read(child.stdout!)]);
  } catch (error) {
    // A broken pipe says less than ffmpeg's own failure.
    if (!(error instanceof DemoflyError)) await done;
    await stopChild(child, 0);
    throw error;
  }
  await done;
}
