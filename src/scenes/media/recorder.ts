import { join } from 'node:path';
import sharp from 'sharp';
import type { Group } from '../../actions/group.js';
import { scaleStretch, type Clip } from './clip.js';
import { DemoflyError, InputError, messageOf } from '../../util/errors.js';
import { findFfmpeg } from '../../util/ffmpeg.js';
import { writeJson } from '../../util/files.js';
import type { Size } from '../../util/geometry.js';
import { seconds } from '../../util/units.js';
import { PackWriter } from '../../take/pack-writer.js';
import { hashOf } from '../../util/hash.js';
import type { RecordRun, Recorder } from '../../record/recorder.js';
import type { TakeScene } from '../../take/format.js';
import { FURTHEST_MS, clockOffset, shifted } from './clock-offset.js';
import { decodeVideo, videoSize } from './decode.js';
import { keepChanges, type Footage } from './footage.js';
import { afterBlank, cutStretch } from './scene.js';

/** Larger pictures come from dense screens, and are given a viewport in which a cursor has its usual size. */
const LONGEST_VIEWPORT = 1440;
/** Markers may overrun the last frame by this much, as recorders stop a little early. */
const OVERRUN_MS = 500;

function within({ width, height }: Size, longest: number): Size {
  const factor = Math.min(1, longest / Math.max(width, height));
  return { width: Math.max(1, Math.round(width * factor)), height: Math.max(1, Math.round(height * factor)) };
}

const longestSide = ({ demo }: RecordRun): number =>
  Math.max(1920, demo.settings.video.size.width, demo.settings.video.size.height);

async function imageFootage({ file }: Clip, dir: string, run: RecordRun): Promise<Footage & { sourceSize: Size }> {
  const longest = longestSide(run);
  const { data, info } = await sharp(file)
    .rotate()
    .resize(longest, longest, { fit: 'inside', withoutEnlargement: !/\.svg$/i.test(file) })
    .flatten({ background: '#fff' })
    .png({ compressionLevel: 3 })
    .toBuffer({ resolveWithObject: true })
    .catch((error: unknown) => {
      throw new InputError(`This cannot be read as an image: ${messageOf(error)}`, {
        at: { file },
        fix: 'Save it as PNG or JPEG. For a video, write `clip` in place of `image`.',
      });
    });
  const frame = { ms: 0, base: hashOf(data) };
  const pack = new PackWriter(dir);
  pack.addFile(frame.base, data);
  await pack.finish();
  const { autoOrient: sourceSize } = await sharp(file).metadata();
  return { sourceSize, viewport: within(info, LONGEST_VIEWPORT), frames: [frame], endMs: 0 };
}

function checkFits({ stretches, location: at }: Clip, group: Group, { frames, endMs }: Footage, size: Size): void {
  const fix = 'Count every time from the start of the file.';
  for (const { sceneId, fromMs, marks } of stretches) {
    if (frames.length === 0 || fromMs >= endMs)
      throw new InputError(`${sceneId} starts at ${seconds(fromMs)}, after the recording ends.`, { at, fix });
    for (const { ms, position, call = -1 } of marks) {
      const where = group.kind === 'media' ? (group.steps[call]?.location ?? at) : at;
      if (ms > endMs + OVERRUN_MS) {
        const cause = `The marker at ${seconds(ms)} is after the recording ends, at ${seconds(endMs)}.`;
        throw new InputError(cause, { at: where, fix });
      }
      if (position && (position.x > size.width || position.y > size.height)) {
        throw new InputError(`This position is outside the recording, which is ${size.width}x${size.height}.`, {
          at: where,
          fix: "Count in the recording's pixels, from its top left corner.",
        });
      }
    }
  }
}

/** Hands a group's finished scenes to the run. */
export function deliver(group: Group, scenes: TakeScene[], scale: number, run: RecordRun): void {
  for (const scene of scenes) {
    writeJson(join(run.dirOf(group), `${scene.sceneId}.json`), { ...scene, scale });
    for (const { call } of scene.steps) run.stepDone(group, call);
    run.sceneDone(group, scene.sceneId);
  }
  run.groupDone(group);
}

/** Makes a group's take from an image or a recording. */
export async function recordClip(group: Group, clip: Clip, run: RecordRun): Promise<void> {
  const { video, ffmpeg: setting } = run.demo.settings;
  const dir = run.dirOf(group);
  let { stretches } = clip;
  let footage: Footage;
  let sourceSize: Size;
  if (clip.isImage) ({ sourceSize, ...footage } = await imageFootage(clip, dir, run));
  else {
    const ffmpeg = findFfmpeg(setting);
    const size = (sourceSize = await videoSize(ffmpeg, clip.file));
    const viewport = within(size, LONGEST_VIEWPORT);
    const margin = clip.fromPlugin ? FURTHEST_MS : 0;
    const span = {
      fromMs: Math.max(0, stretches[0]!.fromMs - margin),
      toMs: (stretches.at(-1)!.toMs ?? Infinity) + margin,
    };
    const decoding = { ...span, fps: video.fps, size: within(size, longestSide(run)) };
    footage = await keepChanges(decodeVideo(ffmpeg, clip.file, decoding), viewport, dir, ffmpeg);
    footage.endMs += 1000 / video.fps;
    const offset = clip.fromPlugin ? clockOffset(footage, stretches) : 0;
    if (offset !== 0) {
      run.reporter.info(
        `${group.id}: the video reacts ${seconds(Math.abs(offset))} ${offset < 0 ? 'before' : 'after'} its markers, so they are moved to match.`,
      );
      stretches = stretches.map((stretch) => shifted(stretch, offset));
    }
    checkFits({ ...clip, stretches }, group, footage, size);
    stretches = stretches.map((stretch) => scaleStretch(stretch, viewport.width / size.width));
  }
  const scenes = stretches.map((stretch, i): TakeScene => {
    const opened = clip.fromPlugin && i === 0 ? afterBlank(footage, stretch) : stretch;
    return { ...cutStretch(footage, opened, i > 0), chrome: 'none', sourceSize };
  });
  deliver(group, scenes, 1, run);
}

/** Records groups one by one; a failure stops only its own. */
export function oneByOne(record: (group: Group, run: RecordRun) => Promise<void>): Recorder {
  return async (groups, run) => {
    for (const group of groups) {
      await record(group, run).catch((error: unknown) => {
        if (!(error instanceof DemoflyError)) throw error;
        run.groupFailed(group, error);
      });
    }
  };
}

export const recordMedia: Recorder = oneByOne((group, run) => recordClip(group, group.source as Clip, run));
