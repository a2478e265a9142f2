import type { Span } from '../util/units.js';
import type { Blur, Cut, CutScene, GraphicContent, UserImage, Shot } from '../edit/cut.js';
import type { Box, Point, Size } from '../util/geometry.js';
import type { CursorStyle } from '../project/settings/marks.js';
import type { FacePosition, TransitionName } from '../project/settings/picture.js';
import type { Place } from '../project/settings/places.js';
import type { CursorShape } from '../take/format.js';
import type { HighlightStyle } from '../take/verbs.js';
import type { TerminalContent } from './terminal/layers.js';

/** The look of a video, as plain data. Colours are `#rrggbb`. */
export interface Style {
  size: Size;
  look: 'studio' | 'plain';
  theme: Theme;
  /** The window or phone around the page is dark. */
  darkChrome: boolean;
  captions: boolean;
  keys: boolean;
  autoCamera: boolean;
  cursorSize: number;
  cursor?: CursorStyle;
  watermark?: Watermark;
  motionBlur: boolean;
  /** `size` is a multiple of the usual. */
  face: { size: number; position: FacePosition };
  transition: TransitionName;
  /** Stands in for the app's host in the address bar. */
  address?: string;
  logo?: UserImage;
  /** Content hashes of the brand's fonts. */
  fonts: { text?: string; heading?: string };
}

/** An image or some text, in every frame. */
export interface Watermark {
  image?: UserImage;
  text?: string;
  place: Place;
  opacity: number;
}

export interface Theme {
  /** From the top left corner to the bottom right. */
  gradient: string[];
  /** Soft lights over the gradient; place and radius are fractions of the frame. */
  glows: (Point & { radius: number; color: string; opacity: number })[];
  accent: string;
  /** Text on the background. */
  ink: string;
}

/** Where a scene's page sits in the frame, in video pixels, before the camera moves. */
export interface Layout {
  frame: 'browser' | 'terminal' | 'phone' | 'tablet' | 'panel' | 'none';
  viewport: Size;
  page: Box;
  /** The page with its window or device. */
  outer: Box;
  /** The page overflows the video on purpose, and the camera pans to follow the action. */
  reframed: boolean;
  /** The room beside a phone, for the scene's title or a callout. */
  aside?: Box;
}

/** A point of the layout is shown at `point × zoom + (x, y)`. */
export interface View extends Point {
  zoom: number;
}

export interface CameraMove extends Span {
  to: View;
}

export interface CameraPlan {
  start: View;
  /** In order and not overlapping. */
  moves: CameraMove[];
}

/** The cursor steps aside from the words it has acted on, and returns on its way to the next action. */
export interface Drift {
  /** In the page's CSS pixels. */
  by: Point;
  out: Span;
  back: Span;
}

export interface CursorPlan {
  /** Both are in order and not overlapping. */
  seen: Span[];
  drifts: Drift[];
}

export interface CaptionWord {
  text: string;
  /** No space stands before it. */
  joined?: boolean;
}

export type Edge = 'top' | 'bottom';

/** Where a caption or a badge goes. */
export interface Placement {
  edge: Edge;
  /** From its usual place at that edge, to keep off the page's words. */
  shift?: Point;
}

export interface Cue extends Span, Placement {
  /** One or two, for subtitle files. */
  lines: string[];
  words: (CaptionWord & Span)[];
  /** The index of the word that starts the second line in the picture. */
  wrapAt?: number;
}

export interface Mark extends Span {
  style: HighlightStyle;
  /** In the page's CSS pixels. */
  box: Box;
  label?: string;
  /** The side of the box that the label is on. */
  side: Edge;
  /** The side that an arrow comes from, in degrees clockwise from the right. */
  degrees?: number;
}

/** A graphic that stands in the frame, against the sides of `within` that its place names. */
type FrameGraphic = Exclude<GraphicContent, { kind: 'arrow' | 'blur' }> & { place: Place; within: Box };
export type PlacedGraphic = FrameGraphic & Span;

export interface Badge extends Span, Placement {
  keys: string[];
}

/** The reader's face at one moment. `amount` runs from 0 to 1 as it appears. */
export interface Bubble {
  image: string;
  box: Box;
  amount: number;
}

export interface FacePlan {
  /** In order and not overlapping. One that starts before the scene or ends after it does not pop there. */
  stays: (Span & { box: Box })[];
  /** The last picture of the scene before, when its bubble does not carry on. */
  leaving?: Bubble;
}

