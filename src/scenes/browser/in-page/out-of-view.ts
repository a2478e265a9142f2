import type { InPage } from './types.js';

/** What a target could find, though it is not in the picture or cannot be read there. None of it is stored. */
export interface OutOfView {
  /** `kind` is a role, `label` or `text`. */
  addName(kind: string, name: string): void;
  addElement(element: Element, ariaHidden: boolean): void;
  /** The names by kind, and the tags, `#ids`, `.classes`, `[attributes]` and `[attribute=values]`. */
  list(): { outOfView: Record<string, string[]>; selectors: string[] };
}

export function installOutOfView(inPage: InPage): void {
  inPage.startOutOfView = () => {
    const names = new Map<string, Set<string>>();
    const selectors = new Set<string>();
    const addName = (kind: string, name: string): void => {
      if (name.trim()) (names.get(kind) ?? names.set(kind, new Set()).get(kind)!).add(name);
    };
    return {
      addName,
      addElement(element, ariaHidden) {
        const role = ariaHidden ? undefined : inPage.readRole(element);
        if (role) addName(role, inPage.guessName(element, role) || '-');
        if (element.matches('input, select, textarea, [aria-label], [aria-labelledby]'))
          addName('label', inPage.readLabel(element));
        selectors.add(element.localName);
        for (const name of element.getAttributeNames()) {
          const value = name === 'value' || name === 'style' ? '' : element.getAttribute(name)!;
          if (/^(placeholder|alt|title)$/.test(name)) addName('label', value);
          if (name === 'id') selectors.add(`#${value}`);
          if (name === 'class') for (const each of value.split(/\s+/)) selectors.add(`.${each}`);
          selectors.add(`[${name}]`).add(`[${name}=${value.slice(0, 100)}]`);
        }
      },
      list: () => ({
        outOfView: Object.fromEntries([...names].map(([kind, all]) => [kind, [...all]])),
        selectors: [...selectors],
      }),
    };
  };
}
