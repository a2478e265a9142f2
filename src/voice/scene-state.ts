import { dirname, join } from 'node:path';
import { isVideoName } from '../audio/read.js';
import type { Demo } from '../project/demo.js';
import { portablePath } from '../util/files.js';
import { files, listRecordings } from './providers/files.js';
import type { SpeechPlan } from './speech-plan.js';

/** Whether a person's recording stands for the scene. */
export function isRecorded({ utterances }: SpeechPlan): boolean {
  return utterances.length > 0 && utterances.every(({ request }) => request.voice.provider === files.name);
}

/** A voice that is asked for by a flag or a variant is meant to be heard throughout. */
export function hasVoiceOverride({ settings: { voice }, locate, base }: Demo): boolean {
  const flagged =
    (voice.name !== undefined && !locate(['voice', 'name'])) ||
    (!voice.providerIsDefault && !locate(['voice', 'provider']));
  return flagged || (base !== undefined && (base.voice.provider !== voice.provider || base.voice.name !== voice.name));
}

/** Whether a scene's recording in voice/ takes the place of the demo's voice. */
export function prefersRecording(demo: Demo, sceneId: string): boolean {
  const { ownVoice } = demo.settings;
  if (ownVoice === false || hasVoiceOverride(demo)) return false;
  const names = listRecordings(demo, sceneId);
  return names.length > 0 && (ownVoice ?? names.every(isVideoName));
}

/** A file that exists while the fallback voice stands in for a scene's own, so that each run tries the real one again. */
export function fallbackMark(demo: Demo, sceneId: string): string {
  const folders = portablePath(join(demo.dir, 'audio'), dirname(demo.paths.audio(sceneId))).split('/');
  return join(demo.paths.build, 'speech', [sceneId, ...folders, 'fallback'].filter(Boolean).join('.'));
}
