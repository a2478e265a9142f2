import { keySequence } from '../../scenes/terminal/keys.js';

/** A piece of what a terminal sends. One with neither `text` nor `key` is the terminal's own, such as an answer. */
export interface Input {
  data: string;
  /** One character. A pasted line break is one too. */
  text?: string;
  /** As a `press` step names it. */
  key?: string;
  /** A click, or a key that no step can press. */
  lost?: boolean;
}

const ESC = '\x1b';
const [PASTE_START, PASTE_END] = [`${ESC}[200~`, `${ESC}[201~`];
const SEQUENCE = new RegExp(
  `${ESC}(?:\\[M[^]{3}|\\[[0-?]*[ -/]*[@-~]|[\\]P][^\x07${ESC}]*(?:\x07|${ESC}\\\\)|O[A-S]|[^${ESC}])?|\r\n|[^]`,
  'gu',
);

const NAMED = [
  ...'Enter Tab Escape Backspace ArrowUp ArrowDown ArrowLeft ArrowRight Home End Insert Delete PageUp PageDown'.split(
    ' ',
  ),
  ...Array.from({ length: 12 }, (_, i) => `F${i + 1}`),
];
const CHARACTERS = [...'abcdefghijklmnopqrstuvwxyz0123456789.,<>\\]^_'.split(''), 'Space'];
const HELD = ['', 'Control+', 'Alt+', 'Shift+', 'Control+Shift+', 'Alt+Shift+', 'Control+Alt+'];

/** The reverse of `keySequence`. Where several keys send the same, the simplest comes last and wins. */
const KEYS = new Map([
  ...HELD.flatMap((held) => [...NAMED, ...(/Control|Alt/.test(held) ? CHARACTERS : [])].map((key) => held + key))
    .flatMap((key) => [false, true].map((application) => [keySequence(key, application), key] as const))
    .reverse(),
  ['\b', 'Backspace'],
  [`${ESC}[1~`, 'Home'],
  [`${ESC}[4~`, 'End'],
]);

/** Splits input into keys. It remembers an open paste from one chunk to the next. */
export class InputReader {
  private pasting = false;

  /** In a pipe, a line feed stands for Enter. */
  constructor(private readonly piped: boolean) {}

  read(chunk: string): Input[] {
    return (chunk.match(SEQUENCE) ?? []).map((data): Input => {
      if (data === PASTE_START || data === PASTE_END) {
        this.pasting = data === PASTE_START;
        return { data };
      }
      if (this.pasting) return { data, text: data.replace(/\r\n?/, '\n') };
      if (/^[\r\n]/.test(data) && (this.piped || data !== '\n')) return { data: '\r', key: 'Enter' };
      if (!/\p{Cc}/u.test(data)) return { data, text: data };
      const key = KEYS.get(data);
      return key ? { data, key } : { data, lost: /^.(\[M|\[<|\[.*[u~]$|[^[\]P])/s.test(data) };
    });
  }
}

/** The line that keys leave at a prompt; undefined if one of them does something that only the shell knows. */
export function typedLine(keys: Input[]): string | undefined {
  const line: string[] = [];
  for (const { text, key } of keys) {
    if (text !== undefined) line.push(text);
    else if (key === 'Backspace' && !/[^ -~]/.test(line.at(-1) ?? '')) line.pop();
    else return undefined;
  }
  return line.join('');
}
