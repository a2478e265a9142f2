import type { Point } from '../../../util/geometry.js';

/** Some words on the page, which can be measured, scrolled to and selected. */
export interface Words {
  /** How many times they were found. The rest is about the first. */
  count: number;
  element: Element;
  /** Where a mouse would start and stop to select them, in their frame. Undefined if an end is out of view. */
  ends(): [Point, Point] | undefined;
  /** Brings them to the middle of every panel that they are in. */
  centre(): void;
  select(): void;
  selectedText(): string;
}

/** Finds visible words under an element, across inline markup and in fields. It is sent to the page as text. */
export function findWords(scope: Element, words: string): Words | undefined {
  type Field = HTMLInputElement | HTMLTextAreaElement;
  const runs: { node: Text | Field; at: number }[] = [];
  let text = '';
  const isField = (node: Node): node is Field =>
    node instanceof HTMLTextAreaElement || node instanceof HTMLInputElement;
  const visit = (node: Node): void => {
    if (node instanceof Text) {
      runs.push({ node, at: text.length });
      text += node.data;
    }
    if (!(node instanceof Element)) return;
    const { display, visibility, opacity, overflow } = getComputedStyle(node);
    const { width, height } = node.getBoundingClientRect();
    const clipped = overflow !== 'visible' && (width <= 2 || height <= 2);
    if (display === 'none' || visibility !== 'visible' || opacity === '0' || clipped) return;
    const gap = /^(inline|contents)/.test(display) && node.localName !== 'br' && !isField(node) ? '' : '\n';
    text += gap;
    if (isField(node)) {
      runs.push({ node, at: text.length });
      if (node.type !== 'password' && node.selectionStart !== null) text += node.value;
    } else {
      const slotted = node instanceof HTMLSlotElement ? node.assignedNodes() : [];
      for (const child of slotted.length > 0 ? slotted : (node.shadowRoot ?? node).childNodes) visit(child);
    }
    text += gap;
  };
  visit(scope);

  const source = words
    .trim()
    .replace(/[.*+?^${}()|[\]\\/]/g, '\\$&')
    .replace(/\s+/g, '\\s+')
    .replace(/['‘’"“”]/g, '[\'"‘’“”]');
  // Whole words before parts of words, and the case as written before any other.
  const matches = [`(?<![\\p{L}\\p{N}])${source}(?![\\p{L}\\p{N}])`, source]
    .flatMap((pattern) => ['gu', 'giu'].map((flags) => [...text.matchAll(new RegExp(pattern, flags))]))
    .find(({ length }) => length > 0);
  if (!matches) return undefined;
  const { index, 0: found } = matches[0]!;
  const [first, last] = [index, index + found.length - 1].map((at) => {
    const run = runs.findLast((each) => each.at <= at)!;
    return { node: run.node, offset: at - run.at };
  }) as [{ node: Text | Field; offset: number }, { node: Text | Field; offset: number }];
  const element = isField(first.node) ? first.node : (first.node.parentElement ?? scope);

  function measure({ node, offset }: typeof first): DOMRect {
    const range = new Range();
    if (!isField(node)) {
      range.setStart(node, offset);
      range.setEnd(node, offset + 1);
      return range.getBoundingClientRect();
    }
    // A field's text cannot be measured, so a copy of it is laid out in its place.
    const [copy, style, box] = [document.createElement('div'), getComputedStyle(node), node.getBoundingClientRect()];
    for (const name of style) copy.style.setProperty(name, style.getPropertyValue(name));
    const oneLine = node instanceof HTMLInputElement;
    copy.style.cssText += `position: fixed; inset: auto; left: ${box.x}px; top: ${box.y}px; margin: 0; opacity: 0;
      ${oneLine ? 'white-space: pre; overflow: hidden; align-content: center;' : ''}`;
    copy.textContent = node.value;
    document.documentElement.append(copy);
    copy.scrollTo({ left: node.scrollLeft, top: node.scrollTop, behavior: 'instant' });
    const rect = measure({ node: copy.firstChild as Text, offset });
    copy.remove();
    return rect;
  }

  function edge(end: typeof first, leading: boolean): Point | undefined {
    const { left, right, top, height } = measure(end);
    const onLeft = leading === (getComputedStyle(element).direction === 'ltr');
    const point = { x: onLeft ? left + 1 : right - 1, y: top + height / 2 };
    const holder = isField(end.node) ? end.node : end.node.parentElement;
    const [hit] = (element.getRootNode() as Document).elementsFromPoint(point.x, point.y);
    // Editors lay their own layers over the text.
    const around = holder?.closest('.monaco-editor, .cm-scroller, .CodeMirror, .ace_editor') ?? holder;
    return hit && around && (around.contains(hit) || hit === around.parentElement) ? point : undefined;
  }

  return {
    count: matches.length,
    element,
    ends() {
      const [from, to] = [edge(first, true), edge(last, false)];
      return from && to && [from, to];
    },
    centre() {
      for (let panel: Element | null = element; panel; panel = panel.parentElement) {
        const isPage = panel === document.documentElement;
        if (!isPage && !/auto|scroll/.test(getComputedStyle(panel).overflowY)) continue;
        const { top, height } = isPage ? { top: 0, height: innerHeight } : panel.getBoundingClientRect();
        const middle = (measure(first).top + measure(last).bottom) / 2;
        panel.scrollBy({ top: middle - top - height / 2, behavior: 'instant' });
      }
    },
    select() {
      if (isField(first.node)) first.node.setSelectionRange(first.offset, last.offset + 1);
      else if (last.node.isConnected)
        getSelection()?.setBaseAndExtent(first.node, first.offset, last.node, last.offset + 1);
    },
    selectedText: () => getSelection()?.toString() ?? '',
  };
}
