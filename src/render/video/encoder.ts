import { startFfmpeg } from '../../util/ffmpeg.js';
import { stopChild } from '../../util/children.js';
import type { Size } from '../../util/geometry.js';
import { REPEATABLE, UnexpectedStreamError, splitAtKeyFrames, splitFrames, withRepeats } from './h264.js';

/** The pixels are sRGB. Tagged with BT.709's transfer, they would look washed out in Apple's players. */
export const COLOR_TAGS = '-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv'.split(' ');
/** Said to x264 too, since ffmpeg 7.1 and later may not pass those flags on. */
const X264_COLOR = 'colorprim=bt709:transfer=iec61966-2-1:colormatrix=bt709';

/**
 * A fixed quantiser keeps text as sharp in the last frame of a scroll, which may then be held, as in a key frame.
 * Deblocking and psycho-visual tuning only soften a screen's edges. A finer search for motion would make the file a
 * sixth smaller and no sharper, in a quarter more time.
 */
const QUALITY =
  'qp=20:chroma-qp-offset=-3:me=dia:subme=0:no-deblock=1:psy=0:aq-mode=0:mbtree=0:rc-lookahead=0:sync-lookahead=0';

/**
 * What moves leaves specks behind that are too faint for x264 to mend, and a still picture would keep them: a ghost of
 * the cursor. So the frame in which motion ends is coded more finely. There are no B frames, and `pbratio` only lets a
 * frame's quantiser go that low.
 */
const SETTLING = {
  zone: 'q=12,fast-pskip=0,dct-decimate=0',
  params: 'pbratio=0.3',
  movingSeconds: 0.2,
  stillSeconds: 0.1,
};

function x264Flags(zones = ''): string[] {
  return [
    ...'-c:v libx264 -preset superfast -profile:v high -x264-params'.split(' '),
    `${QUALITY}:${SETTLING.params}${zones}:${REPEATABLE}:${X264_COLOR}:stitchable=1:force-cfr=1:sar=1/1:chromaloc=1`,
    ...COLOR_TAGS,
  ];
}

export const X264 = x264Flags();

/** Which of a chunk's painted frames are the first to be held after some motion. */
function findSettling(holds: number[], fps: number): number[] {
  let moved = 0;
  return holds.flatMap((hold, index) => {
    const still = hold >= Math.max(2, SETTLING.stillSeconds * fps);
    const settles = still && moved >= Math.floor(SETTLING.movingSeconds * fps) - 1;
    moved = still ? 0 : moved + hold;
    return settles && index > 0 ? [index] : [];
  });
}

/** The flags of a run in which these frames settle. */
function settlingFlags(frames: number[]): string[] {
  return x264Flags(frames.length > 0 ? `:zones=${frames.map((n) => `${n},${n},${SETTLING.zone}`).join('/')}` : '');
}

export interface Encoding {
  ffmpeg: string;
  size: Size;
  fps: number;
  threads: number;
}

/** Gives frames to `write` in YUV 4:2:0. It may reuse the bytes once `write` resolves. */
type Paint = (write: (frame: Uint8Array) => Promise<void>) => Promise<void>;

interface Held {
  /** For how many frames each painted one is shown. */
  holds: number[];
}

interface ChunkJob<Chunk extends Held> {
  /** Paints the distinct frames of these chunks, in order. */
  paint(chunks: Chunk[]): Paint;
  /** Takes every frame of a chunk, as H.264. The first is a key frame. */
  done(chunk: Chunk, frames: Buffer[]): void;
}

