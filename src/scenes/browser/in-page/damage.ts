import type { Box } from '../../../util/geometry.js';
import type { InPage } from './types.js';

/** Where a document may look different: nowhere, within a box, or anywhere. */
export type Damage = Box | 'none' | 'all';

/**
 * Works out where the page may have changed since it was last asked, so that only that part is photographed. Whatever a
 * style rule could turn into a change elsewhere, such as a new class, a hover or the focus, counts as all of the page.
 */
export function installDamage(inPage: InPage): void {
  /** Measuring more elements than this costs what a partial picture saves. */
  const MOST_ELEMENTS = 6000;
  const LOCAL_ATTRIBUTE = /^(style|value|title|alt|src|srcset|aria-(label|value\w+))$/;
  const PAGE_EVENTS = 'pointerover pointerout pointerdown pointerup focusin focusout beforetoggle dragenter resize';
  let rects = new Map<Element, DOMRect>();
  let animations = new Map<Animation, unknown>();
  let moving: (Element | null | undefined)[] = [];
  const fields = new WeakMap<Element, { look: string; state: string }>();
  let selection: unknown[] = [];
  /** Elements that changed, with all that is in them. */
  let touched = new Set<Element | null | undefined>();
  let [everything, drew] = [true, false];

  const asElement = (node: unknown): Element | null =>
    node instanceof Element ? node : node instanceof ShadowRoot ? node.host : ((node as Node).parentElement ?? null);
  const touch = (node: unknown): void => {
    if (!everything) touched.add(asElement(node));
  };

  function note(records: MutationRecord[]): void {
    everything ||= touched.size > 300;
    for (const { type, target, attributeName: name, addedNodes, removedNodes } of everything ? [] : records) {
      const element = asElement(target);
      const isStyle = (node: Node | null): boolean => /^(style|link)$/i.test(node?.nodeName ?? '');
      const drawing = element instanceof SVGElement && !/^(class|id|data-.*)$/.test(name ?? '');
      if ([element, ...addedNodes, ...removedNodes].some(isStyle)) everything = true;
      else if (drawing) touch(element.closest('svg'));
      else if (type === 'attributes' && !LOCAL_ATTRIBUTE.test(name!)) everything = true;
      else touch(element);
    }
  }

  const observer = new MutationObserver(note);
  const listen = (root: Document | ShadowRoot): void => {
    observer.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });
    for (const type of ['scroll', 'load', 'error', 'seeked', 'keydown'])
      root.addEventListener(type, ({ target }) => touch(target), { capture: true, passive: true });
  };
  listen(document);
  inPage.rootListeners.push(listen);
  for (const type of PAGE_EVENTS.split(' '))
    window.addEventListener(type, () => (everything = true), { capture: true, passive: true });
  // The parts of the browser's own controls react to the pointer with no event of their own.
  window.addEventListener('pointermove', ({ target }) => target instanceof HTMLInputElement && touch(target), true);
  document.fonts.addEventListener('loadingdone', () => (everything = true));
  inPage.drawListeners.push(() => (drew = true));

  function noteField(field: HTMLInputElement): void {
    const look = JSON.stringify([field.value, field.selectionStart, field.selectionEnd, field.scrollTop]);
    const state = [field.checked, field.indeterminate, field.validity.valid, field.value === ''].join();
    const before = fields.get(field);
    if (before && before.state !== state) everything = true;
    if (before?.look !== look) touch(field);
    fields.set(field, { look, state });
  }

  function noteSelection(): void {
    const now = getSelection();
    const ends = [now?.anchorNode, now?.focusNode, now?.anchorOffset, now?.focusOffset];
    const editor = document.activeElement as HTMLElement | null;
    if (ends.some((end, i) => end !== selection[i])) touch(editor?.isContentEditable ? editor : document);
    selection = ends;
  }

  function noteMotion(): void {
    const all = inPage.roots().flatMap((root) => root.getAnimations());
    const now = new Map<Animation, unknown>(all.map((each) => [each, String(each.currentTime)]));
    for (const each of new Set([...all, ...animations.keys()])) {
      if (now.get(each) === animations.get(each)) continue;
      const { target, pseudoElement } = (each.effect ?? {}) as Partial<KeyframeEffect>;
      // Such a box cannot be measured, and may be anywhere.
      if (target && pseudoElement && /fixed|absolute/.test(getComputedStyle(target, pseudoElement).position))
        everything = true;
      else touched.add(target);
    }
    animations = now;
    const targets = inPage.movers.flatMap((mover) => mover.motions()).map(({ target }) => target);
    for (const target of [...moving, ...targets]) touched.add(target);
    moving = targets;
  }

  function measure(workersDraw: boolean): Map<Element, DOMRect> {
    const elements = inPage.roots().flatMap((root) => [...root.querySelectorAll('*')]);
    if (elements.length > MOST_ELEMENTS) return new Map();
    for (const each of elements) {
      if (/^(input|textarea|select)$/.test(each.localName) && 'validity' in each) noteField(each as HTMLInputElement);
      else if (each instanceof HTMLVideoElement || (each instanceof HTMLCanvasElement && (drew || workersDraw)))
        touch(each);
    }
    return new Map(elements.map((each) => [each, each.getBoundingClientRect()]));
  }

  function findBox(now: Map<Element, DOMRect>): Damage {
    let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
    const add = (rect?: DOMRect): void => {
      if (!rect || (rect.width === 0 && rect.height === 0)) return;
      if (rect.right < 0 || rect.bottom < 0 || rect.left > innerWidth || rect.top > innerHeight) return;
      [left, top] = [Math.min(left, rect.left), Math.min(top, rect.top)];
      [right, bottom] = [Math.max(right, rect.right), Math.max(bottom, rect.bottom)];
    };
    const addText = (element: Element | null): void => {
      for (const node of element?.childNodes ?? []) {
        if (!(node instanceof Text) || node.data.trim() === '') continue;
        const range = new Range();
        range.selectNodeContents(node);
        add(range.getBoundingClientRect());
        add(now.get(element!));
      }
    };
    const addWithin = (element: Element): void => {
      add(now.get(element));
      addText(element);
      const slotted = element instanceof HTMLSlotElement ? element.assignedElements() : [];
      for (const child of [...element.children, ...(element.shadowRoot?.children ?? []), ...slotted]) addWithin(child);
    };
    for (const element of new Set([...now.keys(), ...rects.keys()])) {
      const [a, b] = [rects.get(element), now.get(element)];
      if (a && b && a.x === b.x && a.y === b.y && a.width === b.width && a.height === b.height) continue;
      add(a);
      add(b);
      // Words beside it move too, and have no element of their own.
      addText(element.parentElement);
    }
    for (const element of touched) if (element!.isConnected) addWithin(element!);
    return right < left ? 'none' : { x: left, y: top, width: right - left, height: bottom - top };
  }

  inPage.takeDamage = (workersDraw) => {
    note(observer.takeRecords());
    noteSelection();
    noteMotion();
    const now = measure(workersDraw);
    const unknown =
      everything ||
      touched.has(null) ||
      touched.has(undefined) ||
      touched.has(document.documentElement) ||
      now.size === 0 ||
      rects.size === 0 ||
      inPage.isGliding() ||
      visualViewport?.scale !== 1 ||
      // Without this, the caret blinks by the real clock.
      !CSS.supports('caret-animation', 'manual');
    const damage = unknown ? 'all' : findBox(now);
    [rects, touched, everything, drew] = [now, new Set(), false, false];
    return damage;
  };
}
