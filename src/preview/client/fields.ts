import type { Reply } from '../protocol.js';
import { toast } from './api.js';
import { el } from './dom.js';

/** Part of a panel. It is made again only when `shows` differs, so what is being typed in another part stays. */
export interface Part {
  shows: unknown;
  make: () => HTMLElement;
}

export function showParts(panel: HTMLElement, parts: Part[]): void {
  const keys = parts.map(({ shows }) => JSON.stringify(shows));
  const old = [...panel.children] as HTMLElement[];
  for (const child of old) if (!keys.includes(child.dataset.shows!)) child.remove();
  for (const [i, key] of keys.entries()) {
    const part = old.find(({ dataset }) => dataset.shows === key) ?? parts[i]!.make();
    part.dataset.shows = key;
    if (panel.children[i] !== part) panel.insertBefore(part, panel.children[i] ?? null);
  }
}

/** A control with its name beside it. */
export function field(label: string, control: HTMLElement, ...more: (HTMLElement | false)[]): HTMLElement {
  return el(
    'div',
    { className: 'field' },
    el('label', { htmlFor: control.id }, label),
    el('div', {}, control, ...more),
  );
}

/** Saves a control whenever it is changed. If that is refused it goes back, unless that would lose typed words. */
export function saving<T extends HTMLInputElement | HTMLSelectElement>(control: T, save: () => Promise<Reply>): T {
  const key = control.type === 'checkbox' ? 'checked' : 'value';
  const read = (): unknown => (control as HTMLInputElement)[key];
  const shown = read();
  control.addEventListener('change', () => {
    void save().then((reply) => {
      toast(reply);
      if (!reply.ok && control.type !== 'text') Object.assign(control, { [key]: shown });
    });
  });
  return control;
}

export function dropdown(id: string, options: { value: string; label: string }[], value: string): HTMLSelectElement {
  const select = el('select', { id }, ...options.map((option) => el('option', { value: option.value }, option.label)));
  return Object.assign(select, { value });
}
