// What the recorder's page and its server say to each other, over one WebSocket so that nothing overtakes.
import type { Modifier } from '../actions/keys.js';
import type { Problem, Reply } from '../preview/protocol.js';
import type { Point } from '../util/geometry.js';

/** A point is in shares of the picture's width and height as it is sent, and in the app's pixels once it is read. */
export interface PointerInput {
  kind: 'move' | 'down' | 'up';
  point: Point;
  modifiers: Modifier[];
  button: 'left' | 'right';
  /** 2 for the second press of a double click. */
  clicks: number;
}

/** Something done to the app. */
export type Input =
  | PointerInput
  | { kind: 'wheel'; point: Point; modifiers: Modifier[]; by: Point }
  | { kind: 'key'; key: string; modifiers: Modifier[] }
  /** `text` came with no key, as from an input method. */
  | { kind: 'text' | 'paste'; text: string }
  /** Chosen files have no point, and dropped ones do. `data` is in Base64. */
  | { kind: 'files'; files: { name: string; data: string }[]; point?: Point }
  | { kind: 'goto'; address: string }
  | { kind: 'history'; way: 'back' | 'forward' | 'reload' };

/** The steps that are made by pointing, and do not press. */
export type Tool = 'highlight' | 'zoom' | 'hover' | 'wait';

/** A change to the list of steps or to the words. */
export type Edit =
  | { kind: 'delete' | 'setup'; key: number }
  | { kind: 'scene' }
  | { kind: 'word'; sceneId: string; word: number }
  | { kind: 'reword'; sceneId: string; line: number; text: string };

export type Order =
  | { kind: 'edit'; edit: Edit }
  | { kind: 'tool'; tool?: Tool }
  /** With no key, to the scene's start. */
  | { kind: 'replay'; sceneId: string; key?: number }
  | { kind: 'answer'; accept: boolean; text?: string }
  | { kind: 'undo' | 'sign-in' | 'finish' };

/** When it happened on the page's clock, in milliseconds since 1970. */
export type Timed<T> = T & { atMs: number };

/** `seen` asks for the next frame. */
export type PageMessage = Timed<Input | Order> | { kind: 'seen' };

export interface StepView {
  key: number;
  verb: string;
  subject: string;
  detail?: string;
  /** As it is written in actions.yaml. */
  source: string;
  setup: boolean;
  word?: number;
  /** It comes after the place where new steps go. */
  ahead: boolean;
  failed: boolean;
}

export interface SceneView {
  id: string;
  title: string;
  /** What it shows, if that is not a page that can be recorded here. */
  fixed?: string;
  isDraft: boolean;
  isCurrent: boolean;
  /** Words are numbered through the scene. A line with no text cannot be reworded. */
  lines: { text?: string; words: { index: number; word: string; joined?: boolean }[] }[];
  /** The word that the next step lands on. */
  nextWord?: number;
  steps: StepView[];
}

export interface OpenDialog {
  type: string;
  message: string;
  text: string;
}

export interface State {
  name: string;
  phase: 'opening' | 'recording' | 'signing-in' | 'building' | 'done' | 'failed';
  /** What is going on, or what came of it. */
  activity?: string;
  progress?: number;
  /** Where the finished video is. */
  video?: string;
  problem?: Problem;
  address: string;
  cursor: string;
  tool?: Tool;
  dialog?: OpenDialog;
  chooser?: { multiple: boolean };
  canUndo: boolean;
  /** A step has saved something in the app, and nothing resets it before a replay. */
  repeatsWrites?: boolean;
  scenes: SceneView[];
  /** Those that stand in for what was typed. */
  variables: string[];
}

/** Besides these, a binary message is a frame as JPEG, or after `video` the finished MP4. */
export type ServerMessage =
  | { kind: 'state'; state: State }
  | { kind: 'reply'; reply: Reply }
  | { kind: 'copied'; text: string }
  | { kind: 'video' };
