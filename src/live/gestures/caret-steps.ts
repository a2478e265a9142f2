import type { ElementHandle } from '@playwright/test';
import type { FlowStep } from '../../import/flow.js';
import { readCaret, type Caret } from '../../scenes/browser/in-page/caret.js';
import { findWords, type Words } from '../../scenes/browser/in-page/words.js';
import { asLiteral } from '../../util/secrets.js';
import { oneLine } from '../../util/text.js';
import type { LiveApp } from '../live-app.js';
import { describeSpot, positionIn, type Spot } from '../spots.js';
import { findMatch, nameSpot, type Named } from '../targets.js';

/** A text area that holds more than this is written in, and not filled in again. */
export const LONG_TEXT = 120;

export const findCaret = ({ frame }: Spot): Promise<Caret | undefined> =>
  frame.evaluate(readCaret).catch(() => undefined);

async function countWords(app: LiveApp, scope: ElementHandle<Element>, words: string): Promise<number> {
  if (app.context.capture.privacy.scrub(words) !== words) return 0;
  const found = await scope.evaluateHandle(findWords, words);
  return (await found.evaluate((each: Words | undefined) => each?.count)) ?? 0;
}

const findRoot = ({ frame }: Spot): Promise<ElementHandle<Element>> =>
  frame.evaluateHandle(() => document.documentElement);

/** The step that selects what is selected now, if words alone can say which those are. */
export async function selectionStep(app: LiveApp, spot: Spot): Promise<FlowStep | undefined> {
  const caret = await findCaret(spot);
  const words = oneLine(caret?.selected || (await spot.frame.evaluate(() => String(getSelection()))));
  if (!words) return undefined;
  const step: FlowStep = { verb: 'selectText', subject: asLiteral(words) };
  const count = await countWords(app, await findRoot(spot), words);
  if (count <= 1) return count === 1 ? step : undefined;
  // `within` takes the first, so it has to be something in which they come only once.
  const line = await spot.frame.evaluateHandle((point) => {
    const hit = demoflyLive.hitAt(point);
    return hit.closest('.view-line, .cm-line, p, li, td, h1, h2, h3, [role=gridcell]') ?? hit;
  }, spot.point!);
  const scope = (await countWords(app, line, words)) === 1 && (await describeSpot(spot.frame, line, 'look'));
  if (!scope) return undefined;
  const text = oneLine(await line.evaluate((each) => each.textContent));
  const byText = text.length < 80 && (await findMatch(app, { text }, 'look'))?.count === 1;
  return { ...step, within: byText ? [{ text }] : (await nameSpot(app, scope)).target };
}

/** How a click on a line's words leaves the caret. Undefined if the line wraps, so that End would stop short. */
function measureLine(line: Element): 'at the end' | 'inside' | undefined {
  const range = new Range();
  range.selectNodeContents(line);
  const rects = [...range.getClientRects()];
  if (rects.some(({ top }) => top >= rects[0]!.bottom - 2)) return undefined;
  const point = demoflyInPage.aim(line, undefined, false)?.point;
  return point && rects.every(({ right }) => right < point.x) ? 'at the end' : 'inside';
}

/** The steps that put the caret where a click in an editor has just put it, by the words around it. */
export async function caretSteps(app: LiveApp, spot: Spot, { target, name }: Named, caret: Caret): Promise<FlowStep[]> {
  const click: FlowStep = { verb: 'click', target, name, phrase: '' };
  const press = (subject: string): FlowStep => ({ verb: 'press', subject });
  const [before, after] = [caret.before.split('\n').at(-1)!, caret.after.split('\n')[0]!];
  const isWhole = caret.kind !== 'code';
  if (isWhole && (caret.before + caret.after).trim() === '') return [click];

  const text = oneLine(before);
  if (text && after.trim() === '' && app.context.capture.privacy.scrub(text) === text) {
    const match = await findMatch(app, { text }, 'point');
    const lands = match?.count === 1 ? await match.locator.evaluate(measureLine) : undefined;
    if (lands)
      return [{ ...click, target: [{ text }], name: undefined }, ...(lands === 'inside' ? [press('End')] : [])];
  }
  if (isWhole && caret.after.trim() === '' && !caret.after.includes('\n')) return [click, press('ControlOrMeta+End')];

  const root = await findRoot(spot);
  for (const count of [2, 4, 8]) {
    const sides = [
      { words: new RegExp(`(\\S+ ){0,${count - 1}}\\S+$`).exec(before)?.[0], key: 'ArrowRight' },
      { words: new RegExp(`^\\S+( \\S+){0,${count - 1}}`).exec(after)?.[0], key: 'ArrowLeft' },
    ];
    for (const { words, key } of sides)
      if (words && (await countWords(app, root, words)) === 1)
        return [{ verb: 'selectText', subject: asLiteral(words), phrase: '' }, press(key)];
  }
  // An empty line has no words to go by.
  return [{ ...click, position: positionIn(spot, spot.point!) }];
}
