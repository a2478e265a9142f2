import { dirname, join } from 'node:path';
import { createCanvas } from '@napi-rs/canvas';
import type { CutScene } from '../../edit/cut.js';
import { frameState, paintCaption } from '../../picture/index.js';
import { portablePath, writeJson } from '../../util/files.js';
import { oneLine } from '../../util/text.js';
import { noteUse } from '../cache.js';
import type { RenderJob } from '../job.js';
import { writeMix } from '../mix/index.js';
import { skiaHost } from '../native/canvas.js';
import { sceneTitle } from '../story.js';
import { writeMp4 } from './mp4.js';
import { savePng } from './stills.js';

const SOUNDS = { voice: 'Voice', music: 'Music', clips: 'Clip sound', effects: 'Clicks and keys' } as const;

/** Frames of the video. */
interface Range {
  start: number;
  frames: number;
}

interface Clip extends Range {
  name: string;
  file: string;
  /** A still has no timeline. Any other file is as long as the video, and in step with it. */
  isStill?: boolean;
  markers?: (Range & { name: string })[];
}

interface Track {
  name: string;
  kind: 'Video' | 'Audio';
  /** In order and not overlapping. */
  clips: Clip[];
  enabled?: boolean;
}

/** OpenTimelineIO's JSON. Files are named from `folder`, so that it can be moved with them. */
function toOtio(
  title: string,
  tracks: Track[],
  { fps, frames }: { fps: number; frames: number },
  folder: string,
): object {
  const time = (value: number): object => ({ OTIO_SCHEMA: 'RationalTime.1', rate: fps, value });
  const range = (each: Range): object => ({
    OTIO_SCHEMA: 'TimeRange.1',
    start_time: time(each.start),
    duration: time(each.frames),
  });
  const item = (schema: string, name: string, own: object): object => ({
    OTIO_SCHEMA: schema,
    name,
    metadata: {},
    source_range: null,
    effects: [],
    markers: [],
    enabled: true,
    ...own,
  });
  const gap = (length: number): object[] =>
    length > 0 ? [item('Gap.1', '', { source_range: range({ start: 0, frames: length }) })] : [];
  const clip = (each: Clip): object => {
    const used = each.isStill ? { start: 0, frames: each.frames } : each;
    const media = {
      OTIO_SCHEMA: 'ExternalReference.1',
      name: '',
      metadata: {},
      target_url: portablePath(folder, each.file),
      available_range: range(each.isStill ? used : { start: 0, frames }),
    };
    return item('Clip.2', each.name, {
      source_range: range(used),
      markers: (each.markers ?? []).map((marker) => ({
        OTIO_SCHEMA: 'Marker.2',
        name: marker.name,
        metadata: {},
        color: 'BLUE',
        marked_range: range(marker),
      })),
      media_references: { DEFAULT_MEDIA: media },
      active_media_reference_key: 'DEFAULT_MEDIA',
    });
  };
  const end = (each: Range | undefined): number => (each ? each.start + each.frames : 0);
  const children = tracks.map(({ name, kind, clips, enabled = true }) => {
    const items = clips.flatMap((each, i) => [...gap(each.start - end(clips[i - 1])), clip(each)]);
    return item('Track.1', name, { kind, enabled, children: [...items, ...gap(frames - end(clips.at(-1)))] });
  });
  return {
    OTIO_SCHEMA: 'Timeline.1',
    name: title,
    metadata: {},
    global_start_time: time(0),
    tracks: item('Stack.1', 'tracks', { children }),
  };
}

const sceneClip = (scene: CutScene, file: string): Clip => ({
  name: sceneTitle(scene),
  file,
  start: scene.startFrame,
  frames: scene.frames,
});

async function pictureTrack(job: RenderJob, file: string): Promise<Track> {
  await writeMp4(job, file, { captionsApart: true }, true);
  const clips = job.cut.scenes.map((scene) => ({
    ...sceneClip(scene, file),
    markers: scene.steps.map(({ action, target, hitMs }) => ({
      name: oneLine(`${action} ${target}`).trim(),
      start: scene.startFrame + Math.min(scene.frames - 1, Math.round((hitMs * job.cut.fps) / 1000)),
      frames: 0,
    })),
  }));
  return { name: 'Picture', kind: 'Video', clips };
}

/** OpenTimelineIO has no text, so each caption is a transparent picture, named by its words. */
async function captionTrack(job: RenderJob, folder: string): Promise<Track> {
  const input = job.input();
  const { size, fps, frames, style } = input.timeline;
  const [host, timeline] = [skiaHost(input), { ...input.timeline, style: { ...style, captions: true } }];
  const clips: Clip[] = [];
  for (const { startMs, endMs, lines } of job.cues()) {
    const [start, end] = [startMs, endMs].map((ms) => Math.min(frames, Math.round((ms * fps) / 1000))) as [
      number,
      number,
    ];
    const { caption } = frameState(timeline, (start + end) / 2);
    if (!caption || end <= start) continue;
    const file = join(folder, `caption-${String(clips.length + 1).padStart(3, '0')}.png`);
    const canvas = createCanvas(size.width, size.height);
    paintCaption(canvas.getContext('2d'), host, timeline.style, { ...caption, spoken: -1, opacity: 1 });
    await savePng(canvas, file);
    clips.push({ name: oneLine(lines.join(' ')), file, start, frames: end - start, isStill: true });
  }
  return { name: 'Captions', kind: 'Video', clips, enabled: style.captions };
}

async function soundTracks(job: RenderJob, folder: string): Promise<Track[]> {
  const { demo, cut } = job;
  const tracks: Track[] = [];
  if (!(await job.wav())) return tracks;
  for (const part of Object.keys(SOUNDS) as (keyof typeof SOUNDS)[]) {
    const [name, file] = [SOUNDS[part], join(folder, `${part}.wav`)];
    const whole = { name, file, start: 0, frames: job.input().timeline.frames };
    const clips =
      part === 'voice' ? cut.scenes.filter(({ voice }) => voice).map((scene) => sceneClip(scene, file)) : [whole];
    if (clips.length > 0 && (await writeMix(demo, cut, file, part))) tracks.push({ name, kind: 'Audio', clips });
  }
  return tracks;
}

/** Writes a timeline for a video editor, and returns the files that it plays. */
export async function writeOtio(job: RenderJob, file: string): Promise<string[]> {
  const folder = job.demo.paths.output('otio', '');
  const tracks = [
    await pictureTrack(job, join(folder, 'picture.mp4')),
    await captionTrack(job, folder),
    ...(await soundTracks(job, folder)),
  ].filter(({ clips }) => clips.length > 0);
  writeJson(file, toOtio(job.cut.title, tracks, job.input().timeline, dirname(file)));
  noteUse(job.demo, file, (await job.video({ captionsApart: true })).chunks);
  return [...new Set(tracks.flatMap(({ clips }) => clips.map((clip) => clip.file)))];
}
