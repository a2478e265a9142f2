import { writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { produce } from '../../util/files.js';
import { noteUse } from '../cache.js';
import type { RenderJob } from '../job.js';
import { listChapters } from '../story.js';
import { toFfmetadata } from '../subtitles.js';
import { COLOR_TAGS } from '../video/encoder.js';
import { VIDEO_INPUT, feedFfmpeg, type Video } from '../video/stream.js';
import type { PictureOverrides } from '../input.js';

/** ffmpeg's arguments for the video, the title and chapters, and the sound if there is any. */
function sources(job: RenderJob, sound: string | undefined): string[] {
  const metadata = join(job.scratch, 'chapters.txt');
  writeFileSync(metadata, toFfmetadata(job.cut.title, listChapters(job.cut)));
  const inputs = [...VIDEO_INPUT, '-f', 'ffmetadata', '-i', metadata, ...(sound ? ['-i', sound] : [])];
  const maps = `-map 0:v${sound ? ' -map 2:a' : ''} -map_metadata 1 -map_chapters 1 -fflags +bitexact`;
  return [...inputs, ...maps.split(' ')];
}

/** The number of sRGB's transfer in ITU-T H.273. */
const SRGB = 13;

/** ffmpeg 4.1 writes sRGB as "unspecified" in an MP4's colour box, which players trust over the stream's own tag. */
async function correctColorBox(file: string): Promise<void> {
  const handle = await open(file, 'r+');
  try {
    // The video's track comes first, and describes its samples before it lists them.
    const { buffer } = await handle.read(Buffer.alloc(4096), 0, 4096, 0);
    const at = buffer.indexOf('colrnclx');
    if (at >= 0) await handle.write(Buffer.of(0, SRGB), 0, 2, at + 10);
  } finally {
    await handle.close();
  }
}

async function write(job: RenderJob, file: string, video: Video, args: string[], label: string): Promise<void> {
  const progress = job.reporter.progress(label);
  try {
    await produce(file, async (draft) => {
      await feedFfmpeg(job.ffmpeg, video, [...args, draft], (part) => progress.update(part));
      if (file.endsWith('.mp4')) await correctColorBox(draft);
    });
  } finally {
    progress.done();
  }
  noteUse(job.demo, file, video.chunks);
}

/** Joins the cached video and the sound without encoding either again. */
export async function writeMp4(
  job: RenderJob,
  file: string,
  variant?: PictureOverrides,
  silent = false,
): Promise<void> {
  const [video, sound] = await Promise.all([job.video(variant), silent ? undefined : job.aac()]);
  // Editors expect a usual time scale, and this one holds every frame rate exactly.
  const muxing = `-c copy -video_track_timescale ${video.fps * 1000} -movflags +faststart+write_colr`;
  await write(job, file, video, [...sources(job, sound), ...muxing.split(' '), ...COLOR_TAGS], 'Joining');
}

export async function writeWebm(job: RenderJob, file: string): Promise<void> {
  const [video, sound] = await Promise.all([job.video(), job.wav()]);
  const vp9 = `-c:v libvpx-vp9 -deadline realtime -cpu-used 7 -row-mt 1 -tile-columns 2 -crf 26 -b:v 0 -g ${video.fps * 6}`;
  const encoding = `${vp9} -tune-content screen -c:a libopus -b:a 96k`;
  await write(job, file, video, [...sources(job, sound), ...encoding.split(' '), ...COLOR_TAGS], 'Encoding WebM');
}
