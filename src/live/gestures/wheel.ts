import type { FlowStep } from '../../import/flow.js';
import { distance, type Point } from '../../util/geometry.js';
import type { Entry } from '../journal.js';
import type { Input } from '../protocol.js';
import { findSpotAt, isSameSpot, positionIn, type Spot } from '../spots.js';
import { nameSpot } from '../targets.js';
import type { GestureContext } from './context.js';

/** Turns of the wheel over one thing. */
interface Turning {
  spot: Spot;
  point: Point;
  /** The step, all but its distance. */
  step: FlowStep;
  /** Where it was scrolled to. Undefined when the app does what it likes with the wheel, as a map does. */
  from?: Point;
  by: Point;
  entry?: Entry;
}

function readScroll({ element }: Spot): Promise<Point> {
  return element.evaluate(({ scrollLeft, scrollTop }) => ({ x: scrollLeft, y: scrollTop }));
}

/** Runs in the page. `scroll` moves what is under the pointer where the last step `left` it, and `wheel` what is at its target's middle. */
function inspectScroller(scroller: Element, left: Point): Record<'isHeard' | 'isUnderPointer' | 'isAtMiddle', boolean> {
  const movesAt = (point?: Point): boolean =>
    point !== undefined &&
    demoflyInPage.scrollers(point)[0] === scroller &&
    !/surface|code/.test(demoflyLive.classify(demoflyLive.resolve(demoflyLive.hitAt(point), 'stroke')));
  return {
    isHeard: demoflyInPage.hearsWheel(),
    isUnderPointer: window === top && movesAt(left),
    isAtMiddle: movesAt(demoflyInPage.aim(scroller, undefined, false)?.point),
  };
}

/** Merges turns of the wheel into one `scroll`, or a `wheel` where the place matters. */
export class Wheel {
  private turning?: Turning;

  constructor(private readonly context: GestureContext) {}

  private async begin(spot: Spot, point: Point, held: string[]): Promise<Turning> {
    const { app, steps } = this.context;
    const left = steps.before.findLast((entry) => entry.point)?.point ?? app.context.input.position;
    const { isHeard, isUnderPointer, isAtMiddle } = await spot.element.evaluate(inspectScroller, left);
    const [isSurface, modifiers] = [spot.facts.kind === 'surface', held.length > 0 ? held : undefined];
    const from = isHeard || isSurface || modifiers ? undefined : await readScroll(spot);
    const turning = { spot, point, from, by: { x: 0, y: 0 } };
    if (from && isUnderPointer) return { ...turning, step: { verb: 'scroll' } };
    const { target, name } = await nameSpot(app, spot, 'look');
    const position = isSurface || (from && !isAtMiddle) ? positionIn(spot, spot.point!) : undefined;
    return { ...turning, step: { verb: 'wheel', target, name, position, modifiers } };
  }

  async turn({ point, by, modifiers }: Input & { kind: 'wheel' }): Promise<void> {
    const { context } = this;
    const { app, input, steps, results } = context;
    await input.move(point, modifiers);
    let { turning } = this;
    const isLatest = turning !== undefined && (!turning.entry || turning.entry === steps.last);
    if (!turning || !isLatest || !turning.entry || distance(point, turning.point) > 20) {
      await results.look(true);
      const spot = await findSpotAt(app, point, 'wheel');
      const goesOn = turning?.from && turning.entry === steps.last && (await isSameSpot(turning.spot, spot));
      if (!goesOn) turning = await this.begin(spot, point, modifiers);
    }
    this.turning = turning!;
    this.turning.by = { x: this.turning.by.x + by.x, y: this.turning.by.y + by.y };
    await input.wheel(point, by, modifiers);
    await app.nextFrame();
    await this.measure();
  }

  /** The page may move a little after the wheel does, so this is called again before whatever comes next. */
  async measure(): Promise<void> {
    const { turning, context } = this;
    if (!turning || (turning.entry && turning.entry !== context.steps.last)) return;
    const { from, spot, entry } = turning;
    const now = from && (await readScroll(spot).catch(() => undefined));
    if (from && !now) return;
    const [x, y] = (['x', 'y'] as const).map((axis) => Math.round(now ? now[axis] - from[axis] : turning.by[axis])) as [
      number,
      number,
    ];
    if (x === 0 && y === 0) {
      context.steps.drop(entry ? [entry] : []);
      turning.entry = undefined;
      return;
    }
    if (turning.step.verb === 'scroll' && x !== 0)
      turning.step = { verb: 'wheel', target: (await nameSpot(context.app, spot, 'look')).target };
    const step =
      turning.step.verb === 'scroll'
        ? { ...turning.step, subject: y }
        : { ...turning.step, by: x === 0 ? y : { x, y } };
    context.leadIn = [];
    if (!entry) turning.entry = context.steps.add(step);
    else if (JSON.stringify(step) !== JSON.stringify(entry.recorded)) context.steps.replace(entry, step);
  }

  async end(): Promise<void> {
    await this.measure();
    this.turning = undefined;
  }
}
