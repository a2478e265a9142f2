import type { Query } from '../../actions/targets.js';
import type { LiveInPage, Purpose } from './types.js';

/** Gathers what an element could be called, leaving out all that a build or a page load made up. */
export function installFacts(live: LiveInPage): void {
  const LONGEST_TEXT = 60;
  const HAS_ROLE =
    'button, a[href], input, select, textarea, img[alt], h1, h2, h3, h4, h5, h6, [role]:not([role=presentation], [role=none])';
  const ROW = 'tr, li, article, [role=row], [role=listitem], [role=treeitem]';
  const TOOL_MADE = /^(css|sc|jss|jsx|svelte|emotion|ng|ember|radix|headlessui|react-aria|base-ui|makeStyles|tss)\b/;
  const STATE =
    /(^|[-_])(is|has|no|not)[-_]|(?<!inter)active|selected|hover|focus|open|checked|current|dirty|touched|valid|empty|blank|dragg|grab|disabled|visible|hidden|show|anim|loading|odd$|even$/i;
  const LANDMARKS: Record<string, string> = { dialog: 'dialog', nav: 'navigation', main: 'main', table: 'table' };
  const passwords = new WeakSet<Element>();

  const tidy = (text: string | null | undefined): string => (text ?? '').replace(/\s+/g, ' ').trim();
  const quoted = (name: string, value: string): string => `[${name}=${JSON.stringify(value)}]`;
  const isShown = (element: Element): boolean =>
    element.getBoundingClientRect().width > 1 && element.checkVisibility({ visibilityProperty: true });

  /** Names that people write are made of words. A counter, a hash or a run of random letters is not. */
  function isWritten(name: string): boolean {
    if (!/^[a-z][a-z_-]*$/i.test(name) || TOOL_MADE.test(name) || /[^_]_[^_].*__\w{5,}$|^[A-Z].*__\w{5,}$/.test(name))
      return false;
    const words = name.split(/[-_]+|(?<=[a-z])(?=[A-Z])/);
    const isWord = (word: string): boolean =>
      /^([A-Za-z][a-z]*|[A-Z]+)$/.test(word) &&
      (word.length <= 4 ||
        !/[^aeiouy]{5}|q[^u]|[jvx][^aeiouyptc]|[^aeioubdn]j|[^aeiouyntz]z|^[^aeiouy]{4}|^[a-f]{6,}$/i.test(word));
    const randomCase = /[a-z][A-Z]/.test(name) && words.filter((word) => word.length < 3).length * 2 >= words.length;
    return words.every(isWord) && !randomCase;
  }

  function findTestId(element: Element): string | undefined {
    const id = element.getAttribute('data-testid');
    return id && !/\d{4}|(?=[a-f]*\d)[\da-f]{6}|:/i.test(id) ? id : undefined;
  }

  function listIdentities(element: Element): string[] {
    const { id, localName } = element;
    const named = ['name', 'data-test', 'data-cy', 'data-qa'].flatMap((name) => {
      const value = element.getAttribute(name) ?? '';
      const sent = element.matches('[type=radio][value]') ? quoted('value', element.getAttribute('value')!) : '';
      return isWritten(value.replace(/[[\].]+/g, '-').replace(/-$/, '')) ? localName + quoted(name, value) + sent : [];
    });
    const href = element.matches('a') ? (element.getAttribute('href') ?? '') : '';
    const leads = /^[#/a-z._-]{2,60}$/i.test(href) ? [`a${quoted('href', href)}`] : [];
    // A form's `id` may be one of its fields.
    return [...(typeof id === 'string' && isWritten(id) ? [`#${id}`] : []), ...named, ...leads];
  }

  function listSorts(element: Element): string[] {
    const { localName } = element;
    const classes = [...element.classList].filter((name) => isWritten(name) && !STATE.test(name)).slice(0, 3);
    const tag =
      CSS.escape(localName) +
      (element instanceof HTMLInputElement && element.hasAttribute('type') ? `[type=${element.type}]` : '');
    const byClass = classes.map((name) =>
      /^(div|span)$/.test(localName) ? `.${name}` : `${CSS.escape(localName)}.${name}`,
    );
    return /^(canvas|video|textarea|input|html|body)$/.test(localName) ? [tag, ...byClass] : [...byClass, tag];
  }

  /** The elements inside one that hold words of their own. */
  function listLeaves(element: Element): Element[] {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    const leaves = new Set<Element>();
    for (let n = 0; n < 400 && leaves.size < 20 && walker.nextNode(); n++) {
      const { parentElement, nodeValue } = walker.currentNode;
      if (/[\p{L}\p{N}]/u.test(nodeValue!) && parentElement && isShown(parentElement)) leaves.add(parentElement);
    }
    return [...leaves].filter((leaf) => !demoflyInPage.isMasked(leaf));
  }

  function opening(element: Element): string {
    const text = tidy(element.textContent);
    return text.length <= LONGEST_TEXT ? text : text.slice(0, LONGEST_TEXT).replace(/\s+\S*$/, '');
  }

  /** Words whose middle can be pressed in the element's place: nothing between the two is a thing of its own. */
  function findText(element: Element, purpose: Purpose): string | undefined {
    const kind = live.classify(element);
    const isLarge = element.getBoundingClientRect().height > 150;
    if (!/control|plain/.test(kind) || purpose === 'wheel' || (isLarge && purpose === 'look')) return undefined;
    const standsApart = (each: Element): boolean => {
      const { cursor, position, backgroundColor } = getComputedStyle(each);
      const floats = /fixed|absolute/.test(position) || backgroundColor !== 'rgba(0, 0, 0, 0)';
      return live.classify(each) !== 'plain' || cursor !== getComputedStyle(element).cursor || (isLarge && floats);
    };
    const leaves = listLeaves(element).filter((leaf) => {
      const between = live.lineage(leaf);
      return kind === 'control' || !between.slice(0, between.indexOf(element)).some(standsApart);
    });
    const leaf = leaves.includes(element)
      ? element
      : (leaves.find((each) => each.closest('h1, h2, h3, h4')) ?? leaves[0]);
    return leaf && opening(leaf);
  }

  function listContainers(element: Element): (string | Query)[] {
    const around = live.lineage(element).slice(1, -2);
    const otherTexts = (container: Element): string[] =>
      listLeaves(container)
        .filter((leaf) => !element.contains(leaf) && !leaf.contains(element) && !leaf.closest('button'))
        .map(opening)
        .filter((text) => /\p{L}/u.test(text));
    const row = around.find((each) => each.matches(ROW));
    const others = around.flatMap((each, depth): (string | Query)[] => {
      const [testId, label] = [findTestId(each), tidy(each.ariaLabel)];
      const role =
        LANDMARKS[each.localName] ?? /^(\w*dialog|menu|listbox|toolbar|grid|navigation)$/.exec(each.role ?? '')?.[0];
      const [sort] = listSorts(each);
      const [text] = depth < 5 && !row?.contains(each) ? otherTexts(each) : [];
      const card =
        text && (each.matches('section, form, fieldset') ? text : sort!.includes('.') && { css: sort, text });
      const [id] = listIdentities(each);
      const named = [label, role && { role }, testId && { testId }, card, id && { css: id }];
      return [...named, sort!.includes('.') && depth < 3 && { css: sort }].filter((found) => !!found) as (
        string | Query
      )[];
    });
    return [...(row ? otherTexts(row).slice(0, 2) : []), ...others].slice(0, 8);
  }

  function isInEveryRow(element: Element): boolean {
    const row = element.parentElement?.closest(ROW);
    const isLike = (other: Element): boolean =>
      other.textContent === element.textContent &&
      other.ariaLabel === element.ariaLabel &&
      other.className === element.className;
    const others = [row?.previousElementSibling, row?.nextElementSibling].filter((each) => each?.matches(ROW));
    return others.some((other) => [...other!.getElementsByTagName(element.localName)].some(isLike));
  }

  function findPath(element: Element): string {
    const parent = element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
    const place = [...(element.parentNode?.children ?? [])].indexOf(element) + 1;
    return parent ? `${findPath(parent)} > ${CSS.escape(element.localName)}:nth-child(${place})` : 'html';
  }

  function findLabel(element: Element): string | undefined {
    const [label] = (element as HTMLInputElement).labels ?? [];
    const by = document.getElementById(element.getAttribute('aria-labelledby')?.split(' ')[0] ?? '');
    const [words] = label ? listLeaves(label).filter((leaf) => !element.contains(leaf)) : [];
    const own =
      words && [...words.childNodes].filter((node) => !node.contains(element)).map((node) => node.textContent);
    const texts = [by?.textContent, element.ariaLabel, own?.join(''), element.getAttribute('title')];
    return texts.map(tidy).find(Boolean);
  }

  live.facts = (element, purpose) => {
    const kind = live.classify(element);
    const { x, y, width, height } = element.getBoundingClientRect();
    const middle = kind === 'plain' ? demoflyInPage.aim(element, undefined, false)?.point : undefined;
    const label = findLabel(element);
    // A password stays one when its eye button shows it.
    if (element.matches('input[type=password], input[autocomplete$=-password]')) passwords.add(element);
    const isPassword =
      passwords.has(element) || (kind === 'line' && /^(\w+ )?pass(word|phrase|code)\W*$/i.test(label ?? ''));
    return {
      kind,
      path: element.matches(HAS_ROLE) && kind !== 'code' ? findPath(element) : undefined,
      text: findText(element, purpose),
      heading: kind === 'plain' ? listLeaves(element).map(opening)[0] : undefined,
      label,
      placeholder: tidy(element.getAttribute('placeholder')) || undefined,
      testId: findTestId(element),
      identities: listIdentities(element),
      sorts: listSorts(element),
      containers: listContainers(element),
      isInEveryRow: isInEveryRow(element),
      box: { x, y, width, height },
      cursor: getComputedStyle(element).cursor,
      secret: isPassword ? 'password' : demoflyInPage.isMasked(element) ? 'masked' : undefined,
      missedAtMiddle: middle !== undefined && live.resolve(live.hitAt(middle), 'press') !== element,
    };
  };
}
