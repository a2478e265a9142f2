import type { Box } from '../../util/geometry.js';
import type { SeenControl, SeenPage, SeenSection } from './seen.js';

/** Runs in the page, so it can use nothing from outside itself. What `masked` selects is not read. */
export function readInPage(masked: string[]): SeenPage {
  const NAV =
    'nav, aside, [role=navigation], [role=tablist], [role=menubar], [class*=sidebar i]:not(body), .nav, .navbar, .tabs, .menu';
  const HEADING = 'h1, h2, h3, h4, h5, [role=heading], legend';
  const FIGURE = /^[-+]?\p{Sc}?\d[\d.,]*\s?(?:%|[kKMB]|\p{Sc})?$/u;
  const elementBox = (element: Element): Box => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return { x, y, width, height };
  };
  const parent = (element: Element): Element | undefined =>
    element.assignedSlot ?? element.parentElement ?? (element.getRootNode() as Partial<ShadowRoot>).host;
  /** The element and those around it, through shadow roots. */
  const lineage = (element: Element): Element[] => {
    const up = parent(element);
    return [element, ...(up ? lineage(up) : [])];
  };
  const closest = (element: Element | undefined, selector: string): Element | undefined =>
    element && lineage(element).find((each) => each.matches(selector));
  const descendants = (root: ParentNode): Element[] =>
    [...((root as Partial<Element>).shadowRoot?.children ?? []), ...root.children].flatMap((each) => [
      each,
      ...descendants(each),
    ]);
  const isMasked = (element: Element): boolean =>
    masked.some((selector) => closest(element, selector) ?? element.querySelector(selector));
  const shown = (element: Element): boolean => {
    const { x, width, height } = elementBox(element);
    // A styled tick box or slider is a clear input over a drawing.
    const opacityProperty = !element.matches('[type=checkbox], [type=radio], [type=range]');
    const drawn = element.checkVisibility({ visibilityProperty: true, opacityProperty });
    return (
      drawn &&
      width > 2 &&
      height > 2 &&
      x + width > 0 &&
      x < innerWidth &&
      !closest(element, '[aria-hidden=true], [inert]')
    );
  };
  const elementText = (element?: Element | null): string =>
    element instanceof HTMLElement && !isMasked(element)
      ? element.innerText.replace(/\s+/g, ' ').trim().slice(0, 400)
      : '';
  /** An element's own words, as they were typed: without badges, small print or styled capitals. */
  const elementLabel = (element: Element): string => {
    const wordsIn = (node: Node): string => {
      if (!(node instanceof Element)) return node.nodeType === Node.TEXT_NODE ? node.textContent! : '';
      const aside = node.matches('small, sup, svg, [class*=badge i], [class*=count i], [aria-hidden=true]');
      if (node !== element && ((aside && node.textContent !== '%') || !node.checkVisibility())) return '';
      const gap = getComputedStyle(node).display === 'inline' && node.localName !== 'br' ? '' : ' ';
      return gap + [...node.childNodes].map(wordsIn).join('') + gap;
    };
    return (elementText(element) && wordsIn(element).replace(/\s+/g, ' ').trim().slice(0, 200)) || elementText(element);
  };
  const all = (selector: string, root: ParentNode): Element[] =>
    descendants(root)
      .filter((each) => each.matches(selector))
      .slice(0, 2000)
      .filter(shown);
  const meta = (selector: string): string | undefined =>
    document.querySelector<HTMLMetaElement>(selector)?.content || undefined;

  const dialog = all('dialog[open], [role=dialog], [aria-modal=true], .modal', document).at(-1);
  const main = dialog ?? all('main, [role=main]', document)[0] ?? document.body;
  const content = (selector: string): Element[] =>
    all(selector, main).filter((element) => {
      const chrome = closest(element, `${NAV}, footer`);
      return elementText(element) !== '' && (!chrome || chrome.contains(main));
    });
  const follows = (a: Element, b: Element): boolean => Boolean(a.compareDocumentPosition(b) & 4);
  const headings = content(HEADING);
  const paragraphs = content('p, small').filter((each) => !each.closest(`${HEADING}, table, button, a, li`));
  const textAfter = (heading: Element): string | undefined => {
    const inner = elementText(heading.querySelector('small'));
    if (inner.split(' ').length > 3) return inner;
    const next = headings[headings.indexOf(heading) + 1];
    const found = paragraphs.find((each) => follows(heading, each) && (!next || follows(each, next)));
    return found && elementBox(found).y - elementBox(heading).y < 260 ? elementText(found) : undefined;
  };
  /** The largest element around a heading that has no other heading in it. */
  const enclosingPanel = (heading: Element): Element => {
    let panel = heading;
    for (let up = panel.parentElement; up && up !== main; up = up.parentElement) {
      if (headings.some((other) => other !== heading && up.contains(other))) break;
      panel = up;
    }
    return heading.closest('section[aria-labelledby], section[aria-label], [role=region]') ?? panel;
  };
  const named = headings.filter((each) => !FIGURE.test(elementText(each)));
  const peers = named.filter((each) => each.tagName === named[0]!.tagName);
  const top = named.find((each) => each.tagName === 'H1') ?? (peers.length === 1 || dialog ? named[0] : undefined);
  // A page may introduce itself above its main part.
  const banner = all('h1, hgroup h2', document).find((each) => !dialog && !main.contains(each) && !each.closest(NAV));
  const intro = banner && all('p', document).find((each) => follows(banner, each) && follows(each, main));
  const sections = headings
    .filter((each) => each !== top && !each.closest('li, tr, article[aria-label]'))
    .slice(0, 12)
    .flatMap((heading): SeenSection[] => {
      const [name, detail, panel] = [elementLabel(heading), textAfter(heading), enclosingPanel(heading)];
      const boxes = [elementBox(heading), elementBox(panel)];
      // A number set as a heading has its label under it.
      if (FIGURE.test(name)) return detail ? [{ name: detail, figure: name, boxes }] : [];
      const figures = all('*', panel).filter((each) => each.childElementCount === 0 && FIGURE.test(elementText(each)));
      return [{ name, boxes, detail, figure: figures.length === 1 ? elementText(figures[0]) : undefined }];
    });

  const grid = content('table, [role=grid], [role=table]')[0];
  const rows = grid ? all('tbody tr, [role=row]:has([role=gridcell], [role=cell])', grid) : [];
  const table = grid && {
    columns: all('thead th, tr:first-child > th:not([scope=row]), [role=columnheader]', grid).map(elementText),
    rows: rows.length,
    samples: rows.slice(0, 3).flatMap((row) => {
      const cell = [...row.children].find((each) => /\p{L}{3}/u.test(elementText(each)));
      const own = [...(cell?.childNodes ?? [])].find((node) => node.nodeType === 3 && node.textContent!.trim());
      return cell ? [own?.textContent!.trim() ?? elementText(cell)] : [];
    }),
    scrollPx: Math.round(elementBox(grid).y + elementBox(grid).height - innerHeight),
  };

  const DATE_IN_PARTS = '[role=group]:has([role=spinbutton][aria-valuemax="9999"])';
  const SEMANTIC =
    'a[href], button, input, select, textarea, summary, [role=button], [role=link], [role=tab], [role^=menuitem], [role=switch], ' +
    '[role=checkbox], [role=radio], [role=combobox], [role=option], [role=slider], [role=treeitem], [role=columnheader], th[aria-sort], ' +
    DATE_IN_PARTS;
  const pointer = (element: Element | null): boolean =>
    element !== null && getComputedStyle(element).cursor === 'pointer';
  // Some apps make their navigation of plain elements with click handlers.
  const plain = all('div, span, li, a:not([href])', dialog ?? document).filter(
    (each) =>
      (each.hasAttribute('onclick') || (pointer(each) && !pointer(each.parentElement))) &&
      !closest(each, SEMANTIC) &&
      !each.querySelector(SEMANTIC) &&
      elementText(each).length < 40,
  );
  const forms = all('form', document);
  const controls = [...all(SEMANTIC, dialog ?? document), ...plain]
    .filter((each) => !isMasked(each))
    .slice(0, 300)
    .map((element): SeenControl => {
      const input = element as HTMLInputElement;
      const isField = element.matches('select, textarea, input:not([type=submit], [type=button], [type=reset])');
      const isDate = element.matches(DATE_IN_PARTS);
      const around = element.closest(
        '[class*=cookie i], [id*=cookie i], [class*=consent i], [id*=consent i], [role=dialog], dialog',
      );
      const [least, most, now] = (['min', 'max', 'now'] as const).map((key, i) =>
        Number(element.getAttribute(`aria-value${key}`) ?? (input[key === 'now' ? 'value' : key] || [0, 100, 0][i])),
      ) as [number, number, number];
      const stride = Number(input.step) || 1;
      const further = least + Math.round(((most - least) * (now > (least + most) / 2 ? 0.3 : 0.7)) / stride) * stride;
      return {
        box: elementBox(element),
        checked: input.checked || element.ariaChecked === 'true',
        range: element.matches('[type=range], [role=slider]') ? { further: Number(further.toFixed(6)) } : undefined,
        opens: element.matches('[aria-haspopup]:not([aria-haspopup=false]), [aria-expanded=false], summary'),
        text: isField || isDate ? '' : elementLabel(element),
        hints: [element, ...element.querySelectorAll('i, svg, img')]
          .flatMap((each) => ['class', 'id', 'title', 'alt', 'data-method'].map((key) => each.getAttribute(key) ?? ''))
          .join(' '),
        href: element instanceof HTMLAnchorElement && element.href ? element.href : undefined,
        field: isField
          ? element instanceof HTMLInputElement
            ? input.type
            : element.localName
          : isDate
            ? 'date'
            : undefined,
        placeholder: input.placeholder || undefined,
        filled: isDate ? /\d/.test(element.textContent) : isField && (input.value !== '' || input.readOnly),
        options:
          element instanceof HTMLSelectElement
            ? [...element.options]
                .filter((each) => each.value && !each.disabled)
                .slice(0, 30)
                .map(({ label }) => label)
            : undefined,
        form: forms.indexOf(closest(element, 'form')!),
        inNav:
          !dialog &&
          (closest(element, NAV) !== undefined ||
            (main !== document.body &&
              !lineage(element).includes(main) &&
              !closest(element, '[role=menu], [role=listbox]') &&
              !element.closest('footer'))),
        inRow: Boolean(element.parentElement?.closest('td, [role=row], footer, p, button, h1, h2, h3')),
        inConsent: around !== document.body && /cookie/i.test(elementText(around)),
        current: element.matches(
          '[aria-current]:not([aria-current=false]), [aria-selected=true], [aria-expanded=true], .active, .selected',
        ),
        prominent:
          element.matches('[class*=primary i], [class*=cta i]') || (input.type === 'submit' && input.form !== null),
        leaves: element.matches('[target=_blank], [download]'),
      };
    });

  return {
    title: document.title,
    siteName: meta('meta[property="og:site_name"], meta[name=application-name]') ?? (intro && elementLabel(banner)),
    summary: meta('meta[name=description], meta[property="og:description"]') ?? (intro && elementText(intro)),
    heading: top && elementLabel(top),
    description: top && textAfter(top),
    dialog: dialog !== undefined,
    notice: all('[role=status], [role=alert], .toast', document).map(elementText).find(Boolean),
    sections,
    table,
    controls,
    lines: [
      ...new Set(
        all('*', main)
          .filter((each) => each.childElementCount === 0)
          .map(elementText),
      ),
    ]
      .filter(Boolean)
      .slice(0, 120),
  };
}
