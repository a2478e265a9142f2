import { clamp } from '../util/geometry.js';
import { LARGEST_GRID, SHELLS, TERMINAL_THEMES } from '../project/settings/terminal.js';
import { didYouMean } from '../util/suggest.js';
import { isRecord } from '../util/validate.js';
import { patternFrom, takeTime, Unconvertible, type Token } from './tape-reader.js';
import { hexColor, ownTheme } from './terminal-files.js';

const COLORS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];
const THEME_NAMES: Record<string, string> = { gruvbox: 'gruvbox-dark', dracula: 'dracula' };
/** VHS's defaults, in pixels unless they are counts or ratios. */
const MEASURES = {
  Width: 1200,
  Height: 600,
  FontSize: 22,
  Padding: 60,
  Margin: 0,
  WindowBarSize: 30,
  LetterSpacing: 1,
  LineHeight: 1,
  Columns: 0,
  Rows: 0,
};
const FRAME = 'The window is drawn by `look` in demo.yaml.';
const LEFT_OUT: Record<string, string> = {
  FontFamily: 'Terminals are drawn in JetBrains Mono.',
  LetterSpacing: 'Letters keep their usual spacing; it only counts towards the number of columns.',
  LineHeight: 'Lines keep their usual height; it only counts towards the number of rows.',
  PlaybackSpeed: "The cut sets the pace. Change `speed`, the `watch` steps or the demo's persona.",
  LoopOffset: 'A video starts at its beginning.',
  CursorBlink: 'The cursor does not blink.',
  BorderRadius: FRAME,
  WindowBar: FRAME,
  WindowBarSize: FRAME,
  Margin: FRAME,
};
/** Values that ask for what is drawn anyway. */
const AS_DRAWN: Record<string, RegExp> = {
  FontFamily: /^jetbrains ?mono/i,
  CursorBlink: /^false$/,
  WindowBar: /^Colorful$/,
  LoopOffset: /^0%?$/,
  PlaybackSpeed: /^1(\.0*)?$/,
  LetterSpacing: /^[01]$/,
  LineHeight: /^1(\.[0-3]\d*)?$/,
};
const NAMES = [
  ...new Set([...Object.keys(MEASURES), ...Object.keys(LEFT_OUT)]),
  'Shell',
  'Theme',
  'TypingSpeed',
  'Framerate',
  'MarginFill',
  'WaitTimeout',
  'WaitPattern',
];

/** A theme's name or colours, and the keys of those that have no place in it. */
function themeFrom({ kind, value }: Token): { theme: unknown; unread: string[] } {
  if (kind !== 'json' && !value.startsWith('{')) {
    const plain = (name: string): string => name.toLowerCase().replace(/builtin|iterm2|[^a-z]/g, '');
    const name = TERMINAL_THEMES.find((each) => plain(each) === plain(value)) ?? THEME_NAMES[plain(value)];
    if (typeof name === 'string') return { theme: name, unread: [] };
    throw new Unconvertible(
      `There is no such theme here. Give its colours, or use one of: ${TERMINAL_THEMES.join(', ')}.`,
    );
  }
  let theme: unknown;
  try {
    theme = JSON.parse(value);
  } catch {
    // Reported below.
  }
  if (!isRecord(theme)) throw new Unconvertible('The theme is not valid JSON.');
  const named = new Map(
    Object.entries(theme).map(([key, color]) => [key.toLowerCase().replace('purple', 'magenta'), color]),
  );
  const palette = ['', 'bright'].flatMap((prefix) => COLORS.map((name) => named.get(prefix + name) ?? named.get(name)));
  const own = ownTheme(
    named.get('background'),
    named.get('foreground'),
    palette,
    named.get('cursor') ?? named.get('cursorcolor'),
  );
  const isRead = (key: string): boolean =>
    Boolean(COLORS.includes(key.replace(/^bright/, '')) ? own.palette : own[key.replace(/color$/, '')]);
  return { theme: own, unread: [...named.keys()].filter((key) => key !== 'name' && !isRead(key)) };
}

