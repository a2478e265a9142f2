import { setTimeout as sleep } from 'node:timers/promises';
import type { ElementHandle, Frame, Locator } from '@playwright/test';
import type { Point } from '../../../util/geometry.js';
import type { StepTarget } from '../fixture.js';
import type { StepContext } from './context.js';
import { scrollDuration } from './finder.js';

/** How long a target has to appear by itself, before lists are searched for it. */
const APPEAR_MS = 1000;
/** The page's time that a list gets at its end to load more, and the real time that a search may take. */
const LOAD_MS = 1200;
const SEARCH_MS = 60_000;
/** How often an endless list is made to load more. */
const MOST_LOADS = 40;
const MOST_WHEEL_TURNS = 40;

type Look = () => Promise<Locator | undefined>;

function openFrames({ capture }: StepContext): Frame[] {
  return capture.tabs.active.page.frames().filter((each) => each.url() !== '');
}

async function wheelIsHeard({ capture }: StepContext): Promise<boolean> {
  return (await capture.tabs.active.inFrames((frame) => frame.evaluate(() => demoflyInPage.hearsWheel()))).includes(
    true,
  );
}

export async function wheel(
  context: StepContext,
  target: StepTarget,
  by: number | Point,
  position?: Point,
): Promise<void> {
  const found = await context.finder.reach(target, { intent: 'look', position, timeoutMs: context.timeoutMs });
  context.begin(found.box);
  await context.input.approach(found);
  context.hit();
  const offset = typeof by === 'number' ? { x: 0, y: by } : by;
  await context.input.wheel(offset, scrollDuration(Math.hypot(offset.x, offset.y)));
}

async function scrollBy(context: StepContext, pixels: number): Promise<void> {
  const { capture, finder, input } = context;
  context.begin();
  const durationMs = capture.filming ? scrollDuration(pixels) : 1;
  for (const frame of (await wheelIsHeard(context)) ? [] : openFrames(context)) {
    const started = await frame.evaluate(
      ([by, pointer, ms]) => {
        const moved = demoflyInPage.jumpBy(by, pointer);
        demoflyInPage.glide(ms);
        return moved;
      },
      [pixels, input.position, durationMs] as const,
    );
    if (started) return finder.glide();
  }
  context.hit();
  await input.wheel({ x: 0, y: pixels }, scrollDuration(pixels));
}

/** Pages through one panel off camera. If the target turns up, the panel is left there; otherwise it is put back. */
async function searchPanel(
  context: StepContext,
  panel: ElementHandle<Element>,
  look: Look,
  untilMs: number,
): Promise<boolean> {
  const { capture } = context;
  const { network } = capture.tabs;
  const pass = async (ms?: number): Promise<unknown> => {
    await panel.evaluate(() => demoflyInPage.realFrame());
    return capture.tick({ ms, force: true, before: () => false });
  };
  const start = await panel.evaluate((each) => ({ left: each.scrollLeft, top: each.scrollTop }));
  const putBack = (): Promise<void> =>
    panel.evaluate((each, to) => each.scrollTo({ ...to, behavior: 'instant' }), start);
  const page = (way: Point): Promise<boolean> =>
    panel.evaluate((each, { x, y }) => {
      const [left, top] = [each.scrollLeft, each.scrollTop];
      each.scrollBy({ left: x * each.clientWidth * 0.9, top: y * each.clientHeight * 0.9, behavior: 'instant' });
      return Math.hypot(each.scrollLeft - left, each.scrollTop - top) >= 1;
    }, way);
  const size = (): Promise<number> => panel.evaluate((each) => each.scrollHeight);
  const answered = async (): Promise<void> => {
    for (const end = Date.now() + context.timeoutMs; network.busy && Date.now() < end; await sleep(20)) await pass();
  };
  const loadsMore = async (was: number): Promise<boolean> => {
    for (let ms = 0; ms < LOAD_MS && (await size()) === was; ms += 100) await pass(100).then(answered);
    return (await size()) !== was;
  };

  for (const way of [
    { x: 0, y: 1 },
    { x: 0, y: -1 },
    { x: 1, y: 0 },
    { x: -1, y: 0 },
  ]) {
    for (let loads = 0; loads < MOST_LOADS && Date.now() < untilMs;) {
      const was = await size();
      // Some lists draw their rows only once the scrolling has paused.
      if (await page(way)) await pass(200).then(answered);
      else if (way.y !== 0 && (await loadsMore(was))) loads++;
      else break;
      if (await look()) return true;
    }
    await putBack();
  }
  await pass(200);
  return false;
}

