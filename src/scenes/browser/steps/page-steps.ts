import { setTimeout as sleep } from 'node:timers/promises';
import { DemoflyError, messageOf } from '../../../util/errors.js';
import type { Box } from '../../../util/geometry.js';
import { seconds } from '../../../util/units.js';
import type { StepTarget } from '../fixture.js';
import type { SessionContext, StepContext } from './context.js';
import { scrollDuration } from './finder.js';
import { wordsFor } from './locate.js';

/** Opens an address, relative to the app's, in the tab in front. */
export async function navigate({ capture, job }: SessionContext, address = ''): Promise<void> {
  // For a single HTML file, `/` is that file.
  const { href, origin } = new URL(job.served && address === '/' ? '' : address, job.url);
  const url =
    origin === job.declaredOrigin ? href.replace(origin, new URL(job.url).origin) : address === '' ? job.url : href;
  const response = await capture.tabs.active.page
    .goto(url, { waitUntil: 'commit', timeout: 45_000 })
    .catch((error: unknown) => {
      // The app sent the page elsewhere first.
      if (/ERR_ABORTED|interrupted by another navigation/.test(messageOf(error))) return null;
      const cause = /net::\w+/.exec(messageOf(error))?.[0] ?? 'no answer';
      throw new DemoflyError(`${url} could not be opened (${cause}).`, {
        fix: 'Check the address, and that the app is running.',
      });
    });
  await capture.tabs.arrive();
  if (response && response.status() >= 400) capture.warn(`${url} answered with status ${response.status()}.`);
}

export async function goto(context: StepContext, address: string): Promise<void> {
  context.begin();
  context.hit();
  await navigate(context, address);
  await context.capture.tick({ force: true });
}

export async function scroll(context: StepContext, to: StepTarget | number): Promise<void> {
  const { capture, finder, input, timeoutMs } = context;
  if (typeof to !== 'number') {
    const locator = await finder.find(to, { intent: 'look', timeoutMs });
    await finder.jumpTo(locator);
    context.begin();
    return finder.glide(locator);
  }
  context.begin();
  const durationMs = capture.filming ? scrollDuration(to) : 1;
  for (const frame of capture.tabs.active.page.frames().filter((each) => each.url() !== '')) {
    const started = await frame.evaluate(
      ([pixels, pointer, ms]) => {
        const moved = demoflyInPage.jumpBy(pixels, pointer);
        demoflyInPage.glide(ms);
        return moved;
      },
      [to, input.position, durationMs] as const,
    );
    if (started) return finder.glide();
  }
  context.hit();
  await input.wheel(to, scrollDuration(to));
}

export async function wait(context: StepContext, target: StepTarget, state: 'visible' | 'hidden'): Promise<void> {
  const { capture, finder, settling, timeoutMs } = context;
  const look = finder.looker(target, 'see');
  const seen = async (): Promise<boolean> =>
    state === 'hidden'
      ? !capture.tabs.inTransit && !(await finder.looker(target, 'see')())
      : (await look()) !== undefined;
  context.begin();
  const fromMs = capture.log?.nowMs ?? 0;
  if (!(await settling.waitFor(seen, timeoutMs))) {
    if (state === 'visible') throw await finder.missing(target, timeoutMs);
    throw new DemoflyError(`${wordsFor(target).phrase} was still there after ${seconds(timeoutMs)}.`, {
      fix: 'Give the step a longer `timeout`.',
    });
  }
  settling.loopWait(fromMs);
  capture.log?.hit(0);
  const [step, match] = [capture.log?.step, state === 'visible' ? await look() : undefined];
  if (step && match) step.box = (await finder.aim(match.locator, undefined, false))?.box;
}

export async function watch(context: StepContext, durationMs: number): Promise<void> {
  const { capture } = context;
  context.begin();
  const began = performance.now();
  for (let ms = 0; ms < durationMs - 1;) {
    ms += (await capture.tick()).ms;
    // The server keeps real time, so the page must not run ahead of it.
    if (capture.tabs.network.busy) await sleep(Math.max(0, began + ms - performance.now()));
  }
}

async function findBox(context: StepContext, target: StepTarget | undefined): Promise<Box | undefined> {
  return target === undefined
    ? undefined
    : (await context.finder.reach(target, { intent: 'look', timeoutMs: context.timeoutMs })).box;
}

/** Highlight, zoom and screenshot only note where something is: the picture is drawn later. */
export async function mark(context: StepContext, target?: StepTarget, cropTo?: StepTarget): Promise<void> {
  await findBox(context, cropTo);
  const box = await findBox(context, target);
  context.begin(box, await findBox(context, cropTo));
  context.hit();
  if (context.capture.log) context.capture.log.nowMs += context.capture.frameMs;
}
