import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { DemoflyError } from '../../util/errors.js';
import { produce } from '../../util/files.js';
import { noteUse } from '../cache.js';
import type { RenderJob } from '../job.js';
import { VIDEO_INPUT, feedFfmpeg, rawFrames, type Video } from '../video/stream.js';

interface Rung {
  width: number;
  fps: number;
}

/** Shares of the width and frame rate asked for. Rate gives way first, since text must stay readable. */
// prettier-ignore
const LADDER = [
  [1, 1], [1, 0.8], [1, 0.67], [0.92, 0.67], [0.83, 0.67], [0.75, 0.67], [0.75, 0.53], [0.67, 0.53], [0.58, 0.53],
  [0.5, 0.53], [0.5, 0.4], [0.42, 0.33], [0.33, 0.33], [0.25, 0.27],
] as const;

const fileSize = (bytes: number): string =>
  bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

/** Roughly proportional to the file's size, so that hopeless rungs can be skipped. */
const bulk = ({ width, fps }: Rung): number => width ** 1.7 * fps ** 0.9;

const resample = ({ width, fps }: Rung, height = -2): string =>
  `fps=${fps},scale=${width}:${height}:flags=lanczos+accurate_rnd+full_chroma_int:in_color_matrix=bt709,format=bgra`;

type Encode = (rung: Rung, draft: string, onFraction: (fraction: number) => void) => Promise<void>;

async function gifEncoder(job: RenderJob, video: Video, top: Rung): Promise<Encode> {
  // A pass of its own, because a single pass holds every frame in memory until the palette is known.
  const palette = join(job.scratch, 'palette.png');
  const sample = `${resample({ ...top, fps: 2 })},palettegen`;
  await feedFfmpeg(job.ffmpeg, video, [...VIDEO_INPUT, '-vf', sample, '-update', '1', palette]);
  return (rung, draft, onFraction) => {
    // An ordered dither leaves still parts identical from frame to frame, so they cost nothing.
    const filter = `[0]${resample(rung)}[small];[small][1]paletteuse=dither=bayer:bayer_scale=4:diff_mode=rectangle`;
    const args = [...VIDEO_INPUT, '-i', palette, '-lavfi', filter, '-loop', '0', draft];
    return feedFfmpeg(job.ffmpeg, video, args, onFraction);
  };
}

async function webpEncoder(job: RenderJob, video: Video): Promise<Encode> {
  const { writeAnimatedWebp } = await import('./webp.js');
  return (rung, draft, onFraction) => {
    const size = { width: rung.width, height: 2 * Math.round((rung.width * video.size.height) / video.size.width / 2) };
    const args = [...VIDEO_INPUT, '-vf', resample(rung, size.height), ...'-f rawvideo -pix_fmt rgb24 -'.split(' ')];
    return feedFfmpeg(job.ffmpeg, video, args, onFraction, (output) =>
      writeAnimatedWebp(draft, rawFrames(output, size.width * size.height * 3), size, rung.fps),
    );
  };
}

/** Makes a GIF or animated WebP that fits under the cap. It has no sound, so it always has captions. */
export async function writeAnimation(job: RenderJob, file: string, kind: 'gif' | 'webp'): Promise<void> {
  const { maxSize, width, fps } = job.demo.settings.gif;
  const video = await job.video({ captions: true });
  const rungs = LADDER.map(([across, rate]) => ({
    width: 2 * Math.round((Math.min(width, video.size.width) * across) / 2),
    fps: Math.max(2, Math.round(Math.min(fps, video.fps) * rate)),
  }));
  const encode = await (kind === 'gif' ? gifEncoder(job, video, rungs[0]!) : webpEncoder(job, video));

  await produce(file, async (draft) => {
    for (let rung = rungs[0]!; ;) {
      const shape = `${rung.width} pixels wide and ${rung.fps} frames a second`;
      const progress = job.reporter.progress(`Encoding ${basename(file)}`);
      await encode(rung, draft, (fraction) => progress.update(fraction, shape)).finally(() => progress.done());
      const { size } = statSync(draft);
      if (size <= maxSize) {
        if (rung !== rungs[0]) job.reporter.info(`${basename(file)} fits under ${fileSize(maxSize)} at ${shape}.`);
        return;
      }
      const smaller = rungs.filter((each) => bulk(each) < bulk(rung));
      if (smaller.length === 0) {
        throw new DemoflyError(`${basename(file)} is over ${fileSize(maxSize)}: ${fileSize(size)} even at ${shape}.`, {
          at: job.demo.locate(['gif', 'maxSize']),
          fix: 'Raise gif.maxSize, shorten the demo, or use look: plain, whose camera stays still.',
        });
      }
      rung = smaller.find((each) => (size * bulk(each)) / bulk(rung) <= maxSize) ?? smaller.at(-1)!;
    }
  });
  noteUse(job.demo, file, video.chunks);
}
