import type { ElementHandle, Frame, JSHandle } from '@playwright/test';
import type { Point } from '../util/geometry.js';
import type { Facts, Purpose } from './in-page/types.js';
import type { LiveApp } from './live-app.js';

/** An element that someone pointed at or typed into. */
export interface Spot {
  frame: Frame;
  element: ElementHandle<Element>;
  facts: Facts;
  /** Where the pointer was, in the element's frame. */
  point?: Point;
}

export async function describeSpot(
  frame: Frame,
  handle: JSHandle<Element | undefined>,
  purpose: Purpose,
  point?: Point,
): Promise<Spot | undefined> {
  const element = handle.asElement() as ElementHandle<Element> | null;
  if (!element) return undefined;
  return { frame, element, point, facts: await element.evaluate((each, why) => demoflyLive.facts(each, why), purpose) };
}

/** The innermost frame under a point of the page, and that point in it. */
export async function findFrameAt(frame: Frame, point: Point): Promise<{ frame: Frame; point: Point }> {
  if (frame.childFrames().length === 0) return { frame, point };
  const hit = await frame.evaluateHandle((at) => demoflyLive.hitAt(at), point);
  const inner = await hit.contentFrame();
  if (!inner) return { frame, point };
  const inside = await hit.evaluate((each, { x, y }) => {
    const { left, top, width } = each.getBoundingClientRect();
    const scale = width / (each as HTMLElement).offsetWidth;
    return { x: (x - left) / scale - each.clientLeft, y: (y - top) / scale - each.clientTop };
  }, point);
  return findFrameAt(inner, inside);
}

export async function findSpotAt(app: LiveApp, onPage: Point, purpose: Purpose): Promise<Spot> {
  const { frame, point } = await findFrameAt(app.page.mainFrame(), onPage);
  const handle = await frame.evaluateHandle(([at, why]) => demoflyLive.resolve(demoflyLive.hitAt(at), why), [
    point,
    purpose,
  ] as const);
  return (await describeSpot(frame, handle, purpose, point))!;
}

/** What has the focus. `known` is given back if it still does, which spares describing it again for every key. */
export async function findFocusedSpot(frame: Frame, known?: Spot): Promise<Spot> {
  const stays = (each: Element): boolean => each.ownerDocument.hasFocus() && demoflyLive.focused() === each;
  if (known?.frame.page() === frame.page() && (await known.element.evaluate(stays).catch(() => false))) return known;
  const handle = await frame.evaluateHandle(() => demoflyLive.focused());
  const inner = frame.childFrames().length > 0 ? await handle.contentFrame() : undefined;
  return inner ? findFocusedSpot(inner) : (await describeSpot(frame, handle, 'press'))!;
}

export async function isSameSpot(a: Spot | undefined, b: Spot | undefined): Promise<boolean> {
  if (!a || a.frame !== b?.frame) return false;
  return a === b || a.element.evaluate((each, other) => each === other, b.element).catch(() => false);
}

/** Undefined once the element's page has gone. */
export function readValue({ element }: Spot): Promise<string | undefined> {
  return element.evaluate((each) => demoflyLive.readValue(each)).catch(() => undefined);
}

/** A point of the spot's frame, from its element's top left corner. */
export function positionIn({ facts: { box } }: Spot, { x, y }: Point): Point {
  return { x: Math.round(x - box.x), y: Math.round(y - box.y) };
}
