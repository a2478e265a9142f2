import type { InPage, RawInput } from './types.js';

/** Notices whatever could change the picture, so that no screenshot is spent on a still page. */
export function installWatch(inPage: InPage): void {
  const documentId = Math.random();
  const shadows = new Set<WeakRef<ShadowRoot>>();
  const known = new WeakSet<Node>();
  let inputs: RawInput[] = [];
  let dirty = true;
  let scripted = false;
  let fieldValues = '';

  /** Editors draw their own caret, and blink it for ever. */
  function isCaret({ type, target }: MutationRecord): boolean {
    if (type !== 'attributes' || !(target instanceof HTMLElement) || !/caret|cursor/i.test(target.className))
      return false;
    return target.offsetWidth <= 4 && target.offsetHeight <= 60;
  }

  const observer = new MutationObserver((records) => {
    dirty = true;
    if (records.every(isCaret)) inPage.blinked = true;
    else scripted = true;
    for (const record of records)
      for (const node of record.addedNodes) if (node instanceof Element) findDeclaredShadows(node);
    for (const listener of inPage.changeListeners) listener();
  });

  function watch(root: Document | ShadowRoot): void {
    if (known.has(root)) return;
    known.add(root);
    if (root instanceof ShadowRoot) shadows.add(new WeakRef(root));
    observer.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });
    for (const type of [
      'scroll',
      'input',
      'load',
      'error',
      'toggle',
      'focusin',
      'focusout',
      'selectionchange',
      'seeked',
    ]) {
      root.addEventListener(type, () => (dirty = true), { capture: true, passive: true });
    }
    for (const listener of inPage.rootListeners) listener(root);
  }

  /** Shadow roots written in HTML never pass through attachShadow. */
  function findDeclaredShadows(within: Element | Document | ShadowRoot): void {
    for (const { shadowRoot } of [...(within instanceof Element ? [within] : []), ...within.querySelectorAll('*')]) {
      if (!shadowRoot || known.has(shadowRoot)) continue;
      watch(shadowRoot);
      findDeclaredShadows(shadowRoot);
    }
  }

  const attachShadow = Reflect.get(Element.prototype, 'attachShadow');
  Element.prototype.attachShadow = function (this: Element, init) {
    const root = attachShadow.call(this, init);
    watch(root);
    return root;
  };
  inPage.drawListeners.push(() => (dirty = scripted = true));

  for (const [type, kind] of [
    ['pointerdown', 'down'],
    ['pointermove', 'move'],
    ['keydown', 'key'],
    ['input', 'key'],
  ] as const) {
    const note = (event: Event): void => {
      if (!event.isTrusted) return;
      const { clientX: x = 0, clientY: y = 0, screenX = 0, screenY = 0 } = event as Partial<PointerEvent>;
      const point = window === window.top ? { x, y } : { x: screenX - window.screenX, y: screenY - window.screenY };
      inputs.push({ kind, ...point, shape: kind === 'key' ? 'arrow' : inPage.shapeAt({ x, y }) });
    };
    window.addEventListener(type, note, { capture: true, passive: true });
  }

  inPage.roots = () => [
    document,
    ...[...shadows].flatMap((reference) => reference.deref() ?? []).filter((root) => root.isConnected),
  ];

  inPage.takeChanges = () => {
    watch(document);
    const find = <T extends Element>(selector: string): T[] =>
      inPage.roots().flatMap((root) => [...root.querySelectorAll<T>(selector)]);
    // Setting a field's value from script fires nothing.
    const values = find<HTMLInputElement>('input, textarea, select')
      .map((field) => field.value + field.checked)
      .join();
    if (values !== fieldValues) {
      fieldValues = values;
      dirty = scripted = true;
      for (const listener of inPage.changeListeners) listener();
    }
    if (find<HTMLVideoElement>('video').some((video) => !video.paused && !video.ended && video.checkVisibility()))
      dirty = scripted = true;
    const changes = { dirty, scripted, inputs };
    [dirty, scripted, inputs] = [false, false, []];
    return changes;
  };

  inPage.hasInputs = () => inputs.some(({ kind }) => kind !== 'move');
  inPage.readiness = (shown) => ({
    documentId,
    loaded: document.readyState === 'complete',
    fontsLoading: document.fonts.status === 'loading',
    blank:
      shown !== documentId &&
      !inPage.roots().some((root) => {
        const content = root instanceof Document ? root.body : root;
        const text = content instanceof HTMLElement ? content.innerText : content?.textContent;
        return text?.trim() || content?.querySelector('img, svg, canvas, video, iframe, input, button');
      }),
  });

  document.fonts.addEventListener('loadingdone', () => (dirty = true));
  document.addEventListener('DOMContentLoaded', () => findDeclaredShadows(document));
  watch(document);
}
