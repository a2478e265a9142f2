import { setTimeout as sleep } from 'node:timers/promises';
import { bareDirection, DIRECTIONS, type Direction } from '../../../actions/conflicts.js';
import { DemoflyError } from '../../../util/errors.js';
import { centreOf, clamp, intersection, type Box, type Point } from '../../../util/geometry.js';
import type { Given, StepTarget } from '../fixture.js';
import type { StepContext } from './context.js';
import { approach } from './pointer-steps.js';

const LONG_PRESS_MS = 800;
/** The browser times a long press on the real clock, and takes a shorter one for a tap. */
const BROWSER_LONG_PRESS_MS = 1200;
/** The share of the target that a swipe crosses, which is enough to turn a page; and the least that counts as one. */
const SWIPE = { share: 0.64, leastPx: 120 };
const HEADINGS: Record<Direction, Point> = {
  left: { x: -1, y: 0 },
  right: { x: 1, y: 0 },
  up: { x: 0, y: -1 },
  down: { x: 0, y: 1 },
};

export async function longpress(context: StepContext, target: StepTarget, given: Given<'longpress'>): Promise<void> {
  const { capture, input } = context;
  await approach(context, target, 'point', given.position);
  context.hit();
  const began = performance.now();
  await input.down();
  for (let ms = capture.frameMs; ms < (given.duration ?? LONG_PRESS_MS);) ms += (await capture.tick()).ms;
  if (capture.screen.touch && !capture.realtime)
    await sleep(Math.max(0, began + BROWSER_LONG_PRESS_MS - performance.now()));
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
