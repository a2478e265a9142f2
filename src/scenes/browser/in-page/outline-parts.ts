import type { OutlineElement, RegionKind } from '../../../take/outline.js';
import type { Box } from '../../../util/geometry.js';
import type { OutOfView } from './out-of-view.js';
import type { FramePlace } from './outline.js';
import type { InPage } from './types.js';
import type { PageView, Placement } from './view.js';

export interface OutlineInPage {
  // roles.ts
  readRole(element: Element): string | undefined;
  readName(element: Element, role: string): string;
  /** Quicker, for what is out of view. It may hold masked text. */
  guessName(element: Element, role: string): string;
  readLabel(element: Element): string;
  // view.ts
  /** `candidates` gives the elements that may cover others. */
  view(place: FramePlace, candidates: () => Element[]): PageView;
  // outline-parts.ts
  MASK: string;
  elementKey(element: Element): number;
  /** The parts of a text that a pattern of `mask` covers. */
  maskedStretches(node: Text): [from: number, to: number][];
  readableText(node: Text): string;
  /** One with no `box` is listed only for what it holds. */
  describeForOutline(element: Element, placement: Placement, box?: Box): OutlineElement;
  /** What a field shows; undefined for any other element. */
  readFieldText(element: Element): string | undefined;
  // out-of-view.ts
  startOutOfView(): OutOfView;
  // outline.ts
  /** A `FrameOutline`. Only an iframe needs to be told its place. */
  outlineAsJson(place?: FramePlace): string;
}

/** Small questions that the outline asks of one node. */
export function installOutlineParts(inPage: InPage): void {
  const REGIONS: [RegionKind, RegExp][] = [
    ['dialog', /^(alert)?dialog$/],
    ['menu', /^(menu|listbox|tooltip)$/],
    ['navigation', /^(navigation|tablist|menubar)$/],
    ['header', /^banner$/],
    ['footer', /^contentinfo$/],
    ['sidebar', /^complementary$/],
    ['toolbar', /^toolbar$/],
    ['main', /^main$/],
    ['form', /^(form|search|fieldset)$/],
    ['table', /^(table|grid|treegrid)$/],
    ['row', /^row$/],
    ['list', /^(list|tree)$/],
    ['item', /^(listitem|treeitem)$/],
    ['card', /^(article|region|alert|figure)$/],
    ['picture', /^(img|canvas|video)$/],
  ];
  const keys = new WeakMap<Element, number>();
  let lastKey = 0;

  inPage.MASK = '••••••';
  inPage.elementKey = (element) => keys.get(element) ?? keys.set(element, ++lastKey).get(element)!;

  inPage.maskedStretches = (node) =>
    ([...(CSS.highlights.get('demofly-mask') ?? [])] as Range[])
      .filter((range) => range.intersectsNode(node))
      .map((range) => [
        range.startContainer === node ? range.startOffset : 0,
        range.endContainer === node ? range.endOffset : node.length,
      ]);

  inPage.readableText = (node) => {
    const letters = node.data.split('');
    for (const [from, to] of inPage.maskedStretches(node)) letters.fill('\0', from, to);
    // oxlint-disable-next-line no-control-regex
    return letters.join('').replace(/\0+/g, inPage.MASK);
  };

  const readRegion = (
    element: Element,
    role: string | undefined,
    { width, height }: Box,
    style: CSSStyleDeclaration,
  ): RegionKind | undefined => {
    const kind = REGIONS.find(([, pattern]) => pattern.test(role ?? '') || pattern.test(element.localName))?.[0];
    if (kind) return kind === 'picture' && Math.min(width, height) < 64 ? undefined : kind;
    const sized = width >= 120 && height >= 48 && width * height < 0.7 * innerWidth * innerHeight;
    if (!sized || role || element.childElementCount === 0) return undefined;
    const filled = !/^rgba\(.*, 0\)$/.test(style.backgroundColor) && style.borderTopLeftRadius !== '0px';
    const bordered = style.borderTopWidth !== '0px' && style.borderLeftWidth !== '0px';
    return filled || bordered || style.boxShadow !== 'none' ? 'card' : undefined;
  };

  inPage.describeForOutline = (element, { style, masked }, box) => {
    const role = inPage.readRole(element);
    const text = (read: () => string | null | undefined): string | undefined => (box && !masked && read()) || undefined;
    const names = element.getAttributeNames().filter((name) => !/^(id|class|data-testid|data-demofly-.*)$/.test(name));
    // Values that hold what was typed, or a long or signed address, stay out.
    const value = (name: string): string | null => {
      const given = element.getAttribute(name)!;
      return masked ||
        /^(value|style|d|on.*)$|token|secret|key|nonce|auth|csrf|session/.test(name) ||
        given.length > 80 ||
        /[?=@]/.test(given)
        ? null
        : given;
    };
    return {
      tag: element.localName,
      box: box ?? { x: 0, y: 0, width: 0, height: 0 },
      key: inPage.elementKey(element),
      role,
      name: text(() => role && inPage.readName(element, role).slice(0, 300)),
      region: box && readRegion(element, role, box, style),
      label: text(() => inPage.readLabel(element).slice(0, 300)),
      placeholder: text(() => element.getAttribute('placeholder')),
      id: element.getAttribute('id') || undefined,
      testId: element.getAttribute('data-testid') ?? undefined,
      classes: element.classList.length > 0 ? [...element.classList] : undefined,
      attributes: names.length > 0 ? Object.fromEntries(names.map((name) => [name, value(name)])) : undefined,
      unseen: box ? undefined : true,
    };
  };

  inPage.readFieldText = (field) => {
    if (field instanceof HTMLSelectElement) return field.selectedOptions[0]?.text ?? '';
    if (!(field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement)) return undefined;
    if (field.type === 'password') return field.value && inPage.MASK;
    if (/^(checkbox|radio|file|range|color|image)$/.test(field.type)) return '';
    // What has scrolled out of a field was never filmed.
    return field.scrollHeight > field.clientHeight + 8
      ? ''
      : (field.value || field.placeholder).slice(0, (field.clientWidth * field.clientHeight) / 100);
  };
}
