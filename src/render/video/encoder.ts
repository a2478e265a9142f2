import { startFfmpeg } from '../../util/ffmpeg.js';
import { stopChild } from '../../util/children.js';
import type { Size } from '../../util/geometry.js';
import { REPEATABLE, withRepeats } from './h264.js';

export const BT709 = '-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv'.split(' ');

/**
 * A fixed quantiser keeps text as sharp in the last frame of a scroll, which may then be held, as in a key frame.
 * Deblocking and psycho-visual tuning only soften a screen's edges.
 */
const QUALITY =
  'qp=20:chroma-qp-offset=-3:me=hex:no-deblock=1:psy=0:aq-mode=0:mbtree=0:rc-lookahead=0:sync-lookahead=0';

export const X264 = [
  ...'-c:v libx264 -preset superfast -profile:v high -x264-params'.split(' '),
  `${QUALITY}:${REPEATABLE}:stitchable=1:force-cfr=1:sar=1/1:chromaloc=1`,
  ...BT709,
];

export interface Encoding {
  ffmpeg: string;
  size: Size;
  fps: number;
  threads: number;
}

/** Encodes one chunk. It ends with `finish` or `abort`. */
export interface Encoder {
  /** Takes the next distinct frame, in YUV 4:2:0. The bytes may be reused once it resolves. */
  write(frame: Uint8Array): Promise<void>;
  /** Gives every frame of the chunk, showing the nth one written `holds[n]` times. */
  finish(holds: number[]): Promise<Buffer[]>;
  abort(): Promise<void>;
}

export function startEncoder({ ffmpeg, size, fps, threads }: Encoding): Encoder {
  const input = `-f rawvideo -pix_fmt yuv420p -s ${size.width}x${size.height} -framerate ${fps} -probesize 32`;
  // The input is tagged as the output is, or newer versions of ffmpeg would convert between the two.
  const args = [...input.split(' '), ...BT709, '-i', '-', ...X264, '-threads', String(threads), '-f', 'h264', '-'];
  const { child, done } = startFfmpeg(ffmpeg, args, 1_800_000);
  const output: Buffer[] = [];
  child.stdout!.on('data', (data: Buffer) => output.push(data));
  return {
    async write(frame) {
      const error = await new Promise((resolve) => child.stdin!.write(frame, resolve));
      // A broken pipe says less than ffmpeg's own failure.
      if (error) await done.then(() => Promise.reject(error as Error));
    },
    async finish(holds) {
      child.stdin!.end();
      await done;
      return withRepeats(Buffer.concat(output), holds, size);
    },
    abort: () => stopChild(child, 0),
  };
}
