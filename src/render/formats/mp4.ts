import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { produce } from '../../util/files.js';
import { noteUse } from '../cache.js';
import type { RenderJob } from '../job.js';
import { listChapters } from '../story.js';
import { toFfmetadata } from '../subtitles.js';
import { BT709 } from '../video/encoder.js';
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

async function write(job: RenderJob, file: string, video: Video, args: string[], label: string): Promise<void> {
  const progress = job.reporter.progress(label);
  try {
    await produce(file, (draft) => feedFfmpeg(job.ffmpeg, video, [...args, draft], (part) => progress.update(part)));
  } finally {
    progress.done();
  }
  noteUse(job.demo, file, video.chunks);
}

/** Joins the cached video and the sound without encoding either again. */
export async function writeMp4(job: RenderJob, file: string, variant?: PictureOverrides): Promise<void> {
  const [video, sound] = await Promise.all([job.video(variant), job.aac()]);
  // Editors expect a usual time scale, and this one holds every frame rate exactly.
  const muxing = `-c copy -video_track_timescale ${video.fps * 1000} -movflags +faststart+write_colr`;
  await write(job, file, video, [...sources(job, sound), ...muxing.split(' '), ...BT709], 'Joining');
}

export async function writeWebm(job: RenderJob, file: string): Promise<void> {
  const [video, sound] = await Promise.all([job.video(), job.wav()]);
  const vp9 = `-c:v libvpx-vp9 -deadline realtime -cpu-used 7 -row-mt 1 -tile-columns 2 -crf 26 -b:v 0 -g ${video.fps * 6}`;
  const encoding = `${vp9} -tune-content screen -c:a libopus -b:a 96k`;
  await write(job, file, video, [...sources(job, sound), ...encoding.split(' '), ...BT709], 'Encoding WebM');
}
