import type { FlowStep } from '../../import/flow.js';
import { distance, type Point } from '../../util/geometry.js';
import { asLiteral } from '../../util/secrets.js';
import type { Changes } from '../in-page/types.js';
import type { Entry } from '../journal.js';
import type { PointerInput, Timed } from '../protocol.js';
import { findFocusedSpot, findSpotAt, isSameSpot, positionIn, readValue, type Spot } from '../spots.js';
import { nameSpot, type Named } from '../targets.js';
import { LONG_TEXT, caretSteps, findCaret, selectionStep } from './caret-steps.js';
import { addLeadIn, type GestureContext } from './context.js';
import type { Hovers } from './hovers.js';
import { dragStep } from './strokes.js';
import type { Typing } from './typing.js';

/** How far a pointer may slip and still click: anywhere, and on a button. */
const SLIP_PX = { any: 5, control: 16 };
const LONG_PRESS_MS = 700;

/** One press of the button, from when it went down. */
interface Press {
  down: Timed<PointerInput>;
  spot: Spot;
  named?: Named;
  /** In the spot's frame. */
  path: Point[];
  isDrag: boolean;
  /** A toggle's state, and the page's counts of changes, from before. */
  value?: string;
  changes?: Changes;
  /** The steps that it became. */
  entries: Entry[];
}

const countChanges = ({ frame }: Spot): Promise<Changes | undefined> =>
  frame.evaluate(() => demoflyLive.countChanges()).catch(() => undefined);

/** Turns presses into clicks, drags and selections. Each target is named before the app hears of the press. */
export class Pointer {
  private press?: Press;
  private previous?: Press;
  /** The network's count of answers at the last press. */
  private answers = 0;
  /** The click that opened a list. */
  private opener?: Entry;

  constructor(
    private readonly context: GestureContext,
    private readonly typing: Typing,
    private readonly hovers: Hovers,
  ) {}

  get isDown(): boolean {
    return this.press !== undefined;
  }

  /** Looks again at the last click, now that it is clear what came of it. `isIdle` says that no key is to follow. */
  async review(isIdle: boolean): Promise<void> {
    const { previous, context } = this;
    const { steps, app } = context;
    const [entry] = previous?.entries ?? [];
    this.previous = undefined;
    if (!previous || !entry || entry !== steps.last) return;
    const { spot, value, changes } = previous;
    const step = entry.recorded!;
    const isThere = (): Promise<boolean> => spot.element.evaluate((each) => each.isConnected).catch(() => false);
    // The app may have asked something first, and left the box as it was.
    if (step.verb.endsWith('check') && (await readValue(spot)) === value && (await isThere()))
      return steps.replace(entry, { ...step, verb: 'click' });
    const { kind, cursor } = spot.facts;
    const isField = /line|date|select|slider/.test(kind);
    const mayBeStray = isField ? isIdle : kind === 'plain' && cursor !== 'pointer';
    if (!mayBeStray || !/^(click|drag)$/.test(step.verb) || step.dialog || step.modifiers) return;
    const { network, inTransit } = app.context.capture.tabs;
    const now = inTransit || network.busy || network.answers !== this.answers ? undefined : await countChanges(spot);
    // A field looks different with the focus, so only what came or went counts. Keys go by where the focus is.
    const counted: (keyof Changes)[] = isField ? ['seen'] : isIdle ? ['any'] : ['any', 'focus'];
    if (kind === 'select' || counted.every((count) => now && now[count] === changes?.[count])) steps.drop([entry]);
  }

  async down(down: Timed<PointerInput>): Promise<void> {
    const { context, previous, typing } = this;
    const { app, input } = context;
    // In a text, a third click selects more. On a button it is one more click.
    const isText =
      previous !== undefined &&
      /line|rich|code|plain/.test(previous.spot.facts.kind) &&
      previous.spot.facts.cursor !== 'pointer';
    if (!isText) down = { ...down, clicks: 2 - (down.clicks % 2) };
    if (down.clicks > 1 && previous && !previous.isDrag && previous.down.button === down.button) {
      this.press = { ...previous, down, path: previous.path.slice(0, 1) };
      return input.pointer(down);
    }
    await input.move(down.point, down.modifiers);
    const spot = await findSpotAt(app, down.point, 'press');
    const press: Press = { down, spot, path: [spot.point!], isDrag: false, entries: [] };
    if (spot.facts.kind === 'picker') await typing.follow(await findFocusedSpot(spot.frame));
    else {
      await context.results.look(true);
      const movesCaret = /rich|code|line/.test(spot.facts.kind) && (await isSameSpot(previous?.spot, spot));
      if (movesCaret && down.modifiers.length === 0) context.steps.drop(context.leadIn);
      await this.review(true);
      await this.hovers.leadTo(spot);
      context.leadIn = [];
      [press.named, press.value] = await Promise.all([
        nameSpot(app, spot),
        spot.facts.kind === 'toggle' ? readValue(spot) : undefined,
      ]);
      if (/date|select|slider/.test(spot.facts.kind)) await typing.follow(spot, press.named);
      else if (!/line/.test(spot.facts.kind)) typing.end();
      press.changes = await countChanges(spot);
      this.answers = app.context.capture.tabs.network.answers;
    }
    this.press = press;
    await input.pointer(down);
  }

