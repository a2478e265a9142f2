import { DemoflyError } from '../../../util/errors.js';
import type { Point } from '../../../util/geometry.js';
import type { StepTarget } from '../fixture.js';
import type { StepContext } from './context.js';
import type { Found } from './finder.js';
import { wordsFor, type Intent } from './locate.js';

/** Brings the pointer to a target, ready to press. */
export async function approach(
  context: StepContext,
  target: StepTarget,
  intent: Intent,
  position?: Point,
): Promise<Found> {
  const found = await context.finder.reach(target, { intent, position, timeoutMs: context.timeoutMs });
  context.begin(found.box);
  await context.input.approach(found);
  // Hovering can move things: a row that grows, a menu that slides.
  const now = await context.finder.aim(found.locator, position, false);
  const { x, y } = found.point;
  if (
    now &&
    !now.coveredBy &&
    (x < now.box.x || y < now.box.y || x > now.box.x + now.box.width || y > now.box.y + now.box.height) &&
    !position
  ) {
    await context.input.hover(now);
  }
  return found;
}

export async function click(
  context: StepContext,
  target: StepTarget,
  position?: Point,
  how?: { button?: 'right'; clickCount?: number },
): Promise<void> {
  await approach(context, target, 'point', position);
  context.hit();
  await context.input.press(how);
}

export async function hover(context: StepContext, target: StepTarget, position?: Point): Promise<void> {
  const found = await context.finder.reach(target, { intent: 'look', position, timeoutMs: context.timeoutMs });
  context.begin(found.box);
  context.hit();
  await context.input.hover(found);
}

export async function setChecked(context: StepContext, target: StepTarget, wanted: boolean): Promise<void> {
  const { locator } = await approach(context, target, 'check');
  const element = await locator.elementHandle();
  context.hit();
  if ((await element.isChecked()) === wanted) {
    await context.capture.tick();
    return;
  }
  await context.input.press();
  context.capture.log?.done();
  // The box may have left the page, as a finished task does.
  const took = async (): Promise<boolean> => (await element.isChecked().catch(() => wanted)) === wanted;
  if (!(await took()) && !(await context.settling.waitFor(took, Math.min(3000, context.timeoutMs)))) {
    throw new DemoflyError(`Clicking ${wordsFor(target).phrase} did not ${wanted ? 'check' : 'uncheck'} it.`, {
      fix: 'Use `click` if that is expected.',
    });
  }
}

export async function drag(
  context: StepContext,
  target: StepTarget,
  to: StepTarget,
  from?: Point,
  toPosition?: Point,
): Promise<void> {
  const { finder, input, capture, timeoutMs } = context;
  const { locator, box } = await approach(context, target, 'point', from);
  const native = await locator.evaluate((element) => element.closest('[draggable=true]') !== null);
  const destination = async (): Promise<Point> => {
    const match = await finder.looker(to, 'look')();
    const zone = match?.count === 1 ? match.locator : await finder.find(to, { intent: 'look', timeoutMs });
    let aim = await finder.aim(zone, toPosition, false);
    if (!aim && (await finder.jumpTo(zone))) {
      while (await capture.tabs.active.isGliding()) await capture.tick({ force: true });
      aim = await finder.aim(zone, toPosition, false);
    }
    if (aim) return aim.point;
    throw new DemoflyError(`${wordsFor(to).phrase} is outside the window.`, {
      fix: 'Scroll so that both ends of the drag can be seen.',
    });
  };
  context.hit();
  await input.drag(destination, native ? box : undefined);
}
