import type { FlowStep } from '../../import/flow.js';
import type { Point } from '../../util/geometry.js';
import type { Entry } from '../journal.js';
import { describeSpot, findFrameAt, isSameSpot, positionIn, type Spot } from '../spots.js';
import { nameSpot } from '../targets.js';
import type { GestureContext } from './context.js';

/** A pointer that stays this long is showing something. */
const REST_MS = 900;

/** Keeps the few moves of the pointer that matter: those that open a menu, and those that rest on a tooltip. */
export class Hovers {
  private resting?: { point: Point; since: number };
  private latest?: { spot: Spot; entry: Entry };

  constructor(private readonly context: GestureContext) {}

  moved(point: Point | undefined): void {
    this.resting = point && { point, since: performance.now() };
  }

  private async isLatest(spot: Spot): Promise<boolean> {
    return this.latest?.entry === this.context.steps.last && isSameSpot(this.latest?.spot, spot);
  }

  private async add(spot: Spot, isShown: boolean): Promise<void> {
    const { app, steps } = this.context;
    const position = spot.facts.kind === 'surface' && spot.point ? positionIn(spot, spot.point) : undefined;
    if (!position && (await this.isLatest(spot))) return;
    const { target, name } = await nameSpot(app, spot, 'look');
    const step: FlowStep = { verb: 'hover', target, name, position, phrase: isShown ? undefined : '' };
    this.latest = { spot, entry: steps.add(step, { takesWord: isShown }) };
  }

  /** Called while nothing else is happening. */
  async look(): Promise<void> {
    const { resting, context } = this;
    if (!resting || performance.now() - resting.since < REST_MS) return;
    // A tooltip may take a second or so to come.
    if (performance.now() - resting.since > 2 * REST_MS) this.resting = undefined;
    const { frame, point } = await findFrameAt(context.app.page.mainFrame(), resting.point);
    const spot = await describeSpot(
      frame,
      await frame.evaluateHandle(() => demoflyLive.findTooltipOwner()),
      'look',
      point,
    );
    if (!spot) return;
    this.resting = undefined;
    await this.add(spot, true);
  }

  /** Before a press: adds the hovers without which its element would not be there. */
  async leadTo(spot: Spot): Promise<void> {
    this.resting = undefined;
    // The press brings the pointer there by itself.
    if (await this.isLatest(spot)) this.context.steps.drop([this.latest!.entry]);
    const revealers = await spot.element.evaluateHandle((each) => demoflyLive.findRevealers(each));
    for (const handle of (await revealers.getProperties()).values()) {
      const revealer = await describeSpot(spot.frame, handle, 'look');
      if (revealer && revealer.facts.kind !== 'surface') await this.add(revealer, false);
    }
  }
}