/** A scene with its camera settled, which is what overlays are placed around. */
export interface Framing {
  scene: CutScene;
  style: Style;
  fps: number;
  layout: Layout;
  camera: CameraPlan;
  /** The time of the scene's last frame. */
  lastMs: number;
  /** Those that have their places so far. */
  marks?: Mark[];
  cues?: Cue[];
  /** About where the graphics and the watermark are. */
  graphics?: (Span & { box: Box })[];
  face?: FacePlan;
}

/** What is worked out once for a scene of the cut. Times are from the start of the scene. */
export interface TimelineScene {
  id: string;
  title: string;
  startFrame: number;
  frames: number;
  cues: Cue[];
  layout: Layout;
  camera: CameraPlan;
  cursor: CursorPlan;
  marks: Mark[];
  badges: Badge[];
  graphics: PlacedGraphic[];
  face?: FacePlan;
  /** The title that stands beside the phone as the scene opens with no transition. */
  titleBefore?: string;
  /** Plays in the scene's first frames, over the last picture of the scene before. */
  transition?: { name: TransitionName; frames: number; from: Picture };
}

/** Everything needed to work out any frame, as plain JSON. */
export interface Timeline {
  size: Size;
  fps: number;
  frames: number;
  cut: Cut;
  style: Style;
  /** One for each scene of the cut. */
  scenes: TimelineScene[];
}

/** What the page shows. */
export interface Content extends Pick<Shot, 'image' | 'blend' | 'repeat'> {
  /** The folder of its files, relative to the demo's. */
  dir: string;
  /** Drawn in place of the images. */
  terminal?: TerminalContent;
}

/** Text beside a phone. */
export interface Aside {
  text: string;
  box: Box;
  opacity: number;
  /** The near edge of a callout's target. */
  pointsAt?: Point;
}

/** A scene at one moment. Points and boxes are in video pixels. */
export interface PagePicture {
  kind: 'page';
  frame: Layout['frame'];
  viewport: Size;
  page: Box;
  content: Content;
  /** The content is the user's own image, which may be transparent, so it lies on white. */
  bare?: boolean;
  /** In the page's CSS pixels. */
  blurs?: Blur[];
  address: string;
  marks: (Omit<Mark, keyof Span> & { amount: number })[];
  /** Click ripples, or on a touch screen the marks of fingers; `age` runs from 0 to 1 as they fade. */
  ripples: (Point & { age: number; touch?: boolean })[];
  /** A fast cursor is smeared from its place to that plus `streak`. */
  cursor?: Point & { shape: CursorShape; scale: number; opacity: number; streak?: Point };
  /** While the camera is fast, the picture is smeared from where it is to where this view would show it. */
  streak?: View;
  aside?: Aside;
}

export interface CardPicture {
  kind: 'card';
  role: 'title' | 'chapter' | 'closing';
  title: string;
  subtitle?: string;
  logo?: string;
  /** From 0 to 1 as its lines rise into place. */
  reveal: number;
}

export type Picture = PagePicture | CardPicture;

/** All that decides a frame's pixels, besides the style. It holds no time, so a still picture gives equal states. */
export interface FrameState {
  picture: Picture;
  transition?: { name: TransitionName; progress: number; from: Picture };
  face?: Bubble;
  caption?: Placement & { words: CaptionWord[]; wrapAt?: number; spoken: number; opacity: number };
  graphics?: (FrameGraphic & { amount: number })[];
  watermark?: Watermark;
  badge?: Placement & { keys: string[]; amount: number };
}

/** The 2D context of a browser, or of any canvas that follows the standard. */
export type Context = CanvasRenderingContext2D;

export interface ImageLike extends Size {}

export interface CanvasLike extends Size {
  getContext(kind: '2d'): unknown;
}

/** What the painter needs from wherever it runs. */
export interface Host {
  createCanvas(width: number, height: number): CanvasLike;
  /** A decoded image that `frameImages` named. */
  image(path: string): ImageLike;
}

export interface Painter {
  /**
   * Draws a frame on a 2D context of the video's size, and returns whole-pixel boxes, not overlapping, that
   * hold all that changed. Given the state that the context already shows, it draws only what differs.
   */
  paint(ctx: object, state: FrameState, previous?: FrameState): Box[];
}
