import { InputError, type Location } from '../../util/errors.js';

const ESC = '\x1b';
const PLAIN: Record<string, string> = {
  Enter: '\r',
  Tab: '\t',
  Escape: ESC,
  Backspace: '\x7f',
  Space: ' ',
  Minus: '-',
  Equal: '=',
  Comma: ',',
  Period: '.',
  Slash: '/',
  Backslash: '\\',
  Backquote: '`',
  Semicolon: ';',
  Quote: "'",
  BracketLeft: '[',
  BracketRight: ']',
};
/** xterm names some keys with a final letter, and others with a number. */
const LETTERS: Record<string, string> = {
  ArrowUp: 'A',
  ArrowDown: 'B',
  ArrowRight: 'C',
  ArrowLeft: 'D',
  Home: 'H',
  End: 'F',
  F1: 'P',
  F2: 'Q',
  F3: 'R',
  F4: 'S',
};
const NUMBERS: Record<string, number> = {
  Insert: 2,
  Delete: 3,
  PageUp: 5,
  PageDown: 6,
  F5: 15,
  F6: 17,
  F7: 18,
  F8: 19,
  F9: 20,
  F10: 21,
  F11: 23,
  F12: 24,
};
const MODIFIERS: Record<string, number> = { Shift: 1, Alt: 2, Control: 4, ControlOrMeta: 4 };

function withControl(character: string): string {
  const special = { ' ': '\0', '\x7f': '\b', '?': '\x7f', '/': '\x1f', '-': '\x1f' }[character];
  return special ?? (/[@-_a-z]/.test(character) ? String.fromCharCode(character.charCodeAt(0) & 31) : character);
}

/** What xterm sends for keys that `normaliseKeys` has spelled. `application` is the mode that editors switch on. */
export function keySequence(keys: string, application = false, at?: Location): string {
  const held = keys.split(/\+(?=.)/);
  const key = held.pop()!;
  const modifiers = held.reduce((all, name) => all | (MODIFIERS[name] ?? 8), 0);
  const suffix = modifiers > 0 ? `;${modifiers + 1}` : '';
  let character = key.length === 1 ? key : (PLAIN[key] ?? /^(?:Key|Digit)(.)$/.exec(key)?.[1]!.toLowerCase());
  if (modifiers < 8) {
    if (NUMBERS[key]) return `${ESC}[${NUMBERS[key]}${suffix}~`;
    if (LETTERS[key]) return ESC + (suffix ? `[1${suffix}` : application || key[0] === 'F' ? 'O' : '[') + LETTERS[key];
  }
  if (modifiers >= 8 || character === undefined) {
    throw new InputError(`A terminal has no key "${keys}".`, {
      at,
      fix: 'Use a character or a named key, with Control, Alt or Shift.',
    });
  }
  if (modifiers & 1 && key === 'Tab') return `${ESC}[Z`;
  if (modifiers & 1) character = character.toUpperCase();
  return (modifiers & 2 ? ESC : '') + (modifiers & 4 ? withControl(character) : character);
}
