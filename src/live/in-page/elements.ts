import type { ElementKind, LiveInPage } from './types.js';

/** Works out which element someone meant, and what sort of thing it is. */
export function installElements(live: LiveInPage): void {
  const ROLES = `button link tab menuitem menuitemcheckbox menuitemradio option treeitem checkbox radio switch slider
    combobox textbox searchbox spinbutton`.split(/\s+/);
  const CONTROL = `button, a[href], input, select, textarea, summary, label, ${ROLES.map((role) => `[role=${role}]`).join()}`;
  const CODE = '.monaco-editor, .cm-editor, .CodeMirror, .ace_editor';
  const MAP = '.leaflet-container, .maplibregl-map, .mapboxgl-map, .ol-viewport, .gm-style';
  const SLIDER = 'input[type=range], [role=slider]';
  const INPUTS: [RegExp, ElementKind][] = [
    [/^(text|search|email|url|tel|number|password)$/, 'line'],
    [/^(date|datetime-local|month|week|time|color)$/, 'date'],
  ];
  let layout: [Element, DOMRect][] = [];

  const size = (element: Element): DOMRect => element.getBoundingClientRect();
  const cursor = (element: Element): string => getComputedStyle(element).cursor;
  const isShown = (element: Element): boolean =>
    size(element).width > 0 && element.checkVisibility({ visibilityProperty: true });
  const isLarge = (element: Element): boolean => size(element).width >= 200 && size(element).height >= 100;
  const hasText = (element: Element): boolean => /[\p{L}\p{N}]/u.test(element.textContent);
  const isEditable = (element?: Element | null): boolean => (element as HTMLElement | null)?.isContentEditable === true;
  const hasDateParts = (element: Element): boolean =>
    element.matches('[role=group]') && element.querySelectorAll('[role=spinbutton]:not(input)').length > 1;

  live.lineage = (element) => {
    const parent = element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
    return parent ? [element, ...live.lineage(parent)] : [element];
  };
  live.closest = (element, selector) => live.lineage(element).find((each) => each.matches(selector));

  live.hitAt = ({ x, y }) => {
    let element = document.elementFromPoint(x, y) ?? document.documentElement;
    for (let inner; (inner = element.shadowRoot?.elementFromPoint(x, y)) && inner !== element;) element = inner;
    return element;
  };

  function isSurface(element: Element): boolean {
    if (element.matches(`canvas, ${MAP}`)) return true;
    if (!isLarge(element)) return false;
    const pans = /grab|move|crosshair|all-scroll/.test(cursor(element)) && size(element).height >= 300;
    return element.matches('svg') || (pans && !element.closest('[draggable=true]'));
  }

  live.classify = (element) => {
    const panel = element.closest('.panel[popover]')?.parentNode;
    if (panel instanceof ShadowRoot && (panel.host as HTMLElement).style.display === 'contents') return 'picker';
    if (element.matches(CODE)) return 'code';
    if (element.matches(SLIDER)) return 'slider';
    if (element.matches('input[type=checkbox], [role=checkbox][aria-checked], [role=switch][aria-checked]'))
      return 'toggle';
    if (element instanceof HTMLSelectElement) return element.multiple ? 'control' : 'select';
    if (element instanceof HTMLInputElement)
      return INPUTS.find(([types]) => types.test(element.type) && !element.readOnly)?.[1] ?? 'control';
    if (element instanceof HTMLTextAreaElement) return 'lines';
    if (hasDateParts(element)) return 'date';
    if (isEditable(element) && !isEditable(element.parentElement)) return 'rich';
    return isSurface(element) ? 'surface' : element.matches(CONTROL) ? 'control' : 'plain';
  };

  /** A slider's track, and the box drawn around a field, are elements of their own. */
  function findWrappedControl(hit: Element): Element | undefined {
    for (const wrapper of live.lineage(hit).slice(0, 4)) {
      const { width, height } = size(wrapper);
      const [only, other] = wrapper.querySelectorAll(`${CONTROL}:not([aria-hidden=true])`);
      if (Math.min(width, height) > 64 || other) return undefined;
      if (!only) continue;
      const fills = /^lines?$/.test(live.classify(only)) && size(only).width > width / 2;
      return fills || only.matches(SLIDER) ? only : undefined;
    }
    return undefined;
  }

  function resolvePress(hit: Element): Element {
    const around = live.lineage(hit);
    const control = live.closest(hit, CONTROL);
    const dateField = around.slice(0, 5).find(hasDateParts);
    if (dateField && !control?.matches('button')) return dateField;
    const editor = live.closest(hit, CODE) ?? (isEditable(hit) ? around.findLast(isEditable) : undefined);
    if (editor && (!control || control.contains(editor) || control.matches('a, textarea, [role=textbox]')))
      return editor;
    const labelled = control instanceof HTMLLabelElement ? control.control : undefined;
    if (labelled && (isShown(labelled) || live.classify(labelled) === 'toggle')) return labelled;
    if (control) return control;
    if (hit.matches('canvas')) return hit;
    const surface = around.find(isSurface);
    const wrapped = findWrappedControl(hit);
    const isWords = hasText(hit) && !isLarge(hit) && !(wrapped && hit.contains(wrapped));
    if (isWords && hit.matches(':not(text, tspan)')) return hit;
    const marked = around.slice(0, 4).find((each) => each.matches('[aria-label], [title], img[alt], [data-testid]'));
    if (surface) return marked && surface.contains(marked) ? marked : surface;
    if (wrapped) return wrapped;
    // An icon is part of whatever gave it its cursor.
    const pressable = around.find((_, i) => !around[i + 1] || cursor(around[i + 1]!) !== 'pointer');
    if (marked && !isLarge(marked)) return marked;
    return cursor(hit) === 'pointer' ? pressable! : (hit.closest('svg')?.parentElement ?? hit);
  }

  function scrolls(element: Element): boolean {
    const { overflowX, overflowY } = getComputedStyle(element);
    const { scrollHeight, clientHeight, scrollWidth, clientWidth } = element;
    return (
      (scrollHeight - clientHeight > 1 && /auto|scroll/.test(overflowY)) ||
      (scrollWidth - clientWidth > 1 && /auto|scroll/.test(overflowX))
    );
  }

  live.resolve = (hit, purpose) => {
    if (live.classify(hit) === 'picker') return hit;
    // What is drawn on a map moves with it, so the map itself is what a stroke names.
    const surface = live.closest(hit, MAP) ?? live.lineage(hit).findLast(isSurface);
    if (purpose === 'stroke') return surface ?? resolvePress(hit);
    if (purpose !== 'wheel') return resolvePress(hit);
    const around = live.lineage(hit);
    const root = document.scrollingElement ?? document.documentElement;
    if (demoflyInPage.hearsWheel()) return live.closest(hit, CODE) ?? surface ?? around.find(isLarge) ?? root;
    const scroller = around.find((each) => !each.matches('html') && scrolls(each));
    return scroller ?? (root.scrollHeight - root.clientHeight > 1 ? root : (surface ?? root));
  };

  live.focused = () => {
    let element = document.activeElement ?? document.documentElement;
    while (element.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
    const dateField = element.matches('[role=spinbutton]') ? live.lineage(element).find(hasDateParts) : undefined;
    return live.closest(element, CODE) ?? dateField ?? element;
  };

  live.readValue = (element) => {
    const kind = live.classify(element);
    if (element instanceof HTMLSelectElement) return element.selectedOptions[0]?.label ?? '';
    if (kind === 'toggle') return String((element as HTMLInputElement).checked ?? element.ariaChecked);
    if (element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement) return element.value;
    if (kind === 'slider') return element.ariaValueNow ?? '';
    const parts = [...element.querySelectorAll('[role=spinbutton]')];
    if (parts.some((part) => part.ariaValueNow === null)) return '';
    const range = new Range();
    range.selectNode(parts[0] ?? element);
    range.setEndAfter(parts.at(-1) ?? element);
    return range.toString().replace(/\p{Cf}/gu, '');
  };

  live.findFileInput = (near) =>
    live
      .lineage(near)
      .map((each) => (each.matches('input[type=file]') ? each : each.querySelector('input[type=file]')))
      .find((each) => each !== null);

  live.noteLayout = () => {
    const all = demoflyInPage.roots().flatMap((root) => [...root.querySelectorAll('*')]);
    layout = all
      .filter((each) => isShown(each) && getComputedStyle(each).pointerEvents !== 'none')
      .map((each) => [each, size(each)]);
  };

  live.findDropZone = ({ x, y }, dragged) => {
    const [zone] =
      layout.findLast(
        ([each, box]) => each.isConnected && x >= box.left && x < box.right && y >= box.top && y < box.bottom,
      ) ?? [];
    layout = [];
    return zone && !zone.contains(dragged) && !dragged.contains(zone) ? resolvePress(zone) : undefined;
  };
}
