import { DemoflyError } from '../../../util/errors.js';
import type { Box, Point } from '../../../util/geometry.js';
import type { Given, StepTarget } from '../fixture.js';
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

async function findDropPoint(context: StepContext, to: StepTarget, position?: Point): Promise<Point> {
  const { finder, capture, timeoutMs } = context;
  const match = await finder.looker(to, 'look')();
  const zone = match?.count === 1 ? match.locator : await finder.find(to, { intent: 'look', timeoutMs });
  let aim = await finder.aim(zone, position, false);
  if (!aim && (await finder.jumpTo(zone))) {
    while (await capture.tabs.active.isGliding()) await capture.tick({ force: true });
    aim = await finder.aim(zone, position, false);
  }
  if (aim) return aim.point;
  throw new DemoflyError(`${wordsFor(to).phrase} is outside the window.`, {
    fix: 'Scroll so that both ends of the drag can be seen.',
  });
}

export async function drag(context: StepContext, target: StepTarget, given: Given<'drag'>): Promise<void> {
  const { finder, input, capture } = context;
  const { to, toPosition, by } = given;
  const { locator, box } = await approach(context, target, 'point', given.position);
  const tab = capture.tabs.active;
  const offset = (from: Point, { x, y }: Point): Point => ({ x: from.x + x, y: from.y + y });
  const via = (given.via ?? []).map((point) => offset(box, point));
  const ownEnd = to ? undefined : by ? offset(input.position, by) : toPosition ? offset(box, toPosition) : via.at(-1);
  const outside = [...via, ...(ownEnd ? [ownEnd] : [])].find((point) => !finder.isInWindow(point));
  if (outside) {
    throw new DemoflyError(`The drag leaves the window, at ${Math.round(outside.x)}, ${Math.round(outside.y)}.`, {
      fix: `\`via\` and \`toPosition\` count from the top left corner of ${wordsFor(target).phrase}, and \`by\` from where the drag starts.`,
    });
  }
  const native = await locator.evaluate((element) => element.closest('[draggable=true]') !== null);
  const ghost = native && capture.filming && !capture.screen.touch ? await tab.crop(box) : undefined;
  const moveGhost = async (moved?: Point): Promise<void> => {
    if (ghost) await tab.page.evaluate((each) => demoflyInPage.moveGhost(each), moved);
  };

  context.hit();
  await input.down({ carry: true });
  const end = ownEnd ?? (await findDropPoint(context, to!, toPosition));
  if (ghost)
    await tab.page.evaluate(([png, at]) => demoflyInPage.showGhost(png, at), [[...ghost], box] as [number[], Box]);
  await input.moveTo(end, { via, onFrame: moveGhost });
  await moveGhost();
  await input.up();
}
