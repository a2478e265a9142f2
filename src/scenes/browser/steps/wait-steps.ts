import { DemoflyError } from '../../../util/errors.js';
import { seconds } from '../../../util/units.js';
import { within } from '../capture/within.js';
import type { StepTarget } from '../fixture.js';
import type { StepContext } from './context.js';
import { wordsFor } from './locate.js';

export async function wait(context: StepContext, target: StepTarget, state: 'visible' | 'hidden'): Promise<void> {
  const { capture, finder, settling, timeoutMs } = context;
  const { log, pageMs } = capture;
  const look = finder.looker(target, 'see');
  const seen = async (): Promise<boolean> =>
    state === 'hidden'
      ? !capture.tabs.inTransit && !(await finder.looker(target, 'see')())
      : (await look()) !== undefined;
  /** When, on the scene's clock, the page came to be as it is. */
  const findMoment = async (): Promise<number> => {
    const match = state === 'visible' ? await look() : undefined;
    const age = match
      ? match.locator.first().evaluate((element) => demoflyInPage.ageMs(element))
      : capture.tabs.active.page.evaluate(() => demoflyInPage.ageMs());
    return log!.lastFrame!.ms + pageMs.now - pageMs.atLastFrame - ((await within(3000, age)) ?? Infinity);
  };

  const earlierMs = capture.keepsFrames && (await seen()) ? await findMoment() : undefined;
  context.begin();
  if (!(await settling.waitFor(seen, timeoutMs))) {
    if (state === 'visible') throw await finder.missing(target, timeoutMs);
    throw new DemoflyError(`${wordsFor(target).phrase} was still there after ${seconds(timeoutMs)}.`, {
      fix: 'Give the step a longer `timeout`.',
    });
  }
  const step = log?.step;
  if (!log || !step) return;
  log.hit(0);
  if (earlierMs !== undefined) log.foundEarlier(earlierMs);
  // The cut may slow or shorten all that led up to here, and the spinners should not suffer for it.
  const { steps, loops, frames } = log.scene;
  const fromMs = Math.max(steps.at(-2)?.doneMs ?? 0, loops.at(-1)?.endMs ?? 0);
  await capture.flush();
  loops.push(...capture.spinners.loopsBetween(fromMs, step.hitMs, frames));
  const match = state === 'visible' ? await look() : undefined;
  if (match) step.box = (await finder.aim(match.locator, undefined, false))?.box;
}

export async function watch(context: StepContext, durationMs: number): Promise<void> {
  context.begin();
  await context.settling.watch(durationMs);
}
