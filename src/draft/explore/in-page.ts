import type { Box } from '../../util/geometry.js';

export interface SeenControl {
  box: Box;
  text: string;
  /** Its address, classes and icon: whatever else hints at what it does. */
  hints: string;
  href?: string;
  /** A field's input type, `select` or `textarea`. */
  field?: string;
  placeholder?: string;
  filled: boolean;
  options?: string[];
  /** Which form it belongs to, or -1. */
  form: number;
  inNav: boolean;
  inRow: boolean;
  inConsent: boolean;
  current: boolean;
  prominent: boolean;
  /** Opens another tab or a download. */
  leaves: boolean;
}

export interface SeenSection {
  name: string;
  /** The heading, then the panel around it. */
  boxes: Box[];
  figure?: string;
  detail?: string;
}

export interface SeenPage {
  title: string;
  siteName?: string;
  summary?: string;
  heading?: string;
  description?: string;
  dialog: boolean;
  notice?: string;
  sections: SeenSection[];
  table?: { columns: string[]; rows: number; samples: string[]; scrollPx: number };
  controls: SeenControl[];
  lines: string[];
}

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
  const isMasked = (element: Element): boolean =>
    masked.some((selector) => element.closest(selector) ?? element.querySelector(selector));
  const shown = (element: Element): boolean => {
    const { x, width, height } = elementBox(element);
    const drawn = element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
    return (
      drawn &&
      width > 2 &&
      height > 2 &&
      x + width > 0 &&
      x < innerWidth &&
      !element.closest('[aria-hidden=true], [inert]')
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
    [...root.querySelectorAll(selector)].slice(0, 2000).filter(shown);
  const meta = (selector: string): string | undefined =>
    document.querySelector<HTMLMetaElement>(selector)?.content || undefined;

  const dialog = all('dialog[open], [role=dialog], [aria-modal=true], .modal', document).at(-1);
  const main = dialog ?? all('main, [role=main]', document)[0] ?? document.body;
  const content = (selector: string): Element[] =>
    all(selector, main).filter((element) => {
      const chrome = element.closest(`${NAV}, footer`);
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

  const SEMANTIC =
    'a[href], button, input, select, textarea, summary, [role=button], [role=link], [role=tab], [role=menuitem], [role=switch]';
  const pointer = (element: Element | null): boolean =>
    element !== null && getComputedStyle(element).cursor === 'pointer';
  // Some apps make their navigation of plain elements with click handlers.
  const plain = all('div, span, li, a:not([href])', dialog ?? document).filter(
    (each) =>
      (each.hasAttribute('onclick') || (pointer(each) && !pointer(each.parentElement))) &&
      !each.closest(SEMANTIC) &&
      !each.querySelector(SEMANTIC) &&
      elementText(each).length < 40,
  );
  const controls = [...all(SEMANTIC, dialog ?? document), ...plain]
    .filter((each) => !isMasked(each))
    .slice(0, 300)
    .map((element): SeenControl => {
      const input = element as HTMLInputElement;
      const isField = element.matches('select, textarea, input:not([type=submit], [type=button], [type=reset])');
      const around = element.closest(
        '[class*=cookie i], [id*=cookie i], [class*=consent i], [id*=consent i], [role=dialog], dialog',
      );
      return {
        box: elementBox(element),
        text: isField ? '' : elementLabel(element),
        hints: [element, ...element.querySelectorAll('i, svg, img')]
          .flatMap((each) => ['class', 'id', 'title', 'alt', 'data-method'].map((key) => each.getAttribute(key) ?? ''))
          .join(' '),
        href: element instanceof HTMLAnchorElement && element.href ? element.href : undefined,
        field: isField ? (element instanceof HTMLInputElement ? input.type : element.localName) : undefined,
        placeholder: input.placeholder || undefined,
        filled: isField && (input.value !== '' || input.readOnly),
        options:
          element instanceof HTMLSelectElement
            ? [...element.options]
                .filter((each) => each.value && !each.disabled)
                .slice(0, 30)
                .map(({ label }) => label)
            : undefined,
        form: [...document.forms].indexOf(element.closest('form')!),
        inNav:
          !dialog &&
          (element.closest(NAV) !== null ||
            (main !== document.body && !main.contains(element) && !element.closest('footer'))),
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
