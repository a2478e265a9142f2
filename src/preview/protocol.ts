// What the server and the page say to each other. Every change to a demo is one of these requests.
import type { Timeline } from '../picture/index.js';
import type { Box } from '../util/geometry.js';

export interface Problem {
  message: string;
  /** From the project's root. */
  file?: string;
  line?: number;
  fix?: string;
}

/** Something a viewer would notice. It stops nothing. */
export interface Note extends Problem {
  kind: 'lint' | 'drift' | 'build';
  /** Where in the video to look. */
  ms?: number;
  /** The scene whose reading departs from the script. */
  misread?: string;
}

/** Sent whenever any of it changes. */
export interface State {
  name: string;
  /** Changes when there is a new `View` to fetch. */
  viewId?: string;
  activity?: { kind: 'build' | 'render'; label: string; fraction?: number };
  problem?: Problem;
  /** The voice being heard in place of the saved one. */
  trying?: string;
  canUndo: boolean;
  rendered?: { name: string; path: string; url: string }[];
}

/** The inside of one `<narration>`. */
export interface Line {
  /** As written, tags included. Absent when it cannot be reworded here. */
  text?: string;
  /** Indexes into the scene's words, with the pauses between them. */
  parts: ({ word: number } | { pauseMs: number })[];
}

/** Times are from the start of the video. */
export interface Action {
  /** Its place among the scene's steps. */
  index: number;
  verb: string;
  subject: string;
  hitMs: number;
  word?: number;
  /** The first and last word it may be moved to. Absent when it is not written in actions.yaml. */
  range?: [number, number];
}

/** A recording of someone reading a scene. */
export interface Reading {
  /** Of its file. */
  name: string;
  url: string;
  isVideo: boolean;
  /** When it was saved, in milliseconds since 1970. */
  savedAt: number;
}

export interface CardFields {
  kind: 'title' | 'chapter' | 'closing';
  title: string;
  subtitle: string;
}

/** A highlight, a blur or the like, and its place in its scene's list in actions.yaml. */
export interface WrittenMark {
  index: number;
  verb: string;
  subject: string;
}

/** Something in the picture that can be marked. Its box is in the page's CSS pixels. */
export interface Thing {
  /** Among the elements of the picture's outline. */
  index: number;
  name: string;
  box: Box;
}

export interface Scene {
  id: string;
  title: string;
  hero: boolean;
  startMs: number;
  endMs: number;
  /** How much longer the take is than the voice, before the cut. */
  driftMs: number;
  words: { word: string; joined?: boolean; endsSentence: boolean; startMs: number; endMs: number }[];
  lines: Line[];
  actions: Action[];
  /** The one that is heard, and those that were put aside, newest first. */
  reading?: Reading;
  earlierReadings: Reading[];
  /** It is in actions.yaml, so its transition and card can be changed here. */
  isWritten: boolean;
  /** Its own, in place of the demo's. */
  transition?: string;
  card?: CardFields;
  marks: WrittenMark[];
  /** Its take is of a web page and has no outline, which a new take would have. */
  lacksOutline: boolean;
}

export type SettingValue = string | number | boolean;

/** One setting, as the page offers it. */
export type Control = { key: string; label: string; value?: SettingValue } & (
  | { kind: 'choice' | 'swatches'; options: { value: string; label: string; colors?: string[] }[] }
  | { kind: 'toggle' | 'text' }
  /** `shown` is the colour in the picture while it is not set. */
  | { kind: 'color'; shown: string }
  | { kind: 'range'; min: number; max: number; step: number }
  /** One of the demo's `files`, or an upload whose name ends as `accept` says. */
  | { kind: 'file'; files: string[]; accept: string[] }
);

export const ASPECTS = ['16:9', '9:16', '1:1'] as const;
export type Aspect = (typeof ASPECTS)[number];

export interface VoiceGroup {
  label: string;
  /** An id is `provider:name`. */
  voices: { id: string; label: string }[];
}

/** One cut of the demo, with all that is needed to play and edit it. */
export interface View {
  id: string;
  /** Of the source files it was made from. */
  revision: string;
  durationMs: number;
  timeline: Timeline;
  fonts: { family: string; weight: number; url: string }[];
  /** The address of each image that the painter names. */
  images: Record<string, string>;
  sound: string;
  scenes: Scene[];
  notes: Note[];
  voice: string;
  voices: VoiceGroup[];
  /** Absent when the video has some other shape. */
  aspect?: Aspect;
  settings: { label: string; controls: Control[] }[];
  transitions: { value: string; label: string }[];
}

export type Edit =
  | { kind: 'reword'; revision: string; sceneId: string; line: number; text: string }
  | { kind: 'move'; revision: string; sceneId: string; action: number; word: number };

/** These name what they change, so they may follow one another before the new cut is shown. */
export type SettingEdit = { revision: string } & (
  | { kind: 'set'; key: string; value?: SettingValue }
  /** `upload` is what the server answered when it was sent the file. */
  | { kind: 'set-file'; key: string; upload: string; name: string }
  | { kind: 'aspect'; aspect: Aspect }
);

export type SceneEdit = { revision: string; sceneId: string } & (
  | { kind: 'transition'; transition?: string }
  | { kind: 'edit-card'; card: Partial<CardFields> }
  /** Before the scene, or after it for a closing card. */
  | { kind: 'add-card'; card: CardFields }
  | { kind: 'remove-card' }
);

export const MARK_VERBS = ['highlight', 'zoom', 'blur'] as const;

export type MarkEdit = { revision: string; sceneId: string } & (
  | {
      kind: 'add-mark';
      verb: (typeof MARK_VERBS)[number];
      /** Counted from the start of the scene. */
      frame: number;
      box: Box;
      /** Without one, the mark is for the area of its box. */
      thing?: number;
      style?: 'spotlight' | 'arrow';
      label?: string;
    }
  | { kind: 'remove-mark'; index: number }
);

/** These lose nothing, so they are never refused for a change made meanwhile. */
export type ReadingEdit = { sceneId: string } & (
  | { kind: 'add-reading'; upload: string; container: 'webm' | 'mp4'; camera: boolean }
  /** One of the earlier readings, or without a name none, so that the demo's voice speaks. */
  | { kind: 'use-reading'; name?: string }
);

export type PageRequest =
  | Edit
  | SettingEdit
  | SceneEdit
  | ReadingEdit
  | MarkEdit
  /** Asks what is in the picture. The reply has no `things` for footage with no outline. */
  | { kind: 'things'; sceneId: string; frame: number }
  /** Records a scene's take again. */
  | { kind: 'retake'; sceneId: string }
  /** Without a voice, goes back to the saved one. */
  | { kind: 'try-voice'; voice?: string }
  | { kind: 'keep-voice'; revision: string }
  | { kind: 'undo' }
  | { kind: 'render' }
  | { kind: 'retry' };

interface Done {
  ok: true;
  message?: string;
  upload?: string;
  things?: Thing[];
}

interface Refusal extends Problem {
  ok: false;
  /** The same request would be refused again, whatever else changes. */
  isFinal?: boolean;
}

export type Reply = Done | Refusal;
