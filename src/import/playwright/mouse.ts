import { LONG_PRESS_MS, MODIFIER_KEY, NoEquivalent, WHOLE_PAGE, type FlowStep } from '../flow.js';
import type { Point } from '../../util/geometry.js';
import type { Place } from './locators.js';
import { Measure, toMeasure } from './operators.js';
import type { Browsing, Spot, Tab } from './session.js';
import { asData, type Data } from './values.js';

const PAGE = { target: WHOLE_PAGE, key: 'page' };
const NOWHERE = 'It is not known where the mouse is.';

const tidy = (pixels: number): number => Math.round(pixels * 10) / 10 + 0;
const minus = (a: Point, b: Point): Point => ({ x: tidy(a.x - b.x), y: tidy(a.y - b.y) });

export function readPoint(value: unknown): Point | undefined {
  const { x, y } = asData(value);
  if (typeof x === 'number' && typeof y === 'number') return { x: tidy(x), y: tidy(y) };
  if (value === undefined) return undefined;
  throw new NoEquivalent('Its position is worked out when the test runs.');
}

export const spotOn = (place: Place, position?: Point): Spot => ({ ...place.toStep(), key: place.key, position });

/** What `boundingBox` gives: numbers that stand for the element's place and size. */
export function boundingBox(element: Place): Data {
  const sides = ['x', 'y', 'width', 'height'].map((name) => [name, new Measure(0, new Map([[{ element, name }, 1]]))]);
  return Object.fromEntries(sides) as Data;
}

/** Page coordinates, or ones counted from the corner or the centre of a `boundingBox`. */
function spotAt({ note }: Browsing, tab: Tab, first: unknown, second: unknown): Spot {
  const [x, y] = [toMeasure(first), toMeasure(second)];
  const point = { x: tidy(x.pixels), y: tidy(y.pixels) };
  const terms = [...x.terms, ...y.terms];
  if (terms.length === 0) {
    if (tab.hasScrolled) note('Its position now counts from the top of the page, so add how far that has scrolled.');
    return { ...PAGE, position: point };
  }
  const places = terms.map(([{ element }]) => element as Place);
  const form = [x, y]
    .map((axis) =>
      [...axis.terms]
        .map(([{ name }, count]) => `${count}${name}`)
        .sort()
        .join('+'),
    )
    .join();
  if (places.every(({ key }) => key === places[0]!.key)) {
    if (form === '1x,1y') return spotOn(places[0]!, point);
    if (form === '0.5width+1x,0.5height+1y') return { ...spotOn(places[0]!), offset: point };
  }
  throw new NoEquivalent("A position is in pixels from an element's corner or centre, not a share of its size.");
}

function pointing({ target, name, position, offset }: Spot): Pick<FlowStep, 'target' | 'name' | 'position'> {
  if (offset?.x || offset?.y)
    throw new NoEquivalent("A position counts from an element's corner, not from its centre.");
  return { target, name, position };
}

/** The modifiers that are down, or that the call names. */
export function useModifiers({ note }: Browsing, tab: Tab, named?: unknown): string[] | undefined {
  const keys = Array.isArray(named) ? named.map(String) : [...tab.held];
  const other = keys.find((key) => !MODIFIER_KEY.test(key));
  if (other) note(`It is done without ${other} held down.`);
  const modifiers = keys.flatMap((key) => MODIFIER_KEY.exec(key)?.[1] ?? []);
  for (const key of keys) tab.session.unfinished.delete(key);
  return modifiers.length > 0 ? modifiers : undefined;
}

export function click(browsing: Browsing, tab: Tab, spot: Spot, options: Data, twice = false): void {
  const { button = 'left', clickCount = twice ? 2 : 1, delay, timeout } = options;
  if (button === 'middle' || Number(clickCount) > (button === 'left' ? 2 : 1))
    throw new NoEquivalent('A click takes the left button once or twice, or the right one once.');
  const verb = button === 'right' ? 'rightclick' : clickCount === 2 ? 'dblclick' : 'click';
  const step: FlowStep = { verb, ...pointing(spot), modifiers: useModifiers(browsing, tab, options.modifiers) };
  const isLong = Number(delay) >= LONG_PRESS_MS;
  const canHold = tab.session.touch && verb === 'click' && !step.modifiers;
  if (isLong && !canHold) browsing.note('It became a short click, as `longpress` is for touch devices.');
  const held = isLong && canHold && ({ verb: 'longpress', duration: `${Number(delay)}ms` } as const);
  browsing.add(tab, { ...step, ...held, timeout: timeout as string | undefined });
  tab.focus = tab.pointer = spot;
}

