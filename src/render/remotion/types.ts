// Shared with the composition in remotion/, so this must load in a browser.
import type { Timeline } from '../../picture/index.js';
import type { FontFile } from '../look/style.js';

export const COMPOSITION = 'demo';
export const INPUT_FILE = 'demofly/input.json';

/** What a user's own React layer is given. */
export interface LayerProps {
  /** `timeline.cut.scenes` holds each scene's frames, words and steps. */
  timeline: Timeline;
}

/** A render input whose files have been put in Remotion's public folder, and are named as `staticFile` takes them. */
export interface StagedInput {
  timeline: Timeline;
  fonts: FontFile[];
  /** By the path that the timeline knows each by. */
  images: Record<string, string>;
  sound?: string;
}

/** The composition's input props. With `canvasServer`, the picture is sent there and not shown. */
export interface RenderProps {
  canvasServer?: string;
}

/** Goes with the RGBA pixels of the rows that changed since the frame before. */
export interface CanvasUpdate {
  frame: number;
  rows: { y: number; height: number }[];
}
