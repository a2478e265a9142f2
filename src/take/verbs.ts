/**
 * The table of verbs. The schemas, the `demo` fixture, specs, markers, the cut, the camera and the guide all follow from
 * it, so a new verb is a row here and its work in scenes/browser/steps. It imports nothing, since the painter reads it.
 */

/** What a value in a step can be. actions/schema.ts says how each is written, and the fixture how it is passed. */
export type ValueType =
  | 'target'
  | 'targetOrPixels'
  | 'targetOrOut'
  | 'targetOrDirection'
  | 'awaited'
  | 'text'
  | 'words'
  | 'wording'
  | 'name'
  | 'files'
  | 'amount'
  | 'point'
  | 'position'
  | 'path'
  | 'pixelsOrPoint'
  | 'modifiers'
  | 'direction'
  | 'history'
  | 'state'
  | 'style'
  | 'duration'
  | 'hold'
  | 'scale';

export type HighlightStyle = 'ring' | 'spotlight' | 'callout' | 'arrow';

/** What sort of thing a step does, which is all that the cut and the camera need to know of most. */
type VerbKind =
  /** Presses on its target, which may be gone a frame later. */
  | 'click'
  /** Points at a control, or sets it. */
  | 'control'
  | 'typing'
  | 'key'
  /** Moves the pointer while it is down. */
  | 'stroke'
  | 'scroll'
  | 'navigation'
  /** Films what is already going on. */
  | 'observe'
  /** Notes something for the picture, and does not touch the page. */
  | 'mark';

export interface VerbRow {
  kind: VerbKind;
  /** What follows the verb, which is the first argument of its method. */
  takes: ValueType;
  /** The key that is the second argument. */
  second?: { key: string; type: ValueType; optional?: true };
  /** Its other keys, besides `at`, `timeout` and `dialog`. Specs list them in this order, so add new ones last. */
  options?: Record<string, ValueType>;
  /** What a guide tells its reader to do; without it, the step is left out. `%` is its subject, and `#` its detail. */
  guide?: string;
  /** The same on a touch screen, where that differs. */
  touchGuide?: string;
  /** The guide's picture is from when the input is over or the page has settled, and not from just before. */
  pictured?: 'doneMs' | 'endMs';
  /** Its marker in timing.json, where that is not the verb. */
  marker?: string;
  /** The cut never speeds it up, since how long it takes is its point. */
  keepsPace?: true;
  /** A drafting model may ask for it. */
  drafted?: true;
  /** It can be marked in a clip. */
  inClips?: true;
}

const POINTING = { position: 'position', modifiers: 'modifiers' } as const;
const CLICK = { kind: 'click', takes: 'target', options: POINTING, drafted: true, inClips: true } as const;
const TEXT = { key: 'text', type: 'text' } as const;