export function move(browsing: Browsing, tab: Tab, spot: Spot, { modifiers, timeout }: Data = {}): void {
  if (tab.stroke && !tab.stroke.from) throw new NoEquivalent(NOWHERE);
  if (tab.stroke) tab.stroke.path.push(spot);
  else {
    const step = { ...pointing(spot), modifiers: useModifiers(browsing, tab, modifiers) };
    browsing.add(tab, { verb: 'hover', ...step, timeout: timeout as string | undefined });
  }
  tab.pointer = spot;
}

/** A drag or the wheel goes to its place by itself. */
function absorbHover({ flow }: Browsing, { target, position }: Spot): void {
  if (flow.previous?.verb === 'hover' && flow.previous.target === target && flow.previous.position === position)
    flow.entries.pop();
}

/** From one spot to another on the same element, if both count from the same point of it. */
function offsetBetween(from: Spot, to: Spot): Point | undefined {
  if (from.key !== to.key || !from.position !== !to.position) return undefined;
  const [start, end] = [from, to].map(({ position, offset }) => position ?? offset ?? { x: 0, y: 0 });
  return minus(end!, start!);
}

export function drag(browsing: Browsing, tab: Tab, from: Spot, path: Spot[]): void {
  const end = path.at(-1)!;
  const by = offsetBetween(from, end);
  const isOnTheWay = (spot: Spot): boolean => {
    const [part, left] = [offsetBetween(from, spot), offsetBetween(spot, end)];
    if (left?.x === 0 && left.y === 0) return true;
    return !!part && !!left && part.x * left.y === part.y * left.x && part.x * left.x + part.y * left.y >= 0;
  };
  const between = path.slice(0, -1).every(isOnTheWay) ? [] : path.slice(0, -1);
  const via = between.flatMap(({ key, position }) => (key === from.key && position ? [position] : []));
  if (via.length < between.length)
    browsing.note("The drag passes only the points that count from its target's corner.");
  const ending = by ? { by } : { to: end.target, toPosition: pointing(end).position };
  const step = {
    ...pointing(from),
    via: via.length > 0 ? via : undefined,
    ...ending,
    modifiers: useModifiers(browsing, tab),
  };
  const isSwipe = tab.session.touch && by && !step.via && !step.modifiers;
  browsing.add(tab, { verb: isSwipe ? 'swipe' : 'drag', ...step });
  tab.pointer = end;
  tab.focus = undefined;
}

function press(browsing: Browsing, tab: Tab, { button = 'left' }: Data): void {
  const { note } = browsing;
  const from = button === 'left' ? tab.pointer : undefined;
  tab.stroke = { from, path: [], heldMs: 0 };
  if (!from) throw new NoEquivalent(button === 'left' ? NOWHERE : 'A drag takes the left button.');
  absorbHover(browsing, from);
  tab.session.unfinished.set('mouse', () => note('The button is never let go, so this and its moves are left out.'));
}

function release(browsing: Browsing, tab: Tab): void {
  const { from, path = [], heldMs } = tab.stroke ?? {};
  tab.stroke = undefined;
  tab.session.unfinished.delete('mouse');
  if (!from) throw new NoEquivalent(NOWHERE);
  if (path.length === 0) return click(browsing, tab, from, { delay: heldMs });
  if (heldMs) browsing.note('The drag makes no pause on its way.');
  drag(browsing, tab, from, path);
}

function wheel(browsing: Browsing, tab: Tab, by: Point): void {
  if (by.x === 0 && by.y === 0) throw new NoEquivalent('It scrolls by nothing.');
  const modifiers = useModifiers(browsing, tab);
  if (!tab.pointer && by.x === 0 && !modifiers) return browsing.add(tab, { verb: 'scroll', subject: by.y });
  const spot = tab.pointer ?? PAGE;
  // What was clicked may be gone by now, while `scroll` turns the wheel wherever the mouse is.
  if (spot === tab.focus && by.x === 0 && !modifiers) return browsing.add(tab, { verb: 'scroll', subject: by.y });
  absorbHover(browsing, spot);
  browsing.add(tab, { verb: 'wheel', ...pointing(spot), by: by.x === 0 ? by.y : by, modifiers });
}

/** A call on `page.mouse` or `page.touchscreen`. */
export function useMouse(browsing: Browsing, tab: Tab, method: string, [first, second, options]: unknown[]): void {
  if (method === 'down') return press(browsing, tab, asData(first));
  if (method === 'up') return release(browsing, tab);
  if (method === 'wheel') return wheel(browsing, tab, readPoint({ x: first, y: second })!);
  if (!/^(move|click|dblclick|tap)$/.test(method)) throw new NoEquivalent(`There is no step for \`${method}\`.`);
  const spot = spotAt(browsing, tab, first, second);
  if (method === 'move') move(browsing, tab, spot);
  else click(browsing, tab, spot, asData(options), method === 'dblclick');
}

/** After a move that was left out, the mouse is not where the last step left it. */
export function losePointer(tab: Tab): void {
  tab.pointer = undefined;
  if (tab.stroke) tab.stroke.from = undefined;
}
