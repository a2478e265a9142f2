import { bareDirection, DIRECTIONS, type Direction } from '../../../actions/conflicts.js';
import { DemoflyError } from '../../../util/errors.js';
import { centreOf, clamp, intersection, type Box, type Point } from '../../../util/geometry.js';
import type { Given, StepTarget } from '../fixture.js';
import type { StepContext } from './context.js';
import { approach } from './pointer-steps.js';

const LONG_PRESS_MS = 800;
/** How long a phone takes to tell a long press from a tap. */
const RECOGNISED_MS = 500;
/** The share of the target that a swipe crosses, which is enough to turn a page; and the least that counts as one. */
const SWIPE = { share: 0.64, leastPx: 120 };
const HEADINGS: Record<Direction, Point> = {
  left: { x: -1, y: 0 },
  right: { x: 1, y: 0 },
  up: { x: 0, y: -1 },
  down: { x: 0, y: 1 },
};

/**
 * Runs in the page, before the finger lands. The browser takes any touch that we send for a tap, so this gives the
 * function that does what a phone would: it sends `contextmenu`, and no click follows.
 */
function prepareLongPress(): () => void {
  let landed: { target?: EventTarget; touch?: Touch } = {};
  const note = (event: TouchEvent): unknown => (landed = { target: event.composedPath()[0], touch: event.touches[0] });
  addEventListener('touchstart', note, { capture: true, once: true });
  return () => {
    const { clientX, clientY } = landed.touch ?? {};
    // On the element itself, which hears the finger lift even if it has left the page.
    landed.target?.addEventListener('touchend', (event) => event.preventDefault(), { once: true, passive: false });
    const init = { clientX, clientY, pointerType: 'touch', bubbles: true, cancelable: true, composed: true };
    landed.target?.dispatchEvent(new PointerEvent('contextmenu', init));
  };
}

export async function longpress(context: StepContext, target: StepTarget, given: Given<'longpress'>): Promise<void> {
  const { capture, input } = context;
  const { duration = LONG_PRESS_MS, position } = given;
  const { locator } = await approach(context, target, 'point', position);
  let recognise = capture.screen.touch ? await locator.evaluateHandle(prepareLongPress) : undefined;
  context.hit();
  await input.down();
  for (let ms = capture.frameMs; ms < duration; ms += (await capture.tick()).ms) {
    if (ms < RECOGNISED_MS) continue;
    // The app's own timer may have taken the page elsewhere.
    await recognise?.evaluate((run) => run()).catch(() => undefined);
    recognise = undefined;
  }
  await input.up();
}

export async function swipe(context: StepContext, target: StepTarget, given: Given<'swipe'>): Promise<void> {
  const { capture, finder, input, timeoutMs } = context;
  if (!capture.screen.touch) {
    throw new DemoflyError('A swipe needs a touch screen.', {
      fix: 'Set `device` in demo.yaml, such as iPhone 15, or use `drag` or `scroll`.',
    });
  }
  const { position, by } = given;
  const screen: Box = { x: 0, y: 0, ...capture.screen.viewport };
  const bare = given.direction === undefined && by === undefined ? bareDirection(target) : undefined;
  const found = bare ? undefined : await finder.reach(target, { intent: 'point', position, timeoutMs });
  const area = (found && intersection(found.box, screen)) ?? screen;
  const heading = HEADINGS[given.direction ?? bare ?? 'left'];
  const length = (side: number): number => Math.max(side * SWIPE.share, SWIPE.leastPx);
  const offset = by ?? { x: heading.x * length(area.width), y: heading.y * length(area.height) };
  // It is centred on the target, as far as it still starts there.
  const middle = centreOf(area);
  const start = (axis: 'x' | 'y', side: number): number =>
    middle[axis] - clamp(offset[axis] / 2, -side * 0.4, side * 0.4);
  const from = position ? (found?.point ?? position) : { x: start('x', area.width), y: start('y', area.height) };
  const to = { x: clamp(from.x + offset.x, 1, screen.width - 1), y: clamp(from.y + offset.y, 1, screen.height - 1) };

  context.begin(found?.box);
  const along = (way: Direction): number => HEADINGS[way].x * offset.x + HEADINGS[way].y * offset.y;
  if (capture.log?.step && !bare) capture.log.step.detail = DIRECTIONS.toSorted((a, b) => along(b) - along(a))[0];
  await input.approach({ point: from, shape: 'arrow' });
  context.hit();
  await input.down();
  await input.flick(to);
  await input.up();
}