/** Finds a row that its list has not drawn or loaded yet, and starts a smooth scroll to it. */
async function searchLists(context: StepContext, look: Look): Promise<boolean> {
  const { capture, input, timeoutMs } = context;
  const untilMs = Date.now() + Math.max(SEARCH_MS, timeoutMs);
  for (const frame of openFrames(context)) {
    const list = await frame.evaluateHandle((pointer) => demoflyInPage.scrollers(pointer), input.position);
    for (const handle of (await list.getProperties()).values()) {
      const panel = handle.asElement() as ElementHandle<Element>;
      await panel.evaluate((each) => demoflyInPage.markScroll(each));
      if (!(await searchPanel(context, panel, look, untilMs))) continue;
      await (await look())?.evaluate((row) => demoflyInPage.jumpTo(row));
      const pixels = await panel.evaluate(() => demoflyInPage.scrolledPx());
      if (capture.filming) await panel.evaluate((_, ms) => demoflyInPage.glide(ms), scrollDuration(pixels));
      return true;
    }
  }
  return false;
}

/** A list that scrolls by script, as a code editor's does, can only be searched with the wheel, on camera. */
async function searchByWheel(context: StepContext, look: Look): Promise<boolean> {
  const { capture, input } = context;
  const pixels = capture.screen.viewport.height / 3;
  const content = async (): Promise<string> =>
    (await capture.tabs.active.inFrames((frame) => frame.evaluate(() => document.body.innerText))).join();
  context.begin();
  context.hit();
  for (const y of [pixels, -pixels]) {
    for (let turns = 0, was = ''; turns < MOST_WHEEL_TURNS && was !== (was = await content()); turns++) {
      await input.wheel({ x: 0, y }, 200, (t) => t);
      if (!(await look())) continue;
      // It has only just come into view, or is drawn a little before it does.
      await input.wheel({ x: 0, y: y / 2 }, 300, (t) => t * (2 - t));
      if (await look()) return true;
    }
  }
  return false;
}

async function scrollToRow(context: StepContext, to: StepTarget): Promise<void> {
  const { capture, finder, timeoutMs } = context;
  context.begin();
  context.hit();
  await finder.finishGlide(true);
  // Rows of uneven height are measured as they are drawn, so the first scroll may stop a little off.
  const row = await finder.find(to, { intent: 'look', timeoutMs });
  if (!(await finder.aim(row, undefined, true)) && (await finder.jumpTo(row))) await finder.finishGlide(true);
  if (capture.log?.step) capture.log.step.box = (await finder.aim(row, undefined, false))?.box;
}

export async function scroll(context: StepContext, to: StepTarget | number): Promise<void> {
  const { capture, finder, timeoutMs } = context;
  if (typeof to === 'number') return scrollBy(context, to);
  const looker = finder.looker(to, 'look');
  const look: Look = async () => (await looker())?.locator.first();
  const appears = (ms: number): Promise<boolean> => finder.awaitAdded(to, async () => (await look()) !== undefined, ms);

  if (!(await appears(Math.min(APPEAR_MS, timeoutMs)))) {
    capture.log?.close();
    if (await searchLists(context, look)) return scrollToRow(context, to);
    if (!(await appears(Math.max(1, timeoutMs - APPEAR_MS)))) {
      if ((await wheelIsHeard(context)) && (await searchByWheel(context, look))) return;
      throw await finder.missing(to, timeoutMs);
    }
  }
  const locator = await finder.find(to, { intent: 'look', timeoutMs });
  await finder.jumpTo(locator);
  context.begin();
  return finder.glide(locator);
}
