import type { InPage } from '../types.js';

/** Remembers what changed in the document and when, to tell a result from a sign of work going on. */
export function installChanges(inPage: InPage): void {
  const BUSY_TEXT = /(…|\.\.\.)$|^\W*[a-z]+ing\b|please wait|in progress/i;
  const BUSY = '[aria-busy=true], [role=progressbar], progress, [class*=load i], [class*=spin i], [class*=skeleton i]';
  const insertedAt = new WeakMap<Node, number>();
  const restyledAt = new WeakMap<Node, number>();
  let lastChangeAt = 0;
  let changedNodes = new Set<Node>();
  /** What has appeared since the last input, and where that input went. */
  let appeared = new Set<Node>();
  let pressed: Node | undefined;

  const parent = (node: Node): Node | null => node.parentNode ?? (node instanceof ShadowRoot ? node.host : null);
  const asElement = (node: Node): Element | null => (node instanceof Element ? node : node.parentElement);

  const observer = new MutationObserver((records) => {
    lastChangeAt = inPage.now();
    for (const { type, target, addedNodes, attributeName } of records) {
      const nodes = type === 'childList' ? [...addedNodes] : [target];
      if (type === 'childList' && nodes.length === 0 && target instanceof Element && !target.childElementCount)
        nodes.push(target);
      const shows = type !== 'attributes' || /^(class|style|hidden|open|aria-busy)$/.test(attributeName!);
      for (const node of nodes) {
        if (changedNodes.size < 500) changedNodes.add(node);
        if (shows) (type === 'attributes' ? restyledAt : insertedAt).set(node, lastChangeAt);
        if (shows && appeared.size < 500 && inPage.isReacting()) appeared.add(node);
      }
    }
  });
  const observe = (root: Node): void =>
    observer.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });
  observe(document);
  inPage.rootListeners.push(observe);

  let [pressedAt, drew] = [0, false];
  inPage.inputListeners.push((event) => {
    if (!/^(pointermove|pointerdown|keydown|drop)$/.test(event.type)) return;
    [appeared, pressed, pressedAt, drew] = [new Set(), event.composedPath()[0] as Node, inPage.now(), false];
  });
  inPage.drawListeners.push(() => (drew = true));

  inPage.hasAnswered = () => {
    let answered = drew;
    for (const node of appeared) {
      const element = asElement(node);
      if (!element || !node.isConnected || !inPage.inView(element)) continue;
      const text = node.textContent?.trim() ?? '';
      if (element.matches(BUSY) || (text.length < 80 && (BUSY_TEXT.test(text) || element.querySelector(BUSY))))
        return false;
      if ((insertedAt.get(node) ?? -1) >= pressedAt)
        answered ||= text !== '' || element.closest('svg') !== null || element.querySelector('svg, img') !== null;
      // A new class mostly marks what is chosen or focused. On something that floats, it brings in a notice.
      else if (!element.contains(pressed ?? null))
        answered ||=
          !element.className ||
          element.matches('[role=status], [role=alert]') ||
          /fixed|absolute/.test(getComputedStyle(element).position);
    }
    return answered;
  };

  inPage.ageMs = (element) => {
    let at = element ? 0 : lastChangeAt;
    for (let node: Node | null | undefined = element; node; node = parent(node))
      at = Math.max(at, insertedAt.get(node) ?? 0, restyledAt.get(node) ?? 0);
    const inside = element && document.createTreeWalker(element);
    while (inside?.nextNode()) at = Math.max(at, insertedAt.get(inside.currentNode) ?? 0);
    return inPage.now() - at;
  };

  inPage.textLength = () =>
    inPage
      .roots()
      .reduce((sum, root) => sum + ((root instanceof Document ? root.body : root)?.textContent?.length ?? 0), 0);

  inPage.takeChangedNodes = () => {
    const nodes = [...changedNodes];
    changedNodes = new Set();
    return nodes;
  };
}
