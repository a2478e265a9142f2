import { resolve } from 'node:path';
import { stopChild } from '../../util/children.js';
import { InputError, messageOf } from '../../util/errors.js';
import { runFfmpeg, startFfmpeg } from '../../util/ffmpeg.js';
import type { Size } from '../../util/geometry.js';
import { LIMITS } from '../../util/limits.js';
import type { Shown } from './footage.js';

/** A playlist posing as a video must not make ffmpeg fetch anything. */
const input = (file: string): string[] => [
  '-protocol_whitelist',
  'file',
  '-i',
  `file:${resolve(file)}`,
  '-map',
  '0:v:0',
];

function unreadable(file: string, error: unknown): InputError {
  return new InputError(`This cannot be read as a video: ${messageOf(error).split('\n').at(-1)}`, {
    at: { file },
    fix: 'Check that it plays, or save it again as MP4 or WebM.',
  });
}

/** The size at which a video is meant to be seen. */
export async function videoSize(ffmpeg: string, file: string): Promise<Size> {
  const args = [...input(file), ...'-frames:v 1 -vf scale=iw*sar:ih -f image2pipe -c:v pgm -'.split(' ')];
  const image = await runFfmpeg(ffmpeg, args, undefined, 60_000).catch((error: unknown) => {
    throw unreadable(file, error);
  });
  const [, width, height] = /^P5\s(\d+) (\d+)/.exec(image.toString('latin1', 0, 32)) ?? [];
  if (!width) throw unreadable(file, 'it has no frames.');
  return { width: Number(width), height: Number(height) };
}

export interface Decoding {
  fromMs: number;
  toMs?: number;
  fps: number;
  size: Size;
}

/** A video's frames at an even rate, whatever its own, timed from the start of the file. */
export async function* decodeVideo(ffmpeg: string, file: string, decoding: Decoding): AsyncGenerator<Shown> {
  const { fromMs, toMs = Infinity, fps, size } = decoding;
  const scale = `scale=${size.width}:${size.height}:flags=bicubic`;
  const { child, done } = startFfmpeg(
    ffmpeg,
    [
      // A screen recorder writes nothing while the screen is still, so the frame from before `fromMs` is needed.
      ...(fromMs > 0 ? ['-noaccurate_seek', '-ss', String(fromMs / 1000)] : []),
      ...input(file),
      ...`-vf fps=fps=${fps}:start_time=0,${scale} -t ${Math.min(toMs - fromMs, LIMITS.videoMs) / 1000}`.split(' '),
      ...'-f rawvideo -pix_fmt rgb24 -'.split(' '),
    ],
    LIMITS.videoMs,
  );
  const bytes = size.width * size.height * 3;
  let [data, filled, count] = [Buffer.allocUnsafe(bytes), 0, 0];
  try {
    for await (const chunk of child.stdout as AsyncIterable<Buffer>) {
      for (let read = 0; read < chunk.length;) {
        const copied = chunk.copy(data, filled, read);
        read += copied;
        filled += copied;
        if (filled < bytes) continue;
        yield { ms: fromMs + (count++ * 1000) / fps, pixels: { data, ...size } };
        [data, filled] = [Buffer.allocUnsafe(bytes), 0];
      }
    }
    await done.catch((error: unknown) => {
      throw unreadable(file, error);
    });
  } finally {
    await stopChild(child, 0);
  }
}
