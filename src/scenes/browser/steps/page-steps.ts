import { setTimeout as sleep } from 'node:timers/promises';
import { DemoflyError, messageOf } from '../../../util/errors.js';
import type { Box } from '../../../util/geometry.js';
import { seconds } from '../../../util/units.js';
import type { StepTarget } from '../fixture.js';
import type { Crew, Turn } from './context.js';
import { scrollDuration } from './finder.js';
import { wordsFor } from './locate.js';

/** Opens an address, relative to the app's, in the tab in front. */
export async function navigate({ camera, job }: Crew, address = ''): Promise<void> {
  // For a single HTML file, `/` is that file.
  const { href, origin } = new URL(job.served && address === '/' ? '' : address, job.url);
  const url =
    origin === job.declaredOrigin ? href.replace(origin, new URL(job.url).origin) : address === '' ? job.url : href;
  const response = await camera.tabs.active.page
    .goto(url, { waitUntil: 'commit', timeout: 45_000 })
    .catch((error: unknown) => {
      // The app sent the page elsewhere first.
      if (/ERR_ABORTED|interrupted by another navigation/.test(messageOf(error))) return null;
      const cause = /net::\w+/.exec(messageOf(error))?.[0] ?? 'no answer';
      throw new DemoflyError(`${url} could not be opened (${cause}).`, {
        fix: 'Check the address, and that the app is running.',
      });
    });
  await camera.tabs.arrive();
  if (response && response.status() >= 400) camera.warn(`${url} answered with status ${response.status()}.`);
}

export async function goto(turn: Turn, address: string): Promise<void> {
  turn.begin();
  turn.hit();
  await navigate(turn, address);
  await turn.camera.tick({ force: true });
}

export async function scroll(turn: Turn, to: StepTarget | number): Promise<void> {
  const { camera, finder, hand, timeoutMs } = turn;
  if (typeof to !== 'number') {
    const locator = await finder.find(to, { intent: 'look', timeoutMs });
    await finder.jumpTo(locator);
    turn.begin();
    return finder.glide(locator);
  }
  turn.begin();
  const durationMs = camera.filming ? scrollDuration(to) : 1;
  for (const frame of camera.tabs.active.page.frames().filter((each) => each.url() !== '')) {
    const started = await frame.evaluate(
      ([pixels, pointer, ms]) => {
        const moved = demoflyAgent.jumpBy(pixels, pointer);
        demoflyAgent.glide(ms);
        return moved;
      },
      [to, hand.position, durationMs] as const,
    );
    if (started) return finder.glide();
  }
  turn.hit();
  await hand.wheel(to, scrollDuration(to));
}

export async function wait(turn: Turn, target: StepTarget, state: 'visible' | 'hidden'): Promise<void> {
  const { camera, finder, settling, timeoutMs } = turn;
  const look = finder.looker(target, 'see');
  const seen = async (): Promise<boolean> =>
    state === 'hidden'
      ? !camera.tabs.inTransit && !(await finder.looker(target, 'see')())
      : (await look()) !== undefined;
  turn.begin();
  const fromMs = camera.log?.nowMs ?? 0;
  if (!(await settling.waitFor(seen, timeoutMs))) {
    if (state === 'visible') throw await finder.missing(target, timeoutMs);
    throw new DemoflyError(`${wordsFor(target).phrase} was still there after ${seconds(timeoutMs)}.`, {
      fix: 'Give the step a longer `timeout`.',
    });
  }
  settling.loopWait(fromMs);
  camera.log?.hit(0);
  const [step, match] = [camera.log?.step, state === 'visible' ? await look() : undefined];
  if (step && match) step.box = (await finder.aim(match.locator, undefined, false))?.box;
}

export async function watch(turn: Turn, durationMs: number): Promise<void> {
  const { camera } = turn;
  turn.begin();
  const began = performance.now();
  for (let ms = 0; ms < durationMs - 1;) {
    ms += (await camera.tick()).ms;
    // The server keeps real time, so the page must not run ahead of it.
    if (camera.tabs.network.busy) await sleep(Math.max(0, began + ms - performance.now()));
  }
}

async function boxOf(turn: Turn, target: StepTarget | undefined): Promise<Box | undefined> {
  return target === undefined
    ? undefined
    : (await turn.finder.reach(target, { intent: 'look', timeoutMs: turn.timeoutMs })).box;
}

/** Highlight, zoom and screenshot only note where something is: the picture is drawn later. */
export async function mark(turn: Turn, target?: StepTarget, cropTo?: StepTarget): Promise<void> {
  await boxOf(turn, cropTo);
  const box = await boxOf(turn, target);
  turn.begin(box, await boxOf(turn, cropTo));
  turn.hit();
  if (turn.camera.log) turn.camera.log.nowMs += turn.camera.frameMs;
}
