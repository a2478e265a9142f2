import { InputError, type Location } from '../util/errors.js';
import { nearest } from '../util/suggest.js';

const NAMED = [
  ...'Enter Tab Escape Backspace Delete Insert Home End PageUp PageDown Space CapsLock ContextMenu'.split(' '),
  ...'ArrowUp ArrowDown ArrowLeft ArrowRight Shift Control Alt Meta ControlOrMeta'.split(' '),
  ...'Minus Equal Comma Period Slash Backslash Backquote Semicolon Quote BracketLeft BracketRight'.split(' '),
  ...Array.from({ length: 12 }, (_, i) => `F${i + 1}`),
];

const ALSO_WRITTEN: Record<string, string> = {
  ctrl: 'Control',
  cmd: 'Meta',
  command: 'Meta',
  '⌘': 'Meta',
  win: 'Meta',
  mod: 'ControlOrMeta',
  option: 'Alt',
  opt: 'Alt',
  esc: 'Escape',
  return: 'Enter',
  del: 'Delete',
  spacebar: 'Space',
  up: 'ArrowUp',
  down: 'ArrowDown',
  left: 'ArrowLeft',
  right: 'ArrowRight',
};

const KEYS = new Map([...Object.entries(ALSO_WRITTEN), ...NAMED.map((key) => [key.toLowerCase(), key] as const)]);

export const MODIFIERS = ['Shift', 'Control', 'Alt', 'Meta', 'ControlOrMeta'] as const;
export type Modifier = (typeof MODIFIERS)[number];

/** Playwright's name for a named key, such as `Control` for `ctrl`. */
export function spellKey(written: string): string | undefined {
  return KEYS.get(written.toLowerCase().replace(/[\s_-]/g, ''));
}

/** Spells `ctrl + K` as Playwright does, and refuses a key that does not exist. */
export function normaliseKeys(written: string, at?: Location): string {
  if (written.includes('${')) return written;
  const parts = written.trim().split(/\s*\+\s*(?=.)/);
  return parts
    .map((part) => {
      // People write Ctrl+K for the K key, not for a capital.
      if (/^[ -~]$/.test(part)) return parts.length > 1 && !/shift/i.test(written) ? part.toLowerCase() : part;
      if (/^(Key[A-Z]|Digit\d|Numpad\w+|(Shift|Control|Alt|Meta)(Left|Right))$/.test(part)) return part;
      const key = spellKey(part);
      if (key) return key;
      const guess = nearest(part, NAMED);
      throw new InputError(`Unknown key "${part}".`, {
        at,
        fix: guess
          ? `Did you mean "${guess}"?`
          : 'Name one key, like Enter or Control+K. To enter text, use `type` or `write`.',
      });
    })
    .join('+');
}
