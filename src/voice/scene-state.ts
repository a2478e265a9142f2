import { dirname, join } from 'node:path';
import type { Demo } from '../project/demo.js';
import { portablePath } from '../util/files.js';
import { files } from './providers/files.js';
import type { SpeechPlan } from './speech-plan.js';

/** Whether a person's recording stands for the scene. */
export function isRecorded({ utterances }: SpeechPlan): boolean {
  return utterances.length > 0 && utterances.every(({ request }) => request.voice.provider === files.name);
}

/** A file that exists while the fallback voice stands in for a scene's own, so that each run tries the real one again. */
export function fallbackMark(demo: Demo, sceneId: string): string {
  const folders = portablePath(join(demo.dir, 'audio'), dirname(demo.paths.audio(sceneId))).split('/');
  return join(demo.paths.build, 'speech', [sceneId, ...folders, 'fallback'].filter(Boolean).join('.'));
}
