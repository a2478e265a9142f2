import type { ElementHandle, JSHandle } from '@playwright/test';
import { DemoflyError } from '../../../util/errors.js';
import { grow, union, type Point } from '../../../util/geometry.js';
import { seconds } from '../../../util/units.js';
import type { StepTarget } from '../fixture.js';
import { findWords, type Words } from '../in-page/words.js';
import type { StepContext } from './context.js';
import { findCaret } from './typist.js';

const squeeze = (text: string): string => text.replace(/[\s'‘’"“”]/g, '').toLowerCase();

async function lookFor(context: StepContext, words: string, within?: StepTarget): Promise<JSHandle<Words>> {
  const { capture, finder, timeoutMs } = context;
  const scope = within === undefined ? undefined : await finder.find(within, { intent: 'look', timeoutMs });
  let found: JSHandle<Words> | undefined;
  let count = 0;
  const look = async (): Promise<boolean> => {
    const frames = capture.tabs.active.page.frames().filter((frame) => frame.url() !== '');
    for (const root of scope ? [scope] : frames.map((frame) => frame.locator(':root'))) {
      found = (await root.evaluateHandle(findWords, words, { timeout: 2000 }).catch(() => undefined)) as typeof found;
      count = (await found?.evaluate((each: Words | undefined) => each?.count)) ?? 0;
      if (count > 0) return true;
    }
    return false;
  };
  if (!(await finder.awaitAdded(words, look, timeoutMs))) {
    throw new DemoflyError(`The words "${words}" were not there within ${seconds(timeoutMs)}.`, {
      fix: 'Copy them from the page. In a long list or file, `scroll` to them first.',
    });
  }
  if (count > 1 && !scope) {
    throw new DemoflyError(`The words "${words}" are on the page ${count} times.`, {
      fix: 'Add `within`, which takes the first inside that target, or give more of the words.',
    });
  }
  return found!;
}

export async function selectText(context: StepContext, words: string, within?: StepTarget): Promise<void> {
  const { capture, finder, input, settling } = context;
  const find = async (): Promise<{ found: JSHandle<Words>; element: ElementHandle<Element>; ends?: Point[] }> => {
    const found = await lookFor(context, words, within);
    const element = await found.evaluateHandle((each) => each.element);
    const local = await found.evaluate((each) => each.ends());
    return { found, element, ends: local && (await finder.toWindow(element, local)) };
  };
  let { found, element, ends } = await find();
  if (!ends && (await finder.jumpTo(element, () => found.evaluate((each) => each.centre())))) {
    capture.log?.begin({ action: 'scroll', target: words, added: true });
    await finder.glide();
    await settling.settle();
    await settling.rest();
    ({ found, element, ends } = await find());
  }
  const [from, to] = ends ?? [];
  if (!from || !to) {
    throw new DemoflyError(`The words "${words}" are covered, or do not fit in the window.`, {
      fix: 'Close what covers them, or select fewer.',
    });
  }
  const selected = async (): Promise<string> =>
    (await findCaret(context))?.selected || (await found.evaluate((each) => each.selectedText()));
  const isSelected = async (): Promise<boolean> => squeeze(await selected()) === squeeze(words);

  context.begin(grow(union({ ...from, width: 0, height: 0 }, { ...to, width: 0, height: 0 }), 14));
  // Pressing on a selection would drag it away.
  if ((await findCaret(context))?.selected) await capture.tabs.active.page.keyboard.press('ArrowRight');
  await element.evaluate((each) => each.closest(':read-write') ?? getSelection()?.removeAllRanges());
  await input.approach({ point: from, shape: 'text' });
  context.hit();
  await input.down({ mouse: true });
  await input.moveTo(to);
  // A link is dragged and not selected, and an end can fall on the wrong side of a narrow letter.
  if (!(await isSelected())) await found.evaluate((each) => each.select());
  await input.up();
  if (!(await isSelected())) {
    throw new DemoflyError(`Dragging over "${words}" did not select it.`, {
      fix: 'The page may not let this text be selected. Use `highlight` to point it out.',
    });
  }
}
