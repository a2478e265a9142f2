import type { ElementHandle } from '@playwright/test';
import { DemoflyError } from '../../../util/errors.js';
import type { Point } from '../../../util/geometry.js';
import type { StepTarget } from '../fixture.js';
import type { StepContext } from './context.js';
import { wordsFor } from './locate.js';

const MOST_CORRECTIONS = 14;
const MOST_KEYS = 300;

interface Slider {
  min: number;
  max: number;
  thumb: Point;
  /** Where the thumb would be at `min` and at `max`, if the scale is even. */
  low: Point;
  high: Point;
}

/** Runs in the page. */
function measureSlider(slider: Element): Slider {
  const NATIVE_THUMB_PX = 16;
  const number = (name: string, aria: string, otherwise: number): number =>
    Number(slider.getAttribute(name) || (slider.getAttribute(aria) ?? otherwise));
  const [min, max] = [number('min', 'aria-valuemin', 0), number('max', 'aria-valuemax', 100)];
  const now = slider instanceof HTMLInputElement ? slider.valueAsNumber : Number(slider.ariaValueNow);
  const boxes: DOMRect[] = [];
  for (let each: Element | null = slider; each; each = each.parentElement) boxes.push(each.getBoundingClientRect());
  // The slider is the whole track, or only its thumb, or an input hidden in the thumb.
  const own = boxes.find(({ width, height }) => Math.max(width, height) > 4) ?? boxes[0]!;
  const longest = ({ width, height }: DOMRect): number => Math.max(width, height);
  const isTrack = longest(own) > 60 && longest(own) > 2.5 * Math.min(own.width, own.height);
  const track = isTrack ? own : (boxes.find((box) => longest(box) > 2.5 * longest(own)) ?? own);
  const upright = slider.ariaOrientation ? slider.ariaOrientation === 'vertical' : track.height > track.width;
  const { direction, writingMode } = getComputedStyle(slider);
  const native = isTrack && slider instanceof HTMLInputElement;
  const downwards = native && writingMode.startsWith('vertical') && direction === 'ltr';
  const sign = (upright ? downwards : direction === 'ltr') ? 1 : -1;
  const length = sign * ((upright ? track.height : track.width) - (native ? NATIVE_THUMB_PX : 0));
  const share = (now - min) / (max - min || 1);
  const along = (offset: number): Point => {
    const moved = (offset + (isTrack ? share - 0.5 : 0)) * length;
    return { x: own.x + own.width / 2 + (upright ? 0 : moved), y: own.y + own.height / 2 + (upright ? moved : 0) };
  };
  return { min, max, thumb: along(0), low: along(-share), high: along(1 - share) };
}

function readValue(slider: ElementHandle<Element>): Promise<number> {
  return slider.evaluate((each) =>
    each instanceof HTMLInputElement ? each.valueAsNumber : Number(each.ariaValueNow ?? NaN),
  );
}

export async function slide(context: StepContext, target: StepTarget, value: number): Promise<void> {
  const { capture, finder, input, timeoutMs } = context;
  const where = wordsFor(target).phrase;
  const { locator } = await finder.reach(target, { intent: 'slide', timeoutMs });
  const handle = await locator.evaluateHandle((each) => {
    const sliders = 'input[type=range], [role=slider]';
    const control = each instanceof HTMLLabelElement ? (each.control ?? each) : each;
    const inside = control.querySelectorAll(sliders);
    return control.matches(sliders) ? control : inside.length === 1 ? inside[0] : undefined;
  });
  const slider = handle.asElement() as ElementHandle<Element> | null;
  if (!slider || Number.isNaN(await readValue(slider))) {
    throw new DemoflyError(`${where} is not one slider that tells its value.`, {
      fix: 'Name an `<input type=range>` or a `role=slider`, with `nth` for one of two thumbs. Otherwise use `drag` with `by`.',
    });
  }
  const { min, max, ...local } = await slider.evaluate(measureSlider);
  if (!(value >= min && value <= max))
    throw new DemoflyError(`${where} goes from ${min} to ${max}.`, {
      fix: `Give a value in that range, not ${value}.`,
    });
  const [thumb, low, high] = (await finder.toWindow(slider, [local.thumb, local.low, local.high], false)) as [
    Point,
    Point,
    Point,
  ];
  const pointAt = (share: number): Point => ({
    x: low.x + (high.x - low.x) * share,
    y: low.y + (high.y - low.y) * share,
  });
  const toShare = (each: number): number => (each - min) / (max - min || 1);
  const reached = (now: number): boolean => Math.abs(now - value) <= (max - min) * 1e-9;

  const first = await readValue(slider);
  context.begin({ x: thumb.x - 20, y: thumb.y - 20, width: 40, height: 40 });
  if (capture.log?.step) capture.log.step.detail = String(value);
  await input.approach({ point: thumb, shape: 'hand' });
  context.hit();
  if (reached(first)) {
    await capture.tick();
    return;
  }
  await input.down({ carry: true });
  // The scale may not be even, so each try narrows down where the value is.
  let [share, least, most] = [toShare(value), -0.1, 1.1];
  for (let tries = 0; tries < MOST_CORRECTIONS; tries++) {
    await input.moveTo(pointAt(share), { correcting: tries > 0 });
    const now = await readValue(slider);
    if (reached(now)) break;
    [least, most] = now < value ? [share, most] : [least, share];
    const next = share + toShare(value) - toShare(now);
    share = next > least && next < most ? next : (least + most) / 2;
    if ((most - least) * Math.hypot(high.x - low.x, high.y - low.y) < 0.5 || (now === first && tries > 1)) break;
  }
  await input.up();

  // A slider may have more values than pixels, and the arrow keys reach those between.
  let now = await readValue(slider);
  const rising = now < value;
  for (let keys = 0; !reached(now) && now < value === rising && keys < MOST_KEYS; keys++) {
    const was = now;
    await slider.press(rising ? 'ArrowUp' : 'ArrowDown');
    if ((now = await readValue(slider)) === was) await capture.tick({ force: true });
    if ((now = await readValue(slider)) === was) break;
  }
  if (!reached(now))
    throw new DemoflyError(`${where} does not stop at ${value}.`, {
      fix: `It came to ${now}. Give a value that it can take.`,
    });
}
