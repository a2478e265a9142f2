import type { Query } from '../../actions/targets.js';
import type { Box, Point } from '../../util/geometry.js';

/** What an element is to someone who uses it, which decides the step that they get. */
export type ElementKind =
  /** An input, a text area, a rich-text editor and a code editor. */
  | 'line'
  | 'lines'
  | 'rich'
  | 'code'
  /** A date, time or colour, which is set as a whole. */
  | 'date'
  | 'select'
  | 'slider'
  | 'toggle'
  /** A canvas or a map, where only the place says what was meant. */
  | 'surface'
  /** demofly's own likeness of a list or a calendar. */
  | 'picker'
  | 'control'
  | 'plain';

/** Why an element is wanted. The same point gives a button to a press, and the panel around it to the wheel. */
export type Purpose = 'press' | 'look' | 'stroke' | 'wheel';

/** All that a target could be made of. Nothing in it looks generated. */
export interface Facts {
  kind: ElementKind;
  /** A selector for this very element as the page is now, if it has a role worth asking for. */
  path?: string;
  /** Its own words, or those of a part that can be pressed in its place. */
  text?: string;
  /** The first words in a panel, which say which one it is. */
  heading?: string;
  label?: string;
  placeholder?: string;
  testId?: string;
  /** Selectors that say which element it is, such as its id. */
  identities: string[];
  /** Selectors that say what sort of element it is, the most telling first. */
  sorts: string[];
  /** What it is in, nearest first. */
  containers: (string | Query)[];
  /** Other rows have one like it, though perhaps only while the pointer is on them. */
  isInEveryRow: boolean;
  /** In its frame. */
  box: Box;
  cursor: string;
  secret?: 'password' | 'masked';
  /** A step that points at its middle would press something else. */
  missedAtMiddle: boolean;
}

/** Text that came some time after the last input. */
export interface Result {
  text: string;
  ageMs: number;
}

/** Each count changes when the page does: in any way, in what can be seen, and in what has the focus. */
export type Changes = Record<'any' | 'seen' | 'focus', number>;

/** The recorder's half inside the page. Each part is sent as text, so it can use nothing from outside itself. */
export interface LiveInPage {
  // elements.ts
  /** The element and all that is around it, through shadow roots. */
  lineage(element: Element): Element[];
  closest(element: Element, selector: string): Element | undefined;
  hitAt(point: Point): Element;
  /** The element that a step should name, for the one that was hit. */
  resolve(hit: Element, purpose: Purpose): Element;
  classify(element: Element): ElementKind;
  /** What has the focus. An iframe that has it is given as it is. */
  focused(): Element;
  /** What a step would give to set it as it is now. */
  readValue(element: Element): string;
  findFileInput(near: Element): Element | undefined;
  /** Notes where everything is, before a drag moves it. */
  noteLayout(): void;
  /** What was at a point then, unless that is what is being dragged or what it is in. */
  findDropZone(point: Point, dragged: Element): Element | undefined;
  // facts.ts
  facts(element: Element, purpose: Purpose): Facts;
  // sightings.ts
  /** What the pointer had to be over, outermost first, for this element to be there. */
  findRevealers(element: Element): Element[];
  /** What the pointer rests on, if that has brought up some text. */
  findTooltipOwner(): Element | undefined;
  findResult(withinMs: number): Result | undefined;
  countChanges(): Changes;
}

declare global {
  // oxlint-disable-next-line no-var
  var demoflyLive: LiveInPage;
}
