import type { FileChooser } from '@playwright/test';
import { Flow, pressStep, type FlowStep } from '../../import/flow.js';
import { within } from '../../scenes/browser/capture/within.js';
import { startsWithHost } from '../../actions/mistaken-values.js';
import { history, navigate } from '../../scenes/browser/steps/page-steps.js';
import { InputError } from '../../util/errors.js';
import type { Point } from '../../util/geometry.js';
import { asLiteral } from '../../util/secrets.js';
import type { LiveApp } from '../live-app.js';
import type { Input, Timed, Tool } from '../protocol.js';
import type { Secrets } from '../secrets.js';
import { findSpotAt, positionIn } from '../spots.js';
import type { StepList } from '../step-list.js';
import { nameSpot } from '../targets.js';
import type { GestureContext } from './context.js';
import { Hovers } from './hovers.js';
import { Pointer } from './pointer.js';
import { RemoteInput } from './remote-input.js';
import { Results } from './results.js';
import { Typing, type Keystroke } from './typing.js';
import { upload } from './uploads.js';
import { Wheel } from './wheel.js';

type KeyInput = Input & { kind: 'key' | 'text' | 'paste' };
type Navigation = Input & { kind: 'goto' | 'history' };

/** Passes each input on to the app, and keeps the list of steps that would do the same. */
export class Gestures {
  private readonly context: GestureContext;
  private readonly typing: Typing;
  private readonly hovers: Hovers;
  private readonly pointer: Pointer;
  private readonly wheel: Wheel;

  constructor(app: LiveApp, steps: StepList, secrets: Secrets) {
    const context = { app, steps, secrets, input: new RemoteInput(app), results: new Results(app, steps), leadIn: [] };
    this.context = context;
    this.typing = new Typing(context);
    this.hovers = new Hovers(context);
    this.pointer = new Pointer(context, this.typing, this.hovers);
    this.wheel = new Wheel(context);
  }

  private toKeystroke(given: KeyInput): Keystroke {
    const { input } = this.context;
    if (given.kind === 'paste') {
      const send = (): Promise<void> => input.paste(given.text);
      return given.text ? { text: given.text, isPaste: true, send } : { keys: 'ControlOrMeta+v', send };
    }
    const isText = given.kind !== 'key' || (given.modifiers.length === 0 && /^.$/u.test(given.key));
    const text = given.kind === 'key' ? given.key : given.text;
    if (isText) return { text, send: () => input.type(text) };
    const keys = String(pressStep([...given.modifiers, given.key]).subject);
    return { keys, send: () => input.press(keys) };
  }

  /** Goes there, and gives the step for it. */
  private async go(given: Navigation): Promise<FlowStep> {
    const { app } = this.context;
    if (given.kind === 'history') {
      await history({ ...app.context, timeoutMs: 10_000, begin: () => undefined, hit: () => undefined }, given.way);
      return { verb: 'history', subject: given.way };
    }
    const typed = given.address.trim();
    const scheme = startsWithHost(typed) ? (/^(localhost|\d)/.test(typed) ? 'http://' : 'https://') : '';
    const { origin } = new URL(app.context.job.url);
    const { href, protocol } = URL.canParse(scheme + typed, origin) ? new URL(scheme + typed, origin) : ({} as URL);
    if (!/^https?:$/.test(protocol))
      throw new InputError('That is not the address of a page.', {
        fix: 'Write it like /settings or https://example.com.',
      });
    const address = href.startsWith(`${origin}/`) ? href.slice(origin.length) : href;
    await navigate(app.context, address);
    return { verb: 'goto', subject: asLiteral(address) };
  }

  /** Passes an input on and records nothing, as while someone signs in. */
  async passOn(given: Input): Promise<void> {
    const { input } = this.context;
    if ('button' in given) await input.pointer(given);
    else if (given.kind === 'wheel') await input.wheel(given.point, given.by, given.modifiers);
    else if (given.kind === 'goto' || given.kind === 'history') await this.go(given);
    else if (given.kind !== 'files') await this.toKeystroke(given).send();
  }

  /** `isSkipped` marks a move that need not reach the app, since another follows at once. */
  async record(given: Timed<Input>, isSkipped: boolean, chooser?: FileChooser): Promise<void> {
    const { context, pointer, wheel, hovers } = this;
    const { steps, results } = context;
    steps.atMs = given.atMs;
    if ('point' in given) steps.pointer = given.point;
    if (given.kind === 'move') {
      if (pointer.isDown) return pointer.move(given, isSkipped);
      hovers.moved(given.point);
      return isSkipped ? undefined : context.input.move(given.point, given.modifiers);
    }
    hovers.moved(undefined);
    if (given.kind !== 'wheel') await wheel.end();
    if (given.kind === 'down') return pointer.down(given);
    if (given.kind === 'up') await pointer.up(given);
    else if (given.kind === 'wheel') {
      await pointer.review(true);
      await wheel.turn(given);
    } else {
      await results.look(true);
      await pointer.review(false);
      if (given.kind === 'files') await upload(context, given, chooser);
      else if (given.kind === 'goto' || given.kind === 'history') this.addNavigation(await this.go(given));
      else await this.typing.strike(this.toKeystroke(given as KeyInput));
    }
    results.expect();
  }

  private addNavigation(step: FlowStep): void {
    const { steps, secrets } = this.context;
    const flow = new Flow();
    const subject = flow.concealAddress(String(step.subject));
    this.context.leadIn = [];
    if (step.verb !== 'goto' || !steps.startAt(subject)) steps.add({ ...step, subject });
    secrets.adopt(flow.secrets);
  }

  /** Adds a step for what is at a point, without pressing it. */
  async pointAt(tool: Tool, point: Point, atMs: number): Promise<void> {
    const { app, steps } = this.context;
    await this.end();
    const spot = await findSpotAt(app, point, 'press');
    const { target, name } = await nameSpot(app, spot, 'look');
    const { kind, text } = spot.facts;
    const position = tool === 'hover' && kind === 'surface' ? positionIn(spot, spot.point!) : undefined;
    // The element may be there all along, and only its words are news.
    const awaited = tool === 'wait' ? (text && name ? [{ text }] : target.slice(0, 1)) : undefined;
    steps.add({ verb: tool, target: awaited ?? target, name, position }, { atMs });
  }

  /** Called while there is no input: some steps come from what the app does. */
  async watch(): Promise<void> {
    if (this.pointer.isDown) return;
    await this.wheel.measure();
    await this.context.results.look();
    await this.hovers.look();
  }

  /** Brings the list up to date, and lets no later input merge with it. `keepsFocus` spares a click on a field. */
  async end(keepsFocus = false): Promise<void> {
    const { context } = this;
    const review = async (): Promise<void> => {
      await this.wheel.end();
      await context.results.look(true);
      if (!keepsFocus) await this.pointer.review(true);
    };
    await within(5000, review());
    this.typing.end();
    this.hovers.moved(undefined);
    if (!keepsFocus) context.leadIn = [];
  }
}
