import type { Box, Point, Size } from '../util/geometry.js';
import type { HighlightStyle, Verb } from './verbs.js';

/** Version 1 kept each picture in a file of its own, and had no outlines. Those are still read as they are. */
export const TAKE_VERSION = 2;

/**
 * take.json: what the page showed and what was done to it, on the page's own clock, in milliseconds from the start of
 * each scene. Boxes and points are in the viewport's CSS pixels. It holds nothing about the voice or the look.
 */
export interface Take {
  version: number;
  /** Pixels to the CSS pixel, and frames to the second, of its moving frames. */
  scale: number;
  fps: number;
  scenes: TakeScene[];
  /** The size in bytes of every file of the take, by which a truncated one is noticed. */
  files: Record<string, number>;
}

export interface TakeScene {
  sceneId: string;
  viewport: Size;
  /** What should frame the picture; a browser, by default. */
  chrome?: 'browser' | 'terminal' | 'none';
  /**
   * Set for a terminal. `cast` is an asciicast with an event for each frame, whose `base` is then a hash of the screen.
   * The viewport, the boxes and `used`, the part that was ever written to, are in columns and rows.
   */
  terminal?: { cast: string; used: Size };
  /** The size of the image or clip that it was made from. Absent in the first release's takes. */
  sourceSize?: Size;
  /** Recorded on a touch screen. */
  touch?: boolean;
  /** Carries on in the previous scene's page, from its last picture. */
  continues: boolean;
  durationMs: number;
  /** In order; the first is at 0. Each shows until the next. */
  frames: TakeFrame[];
  /** In order and not overlapping. */
  steps: TakeStep[];
  pointer: PointerEntry[];
  loops: Loop[];
  /** The file that holds the scene's outlines, named by a hash of its bytes. Earlier releases stored none. */
  outlines?: string;
  /**
   * What actions.yaml had when this was recorded: the `call` of the scene's first step, and for each step from there a
   * hash of its targets if it was a mark, or else null. Earlier releases stored none.
   */
  calls?: { first: number; marks: (string | null)[] };
  /**
   * Hashes by which it is known after an edit: of all the steps up to its end, and, where they can be told apart, of its
   * own. With `trace`, absent in version 1.
   */
  source?: { story: string; steps?: string };
  /** What a replay is held to: the page's clock before each step and at the end, and a hash of the text as each wait began. */
  trace?: { pageMs: number[]; texts: string[] };
  /** Hashes of the entries of `mask` that had matched nothing in this take by the end of the scene. */
  unmatchedMasks?: string[];
}

/** One state of the page. Pictures are named by a hash of what they show, and are read with `PictureReader`. */
export interface PageImage {
  /** A picture of the whole viewport, at any resolution. */
  base: string;
  /** Drawn over the base. Its edge repeats a few pixels of the base, so no seam shows when both are scaled. */
  patch?: { file: string; box: Box };
}

export interface TakeFrame extends PageImage {
  /** Not rounded, so that frames stay evenly spaced. */
  ms: number;
  /** What differs from the frame before. */
  changed?: Box;
  /** Set when the address changes. */
  url?: string;
  /** Set on a settled picture: the index of its outline among the scene's. */
  outline?: number;
}

/** A stretch in which something goes round, such as a spinner. It keeps going while the cut holds or retimes the rest. */
export interface Loop {
  startMs: number;
  endMs: number;
  /** It spans whole periods of the motion, so it repeats without a jump. */
  seamless: boolean;
  /** The only parts of the page that repeat. Absent when nothing else moved, and in the first release's takes. */
  regions?: Box[];
  /** How much of the stretch is repeated, from its start; all of it by default. */
  periodMs?: number;
  /** Its frames are copies of ones that have been played, so only its regions may move. It is never stored. */
  shownBefore?: boolean;
}

export type CursorShape = 'arrow' | 'hand' | 'text' | 'grab' | 'grabbing' | 'crosshair';

export interface PointerEntry extends Point {
  ms: number;
  /** `arrive` is a jump that the cut turns into a journey; `move` was recorded along its way, as in a drag. */
  kind: 'arrive' | 'move' | 'down' | 'up';
  shape: CursorShape;
  button?: 'right';
}

export type StepAction = Verb | 'dialog';

/** What a step asks of the picture. It is read from the sources at each cut, so changing it needs no new take. */
export interface StepLook {
  /** `highlight`: how the target is marked. */
  style?: HighlightStyle;
  /** `highlight`, `screenshot`: the callout's text. */
  label?: string;
  /** `highlight`, `zoom`: how long it lasts. */
  holdMs?: number;
  /** `zoom`: the magnification, in place of fitting the target. */
  scale?: number;
}

export interface TakeStep {
  action: StepAction;
  /** The target in words, such as `button "New batch"`; for `press`, the keys; for `screenshot`, its name. */
  target: string;
  /** For the key badge: the keys held or pressed by a step other than `press`, as a chord. */
  keys?: string;
  /** For the guide: a slider's value, or the direction of a swipe over a target. */
  detail?: string;
  /** The pointer has arrived, or the step has otherwise begun. */
  startMs: number;
  /** The step takes effect: button down, first key. This is what lands on the word. */
  hitMs: number;
  /** The input is over: button up, last key, end of the scroll. */
  doneMs: number;
  /** The page has settled. */
  endMs: number;
  /** The target at `hitMs`. A `zoom` without one pulls out. */
  box?: Box;
  /** `screenshot`: the part of the page to keep. */
  crop?: Box;
  /** Stretches spent waiting for the app, which the cut may shorten freely. In a `streamed` one, an answer is arriving. */
  waits?: { startMs: number; endMs: number; streamed?: boolean }[];
  /** A scroll that ran from `hitMs` to `doneMs` at demofly's own pace, and not at the app's. */
  glided?: true;
  /** demofly added it: scrolling to a target, waiting for one, answering a dialog. */
  added?: boolean;
  /** Which `demo.*` call of the spec file this was, counting from 0. */
  call?: number;
  /** The phrase and look that the spec passed when it ran. */
  at?: string;
  look?: StepLook;
}
