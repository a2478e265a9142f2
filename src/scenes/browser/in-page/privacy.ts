import type { Pattern } from '../../../record/privacy-config.js';
import type { InPage, InPageConfig } from './types.js';

/** Hides and masks before anything is painted, and looks for secrets in what is left. */
export function installPrivacy(inPage: InPage, config: InPageConfig): void {
  interface Field extends HTMLElement {
    value: string;
    type?: string;
    placeholder?: string;
  }
  const MASKED = 'data-demofly-masked';
  /** Unlike the other, this is taken off again if the text turns out to be something else. */
  const UNFINISHED = 'data-demofly-unfinished';
  const INLINE = /^(A|ABBR|B|CODE|EM|I|KBD|MARK|S|SAMP|SMALL|SPAN|STRONG|SUB|SUP|U|VAR|tspan)$/;
  const compile = ({ source, flags }: Pattern): RegExp => new RegExp(source, flags.includes('g') ? flags : `${flags}g`);
  const maskPatterns = config.maskPatterns.map((mask) => ({ entry: mask.entry, pattern: compile(mask) }));
  const allowed = config.allow.map(compile);
  const secrets = config.secrets.map((secret) => ({ kind: secret.kind, pattern: compile(secret) }));
  const maskSelectors = [...config.maskSelectors.map(({ selector }) => selector), `[${MASKED}]`, `[${UNFINISHED}]`];
  const masked = `:is(${maskSelectors.join(', ')})`;
  const matches = (patterns: RegExp[], text: string): boolean => patterns.some((pattern) => text.search(pattern) >= 0);

  const sheet = new CSSStyleSheet();
  const unreadable =
    'color: transparent !important; -webkit-text-fill-color: transparent !important; text-shadow: none !important;';
  sheet.replaceSync(`
    * { caret-animation: manual !important; }
    ${config.hide.map((selector) => `:is(${selector}) { display: none !important; }`).join('\n')}
    ${masked} { background: #000 !important; filter: contrast(0) brightness(1.6) !important; border-radius: 4px; transition: none !important; }
    ${masked}, ${masked} * { ${unreadable} }
    ::highlight(demofly-mask) { color: transparent; text-shadow: none; background-color: #ccc; }`);

  // Apps replace the whole list of adopted sheets, which must not drop ours even for one frame.
  for (const { prototype } of [Document, ShadowRoot]) {
    const adopted = Object.getOwnPropertyDescriptor(prototype, 'adoptedStyleSheets')!;
    Object.defineProperty(prototype, 'adoptedStyleSheets', {
      ...adopted,
      set(this: Document, sheets: CSSStyleSheet[]) {
        adopted.set!.call(this, [...[...sheets].filter((each) => each !== sheet), sheet]);
      },
    });
  }
  inPage.rootListeners.push((root) => (root.adoptedStyleSheets = [...root.adoptedStyleSheets]));

  /** All of a root's text in one string, so that a value split across tags is still found. */
  function visibleText(root: Document | ShadowRoot): { text: string; range(from: number, to: number): Range } {
    const pieces: { node: Text; start: number }[] = [];
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    let text = '';
    let lastBlock: Element | null = null;
    for (let node: Text | null; (node = walker.nextNode() as Text | null);) {
      let block = node.parentElement;
      if (block && /^(SCRIPT|STYLE|NOSCRIPT|TEXTAREA)$/.test(block.tagName)) continue;
      while (block && INLINE.test(block.tagName)) block = block.parentElement;
      if (block !== lastBlock) text += '\n';
      lastBlock = block;
      pieces.push({ node, start: text.length });
      text += node.data;
    }
    const spot = (index: number): [Text, number] => {
      const { node, start } = pieces.findLast((piece) => piece.start <= index) ?? pieces[0]!;
      return [node, Math.max(0, Math.min(node.length, index - start))];
    };
    return {
      text,
      range(from, to) {
        const range = new Range();
        const [last, offset] = spot(to - 1);
        range.setStart(...spot(from));
        range.setEnd(last, Math.min(last.length, offset + 1));
        return range;
      },
    };
  }

  const findFields = (root: Document | ShadowRoot): Field[] => [
    ...root.querySelectorAll<Field>('input, textarea, select'),
  ];
  const shownIn = (field: Field): string =>
    field instanceof HTMLSelectElement
      ? (field.selectedOptions[0]?.text ?? '')
      : /^(password|hidden|checkbox|radio|file)$/.test(field.type ?? '')
        ? ''
        : field.value || (field.placeholder ?? '');
  let maskedRanges: Range[] = [];

  const reported = new Set<number>();

  function noteMatch(entry: number): void {
    if (!reported.has(entry)) void window.demoflyNotify?.({ type: 'matched', entry });
    reported.add(entry);
  }

  /** The stretches of a text that the patterns match. */
  function findMatches(text: string, holderAt: (index: number) => Element | null): [number, number][] {
    return maskPatterns.flatMap(({ entry, pattern }) =>
      [...text.matchAll(pattern)]
        .filter(([found]) => found)
        .map(({ 0: found, index }): [number, number] => {
          noteMatch(entry);
          if (inPage.wasExposed(found) && !underMask(holderAt(index)))
            void window.demoflyNotify?.({ type: 'exposed', entry });
          return [index, index + found.length];
        }),
    );
  }

  /** A highlight cannot cover SVG text, or text filled with a gradient. */
  function bareHolder({ startContainer: { parentElement: holder } }: Range): Element[] {
    return holder && (holder instanceof SVGElement || getComputedStyle(holder).backgroundClip === 'text')
      ? [holder]
      : [];
  }

  let unfinished: Element[] = [];

  function applyPatterns(): void {
    const whole = { ranges: [] as Range[], elements: [] as Element[] };
    const begun = { ranges: [] as Range[], elements: [] as Element[] };
    for (const root of inPage.roots()) {
      for (const field of findFields(root)) {
        if (findMatches(shownIn(field), () => field).length > 0) whole.elements.push(field);
        else if (!field.hasAttribute(MASKED) && inPage.findUnfinished(field, shownIn(field)).length > 0)
          begun.elements.push(field);
      }
      const content = visibleText(root);
      const holderAt = (index: number): Element | null => content.range(index, index + 1).startContainer.parentElement;
      whole.ranges.push(...findMatches(content.text, holderAt).map((span) => content.range(...span)));
      begun.ranges.push(...inPage.findUnfinished(root, content.text).map((span) => content.range(...span)));
    }
    for (const element of [...whole.elements, ...whole.ranges.flatMap(bareHolder)])
      element.toggleAttribute(MASKED, true);
    const before = unfinished;
    unfinished = [...begun.elements, ...begun.ranges.flatMap(bareHolder)];
    for (const element of [...before, ...unfinished]) element.toggleAttribute(UNFINISHED, unfinished.includes(element));
    maskedRanges = whole.ranges;
    CSS.highlights.set('demofly-mask', new Highlight(...whole.ranges, ...begun.ranges));
  }
  if (maskPatterns.length > 0) inPage.changeListeners.push(applyPatterns);

  function noteSelectors(): void {
    for (const { entry, selector } of config.maskSelectors)
      if (!reported.has(entry) && inPage.roots().some((root) => root.querySelector(`:is(${selector})`)))
        noteMatch(entry);
  }

  function underMask(element: Element | null | undefined): boolean {
    if (!element) return false;
    return element.closest(masked) !== null || underMask((element.getRootNode() as ShadowRoot).host);
  }

  function canBeSeen(element: Element | null, rect: DOMRect): element is Element {
    const inView =
      rect.width > 0 && rect.bottom > 0 && rect.right > 0 && rect.top < innerHeight && rect.left < innerWidth;
    return inView && element !== null && element.checkVisibility({ visibilityProperty: true }) && !underMask(element);
  }

  const covers = (outer: Range, inner: Range): boolean =>
    outer.startContainer.getRootNode() === inner.startContainer.getRootNode() &&
    outer.compareBoundaryPoints(Range.START_TO_START, inner) <= 0 &&
    outer.compareBoundaryPoints(Range.END_TO_END, inner) >= 0;

  let clean = false;
  inPage.changeListeners.push(() => (clean = false));

  inPage.findLeak = (ifChanged) => {
    if (ifChanged && clean) return undefined;
    clean = false;
    noteSelectors();
    for (const root of inPage.roots()) {
      const content = visibleText(root);
      const fields = findFields(root);
      for (const { kind, pattern } of secrets) {
        const found = (text: string): RegExpExecArray[] =>
          [...text.matchAll(pattern)].filter(([value]) => !matches(allowed, value));
        for (const range of found(content.text).map(({ 0: value, index }) =>
          content.range(index, index + value.length),
        )) {
          const holder = range.startContainer.parentElement ?? (root as ShadowRoot).host;
          if (canBeSeen(holder, range.getBoundingClientRect()) && !maskedRanges.some((mask) => covers(mask, range))) {
            return { kind, element: inPage.describe(holder) };
          }
        }
        const field = fields.find(
          (each) => found(shownIn(each)).length > 0 && canBeSeen(each, each.getBoundingClientRect()),
        );
        if (field) return { kind, element: inPage.describe(field) };
      }
    }
    clean = true;
    return undefined;
  };

  inPage.isMasked = underMask;

  inPage.conceals = (element, mask) => {
    if (element instanceof HTMLInputElement && element.type === 'password') return true;
    if (mask) element.setAttribute(MASKED, '');
    return underMask(element);
  };

  inPage.maskedTexts = () => {
    const elements = inPage
      .roots()
      .flatMap((root) => [...root.querySelectorAll<Field>(`${masked}, ${masked} *, input[type=password]`)]);
    const texts = elements.flatMap((element) => [
      element.value ?? '',
      ...[...element.childNodes].map((node) => node.nodeValue ?? ''),
    ]);
    return [...texts, ...maskedRanges.map(String)]
      .map((text) => String(text).replace(/\s+/g, ' ').trim())
      .filter(Boolean);
  };
}
