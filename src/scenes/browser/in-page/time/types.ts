import type { Box } from '../../../../util/geometry.js';

export interface TickRequest {
  /** How far to move the clock; 0 leaves it to follow the real one. */
  ms: number;
  /** Wait for the browser to draw, if nothing seems to have changed. */
  waitForFrame: boolean;
  /** On camera, what a server sends is held until it is due on the page's clock. */
  paced: boolean;
  /** Move nothing but endless animations, each coming round a whole number of times in this long. */
  loopMs?: number;
  /** The date that the tab's documents have reached, when the demo sets one. */
  dateMs?: number;
}

/** An endless animation with nothing else changing in its box. It keeps its id for as long as that is so. */
export interface Spinner {
  id: number;
  box: Box;
  periodMs: number;
}

/** What a page or a worker is still waiting for. */
interface Pending {
  /** Page time until a debounce fires or a held answer is due; `1e9` when there is none. */
  dueMs: number;
  /** The paths of requests that have had no answer. */
  unanswered: string[];
  /** A body is still coming in. */
  receiving: boolean;
  /** A socket may yet bring the result of what was just done. */
  listening: boolean;
  /** An answer is arriving in parts. */
  streaming: boolean;
  /** The server has finished that answer, and the page has not seen all of it. */
  ending: boolean;
}

/** Something that keeps real time whatever is done to the page's clock. */
export type Untrue = 'socket' | 'video' | 'image' | 'peer' | 'shared worker';

export interface TimeReport extends Pending {
  /** An animation or scroll that will end is under way. */
  animating: boolean;
  /** The period of each endless animation in view; 0 for one that is neither waited for nor looped. */
  periodsMs: number[];
  spinners: Spinner[];
  nextTimerMs: number;
  /** Set when the demo sets the date. */
  dateMs?: number;
  untrue: Untrue[];
}

/** One request or socket. What arrives on it reaches the page as long after its cause as it did in real time. */
export interface Channel {
  /** `atOnce` is for what says nothing to the viewer and must not be late, such as a ping. */
  arrive(deliver: () => void, atOnce?: boolean): void;
  /** Nothing more will arrive. */
  end(): void;
  /** The page has lost interest: what is held is thrown away. */
  drop(): void;
  /** It turned out to be a stream of events, which stays open. */
  staysOpen(): void;
  isHolding(): boolean;
}

/** Something that moves by a clock of its own, and is stepped by hand. */
export interface Mover {
  /** `loopMs` as in a tick's request. */
  step(ms: number, loopMs?: number): void;
  /** Resolves when the browser can draw what the steps led to. */
  show?(): Promise<unknown>;
  /** Hands it back to the browser, or takes it again. */
  setRealtime?(on: boolean): void;
  /** What it has under way. Without a period, it will end. */
  motions(): { target?: Element | null; periodMs?: number }[];
}

/** The part of demofly that keeps time, in a document or a worker. */
export interface PageTime {
  // clock.ts
  now(): number;
  /** The browser's own clock and timer. */
  real: { now(): number; after(ms: number, run: () => void): void };
  /** Runs a function at a time on the page's clock, unknown to the page. */
  at(dueMs: number, run: () => void): void;
  /** Runs the timers due in the next `ms`, then one round of animation frame callbacks. */
  advance(ms: number): Promise<void>;
  nextTimerMs(): number;
  /** Until the next timer that an input set going, by the kind of input. */
  nextReactionMs(): { typing: number; press: number };
  /** Waits for the browser's own next frame. */
  realFrame(): Promise<void>;
  isRealtime(): boolean;
  setRealtime(on: boolean): void;
  frameListeners: ((ms: number) => void)[];
  inputListeners: ((event: Event) => void)[];
  /** Whether there was input lately enough for it to be the cause of what happens now. */
  isReacting(): boolean;
  /** Since the last tick. */
  untrue: Untrue[];
  // dates.ts
  /** Undefined unless the demo sets the date. */
  dateMs(): number | undefined;
  /** Moves the date on to this one, if it is behind. */
  catchUpDate(dateMs: number): void;
  // channels.ts
  /** `name` is a request's method and address; a socket has none. */
  openChannel(name?: [method: string, url: string]): Channel;
  /** The page sent something, to which any socket may bring the reply. */
  expectReply(): void;
  hasSocket(): boolean;
  /** Resolves when the clock can move on by `ms` without getting ahead of a server. */
  keepPace(ms: number, paced: boolean): Promise<void>;
  pending(): Pending;
  /** Stops waiting for what is open now. */
  giveUp(): void;
  /** A caret that script draws has changed since the last tick. */
  blinked?: boolean;
  // drawing.ts
  drawListeners: (() => void)[];
  // changes.ts
  /** Whether the last input has shown its result, as opposed to nothing or a sign of being busy. */
  hasAnswered(): boolean;
  /** Page time since an element last came into being or changed; without one, since anything did. */
  ageMs(element?: Element): number;
  textLength(): number;
  /** The nodes that changed since the last call. */
  takeChangedNodes(): Node[];
  // motion.ts
  movers: Mover[];
  inView(element: Element | null | undefined): boolean;
  /** How far an endless animation moves in a step of a loop. */
  loopStep(ms: number, periodMs: number, loopMs?: number): number;
  // media.ts
  /** Whether a video is playing in view. */
  isPlaying(): boolean;
  // images.ts
  addAnimatedImage(url: string, type: string, base64: string): void;
  // workers.ts
  /** What to put in front of this file, if the page has made a worker of it. */
  scriptForWorker(url: string): string | undefined;
}

declare global {
  /** The date at which a new document or worker starts. */
  // oxlint-disable-next-line no-var
  var demoflyDateMs: number | undefined;
}
