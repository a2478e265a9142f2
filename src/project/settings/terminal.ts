import * as z from 'zod';
import { choiceField, colorField, durationField, numberField, textField } from '../../util/fields.js';
import type { Size } from '../../util/geometry.js';
import { parseSize } from '../../util/units.js';

export const TERMINAL_THEMES = [
  'dark',
  'light',
  'dracula',
  'nord',
  'solarized-dark',
  'solarized-light',
  'catppuccin-mocha',
  'catppuccin-latte',
  'gruvbox-dark',
  'tokyo-night',
] as const;

export const SHELLS = ['bash', 'zsh', 'fish', 'sh', 'pwsh', 'powershell'] as const;
export type ShellName = (typeof SHELLS)[number];

/** Columns and rows that fill a 16:9 window. */
export const DEFAULT_GRID: Size = { width: 88, height: 22 };
export const LARGEST_GRID: Size = { width: 500, height: 200 };

const ownTheme = z.strictObject({
  background: colorField.optional(),
  foreground: colorField.optional(),
  cursor: colorField.optional(),
  palette: z
    .array(colorField)
    .refine(({ length }) => length === 8 || length === 16, 'List 8 or 16 colours.')
    .optional()
    .describe('Black, red, green, yellow, blue, magenta, cyan and white, then their bright forms'),
});

const themeName = z
  .string()
  .transform((name): unknown => name.trim().replace(/[\s_]+/g, '-'))
  .pipe(choiceField(TERMINAL_THEMES));

const grid = z.string().transform((text, context): Size => {
  const size = /[x×*]/i.test(text) ? parseSize(text) : '';
  const { width, height } = LARGEST_GRID;
  if (typeof size !== 'string' && size.width >= 10 && size.height >= 2 && size.width <= width && size.height <= height)
    return size;
  context.addIssue({ code: 'custom', message: `Write columns and rows, like 80x24, from 10x2 to ${width}x${height}.` });
  return z.NEVER;
});

/** How a terminal is drawn. None of these makes a take stale. */
export const terminalLook = {
  theme: z.union([themeName, ownTheme]).optional(),
  fontSize: numberField(4, 200).optional().describe('Pixels in a 1280x720 window; by default the text fills it'),
  title: textField.optional().describe("Shown in the window's bar"),
};
export type TerminalLook = z.output<z.ZodObject<typeof terminalLook>>;

/** How a terminal's shell is started. */
export const terminalShell = {
  shell: choiceField(SHELLS).optional(),
  size: grid.optional().describe('Columns and rows; 88x22'),
  cwd: z.string().min(1).optional().describe("The working folder, from the project's root; `temp` for an empty one"),
  prompt: textField.refine((text) => !/\p{Cc}/u.test(text), 'Write it as one line of plain text.').optional(),
};

export const keySpeed = durationField(0, 10_000).optional().describe('The time for each key; 0 pastes');

/** Settings of terminal scenes. */
export const terminalSettings = {
  terminal: z
    .strictObject({
      ...terminalLook,
      ...terminalShell,
      speed: keySpeed,
      timeout: durationField(100, 3_600_000).optional().describe('How long a command or a wait may take; 60s'),
    })
    .optional()
    .describe('Defaults for terminal scenes'),
};
