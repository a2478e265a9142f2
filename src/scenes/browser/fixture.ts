import type { Locator, Page } from '@playwright/test';
import type { Point } from '../../util/geometry.js';
import type { Direction } from '../../actions/conflicts.js';
import type { Modifier } from '../../actions/keys.js';
import type {
  HasOptionalSecond,
  HighlightStyle,
  OptionValues,
  SecondValue,
  Verb,
  VerbTable,
} from '../../take/verbs.js';

/** A locator, an accessible name or visible text, or a list of those tried in order. */
export type StepTarget = string | Locator | (string | Locator)[];

export interface StepOptions {
  /** The phrase of the narration that the step lands on, or one for each language. */
  at?: string | Record<string, string>;
  /** Milliseconds to look for the target. */
  timeout?: number;
  /** How to answer an alert, confirm or prompt. They are accepted by default. */
  dialog?: 'accept' | 'dismiss' | { text: string };
}

/** How each type of value is passed. Points are CSS pixels, and durations milliseconds. */
interface Values {
  target: StepTarget;
  targetOrPixels: StepTarget | number;
  targetOrOut: StepTarget;
  targetOrDirection: StepTarget;
  awaited: StepTarget;
  text: string;
  words: string;
  wording: string | Record<string, string>;
  name: string;
  files: string | string[];
  amount: number;
  point: Point;
  position: Point;
  path: Point[];
  pixelsOrPoint: number | Point;
  modifiers: Modifier[];
  direction: Direction;
  history: 'back' | 'forward' | 'reload';
  state: 'visible' | 'hidden';
  style: HighlightStyle;
  duration: number;
  hold: number;
  scale: number;
}

export type Subject<V extends Verb> = Values[VerbTable[V]['takes']];
type Options<V extends Verb> = StepOptions & Partial<OptionValues<V, Values>>;
type Second<V extends Verb> = SecondValue<V, Values>[keyof SecondValue<V, Values>];

/** All of a call but its first argument, by key. */
export type Given<V extends Verb> = Options<V> &
  (HasOptionalSecond<V> extends true ? Partial<SecondValue<V, Values>> : SecondValue<V, Values>);

type Plain<V extends Verb> = (subject: Subject<V>, options?: Options<V>) => Promise<void>;
type WithSecond<V extends Verb> = (subject: Subject<V>, second: Second<V>, options?: Options<V>) => Promise<void>;
type Method<V extends Verb> = VerbTable[V] extends { second: object }
  ? WithSecond<V> & (HasOptionalSecond<V> extends true ? Plain<V> : unknown)
  : Plain<V>;

export type StepMethods = { -readonly [V in keyof VerbTable]: Method<V> };

export interface SceneOptions {
  /** Where the scene opens. Omit it to carry on in the previous scene's page. */
  start?: string;
  /** Runs off camera, after `start`. */
  setup?: () => Promise<void>;
  /** `realtime` leaves the page's clock alone, for video and live sockets. */
  capture?: 'stepped' | 'realtime';
}

/** The `demo` fixture. Each step finds its target, acts as a person would, and returns when the page has settled. */
export interface DemoFixture extends StepMethods {
  /** The tab that the video is showing. Steps look for their targets there, whichever page made the locator. */
  readonly page: Page;
  /** Ends the previous scene and starts filming this one. */
  scene(id: string, options?: SceneOptions): Promise<void>;
  /** Reads an environment variable, and keeps its value out of every frame, file and log. */
  env(name: string): string;
}
