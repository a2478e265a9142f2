import type { Box } from '../../../util/geometry.js';
import type { Downloads } from '../capture/downloads.js';
import type { FrameCapture } from '../capture/frame-capture.js';
import type { Settling } from '../capture/settling.js';
import type { Job } from '../job.js';
import type { Finder } from './finder.js';
import type { Input } from './input.js';
import type { NativeUi } from './native.js';

/** What all the steps of a session share. */
export interface SessionContext {
  job: Job;
  capture: FrameCapture;
  settling: Settling;
  finder: Finder;
  input: Input;
  native: NativeUi;
  downloads: Downloads;
}

/** What one step works with. */
export interface StepContext extends SessionContext {
  timeoutMs: number;
  /** Opens the step in the take, once its target is at hand. */
  begin: (box?: Box, crop?: Box) => void;
  /** Says that the step takes effect in the next frame. */
  hit: () => void;
}
