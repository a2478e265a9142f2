import type { InPage } from './types.js';

/** Smooth scrolling on the stepped clock, for demofly's steps and for the page's own. */
export function installScroll(inPage: InPage): void {
  interface Offset {
    left: number;
    top: number;
  }
  type Scroll = (this: Element | Window | undefined, ...args: unknown[]) => unknown;
  const native = (owner: object, name: string): Scroll => Reflect.get(owner, name) as Scroll;
  const scrollTo = native(Element.prototype, 'scrollTo');
  const scrollIntoView = native(Element.prototype, 'scrollIntoView');
  const glides = new Map<Element, { from: Offset; to: Offset; elapsed: number; durationMs: number }>();
  let marks = new Map<Element, Offset>();

  const root = (): Element => document.scrollingElement ?? document.documentElement;
  const scrollOffset = (element: Element): Offset => ({ left: element.scrollLeft, top: element.scrollTop });
  const place = (element: Element, offset: Offset): unknown =>
    scrollTo.call(element, { ...offset, behavior: 'instant' });
  const apart = (a: Offset, b: Offset): number => Math.hypot(a.left - b.left, a.top - b.top);

  function lineage(element: Element | null | undefined): Element[] {
    if (!element) return [root()];
    return [
      element,
      ...lineage(element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host),
    ];
  }

  inPage.isGliding = () => glides.size > 0;
  inPage.markScroll = (element) => {
    marks = new Map(lineage(element).map((each) => [each, scrollOffset(each)]));
  };
  inPage.scrolledPx = () => Math.max(0, ...[...marks].map(([element, from]) => apart(from, scrollOffset(element))));
  inPage.glide = (durationMs) => {
    for (const [element, from] of marks) {
      const to = scrollOffset(element);
      if (apart(from, to) < 1) continue;
      place(element, from);
      glides.set(element, { from, to, elapsed: 0, durationMs });
    }
    marks = new Map();
  };

  inPage.frameListeners.push((ms) => {
    for (const [element, glide] of glides) {
      const { from, to, durationMs } = glide;
      const t = Math.min(1, (glide.elapsed += ms) / durationMs);
      // A little even motion keeps the first and last frames from repeating.
      const eased = 0.12 * t + 0.44 * (1 - Math.cos(Math.PI * t));
      place(element, { left: from.left + (to.left - from.left) * eased, top: from.top + (to.top - from.top) * eased });
      if (t === 1) glides.delete(element);
    }
  });

  inPage.jumpTo = (element) => {
    const tall = element.getBoundingClientRect().height > innerHeight;
    scrollIntoView.call(element, { block: tall ? 'start' : 'center', inline: 'nearest', behavior: 'instant' });
  };

  const scrollsDown = (element: Element): boolean =>
    element.scrollHeight - element.clientHeight > 1 &&
    (element === root() || /auto|scroll/.test(getComputedStyle(element).overflowY));
  const scrollsAcross = (element: Element): boolean =>
    element.scrollWidth - element.clientWidth > 1 && /auto|scroll/.test(getComputedStyle(element).overflowX);

  inPage.scrollers = (pointer) => {
    const area = (element: Element): number => element.clientWidth * element.clientHeight;
    const canScroll = (element: Element): boolean => scrollsDown(element) || scrollsAcross(element);
    const all = inPage
      .roots()
      .flatMap((each) => [...each.querySelectorAll('*')])
      .filter(canScroll)
      .sort((a, b) => area(b) - area(a));
    return [...new Set([...lineage(document.elementFromPoint(pointer.x, pointer.y)).filter(canScroll), ...all])];
  };

  const wheelListeners = new WeakSet<EventTarget>();
  const listen = native(EventTarget.prototype, 'addEventListener');
  Reflect.set(EventTarget.prototype, 'addEventListener', function (this: Element | undefined, ...args: unknown[]) {
    if (this && (args[0] === 'wheel' || args[0] === 'mousewheel')) wheelListeners.add(this);
    return listen.apply(this ?? window, args);
  });

  inPage.hearsWheel = () => {
    const listens = (element: Element): boolean => {
      const keys = Object.keys(element);
      // React listens for everything at its root, and keeps each element's own handlers in its props.
      const props = Reflect.get(element, keys.find((key) => key.startsWith('__reactProps')) ?? '') as
        { onWheel?: unknown } | undefined;
      const forAll = element.matches('html, body') || keys.some((key) => key.startsWith('_reactListening'));
      return Boolean(props?.onWheel ?? (element as HTMLElement).onwheel) || (wheelListeners.has(element) && !forAll);
    };
    const hovered = inPage
      .roots()
      .flatMap((each) => [...each.querySelectorAll(':hover')])
      .at(-1);
    const first = hovered && lineage(hovered).find((element) => scrollsDown(element) || listens(element));
    return first !== undefined && !scrollsDown(first);
  };

  inPage.drawScroll = async () => {
    await inPage.realFrame();
    await inPage.advance(0);
  };

  inPage.jumpBy = (pixels, pointer) => {
    const hasRoom = (element: Element): boolean =>
      pixels > 0 ? element.scrollHeight - element.clientHeight - element.scrollTop > 1 : element.scrollTop > 0;
    const scroller = inPage.scrollers(pointer).find((element) => scrollsDown(element) && hasRoom(element));
    if (!scroller) return false;
    inPage.markScroll(scroller);
    place(scroller, { left: scroller.scrollLeft, top: scroller.scrollTop + pixels });
    return true;
  };

  // Each smooth scroll that the page asks for is made as a jump, then replayed at about the browser's pace.
  const replay = (): void => inPage.glide(Math.min(700, 200 + 9 * Math.sqrt(inPage.scrolledPx())));
  const scrollOptions = ([first, top]: unknown[]): object =>
    top === undefined
      ? first === false
        ? { block: 'end' }
        : typeof first === 'object'
          ? { ...first }
          : {}
      : { left: first, top };
  const smoothByCss = (element: Element): boolean => getComputedStyle(element).scrollBehavior === 'smooth';
  for (const owner of [Element.prototype, window]) {
    for (const name of ['scroll', 'scrollTo', 'scrollBy', 'scrollIntoView'].filter((each) => each in owner)) {
      const original = native(owner, name);
      const patched: Scroll = function (...args) {
        const element = this instanceof Element ? this : root();
        const behavior = (args[0] as ScrollOptions | undefined)?.behavior;
        const smooth =
          behavior === 'smooth' ||
          (behavior !== 'instant' && (name === 'scrollIntoView' ? lineage(element) : [element]).some(smoothByCss));
        if (smooth) inPage.markScroll(element);
        else glides.delete(element);
        const result = original.apply(
          this ?? window,
          smooth ? [{ ...scrollOptions(args), behavior: 'instant' }] : args,
        );
        if (smooth) replay();
        return result;
      };
      Reflect.set(owner, name, patched);
    }
  }

  // A link's scroll happens inside the browser, at its next frame, so it is made a jump and replayed after that.
  const noSmoothing = new CSSStyleSheet();
  noSmoothing.replaceSync('* { scroll-behavior: auto !important; }');
  let followingLink = false;
  const onClick = (event: Event): void => {
    const link = event.composedPath().find((each) => each instanceof HTMLAnchorElement);
    const target = link?.hash ? document.getElementById(link.hash.slice(1)) : null;
    if (!target || event.defaultPrevented || !lineage(target).some(smoothByCss)) return;
    followingLink = true;
    inPage.markScroll(target);
    document.adoptedStyleSheets = [...document.adoptedStyleSheets, noSmoothing];
  };
  window.addEventListener('click', onClick);
  inPage.replayLinkScroll = async () => {
    if (!followingLink) return;
    followingLink = false;
    await inPage.realFrame();
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((sheet) => sheet !== noSmoothing);
    replay();
  };
}
