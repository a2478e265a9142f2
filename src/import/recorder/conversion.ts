import { isDeepStrictEqual } from 'node:util';
import type { Target } from '../../actions/targets.js';
import type { Point } from '../../util/geometry.js';
import { LIMITS } from '../../util/limits.js';
import { asLiteral } from '../../util/secrets.js';
import { nearestDevice } from '../devices.js';
import { LONG_PRESS_MS, MODIFIER_KEY, NoEquivalent, WHOLE_PAGE, isSameTarget, isSlider, pressStep } from '../flow.js';
import type { Flow, FlowStep } from '../flow.js';
import { copyUpload } from '../uploads.js';
import { endsIn, frameSelectors, stepTarget, type RecorderStep } from './step.js';

/** Lists the step at hand, although it was converted in part. */
type Note = (reason: string) => void;

const EDITING_KEY = /^(.|Backspace|Delete|CapsLock|Dead|Process|Unidentified|ArrowLeft|ArrowRight)$/u;

/** A demo's own limit is longer than the Recorder's usual one. */
export const longTimeout = (ms = 0): string | undefined =>
  ms > 10_000 ? `${Math.min(Math.round(ms), LIMITS.pauseMs)}ms` : undefined;

/** Where a click lands matters on a surface, and on something nameless such as the backdrop around a dialog. */
function needsPosition(step: RecorderStep, next: RecorderStep | undefined): boolean {
  const target = stepTarget(step);
  const opensField = next?.type === 'change' && isDeepStrictEqual(next.selectors?.[0], step.selectors?.[0]);
  if (opensField || (step.offsetX === 0 && step.offsetY === 0)) return false;
  const isNameless = target.every((choice) => typeof choice !== 'string' && choice.css !== undefined);
  return isNameless || endsIn(step, '(canvas|video|progress)') || /map\b|slider/i.test(JSON.stringify(target));
}

/** Turns the Recorder's steps into a flow's, one at a time. */
export class Conversion {
  /** The modifiers that are down. One that no step has used yet has the way to list it. */
  private readonly held = new Map<string, Note | undefined>();
  /** How far the page and its parts have scrolled, since the Recorder gives where a scroll ends. */
  private readonly scrolled = new Map<string, Point>();
  private screen?: string;
  private tab = 'main';
  private wasEdited = false;

  constructor(
    private readonly flow: Flow,
    /** Where a chosen file may be. */
    private readonly folders: string[],
  ) {}

  /** `next` is the first step after it that is not a key. */
  add(step: RecorderStep, next: RecorderStep | undefined, note: Note): void {
    if (step.target !== this.tab && step.target === 'main')
      note('It goes back from another tab. A step looks in the newest tab first.');
    this.tab = step.target;
    try {
      const converted = this.convert(step, next, note);
      if (converted) this.flow.add({ ...converted, timeout: longTimeout(step.timeout) });
    } finally {
      if (step.type === 'navigate' || step.assertedEvents.some(({ type }) => type === 'navigation'))
        this.scrolled.clear();
    }
  }

  finish(): void {
    for (const note of this.held.values()) note?.('The key is never let go, and no step uses it.');
  }

  private convert(step: RecorderStep, next: RecorderStep | undefined, note: Note): FlowStep | undefined {
    const { type, url, value, key } = step;
    if (type === 'setViewport' && step.width && step.height) {
      this.setScreen(step, note);
      return undefined;
    }
    if (type === 'navigate' && url !== undefined) {
      if (!/^(https?|file):/.test(url)) throw new NoEquivalent("It opens one of the browser's own pages.");
      return { verb: 'goto', subject: this.flow.concealAddress(asLiteral(url)) };
    }
    if (type === 'click' || type === 'doubleClick' || type === 'hover') return this.point(step, next, note);
    if (type === 'change' && value !== undefined) return this.change(step, asLiteral(value));
    if (type === 'keyDown' && key) return this.keyDown(key, next, note);
    if (type === 'keyUp' && key) return this.keyUp(key);
    if (type === 'scroll') return this.scroll(step);
    if (type === 'waitForElement') return this.wait(step);
    throw new NoEquivalent(`There is no step for \`${type}\` as it is written here.`);
  }

  private setScreen({ width = 0, height = 0, isMobile, hasTouch, deviceScaleFactor }: RecorderStep, note: Note): void {
    const screen = JSON.stringify([width, height, isMobile, hasTouch]);
    if ((this.screen ??= screen) !== screen) throw new NoEquivalent('A demo has one viewport.');
    this.flow.settings.viewport = `${width}x${height}`;
    if (isMobile) this.flow.settings.device = nearestDevice({ width, height });
    if (isMobile !== hasTouch) note('Touch and the mobile layout come together, with `device` in demo.yaml.');
    else if (!isMobile && deviceScaleFactor > 1)
      note("It was converted without deviceScaleFactor: the video's size sets that.");
  }