/** What a tape's `Set` commands add up to. */
export class TapeSettings {
  typingMs = 50;
  waitMs = 15_000;
  waitPattern = '/>$/';
  shell?: string;
  theme?: unknown;
  fps?: number;
  background?: string;
  private hasBar = false;
  private readonly measures = { ...MEASURES };

  /** `late` is after the first thing that the tape does. */
  set([first, ...args]: Token[], late: boolean): void {
    const name = NAMES.find((each) => each.toLowerCase() === first?.value.toLowerCase());
    if (!name) throw new Unconvertible(`VHS has no such setting. ${didYouMean(first?.value ?? '', NAMES)}`);
    if (args.length === 0) throw new Unconvertible('It has no value.');
    if (late && name !== 'TypingSpeed' && !name.startsWith('Wait'))
      throw new Unconvertible('VHS ignores this setting after the first command, and so does the import.');
    const value = args.map((token) => token.value).join('');
    if (name in MEASURES || name === 'Framerate') {
      const number = Number(value.replace(/px$/, ''));
      if (!(number >= 0)) throw new Unconvertible('It needs a number.');
      if (name !== 'Framerate') this.measures[name as keyof typeof MEASURES] = number;
      else if ((this.fps = clamp(Math.round(number), 10, 60)) !== number)
        throw new Unconvertible(`The nearest frame rate is ${this.fps}.`);
    } else if (name === 'TypingSpeed' || name === 'WaitTimeout') {
      const ms = takeTime(args);
      if (name === 'WaitTimeout') this.waitMs = ms;
      else if ((this.typingMs = Math.min(ms, 10_000)) < ms) throw new Unconvertible('The slowest speed is 10s.');
      if (args.length > 0) throw new Unconvertible('Only the time at its start was read.');
    } else if (name === 'WaitPattern') this.waitPattern = patternFrom(value);
    else if (name === 'Theme') this.setTheme({ kind: args[0]!.kind, value });
    else if (name === 'WindowBar') this.hasBar = value !== '';
    else if (name === 'MarginFill' && !(this.background = hexColor(value)))
      throw new Unconvertible('The background can be a colour, but not an image.');
    else if (name === 'Shell' && !(this.shell = SHELLS.find((each) => each === value)))
      throw new Unconvertible(`The shell can be one of: ${SHELLS.join(', ')}.`);
    if (LEFT_OUT[name] && !AS_DRAWN[name]?.test(value)) throw new Unconvertible(LEFT_OUT[name]);
  }

  private setTheme(written: Token): void {
    const { theme, unread } = themeFrom(written);
    this.theme = theme;
    if (unread.length > 0) throw new Unconvertible(`The theme was converted without: ${unread.join(', ')}.`);
  }

  /** About as many columns and rows as VHS fits into its pixels. */
  private get grid(): [columns: number, rows: number] {
    const { Width, Height, FontSize, Padding, Margin, WindowBarSize, LetterSpacing, LineHeight } = this.measures;
    const edges = 2 * (Padding + Margin);
    const columns = this.measures.Columns || (Width - edges) / (FontSize * 0.6 + LetterSpacing);
    const rows =
      this.measures.Rows || (Height - edges - (this.hasBar ? WindowBarSize : 0)) / (FontSize * 1.32 * LineHeight);
    return [Math.floor(columns || 0), Math.floor(rows || 0)];
  }

  get size(): string {
    const [columns, rows] = this.grid;
    return `${clamp(columns, 10, LARGEST_GRID.width)}x${clamp(rows, 2, LARGEST_GRID.height)}`;
  }

  /** Set when a terminal cannot have the tape's size. */
  get sizeNote(): string | undefined {
    const wanted = this.grid.join('x');
    return wanted === this.size ? undefined : `It comes to ${wanted} characters, and the nearest size is ${this.size}.`;
  }
}
