import { clamp, type Box } from '../../util/geometry.js';
import { baseUnit, outerBox } from '../layout.js';
import { quantise } from '../maths.js';
import type { Aside, PagePicture, Style, TimelineScene } from '../types.js';

const TITLE_FADE_MS = 250;

/** The title or the newest callout, for a layout with room beside its phone. The marks are those of the picture. */
export function asideAt(
  style: Style,
  plan: TimelineScene,
  { marks, page }: PagePicture,
  ms: number,
): Aside | undefined {
  const { aside: box, frame, viewport } = plan.layout;
  if (!box) return undefined;
  // A strong zoom takes the room for itself.
  const phone = outerBox(frame, viewport, page);
  const gap = phone.x - box.x - box.width;
  const clear = clamp(1 + gap / (40 * baseUnit(style.size)), 0, 1);
  const shown = (text: string, amount: number, target?: Box): Aside | undefined => {
    const opacity = quantise(Math.min(amount, clear));
    const pointsAt = target && { x: quantise(phone.x), y: quantise(target.y + target.height / 2) };
    return text && opacity > 0 ? { text, box, opacity, ...(pointsAt && { pointsAt }) } : undefined;
  };
  // One text leaves before the other comes, as they share a place.
  const callout = marks.findLast(({ label }) => label);
  const turn = 2 * (callout?.amount ?? 0) - 1;
  if (callout && turn > 0) return shown(callout.label!, turn, callout.box);
  const { titleBefore = plan.title } = plan;
  const arrived = titleBefore === plan.title ? 1 : Math.min(1, ms / TITLE_FADE_MS - 1);
  return shown(arrived < 0 ? titleBefore : plan.title, Math.min(-turn, Math.abs(arrived)));
}
