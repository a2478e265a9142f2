import { startFfmpeg } from '../../util/ffmpeg.js';
import { stopChild } from '../../util/children.js';
import type { Size } from '../../util/geometry.js';
import { REPEATABLE, UnexpectedStreamError, splitFrames, withRepeats } from './h264.js';

/** The pixels are sRGB. Tagged with BT.709's transfer, they would look washed out in Apple's players. */
export const COLOR_TAGS = '-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv'.split(' ');
/** Said to x264 too, since ffmpeg 7.1 and later may not pass those flags on. */
const X264_COLOR = 'colorprim=bt709:transfer=iec61966-2-1:colormatrix=bt709';

/**
 * A fixed quantiser keeps text as sharp in the last frame of a scroll, which may then be held, as in a key frame.
 * Deblocking and psycho-visual tuning only soften a screen's edges.
 */
const QUALITY =
  'qp=20:chroma-qp-offset=-3:me=hex:no-deblock=1:psy=0:aq-mode=0:mbtree=0:rc-lookahead=0:sync-lookahead=0';

export const X264 = [
  ...'-c:v libx264 -preset superfast -profile:v high -x264-params'.split(' '),
  `${QUALITY}:${REPEATABLE}:${X264_COLOR}:stitchable=1:force-cfr=1:sar=1/1:chromaloc=1`,
  ...COLOR_TAGS,
];

export interface Encoding {
  ffmpeg: string;
  size: Size;
  fps: number;
  threads: number;
}

/** Gives a chunk's distinct frames to `write` in YUV 4:2:0. It may reuse the bytes once `write` resolves. */
type Paint = (write: (frame: Uint8Array) => Promise<void>) => Promise<void>;

/** Runs x264 over the painted frames, giving it the nth one `copies[n]` times, or else once. */
async function encode({ ffmpeg, size, fps, threads }: Encoding, paint: Paint, copies: number[] = []): Promise<Buffer> {
  const input = `-f rawvideo -pix_fmt yuv420p -s ${size.width}x${size.height} -framerate ${fps} -probesize 32`;
  // The input is tagged as the output is, or newer versions of ffmpeg would convert between the two.
  const args = [...input.split(' '), ...COLOR_TAGS, '-i', '-', ...X264, '-threads', String(threads), '-f', 'h264', '-'];
  const { child, done } = startFfmpeg(ffmpeg, args, 1_800_000);
  const output: Buffer[] = [];
  child.stdout!.on('data', (data: Buffer) => output.push(data));
  let index = 0;
  try {
    await paint(async (frame) => {
      for (let left = copies[index++] ?? 1; left > 0; left--) {
        const error = await new Promise((resolve) => child.stdin!.write(frame, resolve));
        // A broken pipe says less than ffmpeg's own failure.
        if (error) await done.then(() => Promise.reject(error as Error));
      }
    });
  } catch (error) {
    await stopChild(child, 0);
    throw error;
  }
  child.stdin!.end();
  await done;
  return Buffer.concat(output);
}

/** Encoders whose streams our own repeated frames do not fit. */
const needsEveryFrame = new Set<string>();

/** Encodes one chunk and gives each of its frames, showing the nth one painted `holds[n]` times. */
export async function encodeChunk(encoding: Encoding, holds: number[], paint: Paint): Promise<Buffer[]> {
  if (!needsEveryFrame.has(encoding.ffmpeg)) {
    try {
      return withRepeats(await encode(encoding, paint), holds, encoding.size);
    } catch (error) {
      if (!(error instanceof UnexpectedStreamError)) throw error;
      needsEveryFrame.add(encoding.ffmpeg);
    }
  }
  const count = holds.reduce((sum, hold) => sum + hold, 0);
  return splitFrames(await encode(encoding, paint, holds), count);
}
