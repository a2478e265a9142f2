import { execute, measure } from './measure.mjs';

const QUIET = ['-hide_banner', '-nostdin', '-y'];
const decode = async (...args) => (await execute('ffmpeg', [...QUIET, ...args, '-'])).stdout;

export const FPS = 30;

export async function durationMs(video) {
  const { stdout } = await execute('ffprobe', [
    '-v',
    'error',
    '-show_entries',
    'format=duration',
    '-of',
    'csv=p=0',
    video,
  ]);
  return Number(stdout) * 1000;
}

/** Decodes the video's frames and encodes them again. */
export function plainX264(video) {
  return measure('ffmpeg', [...QUIET, '-i', video, '-an', '-c:v', 'libx264', '-preset', 'veryfast', '-f', 'null', '-']);
}

/** Small grey frames, from `fromSeconds` to the end. */
export async function greyFrames(video, fromSeconds = 0) {
  const [width, height] = [480, 270];
  const filter = `scale=${width}:${height}:flags=area,format=gray`;
  const bytes = await decode('-ss', String(fromSeconds), '-i', video, '-vf', filter, '-f', 'rawvideo');
  const size = width * height;
  return Array.from({ length: bytes.length / size }, (_, index) => bytes.subarray(index * size, (index + 1) * size));
}

/** The share of pixels that differ by more than encoder noise. */
function changedShare(before, after) {
  let changed = 0;
  for (let index = 0; index < after.length; index++) if (Math.abs(after[index] - before[index]) > 12) changed++;
  return changed / after.length;
}

/** The one stretch in which the page moves, and how many of its frames differ from the frame before. */
export async function findScroll(video) {
  const frames = await greyFrames(video);
  // The cursor alone changes less than this.
  const moved = frames.flatMap((frame, index) =>
    index > 0 && changedShare(frames[index - 1], frame) > 0.003 ? [index] : [],
  );
  if (moved.length < 2) throw new Error(`Nothing scrolls in ${video}.`);
  const [first, last] = [moved[0], moved.at(-1)];
  return { first, last, distinctFps: (moved.length / (last - first + 1)) * FPS };
}

/** In RGB, so that a wrong colour range or matrix counts against the video. */
export async function ssim(video, frame, png) {
  const rgb = 'scale=flags=accurate_rnd+full_chroma_int,format=gbrp';
  const graph = `[0]select=eq(n\\,${frame}),setpts=0,${rgb}[video];[1]${rgb}[page];[video][page]ssim`;
  const { stderr } = await execute('ffmpeg', [...QUIET, '-i', video, '-i', png, '-lavfi', graph, '-f', 'null', '-']);
  return Number(/All:([\d.]+)/.exec(stderr)[1]);
}

/** When the last sound that follows a second of silence begins, in milliseconds after `fromSeconds`. */
export async function lastOnsetMs(video, fromSeconds) {
  const rate = 48_000;
  const bytes = await decode('-ss', String(fromSeconds), '-i', video, '-ac', '1', '-ar', String(rate), '-f', 's16le');
  let [onset, lastLoud] = [undefined, 0];
  for (let sample = 0; sample < bytes.length / 2; sample++) {
    if (Math.abs(bytes.readInt16LE(sample * 2)) < 600) continue;
    if (sample - lastLoud > rate) onset = sample;
    lastLoud = sample;
  }
  if (onset === undefined) throw new Error(`No word follows a pause at the end of ${video}.`);
  return (onset / rate) * 1000;
}
