import type { Stage } from '../stage.js';
import { alignStage } from './align.js';
import { assembleStage } from './assemble.js';
import { audioStage } from './audio.js';
import { recordStage } from './record.js';
import { scriptStage } from './script.js';
import { specsStage } from './specs.js';
import { timestampsStage } from './timestamps.js';
import { timingStage } from './timing.js';

/** The voice knows nothing of the app, and a take nothing of the voice, so these two chains run side by side. */
export const VOICE_STAGES: Stage[] = [audioStage, timestampsStage];
export const TAKE_STAGES: Stage[] = [specsStage, recordStage, timingStage];
export const CUT_STAGES: Stage[] = [alignStage, assembleStage];

/** The whole pipeline, in order. */
export const STAGES: Stage[] = [...VOICE_STAGES, scriptStage, ...TAKE_STAGES, ...CUT_STAGES];
