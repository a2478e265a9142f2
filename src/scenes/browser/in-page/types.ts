import type { Box, Point } from '../../../util/geometry.js';
import type { CursorShape } from '../../../take/format.js';
import type { Leak, PrivacyConfig } from '../../../record/privacy-config.js';
import type { Damage } from './damage.js';
import type { DesktopConfig, DesktopInPage } from './desktop/types.js';
import type { OutlineInPage } from './outline-parts.js';
import type { PageTime, TickRequest, TimeReport } from './time/types.js';

export interface InPageConfig extends PrivacyConfig, DesktopConfig {
  /** Where the page's clock starts. */
  date?: string;
  /** What runs in each worker before its own script. */
  workerScript?: string;
}

/** A download was asked for; an entry of `mask` matched; or the start of what it matched had been readable. */
export type PageMessage = { type: 'download' } | { type: 'matched' | 'exposed'; entry: number };

/** Input from a spec's own Playwright calls. */
export interface RawInput extends Point {
  kind: 'down' | 'key' | 'move';
  shape: CursorShape;
}

/** What one document did during a tick. */
export interface Report extends TimeReport {
  /** Something may look different. */
  dirty: boolean;
  /** Script changed the document or drew on a canvas. */
  scripted: boolean;
  inputs: RawInput[];
  leak?: Leak;
}

export interface Readiness {
  documentId: number;
  loaded: boolean;
  fontsLoading: boolean;
  blank: boolean;
}

/** Where to point at an element, in its own frame. */
export interface Aim {
  box: Box;
  point: Point;
  shape: CursorShape;
  /** What is in the way, if anything. */
  coveredBy?: string;
}

/**
 * demofly's half inside the page. Each part is a function that is sent as text, so it can use nothing from outside
 * itself but this object, its config and types.
 */
export interface InPage extends DesktopInPage, OutlineInPage, PageTime {
  // watch.ts
  roots(): (Document | ShadowRoot)[];
  rootListeners: ((root: Document | ShadowRoot) => void)[];
  changeListeners: (() => void)[];
  takeChanges(): Pick<Report, 'dirty' | 'scripted' | 'inputs'>;
  hasInputs(): boolean;
  /** The document with the id `shown` is known to have content. */
  readiness(shown?: number): Readiness;
  // damage.ts
  /** With `workersDraw`, any canvas may have been drawn on. */
  takeDamage(workersDraw: boolean): Damage;
  // scroll.ts
  isGliding(): boolean;
  /** Remembers where everything around an element is scrolled to. */
  markScroll(element: Element): void;
  /** How far the marked scrollers have moved since. */
  scrolledPx(): number;
  /** Puts the marked scrollers back, and moves them again smoothly. */
  glide(durationMs: number): void;
  replayLinkScroll(): Promise<void>;
  jumpTo(element: Element): void;
  /** False if nothing there can scroll that way. */
  jumpBy(pixels: number, pointer: Point): boolean;
  /** What can be scrolled: first what is under the pointer, and then the rest, largest first. */
  scrollers(pointer: Point): Element[];
  /** The pointer is over something that listens for the wheel, such as a map. */
  hearsWheel(): boolean;
  /** Lets the page react to where it has been scrolled, with no time passing. */
  drawScroll(): Promise<void>;
  // privacy.ts
  findLeak(ifChanged?: boolean): Leak | undefined;
  /** Whether text typed into this field cannot be read. `mask` hides it first. */
  conceals(element: Element, mask: boolean): boolean;
  isMasked(element: Element): boolean;
  maskedTexts(): string[];
  // unfinished.ts
  /** The stretches of a root's or field's text that may be a masked value, half written. */
  findUnfinished(owner: Node, text: string): [from: number, to: number][];
  /** Whether the start of this value was left readable while it was being written. */
  wasExposed(value: string): boolean;
  // pointing.ts
  describe(element: Element): string;
  shapeAt(point: Point): CursorShape;
  /** Undefined when the element must be scrolled to first. */
  aim(element: Element, position: Point | undefined, strict: boolean): Aim | undefined;
  showGhost(png: number[], box: Box): Promise<void>;
  moveGhost(offset: Point | undefined): void;
  // time/tick.ts
  tick(request: TickRequest): Promise<Report>;
}

declare global {
  // oxlint-disable-next-line no-var
  var demoflyInPage: InPage;
  // oxlint-disable-next-line no-var
  var demoflyNotify: ((message: PageMessage) => Promise<void>) | undefined;
}