  /** `isSkipped` notes the point without passing it on, when input has piled up. */
  async move(move: PointerInput, isSkipped = false): Promise<void> {
    const press = this.press!;
    const { app, input } = this.context;
    const [from, start] = [press.down.point, press.path[0]!];
    press.path.push({ x: start.x + move.point.x - from.x, y: start.y + move.point.y - from.y });
    const slip = /control|toggle/.test(press.spot.facts.kind) ? SLIP_PX.control : SLIP_PX.any;
    if (!press.isDrag && distance(from, move.point) > slip) {
      press.isDrag = true;
      if (/plain|surface|control/.test(press.spot.facts.kind)) {
        const spot = await findSpotAt(app, from, 'stroke');
        if (spot.facts.kind !== 'surface') await spot.frame.evaluate(() => demoflyLive.noteLayout());
        else if (
          !(await isSameSpot(spot, press.spot)) &&
          (await press.spot.element.evaluate((each, around) => around.contains(each), spot.element))
        )
          [press.spot, press.named] = [spot, await nameSpot(app, spot)];
      }
    }
    if (!isSkipped) await input.move(move.point, move.modifiers);
  }

  async up(up: Timed<PointerInput>): Promise<void> {
    const { press, context, typing } = this;
    const { input, steps } = context;
    if (!press) return input.pointer(up);
    await this.move(up).finally(() => (this.press = undefined));
    const { spot, down, named } = press;
    const { kind } = spot.facts;
    const release = (): Promise<void> => input.pointer({ ...up, button: down.button, clicks: down.clicks });
    steps.atMs = down.atMs;
    if (!named) {
      await release();
      await typing.refresh();
      return;
    }
    // A double click begins as a click.
    steps.drop(press.entries);
    context.leadIn = [];
    const isPlain = down.button === 'left' && (up.modifiers.length === 0 || /rich|code/.test(kind));
    const before = steps.before;
    if (isPlain && /line|rich|code|date|select|slider/.test(kind)) {
      await release();
      await this.inField(press, named);
    } else {
      const adding = this.toStep(press, named, up).then((step) => this.add(step, press));
      await adding.finally(release);
      // In a text, a double click selects a word, which need not be the one in the middle.
      const selection = down.clicks > 2 && kind === 'plain' ? await selectionStep(context.app, spot) : undefined;
      if (selection) steps.replace(steps.last!, selection);
    }
    this.previous = { ...press, entries: steps.before.filter((entry) => !before.includes(entry)) };
  }

  private async inField({ spot, down, isDrag, path }: Press, named: Named): Promise<void> {
    const { context } = this;
    const { target, name } = named;
    const click: FlowStep = { verb: down.clicks > 1 ? 'dblclick' : 'click', target, name };
    if (/date|select|slider/.test(spot.facts.kind)) {
      if (!(await this.typing.refresh())) addLeadIn(context, click);
      return;
    }
    await context.app.nextFrame();
    const caret = spot.facts.kind === 'line' ? undefined : await findCaret(spot);
    if (caret?.selected) {
      const [position, toPosition] = [path[0]!, path.at(-1)!].map((point) => positionIn(spot, point));
      const byPlace: FlowStep = isDrag ? { verb: 'drag', target, position, toPosition } : { ...click, position };
      return addLeadIn(context, (await selectionStep(context.app, spot)) ?? byPlace);
    }
    const isDocument = caret && (caret.kind !== 'lines' || caret.before.length + caret.after.length > LONG_TEXT);
    for (const step of isDocument ? await caretSteps(context.app, spot, named, caret) : [click])
      addLeadIn(context, step);
  }

  private async toStep(press: Press, named: Named, up: Timed<PointerInput>): Promise<FlowStep> {
    const { app } = this.context;
    const { spot, down, path } = press;
    const { kind, cursor, missedAtMiddle } = spot.facts;
    const { target, name } = named;
    const modifiers = up.modifiers.length > 0 ? up.modifiers : undefined;
    if (press.isDrag && down.button === 'left') {
      const maySelect = kind === 'plain' && /^(auto|text|default)$/.test(cursor);
      const isSelecting =
        maySelect && (await spot.element.evaluate((each) => getSelection()?.containsNode(each, true)));
      const step = (isSelecting && (await selectionStep(app, spot))) || (await dragStep(app, spot, named, path));
      return step.verb === 'drag' ? { ...step, modifiers } : step;
    }
    const [first] = target;
    const byWords = typeof first === 'string' || (first?.text !== undefined && !first.css);
    const position = kind === 'surface' || (missedAtMiddle && !byWords) ? positionIn(spot, path[0]!) : undefined;
    if (down.button === 'right') return { verb: 'rightclick', target, name, position, modifiers };
    if (down.clicks > 1) return { verb: 'dblclick', target, name, position, modifiers };
    const heldMs = up.atMs - down.atMs;
    if (heldMs >= LONG_PRESS_MS)
      return { verb: 'longpress', target, name, position, duration: `${(heldMs / 1000).toFixed(1)}s` };
    if (kind === 'toggle' && !modifiers) return { verb: press.value === 'true' ? 'uncheck' : 'check', target, name };
    // A click on the background, as to close a menu, is nothing to speak of.
    const phrase = kind === 'plain' && cursor !== 'pointer' && spot.facts.box.height > 150 ? '' : undefined;
    return { verb: 'click', target, name, position, modifiers, phrase };
  }

  /** A click on an option, after the click that opened its list, is one `select`. */
  private add(step: FlowStep, { named, spot }: Press): void {
    const { steps } = this.context;
    const { opener } = this;
    const isClick = step.verb === 'click' && !step.modifiers;
    this.opener = undefined;
    if (isClick && named?.role === 'option' && named.name && opener && opener === steps.last)
      return steps.replace(opener, { ...opener.recorded!, verb: 'select', option: asLiteral(named.name) });
    const entry = steps.add(step);
    if (isClick && named?.role === 'combobox' && spot.facts.kind === 'control') this.opener = entry;
  }
}
