import { isDeepStrictEqual } from 'node:util';
import type { Point } from '../../util/geometry.js';
import { NoEquivalent, type Flow, type FlowStep } from '../flow.js';
import { Dialogs, mayOpenDialog } from './dialogs.js';
import { Handle, type Data } from './values.js';

/** Lists one statement of the source, with a reason. */
export type Note = (reason: string) => void;

/** Something on the page, as a step names it. */
export interface Subject extends Pick<FlowStep, 'name'> {
  target: NonNullable<FlowStep['target']>;
  /** Tells two elements apart. */
  key: string;
}

/** Where the mouse is: at a `position` from an element's corner, or else at an `offset` from its centre. */
export interface Spot extends Subject {
  position?: Point;
  offset?: Point;
}

/** A browser context. */
export class Session extends Handle {
  readonly kind = 'context';
  readonly dialogs = new Dialogs();
  /** Under demo.yaml's names. */
  readonly settings: Data = {};
  /** What has begun and is not a step yet, such as a key that is down, and how to list it if it never becomes one. */
  readonly unfinished = new Map<string, () => void>();
  baseUrl?: string;
  testIdAttribute = 'data-testid';
  touch = false;
  clipboard?: string;
  phase: 'new' | 'opened' | 'acting' | 'left' = 'new';

  constructor(readonly note: Note) {
    super();
  }

  /** A demo's settings hold from its start, so they can change only until the first action. */
  set(key: string, value: unknown): void {
    if (/new|opened/.test(this.phase)) this.settings[key] = value;
    else if (!isDeepStrictEqual(this.settings[key], value))
      throw new NoEquivalent(`A demo has one \`${key}\`, from start to end.`);
  }
}

/** A page, and the state of its keyboard and mouse. */
export class Tab {
  /** The keys that are down. */
  readonly held = new Set<string>();
  /** The keys of the elements that were typed into. */
  readonly fields = new Set<string>();
  focus?: Subject;
  /** What `focus()` was called on, and how long the flow was then. */
  wantsFocus?: Subject & { after: number };
  pointer?: Spot;
  /** Set while the mouse's button is down. */
  stroke?: { from?: Spot; path: Spot[]; heldMs: number };
  hasScrolled = false;
  isReplaced = false;

  constructor(
    readonly session: Session,
    readonly isPopup = false,
  ) {}
}

/** Where an import looks for files, and the `--url` that it was given. */
export interface Surroundings {
  cwd: string;
  root: string;
  url?: string;
}

/** Lays the test's pages and contexts end to end, as a demo has one of each at a time. */
export class Browsing {
  /** While set, nothing becomes a step, for this reason. */
  refusal?: string;
  /** Lists the call at hand, although it was converted in part. */
  note: Note = () => undefined;
  /** The folder of the Playwright config, from which its paths count. */
  configDir?: string;
  private front?: Tab;
  private hasSettings = false;

  constructor(
    readonly flow: Flow,
    readonly file: string,
    readonly surroundings: Surroundings,
  ) {}

  /** Makes a page the one that steps go to. */
  enter(tab: Tab): void {
    const { front } = this;
    if (this.refusal) throw new NoEquivalent(this.refusal);
    if (tab === front) return;
    if (tab.session.phase === 'left' || tab.isReplaced)
      throw new NoEquivalent('It goes back to an earlier page or browser context, and a demo has one at a time.');
    if (tab.session !== front?.session) {
      this.finish();
      this.flow.entries.push({ section: '', of: 'session' });
    } else if (front.isPopup) this.note('It goes back from a pop-up. A step looks in the newest tab first.');
    else if (!tab.isPopup) front.isReplaced = true;
    this.front = tab;
  }

  add(tab: Tab, step: FlowStep): void {
    this.enter(tab);
    const { session } = tab;
    if (tab.stroke) throw new NoEquivalent('Nothing else can be done while the mouse button is down.');
    if (tab.held.size > 0 && /check|select|type|write|slide|upload/.test(step.verb)) {
      this.note('It is done with no key held down.');
      for (const key of tab.held) session.unfinished.delete(key);
    }
    session.phase = session.phase === 'new' && step.verb === 'goto' ? 'opened' : 'acting';
    const dialog = step.dialog ?? session.dialogs.answerFor(step, tab);
    // Playwright dismisses a dialog that has no handler, where a demo would accept it.
    if (dialog === 'dismiss' || (!dialog && mayOpenDialog(step))) this.flow.settings.dialog = 'dismiss';
    if (/^(goto|history|scroll)$/.test(step.verb)) tab.hasScrolled = step.verb === 'scroll';
    if (/^(goto|history)$/.test(step.verb)) tab.focus = undefined;
    this.flow.add({ ...step, dialog });
  }

  /** Ends the session at hand. The first that did anything gives the demo its settings. */
  finish(): void {
    const session = this.front?.session;
    if (!session) return;
    const { settings } = this.flow;
    for (const list of session.unfinished.values()) list();
    session.dialogs.finish();
    if (!this.hasSettings) Object.assign(settings, session.settings);
    const differing = Object.keys({ ...settings, ...session.settings }).filter(
      (key) => !/^(url|server|dialog)$/.test(key) && !isDeepStrictEqual(settings[key], session.settings[key]),
    );
    if (differing.length > 0)
      session.note(`It has its own ${differing.join(', ')}, and a demo keeps the settings that it starts with.`);
    this.hasSettings ||= session.phase !== 'new';
    session.phase = 'left';
    this.front = undefined;
  }
}
