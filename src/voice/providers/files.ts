import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Demo } from '../../project/demo.js';
import { InputError, WaitingError } from '../../util/errors.js';
import { shownPath } from '../../util/files.js';
import { parseSceneId } from '../../util/names.js';
import type { VoiceProvider } from '../provider.js';

/** A recording covers a whole scene, so it is read by `recordingOf` and never asked for a sentence. */
export const files: VoiceProvider = {
  name: 'files',
  summary: 'Your own recordings, as voice/scene-N.wav, .mp3, .m4a, .flac or .ogg',
  maxChars: Infinity,
  voices: [],
  speak() {
    const fix = 'Give that speaker a scene of their own, or name them in its heading.';
    return Promise.reject(new InputError('A recording can only stand for a whole scene.', { fix }));
  },
};

const recordingsFolder = (demo: Demo): string => join(demo.dir, 'voice', demo.lang ?? '');

/** The person's recording of a scene, if there is one. */
export function findRecording(demo: Demo, sceneId: string): string | undefined {
  const folder = recordingsFolder(demo);
  const names = (existsSync(folder) ? readdirSync(folder) : []).filter(
    (name) => parseSceneId(/^(.*)\.(?:wav|mp3|m4a|flac|ogg)$/i.exec(name)?.[1] ?? '') === sceneId,
  );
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
    fix: `Save it as ${shownPath(join(recordingsFolder(demo), sceneId))}.wav (or .mp3, .m4a, .flac, .ogg).`,
  });
}
