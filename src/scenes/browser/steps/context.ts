import type { Box } from '../../../util/geometry.js';
import type { Camera } from '../capture/frame-capture.js';
import type { Settling } from '../capture/settling.js';
import type { Job } from '../job.js';
import type { Finder } from './finder.js';
import type { Hand } from './input.js';
import type { NativeUi } from './native.js';

/** What every step works with. */
export interface Crew {
  job: Job;
  camera: Camera;
  settling: Settling;
  finder: Finder;
  hand: Hand;
  native: NativeUi;
}

/** One step's turn. */
export interface Turn extends Crew {
  timeoutMs: number;
  /** Opens the step in the take, once its target is at hand. */
  begin: (box?: Box, crop?: Box) => void;
  /** Says that the step takes effect in the next frame. */
  hit: () => void;
}