  /** Recorded on a Mac or not, it should play on both. */
  private useModifiers(): string[] {
    const keys = [...this.held.keys()];
    for (const key of keys) this.held.set(key, undefined);
    return keys.map((key) => (key === 'Meta' && !this.held.has('Control') ? 'ControlOrMeta' : key));
  }

  private point(step: RecorderStep, next: RecorderStep | undefined, note: Note): FlowStep {
    const { type, button = 'primary', duration } = step;
    if (button !== 'primary' && (button !== 'secondary' || type !== 'click'))
      throw new NoEquivalent('A click takes the left button once or twice, or the right one once.');
    const target = stepTarget(step);
    const modifiers = this.useModifiers();
    const position = needsPosition(step, next)
      ? { x: Math.round(step.offsetX), y: Math.round(step.offsetY) }
      : undefined;
    const verb =
      type === 'doubleClick' ? 'dblclick' : button === 'secondary' ? 'rightclick' : type === 'hover' ? type : 'click';
    if (duration >= LONG_PRESS_MS) {
      if (this.flow.settings.device && verb === 'click' && modifiers.length === 0)
        return { verb: 'longpress', target, position, duration: `${Math.round(duration)}ms` };
      note('It became a short click, as `longpress` is for touch devices.');
    }
    if (step.deviceType === 'touch' && !this.flow.settings.device) note('It became a click of the mouse.');
    return { verb, target, position, modifiers: modifiers.length > 0 ? modifiers : undefined };
  }

  private change(step: RecorderStep, value: string): FlowStep {
    const { flow, wasEdited } = this;
    const target = stepTarget(step);
    this.wasEdited = false;
    // Shift was down for a capital.
    if (this.held.has('Shift')) this.held.set('Shift', undefined);
    const chosen = /^C:\\fakepath\\(.+)/.exec(value)?.[1];
    if (chosen) {
      // Without the file, the click would only open a chooser that nothing answers.
      flow.absorb('click', target);
      return { verb: 'upload', target, file: [copyUpload(flow, chosen, this.folders)] };
    }
    if (endsIn(step, 'select')) return { verb: 'select', target, option: value };
    if (isSlider(target) && /^-?\d+(\.\d+)?$/.test(value)) {
      flow.absorb('click', target);
      return { verb: 'slide', target, value: Number(value) };
    }
    // The Recorder may note a text several times while it is being typed.
    const earlier = flow.previous?.text;
    const typed = [...flow.secrets].find(([, name]) => earlier === `\${${name}}`)?.[0] ?? earlier;
    if (typed !== undefined && (wasEdited || value.startsWith(typed))) flow.absorb('type', target);
    return { verb: 'type', target, text: flow.conceal(value, target) };
  }

  private keyDown(key: string, next: RecorderStep | undefined, note: Note): FlowStep | undefined {
    if (MODIFIER_KEY.test(key)) return void this.held.set(key, note);
    const modifiers = this.useModifiers();
    const field: Target | undefined = next?.type === 'change' && next.selectors?.length ? stepTarget(next) : undefined;
    const { previous } = this.flow;
    const isInField = isSameTarget(previous?.target, field) || (field && previous?.subject === 'Tab');
    // The `change` that follows has the field's whole value, corrections included.
    if (isInField && EDITING_KEY.test(key) && modifiers.every((each) => each === 'Shift'))
      return void (this.wasEdited = true);
    return pressStep([...modifiers, key]);
  }

  /** A modifier that no step used was pressed for its own sake. Shift alone is part of typing. */
  private keyUp(key: string): FlowStep | undefined {
    const wasUnused = this.held.get(key) !== undefined;
    this.held.delete(key);
    return wasUnused && !(key === 'Shift' && this.flow.previous?.verb === 'type') ? pressStep([key]) : undefined;
  }

  private scroll(step: RecorderStep): FlowStep {
    const { x, y, frame, selectors = [] } = step;
    const part =
      selectors.length > 0
        ? stepTarget(step)
        : frame.length > 0
          ? [{ css: 'html', frame: frameSelectors(step) }]
          : undefined;
    const key = JSON.stringify([step.target, frame, selectors[0]]);
    const from = this.scrolled.get(key) ?? { x: 0, y: 0 };
    const by = { x: Math.round(x - from.x), y: Math.round(y - from.y) };
    this.scrolled.set(key, { x, y });
    if (by.x === 0 && by.y === 0) throw new NoEquivalent('It scrolls by nothing.');
    if (!part && by.x === 0) return { verb: 'scroll', subject: by.y };
    return { verb: 'wheel', target: part ?? WHOLE_PAGE, by: by.x === 0 ? by.y : by };
  }

  private wait(step: RecorderStep): FlowStep {
    const { count, operator, visible, properties, attributes } = step;
    const gone = count === 0 && operator !== '>=';
    if (properties ?? attributes ?? (!gone && (count !== 1 || operator === '<=')))
      throw new NoEquivalent('`wait` is for a target to appear or go, not for a count or a property.');
    return { verb: 'wait', target: stepTarget(step), state: gone === visible ? 'hidden' : undefined };
  }
}
