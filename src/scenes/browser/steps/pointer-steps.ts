import { DemoflyError } from '../../../util/errors.js';
import type { Point } from '../../../util/geometry.js';
import type { StepTarget } from '../fixture.js';
import type { Turn } from './context.js';
import type { Found } from './finder.js';
import { wordsFor, type Intent } from './locate.js';

/** Brings the pointer to a target, ready to press. */
export async function approach(turn: Turn, target: StepTarget, intent: Intent, position?: Point): Promise<Found> {
  const found = await turn.finder.reach(target, { intent, position, timeoutMs: turn.timeoutMs });
  turn.begin(found.box);
  await turn.hand.approach(found);
  // Hovering can move things: a row that grows, a menu that slides.
  const now = await turn.finder.aim(found.locator, position, false);
  const { x, y } = found.point;
  if (
    now &&
    !now.coveredBy &&
    (x < now.box.x || y < now.box.y || x > now.box.x + now.box.width || y > now.box.y + now.box.height) &&
    !position
  ) {
    await turn.hand.hover(now);
  }
  return found;
}

export async function click(
  turn: Turn,
  target: StepTarget,
  position?: Point,
  how?: { button?: 'right'; clickCount?: number },
): Promise<void> {
  await approach(turn, target, 'point', position);
  turn.hit();
  await turn.hand.press(how);
}

export async function hover(turn: Turn, target: StepTarget, position?: Point): Promise<void> {
  const found = await turn.finder.reach(target, { intent: 'look', position, timeoutMs: turn.timeoutMs });
  turn.begin(found.box);
  turn.hit();
  await turn.hand.hover(found);
}

export async function setChecked(turn: Turn, target: StepTarget, wanted: boolean): Promise<void> {
  const { locator } = await approach(turn, target, 'check');
  const element = await locator.elementHandle();
  turn.hit();
  if ((await element.isChecked()) === wanted) {
    await turn.camera.tick();
    return;
  }
  await turn.hand.press();
  turn.camera.log?.done();
  // The box may have left the page, as a finished task does.
  const took = async (): Promise<boolean> => (await element.isChecked().catch(() => wanted)) === wanted;
  if (!(await took()) && !(await turn.settling.waitFor(took, Math.min(3000, turn.timeoutMs)))) {
    throw new DemoflyError(`Clicking ${wordsFor(target).phrase} did not ${wanted ? 'check' : 'uncheck'} it.`, {
      fix: 'Use `click` if that is expected.',
    });
  }
}

export async function drag(
  turn: Turn,
  target: StepTarget,
  to: StepTarget,
  from?: Point,
  toPosition?: Point,
): Promise<void> {
  const { finder, hand, camera, timeoutMs } = turn;
  const { locator, box } = await approach(turn, target, 'point', from);
  const native = await locator.evaluate((element) => element.closest('[draggable=true]') !== null);
  const destination = async (): Promise<Point> => {
    const match = await finder.looker(to, 'look')();
    const zone = match?.count === 1 ? match.locator : await finder.find(to, { intent: 'look', timeoutMs });
    let aim = await finder.aim(zone, toPosition, false);
    if (!aim && (await finder.jumpTo(zone))) {
      while (await camera.tabs.active.isGliding()) await camera.tick({ force: true });
      aim = await finder.aim(zone, toPosition, false);
    }
    if (aim) return aim.point;
    throw new DemoflyError(`${wordsFor(to).phrase} is outside the window.`, {
      fix: 'Scroll so that both ends of the drag can be seen.',
    });
  };
  turn.hit();
  await hand.drag(destination, native ? box : undefined);
}
