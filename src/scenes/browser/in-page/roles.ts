import type { InPage } from './types.js';

/** ARIA roles and accessible names, by the rules that targets are found by, with masked parts left out. */
export function installRoles(inPage: InPage): void {
  const table = (text: string): Map<string, string> =>
    new Map(text.split(/\s+/).map((pair) => [pair.split(':')[0]!, pair.split(':').at(-1)!]));
  const TAGS =
    table(`article aside:complementary blockquote button caption code dd:definition details:group dialog dt:term
    em:emphasis fieldset:group figure h1:heading h2:heading h3:heading h4:heading h5:heading h6:heading hr:separator
    li:listitem main mark menu:list meter nav:navigation ol:list optgroup:group option output:status p:paragraph
    progress:progressbar search strong svg:img table tbody:rowgroup textarea:textbox tfoot:rowgroup thead:rowgroup time
    tr:row ul:list`);
  const INPUTS = table(`button checkbox file:button image:button number:spinbutton radio range:slider reset:button
    search:searchbox submit:button`);
  const NAMED_BY_CONTENT =
    /^(button|cell|checkbox|columnheader|gridcell|heading|link|menuitem\w*|option|radio|row|rowheader|switch|tab|tooltip|treeitem)$/;
  const SECTIONS = 'article, aside, main, nav, section, [role=main], [role=region], [role=article]';
  const tidy = (text: string | null | undefined): string => (text ?? '').replace(/\s+/g, ' ').trim();

  function implicitRole(element: Element): string | undefined {
    const tag = element.localName;
    if (element instanceof HTMLInputElement)
      return element.list && element.type !== 'range' ? 'combobox' : (INPUTS.get(element.type) ?? 'textbox');
    if (element instanceof HTMLSelectElement) return element.multiple || element.size > 1 ? 'listbox' : 'combobox';
    if (tag === 'a') return element.hasAttribute('href') ? 'link' : undefined;
    if (tag === 'img') return element.getAttribute('alt') === '' ? undefined : 'img';
    if (tag === 'td') return element.closest('table')?.matches('[role$=grid]') ? 'gridcell' : 'cell';
    if (tag === 'th') {
      const scope = element.getAttribute('scope') ?? (element.matches('tr:has(> td) > th') ? 'row' : 'col');
      return scope.startsWith('row') ? 'rowheader' : 'columnheader';
    }
    if (tag === 'header' || tag === 'footer')
      return element.closest(SECTIONS) ? undefined : tag === 'header' ? 'banner' : 'contentinfo';
    if (tag === 'form' || tag === 'section')
      return element.matches('[aria-label], [aria-labelledby]') ? (tag === 'form' ? 'form' : 'region') : undefined;
    return TAGS.get(tag);
  }

  inPage.readRole = (element) => {
    const given = element.getAttribute('role')?.trim().split(' ')[0];
    if (given !== 'none' && given !== 'presentation') return given || implicitRole(element);
    return element.matches('button, input, select, textarea, a[href]') ? implicitRole(element) : undefined;
  };

  function generatedText(element: Element, pseudo: string): string {
    return /^"(.*)"$/s.exec(getComputedStyle(element, pseudo).content)?.[1] ?? '';
  }

  /** What a node adds to the name of `owner`. */
  function contentText(node: Node, owner: Element): string {
    if (node instanceof Text) return inPage.readableText(node);
    if (!(node instanceof Element) || node === owner || node.ariaHidden === 'true') return '';
    const { display, visibility } = getComputedStyle(node);
    if (display === 'none' || visibility !== 'visible') return '';
    const text = inPage.isMasked(node) ? inPage.MASK : givenName(node) || innerText(node, owner);
    return display === 'inline' && node.localName !== 'br' ? text : ` ${text} `;
  }

  function innerText(element: Element, owner: Element): string {
    if (element instanceof HTMLSelectElement) return element.selectedOptions[0]?.text ?? '';
    if (element.matches('input, textarea')) return '';
    const slotted = element instanceof HTMLSlotElement ? element.assignedNodes() : [];
    const children = slotted.length > 0 ? slotted : [...(element.shadowRoot ?? element).childNodes];
    const inner = children.map((child) => contentText(child, owner)).join('');
    const text = generatedText(element, '::before') + inner + generatedText(element, '::after');
    return text.trim() ? text : (element.getAttribute('title') ?? text);
  }

  function labelText(labels: Element[], owner: Element): string {
    const read = (label: Element): string =>
      inPage.isMasked(label) ? inPage.MASK : givenName(label) || innerText(label, owner);
    return tidy(labels.map(read).join(' '));
  }

  /** The name that an element's own attributes give it. */
  function givenName(element: Element): string {
    const isButton = element instanceof HTMLInputElement && /^(button|submit|reset)$/.test(element.type);
    const svgTitle = element instanceof SVGElement ? element.querySelector(':scope > title')?.textContent : undefined;
    return tidy(element.ariaLabel) || tidy(isButton ? element.value : (element.getAttribute('alt') ?? svgTitle));
  }

  inPage.readLabel = (element) => {
    const root = element.getRootNode() as Document;
    const ids = element.getAttribute('aria-labelledby')?.split(/\s+/) ?? [];
    const named = ids.flatMap((id) => root.getElementById(id) ?? []);
    if (named.length > 0) return labelText(named, element);
    return tidy(element.ariaLabel) || labelText([...((element as HTMLInputElement).labels ?? [])], element);
  };

  inPage.readName = (element, role) => {
    const caption = /^(fieldset|table|figure)$/.test(element.localName)
      ? element.querySelector(':scope > :is(legend, caption, figcaption)')
      : undefined;
    return (
      inPage.readLabel(element) ||
      givenName(element) ||
      (caption && labelText([caption], element)) ||
      (NAMED_BY_CONTENT.test(role) && tidy(innerText(element, element))) ||
      tidy(element.getAttribute('title') ?? element.getAttribute('placeholder'))
    );
  };

  inPage.guessName = (element, role) => {
    const plain = element.childElementCount === 0 && !element.shadowRoot && !('labels' in element && element.labels);
    if (!NAMED_BY_CONTENT.test(role) || element.hasAttribute('aria-labelledby')) return inPage.readName(element, role);
    if (!plain && !/cell|row/.test(role)) return inPage.readName(element, role);
    return givenName(element) || tidy(element.textContent) || tidy(element.getAttribute('title'));
  };
}
