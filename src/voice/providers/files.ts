import { existsSync, readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { isVideoName } from '../../audio/read.js';
import type { Demo } from '../../project/demo.js';
import { InputError, WaitingError } from '../../util/errors.js';
import { shownPath } from '../../util/files.js';
import { parseSceneId } from '../../util/names.js';
import type { VoiceProvider } from '../provider.js';

/** A recording covers a whole scene, so it is read by `findRecording` and never asked for a sentence. */
export const files: VoiceProvider = {
  name: 'files',
  summary: 'Your own recordings, as voice/scene-N.wav, .mp3, .m4a, .flac or .ogg, or a video of you',
  maxChars: Infinity,
  voices: [],
  speak() {
    const fix = 'Give that speaker a scene of their own, or name them in its heading.';
    return Promise.reject(new InputError('A recording can only stand for a whole scene.', { fix }));
  },
};

export const recordingsFolder = (demo: Demo): string => join(demo.dir, 'voice', demo.lang ?? '');

export const isRecordingName = (name: string): boolean => /\.(wav|mp3|m4a|flac|ogg)$/i.test(name) || isVideoName(name);

/** The names of the sound and video files in voice/ that are named for a scene. */
export function listRecordings(demo: Demo, sceneId: string): string[] {
  const folder = recordingsFolder(demo);
  return (existsSync(folder) ? readdirSync(folder) : []).filter(
    (name) => isRecordingName(name) && !name.startsWith('.') && parseSceneId(parse(name).name) === sceneId,
  );
}

/** The person's recording of a scene, if there is one. A sound file beside a video may be its sound, made better. */
export function findRecording(demo: Demo, sceneId: string): string | undefined {
  const folder = recordingsFolder(demo);
  const all = listRecordings(demo, sceneId);
  const names = all.every(isVideoName) ? all : all.filter((name) => !isVideoName(name));
  if (names.length > 1) {
    throw new InputError(`There is more than one recording of ${sceneId}: ${names.sort().join(', ')}.`, {
      at: { file: folder },
      fix: 'Keep the one to use, and move the rest out of this folder.',
    });
  }
  return names[0] && join(folder, names[0]);
}

export function missingRecording(demo: Demo, sceneId: string): WaitingError {
  return new WaitingError(`There is no recording of ${sceneId}.`, {
    fix: `Save it as ${shownPath(join(recordingsFolder(demo), sceneId))}.wav (or .mp3, .m4a, .flac, .ogg, or a video), or read it in \`demofly preview\`.`,
  });
}
