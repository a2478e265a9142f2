// What the server and the page say to each other. Types only, so the page loads nothing for it.
import type { Timeline } from '../picture/index.js';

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

export interface Scene {
  id: string;
  title: string;
  hero: boolean;
  startMs: number;
  endMs: number;
  /** How much longer the take is than the voice, before the cut. */
  driftMs: number;
  words: { word: string; joined?: boolean; startMs: number; endMs: number }[];
  lines: Line[];
  actions: Action[];
}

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
}

export type Edit =
  | { kind: 'reword'; revision: string; sceneId: string; line: number; text: string }
  | { kind: 'move'; revision: string; sceneId: string; action: number; word: number };

export type PageRequest =
  | Edit
  /** Without a voice, goes back to the saved one. */
  | { kind: 'try-voice'; voice?: string }
  | { kind: 'keep-voice'; revision: string }
  | { kind: 'undo' }
  | { kind: 'render' }
  | { kind: 'retry' };

export type Reply = { ok: true; message?: string } | ({ ok: false } & Problem);