export const VERB_TABLE = {
  click: { ...CLICK, guide: 'Click %', touchGuide: 'Tap %' },
  dblclick: { ...CLICK, guide: 'Double-click %', touchGuide: 'Double-tap %' },
  rightclick: { ...CLICK, guide: 'Right-click %' },
  /** Holds a finger on the target, for `duration` milliseconds. */
  longpress: {
    kind: 'click',
    takes: 'target',
    options: { duration: 'duration', position: 'position' },
    guide: 'Press and hold %',
    keepsPace: true,
  },
  hover: { kind: 'control', takes: 'target', options: POINTING, guide: 'Point at %', drafted: true, inClips: true },
  /** Replaces what the field held. */
  type: {
    kind: 'typing',
    takes: 'target',
    second: TEXT,
    guide: 'Fill in %',
    pictured: 'doneMs',
    marker: 'type-start',
    drafted: true,
    inClips: true,
  },
  /** Types at the caret, and leaves the rest alone. */
  write: { kind: 'typing', takes: 'text', guide: 'Type %', pictured: 'doneMs', marker: 'type-start', drafted: true },
  /** Pastes the text into the target. */
  paste: { kind: 'typing', takes: 'target', second: TEXT, guide: 'Paste into %', pictured: 'endMs', drafted: true },
  /** A key or a chord, such as `Enter` or `Control+k`. */
  press: { kind: 'key', takes: 'words', guide: 'Press %', drafted: true, inClips: true },
  select: {
    kind: 'control',
    takes: 'target',
    second: { key: 'option', type: 'text' },
    guide: 'Choose from %',
    pictured: 'endMs',
    drafted: true,
    inClips: true,
  },
  /** Selects those words with the mouse. */
  selectText: {
    kind: 'stroke',
    takes: 'words',
    options: { within: 'target' },
    guide: 'Select %',
    pictured: 'doneMs',
    drafted: true,
  },
  check: { kind: 'control', takes: 'target', guide: 'Tick %', drafted: true },
  uncheck: { kind: 'control', takes: 'target', guide: 'Untick %', drafted: true },
  /** To another target, or else within its own: through `via`, to `toPosition` or `by` an offset. */
  drag: {
    kind: 'stroke',
    takes: 'target',
    second: { key: 'to', type: 'target', optional: true },
    options: { toPosition: 'point', via: 'path', by: 'point', ...POINTING },
    guide: 'Drag %',
    drafted: true,
    inClips: true,
  },
  /** Drags a slider to the value. */
  slide: {
    kind: 'stroke',
    takes: 'target',
    second: { key: 'value', type: 'amount' },
    guide: 'Slide % to #',
    pictured: 'doneMs',
    drafted: true,
  },
  /** Flicks a finger across a target, or across the screen when given only a direction. */
  swipe: {
    kind: 'stroke',
    takes: 'targetOrDirection',
    options: { direction: 'direction', by: 'point', position: 'position' },
    guide: 'Swipe % #',
  },
  /** Paths are from the demo's folder or the project's root. */
  upload: {
    kind: 'control',
    takes: 'target',
    second: { key: 'file', type: 'files' },
    guide: 'Attach a file to %',
    pictured: 'endMs',
  },
  /** To a target, or down by a number of pixels. */
  scroll: { kind: 'scroll', takes: 'targetOrPixels', drafted: true, inClips: true },
  /** Turns the wheel over the target: down by a number of pixels, or by `{ x, y }`. */
  wheel: {
    kind: 'scroll',
    takes: 'target',
    second: { key: 'by', type: 'pixelsOrPoint' },
    options: POINTING,
    guide: 'Scroll over %',
    drafted: true,
  },
  goto: {
    kind: 'navigation',
    takes: 'words',
    guide: 'Go to %',
    pictured: 'endMs',
    marker: 'navigate',
    drafted: true,
    inClips: true,
  },
  /** The browser's own buttons. */
  history: {
    kind: 'navigation',
    takes: 'history',
    guide: 'Use the browser’s % button',
    pictured: 'endMs',
    marker: 'navigate',
    drafted: true,
  },
  /** Until the target appears, which is the moment that lands on `at`. The cut shortens the wait. */
  wait: {
    kind: 'observe',
    takes: 'awaited',
    options: { state: 'state' },
    marker: 'wait-end',
    drafted: true,
    inClips: true,
  },
  /** Records the page for that many milliseconds, and plays it as it happened. */
  watch: { kind: 'observe', takes: 'duration', marker: 'pause', keepsPace: true, drafted: true, inClips: true },
  highlight: {
    kind: 'mark',
    takes: 'target',
    options: { style: 'style', label: 'wording', hold: 'hold' },
    guide: 'Look at %',
    drafted: true,
  },
  /** Moves the camera in on a target; `'out'` pulls it back. */
  zoom: { kind: 'mark', takes: 'targetOrOut', options: { scale: 'scale', hold: 'hold' }, drafted: true },
  /** Saves a still for docs, as recordings/screenshots/<name>.png. */
  screenshot: { kind: 'mark', takes: 'name', options: { crop: 'target', mark: 'target', label: 'wording' } },
} as const satisfies Record<string, VerbRow>;

export type VerbTable = typeof VERB_TABLE;
export type Verb = keyof VerbTable;
export const VERBS = Object.keys(VERB_TABLE) as Verb[];

/** Undefined for what is not a verb, such as the answer to a dialog. */
export function verbRow(action: Verb): VerbRow;
export function verbRow(action: string): VerbRow | undefined;
export function verbRow(action: string): VerbRow | undefined {
  return Object.hasOwn(VERB_TABLE, action) ? VERB_TABLE[action as Verb] : undefined;
}

export function isKind({ action }: { action: string }, ...kinds: VerbKind[]): boolean {
  return kinds.some((kind) => verbRow(action)?.kind === kind);
}

type VerbWith<Flag extends string> = { [V in Verb]: VerbTable[V] extends Record<Flag, true> ? V : never }[Verb];

export function verbsWith<Flag extends 'drafted' | 'inClips'>(flag: Flag): [VerbWith<Flag>, ...VerbWith<Flag>[]] {
  return VERBS.filter((verb) => verbRow(verb)[flag]) as [VerbWith<Flag>, ...VerbWith<Flag>[]];
}

/** Whether a value of this type can name something on the page. */
export function namesTarget(type: ValueType | undefined): boolean {
  return type === 'awaited' || (type?.startsWith('target') ?? false);
}

/** The type of each of a verb's own keys, the verb among them. */
export function valueTypes(verb: Verb): Record<string, ValueType> {
  const { takes, second, options } = verbRow(verb);
  return { [verb]: takes, ...(second && { [second.key]: second.type }), ...options };
}

/** A verb's second argument and options by key, each as `Values` says that its type is. */
export type SecondValue<V extends Verb, Values extends Record<ValueType, unknown>> = VerbTable[V] extends {
  second: { key: infer Key extends string; type: infer Type extends ValueType };
}
  ? Record<Key, Values[Type]>
  : unknown;
export type OptionValues<V extends Verb, Values extends Record<ValueType, unknown>> = VerbTable[V] extends {
  options: infer Options extends Record<string, ValueType>;
}
  ? { -readonly [Key in keyof Options]: Values[Options[Key]] }
  : unknown;
export type HasOptionalSecond<V extends Verb> = VerbTable[V] extends { second: { optional: true } } ? true : false;
