import type { Box, Point, Size } from '../util/geometry.js';
import type { Span } from '../util/units.js';
import type { Length, Place } from '../project/settings/places.js';
import type { TransitionName } from '../project/settings/picture.js';
import type { CursorShape, PageImage, StepAction, StepLook } from '../take/format.js';
import type { Outline } from '../take/outline.js';
import type { Row, Screen } from '../take/screen.js';
import type { StoryWord } from '../story/types.js';

/**
 * The finished edit as plain data: everything a renderer needs besides the look. Times are milliseconds of video from
 * the start of their scene; boxes and points are in the page's CSS pixels.
 */
export interface Cut {
  title: string;
  fps: number;
  scenes: CutScene[];
}

export interface CutScene {
  id: string;
  title: string;
  hero: boolean;
  /** Scenes follow each other without overlap, and each is a whole number of frames long. */
  startFrame: number;
  frames: number;
  /** The same page as the scene before, so picture and cursor carry on with no transition. */
  continues: boolean;
  /** How the scene comes in, in place of the demo's own setting. */
  transition?: TransitionName;
  /** A card has no shots and no cursor. */
  card?: { kind: 'title' | 'chapter' | 'closing'; title: string; subtitle?: string };
  /** What frames the picture; a browser, by default. */
  chrome?: 'browser' | 'terminal' | 'none';
  /** Set for a terminal, whose shots name screens in place of image files. */
  terminal?: CutTerminal;
  /** The folder of the scene's images, relative to the demo's. */
  imageDir: string;
  viewport: Size;
  touch: boolean;
  /** In order; the first is at frame 0. Each shows until the next. */
  shots: Shot[];
  /** What was in view, read with `cut-outline.ts`. They are large, so a timeline's copy of the cut leaves them out. */
  outlines?: Outline[];
  /** Where the cursor rests when the scene opens. */
  cursor: Point & { shape: CursorShape };
  /** In order and not overlapping. */
  moves: CursorMove[];
  presses: Press[];
  steps: CutStep[];
  words: CutWord[];
  /** Absent when the scene has no sound. */
  voice?: { file: string; clips: VoiceClip[]; face?: Face };
  /** A clip whose own sound is played, `volume` decibels louder than usual. Its stretches are on the file's clock. */
  sound?: { file: string; volume: number; stretches: PlayedStretch[] };
  graphics?: CutGraphic[];
  /** What is blurred, in order. Each entry holds until the next. */
  blurs?: { frame: number; boxes: Blur[] }[];
  /** What the blurs hide, which a guide must not spell out. */
  blurredTexts?: string[];
}

/** Square pictures of whoever reads a scene, on the clock of its audio file. */
export interface Face {
  /** Their folder, relative to the demo's, and how their names begin. */
  dir: string;
  id: string;
  frames: number;
}

/** One of the user's images. `file` is relative to the demo's folder. */
export interface UserImage {
  file: string;
  hash: string;
}

/** Something drawn over a scene, which its take knows nothing of. Without a `place`, one is chosen for it. */
export type GraphicContent =
  | { kind: 'note'; text: string; place?: Place }
  | { kind: 'lowerThird'; text: string; subtitle?: string; place?: Place }
  | { kind: 'overlay'; image: UserImage; width?: Length; place?: Place }
  | { kind: 'arrow'; label?: string; box?: Box }
  | { kind: 'blur' };

export type CutGraphic = GraphicContent & Span;

/** Nothing smaller than `cell` can be made out in it. */
export interface Blur extends Box {
  cell: number;
}

/** A stretch of a recording that is shown from `atMs` of the scene, for `ms`. */
export interface PlayedStretch {
  fromMs: number;
  toMs: number;
  atMs: number;
  ms: number;
}

/** Colours are `#rrggbb`. */
export interface TerminalTheme {
  background: string;
  foreground: string;
  cursor: string;
  /** The eight colours, then their bright forms. */
  palette: string[];
}

export interface CutTerminal {
  theme: TerminalTheme;
  title: string;
  /** The corner of the first cell, and the size of the text. */
  origin: Point;
  fontSize: number;
  /** The narrowest window that shows all that the shell's scenes wrote. */
  usedWidth: number;
  /** Every different row, once. */
  rows: Row[];
  /** By a shot's `image.base`. Their rows are indexes into `rows`. */
  screens: Record<string, { rows: number[]; cursor: Screen['cursor'] }>;
}

export interface Shot {
  /** Counted from the start of the scene. */
  frame: number;
  /** The moment of the take that this shows. */
  takeMs: number;
  image: PageImage;
  /** Part of a dissolve: `image` is drawn over `from` with this opacity. */
  blend?: { from: PageImage; opacity: number };
  /** Regions that keep going round, such as a spinner's, drawn over the picture from another moment of the take. */
  repeat?: Pick<Shot, 'image' | 'blend'> & { regions: Box[] };
  /** The page's address; empty when it must not be shown. */
  url: string;
  /** The newest settled picture's outline, as an index into the scene's. */
  outline?: number;
}

export interface CursorMove {
  startMs: number;
  endMs: number;
  from: Point;
  to: Point;
  /** `travel` is eased along a slight curve; `track` follows recorded motion, in a straight line at even speed. */
  kind: 'travel' | 'track';
  /** The shape once it has arrived. */
  shape: CursorShape;
}

export interface Press extends Point {
  downMs: number;
  upMs: number;
  button?: 'right';
}

export interface CutStep extends StepLook {
  action: StepAction;
  target: string;
  /** As in the take. */
  keys?: string;
  detail?: string;
  /** Its place among the scene's steps in the sources; absent for steps that demofly added. */
  index?: number;
  startMs: number;
  hitMs: number;
  doneMs: number;
  endMs: number;
  box?: Box;
  crop?: Box;
  /** Everything that changed on the page between `hitMs` and `endMs`. */
  changed?: Box;
  /** The address changed during the step. */
  navigates?: boolean;
  /** The outlines at its start and at its end, as indexes into the scene's. */
  outline?: { before: number; after: number };
  /** The phrase it is anchored to, and the index of that phrase's first word in `words`. */
  anchor?: { phrase: string; word: number };
}

export interface CutWord extends StoryWord {
  startMs: number;
  endMs: number;
}

/** A stretch of the scene's audio file, played as it is. Clips are in order and never overlap. */
export interface VoiceClip {
  fromMs: number;
  toMs: number;
  /** When it starts in the scene. */
  atMs: number;
}
