import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isVideoName } from '../audio/read.js';
import type { Face } from '../edit/cut.js';
import { FACE_FPS, facePictureName } from '../edit/face.js';
import type { Demo } from '../project/demo.js';
import { InputError } from '../util/errors.js';
import { findFfmpeg, runFfmpeg } from '../util/ffmpeg.js';
import { portablePath, readOwnJson, writeJson } from '../util/files.js';
import { hashFile, hashOf } from '../util/hash.js';
import type { Span } from '../util/units.js';
import { findRecording, listRecordings, recordingsFolder } from '../voice/providers/files.js';
import { isRecorded } from '../voice/scene-state.js';
import type { SpeechPlan } from '../voice/speech-plan.js';
import type { Build } from './build.js';
import { readBuiltEntry } from './freshness.js';

/** Enough for twice the usual bubble at 1080p. */
const SIDE = 480;
/** A pack is decoded from its start, so this bounds the wait when the preview seeks. */
const FRAMES_IN_PACK = 5 * FACE_FPS;
const LIST = 'face.json';

interface FaceList {
  frames: number;
  /** The hash of each pack, by its name. */
  packs: Record<string, string | undefined>;
}

const facesFolder = (demo: Demo): string => join(demo.paths.build, 'faces');

/** The video that a scene's voice comes from, if it does. */
function findReadingVideo(demo: Demo, plan: SpeechPlan): string | undefined {
  const file = isRecorded(plan) ? findRecording(demo, plan.sceneId) : undefined;
  return file && isVideoName(file) ? file : undefined;
}

/** A face is kept under the hashes of its video and of the audio that was made from that. */
function faceFolder(demo: Demo, sceneId: string, video: string, audioHash?: string): string {
  const audio = audioHash ?? readBuiltEntry(demo.paths.audio(sceneId))?.hash;
  return join(facesFolder(demo), hashOf([hashFile(video), audio]));
}

function isWholeFace(folder: string): boolean {
  const packs = readOwnJson<FaceList>(join(folder, LIST))?.packs;
  return !!packs && Object.entries(packs).every(([name, hash]) => hashFile(join(folder, name)) === hash);
}

/** Whether the face of a scene's audio has been lost or damaged since that was built. */
export function lacksFace(demo: Demo, plan: SpeechPlan): boolean {
  const video = findReadingVideo(demo, plan);
  const built = readBuiltEntry(demo.paths.audio(plan.sceneId));
  // A new video makes the audio stale, which is not damage.
  if (!video || built?.inputs.recording !== hashOf(hashFile(video))) return false;
  return !isWholeFace(faceFolder(demo, plan.sceneId, video));
}

/** What the faces add to the inputs of a cut; undefined when there are none. */
export function faceInputs(demo: Demo, plans: SpeechPlan[]): unknown {
  const videos = plans.flatMap((plan) => findReadingVideo(demo, plan) ?? []);
  return videos.length > 0 ? videos.map(hashFile) : undefined;
}

/** The stored faces that none of these scenes shows. */
export function unusedFaces(demo: Demo, scenes: { demo: Demo; plan: SpeechPlan }[]): string[] {
  const used = scenes.flatMap((scene) => {
    const video = findReadingVideo(scene.demo, scene.plan);
    return video ? [faceFolder(scene.demo, scene.plan.sceneId, video)] : [];
  });
  const folder = facesFolder(demo);
  return (existsSync(folder) ? readdirSync(folder) : [])
    .map((name) => join(folder, name))
    .filter((each) => !used.includes(each));
}

/** A WebM or MP4 file may hold only sound. */
async function hasPicture(ffmpeg: string, video: string): Promise<boolean> {
  const args = ['-protocol_whitelist', 'file', '-i', `file:${video}`, '-t', '0.1', '-c', 'copy', '-f', 'framecrc', '-'];
  return /^#media_type \d+: video/m.test((await runFfmpeg(ffmpeg, args)).toString());
}

/** Stores the middle of a video's picture for the stretch of it that a scene's new audio file holds. */
export async function writeFace(demo: Demo, plan: SpeechPlan, { startMs, endMs }: Span): Promise<void> {
  const { sceneId } = plan;
  const video = findReadingVideo(demo, plan);
  if (!video) return;
  const folder = faceFolder(demo, sceneId, video, hashFile(demo.paths.audio(sceneId)));
  if (isWholeFace(folder)) return;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const ffmpeg = findFfmpeg(demo.settings.ffmpeg);
  if (!(await hasPicture(ffmpeg, video))) return writeJson(join(folder, LIST), { frames: 0, packs: {} });

  const [{ decodeVideo, videoSize }, { PackWriter }, { cropPixels }] = await Promise.all([
    import('../scenes/media/decode.js'),
    import('../take/pack-writer.js'),
    import('../take/pixels.js'),
  ]);
  const { width, height } = await videoSize(ffmpeg, video);
  const scale = Math.min(1, SIDE / Math.min(width, height));
  const size = { width: Math.round(width * scale), height: Math.round(height * scale) };
  const side = Math.min(size.width, size.height);
  const middle = { x: (size.width - side) >> 1, y: (size.height - side) >> 1, width: side, height: side };
  const writer = new PackWriter(folder, demo.settings.ffmpeg);
  let frames = 0;
  for await (const { ms, pixels } of decodeVideo(ffmpeg, video, { fromMs: 0, toMs: endMs, fps: FACE_FPS, size })) {
    // The audio may open with silence from before the video began, and its first picture then stands for that.
    while (startMs + ((frames - 0.5) * 1000) / FACE_FPS < ms) {
      await writer.addLossy(facePictureName(basename(folder), frames++), cropPixels(pixels, middle));
      if (frames % FRAMES_IN_PACK === 0) await writer.finish();
    }
  }
  await writer.finish();
  const packs = readdirSync(folder).map((name) => [name, hashFile(join(folder, name))] as const);
  if (frames === 0) {
    throw new InputError('The picture of this video ends before anyone speaks.', {
      at: { file: video },
      fix: 'Record it again, or save only its sound.',
    });
  }
  writeJson(join(folder, LIST), { frames, packs: Object.fromEntries(packs) } satisfies FaceList);
}

/** The face that goes with a scene's audio. Says so when there is a video whose face cannot be shown. */
export function readFace({ demo, reporter }: Build, plan: SpeechPlan): Face | undefined {
  if (!isRecorded(plan)) return undefined;
  const { sceneId } = plan;
  const video = findReadingVideo(demo, plan);
  if (!video) {
    const unused = listRecordings(demo, sceneId).find(isVideoName);
    const cause = `This video is not shown, since a sound file beside it is the voice of ${sceneId}.`;
    if (unused) reporter.warn(`${cause} Move one of them away.`, { file: join(recordingsFolder(demo), unused) });
    return undefined;
  }
  const audio = demo.paths.audio(sceneId);
  const folder = faceFolder(demo, sceneId, video, hashFile(audio));
  const frames = readOwnJson<FaceList>(join(folder, LIST))?.frames;
  if (frames === undefined && existsSync(faceFolder(demo, sceneId, video))) {
    const cause = `The face is left out of ${sceneId}, since this file was replaced and the lips might not match it.`;
    reporter.warn(`${cause} Delete it to have the face back.`, { file: audio });
  }
  return frames ? { dir: portablePath(demo.dir, folder), id: basename(folder), frames } : undefined;
}
