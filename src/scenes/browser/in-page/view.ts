import type { Box } from '../../../util/geometry.js';
import type { InPage } from './types.js';

/** How an element is drawn, given all that is around it. */
export interface Placement {
  style: CSSStyleDeclaration;
  /** The part of the window in which its own box can show, and in which its content can. Undefined for none. */
  clip?: Box;
  inner?: Box;
  transparent: boolean;
  /** Under a mask, or made unreadable by the app. */
  masked: boolean;
  /** The nearest element, itself included, that is positioned over others. */
  layer?: Element;
}

/** What can be seen of one document at one moment. */
export interface PageView {
  place(element: Element): Placement;
  /** The part of a box that is inside `clip`, if that is more than a sliver. */
  cut(box: Box, clip: Box | undefined): Box | undefined;
  /** Whether something else is drawn over the middle of this box of the element. */
  isCovered(element: Element, box: Box): boolean;
}

export function installView(inPage: InPage): void {
  const drawnParent = (element: Element): Element | undefined =>
    element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;

  function cut(box: Box, clip: Box | undefined): Box | undefined {
    if (!clip) return undefined;
    const [x, y] = [Math.max(box.x, clip.x), Math.max(box.y, clip.y)];
    const width = Math.min(box.x + box.width, clip.x + clip.width) - x;
    const height = Math.min(box.y + box.height, clip.y + clip.height) - y;
    const enough = (seen: number, whole: number): boolean => seen > 0 && seen >= Math.min(whole - 0.01, 2);
    return enough(width, box.width) && enough(height, box.height) ? { x, y, width, height } : undefined;
  }

  function holds(outer: Element, inner: Element | undefined): boolean {
    while (inner && inner !== outer) inner = drawnParent(inner);
    return inner !== undefined;
  }

  function contentClip(element: Element, style: CSSStyleDeclaration, clip: Box | undefined): Box | undefined {
    const { overflowX, overflowY, display } = style;
    // The root's overflow is the window's, and so is the body's unless the root has its own.
    const isWindow =
      element === document.documentElement ||
      (element === document.body && getComputedStyle(document.documentElement).overflow === 'visible');
    if (!clip || isWindow || (overflowX === 'visible' && overflowY === 'visible')) return clip;
    if (display === 'contents' || (display === 'inline' && element instanceof HTMLElement)) return clip;
    const own = element.getBoundingClientRect();
    const [across, down] = [overflowX === 'visible' ? clip : own, overflowY === 'visible' ? clip : own];
    return cut({ x: across.x, width: across.width, y: down.y, height: down.height }, clip);
  }

  inPage.view = ({ clip: window, whole }, candidates) => {
    const placed = new Map<Element, Placement>();
    const answers = new Map<Element | undefined, Map<string, boolean>>();
    let covers: { element: Element; box: DOMRect }[] | undefined;
    const modal = inPage.roots().flatMap((root) => [...root.querySelectorAll(':modal')]);

    /** A positioned element escapes the scrollers between it and what it is placed in. */
    function clipAround(element: Element, { position }: CSSStyleDeclaration): Box | undefined {
      if (element.matches(':modal, :popover-open')) return window;
      let parent = drawnParent(element);
      const contains = ({ style }: Placement): boolean =>
        style.transform !== 'none' ||
        /paint|strict|content|layout/.test(style.contain) ||
        (position === 'absolute' && style.position !== 'static');
      if (position === 'fixed' || position === 'absolute')
        while (parent && !contains(place(parent))) parent = drawnParent(parent);
      return parent ? place(parent).inner : window;
    }

    function place(element: Element): Placement {
      if (placed.has(element)) return placed.get(element)!;
      const [parent, style] = [drawnParent(element), getComputedStyle(element)];
      const outer = parent && place(parent);
      const positioned = /fixed|absolute|sticky/.test(style.position);
      const clippedAway = (positioned && /^rect\((\dpx,? ?){4}\)$/.test(style.clip)) || style.clipPath === 'inset(50%)';
      const clip = clippedAway ? undefined : positioned ? clipAround(element, style) : outer ? outer.inner : window;
      const unreadable =
        /blur\((?!0)/.test(style.filter) || !/^(none)?$/.test(style.getPropertyValue('-webkit-text-security'));
      placed.set(element, {
        style,
        clip,
        inner: whole && /auto|scroll/.test(style.overflow) ? clip : contentClip(element, style, clip),
        transparent: outer?.transparent === true || Number(style.opacity) < 0.05,
        masked: outer?.masked === true || unreadable || inPage.isMasked(element),
        layer: positioned ? element : outer?.layer,
      });
      return placed.get(element)!;
    }

    const hides = (element: Element): boolean => {
      const { style, transparent } = place(element);
      return !transparent && (!/^rgba\(.*, 0\)$/.test(style.backgroundColor) || style.backdropFilter !== 'none');
    };

    function isCovered(element: Element, box: Box): boolean {
      if (modal.length > 0 && !modal.some((dialog) => holds(dialog, element))) return true;
      covers ??= candidates()
        .filter((each) => place(each).layer && hides(each))
        .map((each) => ({ element: each, box: each.getBoundingClientRect() }))
        .filter(({ box: { width, height } }) => width > 24 && height > 16);
      const [x, y, { layer }] = [box.x + box.width / 2, box.y + box.height / 2, place(element)];
      const over = covers.filter(
        (cover) =>
          x > cover.box.left &&
          x < cover.box.right &&
          y > cover.box.top &&
          y < cover.box.bottom &&
          place(cover.element).layer !== layer &&
          !holds(cover.element, element) &&
          !holds(element, cover.element),
      );
      if (over.length === 0) return false;
      // Asking the browser is slow, and its answer is the same for all of one layer under the same covers.
      const known = answers.get(layer) ?? answers.set(layer, new Map()).get(layer)!;
      const key = over.map((cover) => inPage.elementKey(cover.element)).join();
      if (!known.has(key)) {
        const stack = (element.getRootNode() as Document).elementsFromPoint(x, y);
        const depth = (wanted: (hit: Element) => boolean): number => (stack.findIndex(wanted) + 1 || Infinity) - 1;
        const coverDepth = depth((hit) =>
          over.some((cover) => cover.element === hit || hit.shadowRoot?.contains(cover.element)),
        );
        known.set(key, coverDepth < depth((hit) => holds(element, hit)));
      }
      return known.get(key)!;
    }

    return { place, cut, isCovered };
  };
}