async function runX264(encoding: Encoding, flags: string[], paint: Paint, read: (data: Buffer) => void): Promise<void> {
  const { ffmpeg, size, fps, threads } = encoding;
  const input = `-f rawvideo -pix_fmt yuv420p -s ${size.width}x${size.height} -framerate ${fps} -probesize 32`;
  const output = [...flags, '-threads', String(threads), '-f', 'h264', '-'];
  // The input is tagged as the output is, or newer versions of ffmpeg would convert between the two.
  const { child, done } = startFfmpeg(ffmpeg, [...input.split(' '), ...COLOR_TAGS, '-i', '-', ...output], 1_800_000);
  child.stdout!.on('data', read);
  try {
    await paint(async (frame) => {
      const error = await new Promise((resolve) => child.stdin!.write(frame, resolve));
      // A broken pipe says less than ffmpeg's own failure.
      if (error) await done.then(() => Promise.reject(error as Error));
    });
  } catch (error) {
    await stopChild(child, 0);
    throw error;
  }
  child.stdin!.end();
  await done;
}

/** Starting ffmpeg costs as much as a dozen frames, so one run encodes them all. Each leaves `left` once it is done. */
async function encodeTogether<Chunk extends Held>(
  encoding: Encoding,
  left: Chunk[],
  job: ChunkJob<Chunk>,
): Promise<void> {
  const chunks = [...left];
  let count = 0;
  const starts = chunks.map(({ holds }) => (count += holds.length) - holds.length);
  const keyFrames = ['-forced-idr', '1', '-force_key_frames', `expr:${starts.map((n) => `eq(n,${n})`).join('+')}`];
  const output: Buffer[] = [];
  const finishFirst = (stream: Buffer): void => {
    job.done(left[0]!, withRepeats(stream, left[0]!.holds, encoding.size));
    left.shift();
  };
  // A chunk is whole once the next has begun. It is handed over then, so that a run that is stopped keeps it.
  const finishWhole = (): void => {
    const parts = splitAtKeyFrames(Buffer.concat(output));
    while (parts.length > 1 && left.length > 1) finishFirst(parts.shift()!);
    output.splice(0, Infinity, ...parts);
  };
  let written = 0;
  const paintAll: Paint = (write) =>
    job.paint(chunks)(async (frame) => {
      await write(frame);
      if (++written > (starts[chunks.length - left.length + 1] ?? Infinity)) finishWhole();
    });
  const settling = chunks.flatMap(({ holds }, i) => findSettling(holds, encoding.fps).map((n) => starts[i]! + n));
  await runX264(encoding, [...settlingFlags(settling), ...keyFrames], paintAll, (data) => output.push(data));
  finishWhole();
  while (left.length > 0) finishFirst(Buffer.concat(output.splice(0)));
}

async function encodeEveryFrame<Chunk extends Held>(
  encoding: Encoding,
  chunk: Chunk,
  job: ChunkJob<Chunk>,
): Promise<void> {
  const output: Buffer[] = [];
  let [index, count] = [0, 0];
  const withCopies: Paint = (write) =>
    job.paint([chunk])(async (frame) => {
      for (let copies = chunk.holds[index++]!; copies > 0; copies--, count++) await write(frame);
    });
  const shownAt = (n: number): number => chunk.holds.slice(0, n).reduce((sum, hold) => sum + hold, 0);
  await runX264(encoding, settlingFlags(findSettling(chunk.holds, encoding.fps).map(shownAt)), withCopies, (data) =>
    output.push(data),
  );
  job.done(chunk, splitFrames(Buffer.concat(output), count));
}

/** Encoders whose streams our own repeated frames do not fit. */
const needsEveryFrame = new Set<string>();

/** Encodes chunks in order. Each decodes the same whatever it was encoded with, and may be painted twice. */
export async function encodeChunks<Chunk extends Held>(
  encoding: Encoding,
  chunks: Chunk[],
  job: ChunkJob<Chunk>,
): Promise<void> {
  const left = [...chunks];
  try {
    if (!needsEveryFrame.has(encoding.ffmpeg)) await encodeTogether(encoding, left, job);
  } catch (error) {
    if (!(error instanceof UnexpectedStreamError)) throw error;
    needsEveryFrame.add(encoding.ffmpeg);
  }
  for (const chunk of left) await encodeEveryFrame(encoding, chunk, job);
}
