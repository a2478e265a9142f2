import type { InPage } from '../types.js';
import type { Field, Overlay, PickerControls, PickerView } from './types.js';

/**
 * A headless browser opens a field's picker in a window that is never drawn. This closes that one, and puts a likeness in
 * its place that answers to the pointer and the keys. The app hears only what it would have: `input` and `change`.
 */
export function installPickers(inPage: InPage): void {
  interface Picker {
    field: Field;
    overlay: Overlay;
    view: PickerView;
    months: number;
  }
  const WITH_PICKER = /^(select-one|date|datetime-local|month|week|time|color)$/;
  const knowsOpen = CSS.supports('selector(:open)');
  const actions = new WeakMap<EventTarget, () => void>();
  const setValue = (
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value') as { set: (text: string) => void }
  ).set;
  let picker: Picker | undefined;
  let [typed, typedAt] = ['', -Infinity];
  let refocusing = false;
  let dismissed: Field | undefined;

  const suggests = (target: unknown): target is HTMLInputElement =>
    target instanceof HTMLInputElement &&
    target.list !== null &&
    /^(text|search|email|url|tel|number)$/.test(target.type) &&
    !target.readOnly;

  function close(): void {
    picker?.overlay.remove();
    picker = undefined;
  }

  function choose(field: Field, value: string | number): void {
    if (value === (field instanceof HTMLSelectElement ? field.selectedIndex : field.value)) return;
    if (field instanceof HTMLSelectElement) field.selectedIndex = Number(value);
    // React watches the element's own `value`, and ignores an event for a change that it has seen made.
    else setValue.call(field, String(value));
    field.dispatchEvent(new Event('input', { bubbles: true, composed: true }));
    field.dispatchEvent(new Event('change', { bubbles: true }));
  }

  /** Under the field, or above it if there is more room there. */
  function place({ field, overlay: { panel }, view }: Picker): void {
    const box = field.getBoundingClientRect();
    const [below, above] = [innerHeight - box.bottom - 12, box.top - 12];
    const set = (name: string, px: number): void => {
      const text = `${Math.round(px)}px`;
      if (panel.style.getPropertyValue(name) !== text) panel.style.setProperty(name, text);
    };
    if (view.kind === 'list') {
      set('min-width', box.width);
      set('max-height', Math.max(36, Math.min(400, Math.max(below, above))));
    }
    const { offsetWidth: width, offsetHeight: height } = panel;
    const top = height <= below || below >= above ? box.bottom + 4 : box.top - 4 - height;
    set('left', Math.max(0, Math.min(box.left, innerWidth - width - 4)));
    set('top', Math.max(0, Math.min(top, innerHeight - height - 4)));
  }

  function show(field: Field, months = 0): void {
    close();
    const controls: PickerControls = {
      on(element, action) {
        actions.set(element, action);
        return Object.assign(element, { role: 'button' });
      },
      choose(value, stayOpen) {
        close();
        choose(field, value);
        if (stayOpen) show(field);
      },
      turn: (by) => show(field, months + by),
      months,
      masked: inPage.isMasked(field),
    };
    const view =
      field instanceof HTMLSelectElement || !WITH_PICKER.test(field.type)
        ? inPage.listView(field, controls)
        : inPage[field.type === 'color' ? 'colourView' : 'calendarView'](field, controls);
    if (view.content.length === 0) return;
    picker = { field, view, months, overlay: inPage.openOverlay(view.kind, field) };
    const { panel } = picker.overlay;
    const { colorScheme, direction } = getComputedStyle(field);
    Object.assign(panel.style, { colorScheme: colorScheme === 'normal' ? 'light' : colorScheme, direction });
    panel.append(...view.content);
    place(picker);
    reveal(picker);
  }

  const activeIndex = ({ cells }: PickerView): number => cells.findIndex((cell) => cell.classList.contains('active'));

  function reveal({ view, overlay: { panel } }: Picker): void {
    const cell = view.cells[activeIndex(view)];
    if (cell && view.kind === 'list') panel.scrollTop = cell.offsetTop - panel.clientHeight / 2;
  }

  /** Losing focus closes the browser's own picker, except the one for colours. */
  function replaceNative(field: Field): void {
    refocusing = true;
    field.focus({ preventScroll: true });
    if (field.type !== 'color') field.blur();
    field.focus({ preventScroll: true });
    refocusing = false;
    show(field);
  }

  inPage.frameListeners.push(() => {
    const opened = (knowsOpen ? inPage.roots() : [])
      .flatMap((root) => [...root.querySelectorAll<Field>('select:open, input:open')])
      // A select with `base-select` draws its list in the page.
      .find((field) => WITH_PICKER.test(field.type) && getComputedStyle(field).appearance !== 'base-select');
    if (opened && opened !== picker?.field) replaceNative(opened);
    if (!picker) return;
    if (!picker.field.isConnected || (picker.view.kind === 'colour' && !opened)) close();
    else place(picker);
  });

  function swallow(event: Event): void {
    event.stopImmediatePropagation();
    event.preventDefault();
  }

  function onPointer(event: Event): void {
    const path = event.composedPath();
    if (picker && path.includes(picker.overlay.panel)) {
      event.stopImmediatePropagation();
      // The field keeps the focus.
      if (event.type === 'mousedown') event.preventDefault();
      if (event.type === 'click') path.map((node) => actions.get(node)).find(Boolean)?.();
    } else if (event.type === 'pointerdown') {
      dismissed = picker?.field;
      close();
    } else if (event.type === 'mousedown' && dismissed instanceof HTMLSelectElement && path.includes(dismissed)) {
      // A second click on a select closes its list.
      event.preventDefault();
    } else if (event.type === 'click' && event.isTrusted && suggests(path[0])) show(path[0]);
  }

  function onKey(event: KeyboardEvent): void {
    const { key } = event;
    const [target] = event.composedPath();
    if (!picker) return key === 'ArrowDown' && suggests(target) ? show(target) : undefined;
    const { view, field } = picker;
    const { cells, columns } = view;
    const [index, typing] = [activeIndex(view), suggests(field)];
    const across = columns > 1 ? { ArrowLeft: index - 1, ArrowRight: index + 1 } : {};
    const ends = typing ? {} : { Home: 0, End: cells.length - 1 };
    const moves: Record<string, number | undefined> = {
      ArrowDown: index + columns,
      ArrowUp: index - columns,
      ...across,
      ...ends,
    };
    let next = moves[key];
    if (field instanceof HTMLSelectElement && /^\S$/u.test(key) && !event.ctrlKey && !event.metaKey) {
      typed = (inPage.now() - typedAt < 1000 ? typed : '') + key.toLowerCase();
      typedAt = inPage.now();
      const found = cells.findIndex((cell) => cell.textContent.toLowerCase().startsWith(typed));
      next = found < 0 ? index : found;
    }
    if (next !== undefined && cells.length > 0) {
      swallow(event);
      cells[index]?.classList.remove('active');
      cells[Math.max(0, Math.min(next, cells.length - 1))]!.classList.add('active');
      reveal(picker);
    } else if (key === 'Escape' || (key === 'Enter' && (index >= 0 || !typing))) {
      swallow(event);
      close();
      if (key === 'Enter') actions.get(cells[index] ?? field)?.();
    } else if (key === 'Tab' && field instanceof HTMLSelectElement) actions.get(cells[index] ?? field)?.();
    else if (key === 'Enter' || (!typing && key.length === 1)) close();
  }

  for (const type of ['pointerdown', 'mousedown', 'touchstart', 'pointerup', 'mouseup', 'touchend', 'click'])
    window.addEventListener(type, onPointer, { capture: true, passive: type.startsWith('touch') });
  window.addEventListener('keydown', onKey, true);
  for (const type of ['blur', 'focus', 'focusin', 'focusout']) {
    const onFocus = (event: Event): void => {
      if (refocusing) event.stopImmediatePropagation();
      else if (type === 'focusout' && event.composedPath()[0] === picker?.field) close();
    };
    window.addEventListener(type, onFocus, true);
  }
  const onInput = (event: Event): void => {
    const [target] = event.composedPath();
    if (event.isTrusted && suggests(target)) show(target);
    else if (target === picker?.field) close();
  };
  window.addEventListener('input', onInput, true);

  // A person puts a picker away to reach what lies under it.
  const aim = inPage.aim.bind(inPage);
  inPage.aim = (element, ...rest) => {
    const panel = picker?.overlay.panel;
    if (panel && !panel.contains(element) && !element.contains(picker!.field)) {
      const [a, b] = [panel.getBoundingClientRect(), element.getBoundingClientRect()];
      if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom) close();
    }
    return aim(element, ...rest);
  };
}
