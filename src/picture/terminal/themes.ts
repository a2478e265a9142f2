import type { TerminalTheme } from '../../edit/cut.js';
import type { TerminalLook } from '../../project/settings/terminal.js';
import type { Color } from '../../take/screen.js';
import { hex } from '../color.js';

/** Background and foreground; the eight colours; their bright forms. All but the first two are their namesakes'. */
const THEMES: Record<string, [string, string, string]> = {
  dark: [
    '14161f e4e7f0',
    '2a2e3d ff6b7a 5fdc97 f5cd6b 6cb0ff c49bff 5cd8e6 c9cedc',
    '737a94 ff8f9a 86eab3 ffe092 93c5ff d6b8ff 8ae7f1 ffffff',
  ],
  light: [
    'fcfcfd 23262f',
    '23262f c92a3c 17803f 946200 1f5fd1 8440cc 0b7a8c b4b9c6',
    '6c7284 e0394c 1c9a4c ad7400 3576ea 9a5ae0 1092a8 e4e7ee',
  ],
  dracula: [
    '282a36 f8f8f2',
    '21222c ff5555 50fa7b f1fa8c bd93f9 ff79c6 8be9fd f8f8f2',
    '6272a4 ff6e6e 69ff94 ffffa5 d6acff ff92df a4ffff ffffff',
  ],
  nord: [
    '2e3440 d8dee9',
    '3b4252 bf616a a3be8c ebcb8b 81a1c1 b48ead 88c0d0 e5e9f0',
    '4c566a bf616a a3be8c ebcb8b 81a1c1 b48ead 8fbcbb eceff4',
  ],
  'solarized-dark': [
    '002b36 839496',
    '073642 dc322f 859900 b58900 268bd2 d33682 2aa198 eee8d5',
    '586e75 cb4b16 586e75 657b83 839496 6c71c4 93a1a1 fdf6e3',
  ],
  'solarized-light': [
    'fdf6e3 657b83',
    '073642 dc322f 859900 b58900 268bd2 d33682 2aa198 eee8d5',
    '002b36 cb4b16 586e75 657b83 839496 6c71c4 93a1a1 fdf6e3',
  ],
  'catppuccin-mocha': [
    '1e1e2e cdd6f4',
    '45475a f38ba8 a6e3a1 f9e2af 89b4fa f5c2e7 94e2d5 bac2de',
    '585b70 f38ba8 a6e3a1 f9e2af 89b4fa f5c2e7 94e2d5 a6adc8',
  ],
  'catppuccin-latte': [
    'eff1f5 4c4f69',
    '5c5f77 d20f39 40a02b df8e1d 1e66f5 ea76cb 179299 acb0be',
    '6c6f85 d20f39 40a02b df8e1d 1e66f5 ea76cb 179299 bcc0cc',
  ],
  'gruvbox-dark': [
    '282828 ebdbb2',
    '282828 cc241d 98971a d79921 458588 b16286 689d6a a89984',
    '928374 fb4934 b8bb26 fabd2f 83a598 d3869b 8ec07c ebdbb2',
  ],
  'tokyo-night': [
    '1a1b26 c0caf5',
    '15161e f7768e 9ece6a e0af68 7aa2f7 bb9af7 7dcfff a9b1d6',
    '414868 f7768e 9ece6a e0af68 7aa2f7 bb9af7 7dcfff c0caf5',
  ],
};

export function resolveTerminalTheme(written: TerminalLook['theme'] = 'dark'): TerminalTheme {
  const own = typeof written === 'string' ? {} : written;
  const colors = THEMES[typeof written === 'string' ? written : 'dark']!.join(' ').split(' ');
  const [background, foreground, ...palette] = colors.map((digits) => `#${digits}`);
  return {
    background: own.background ?? background!,
    foreground: own.foreground ?? foreground!,
    cursor: own.cursor ?? own.foreground ?? foreground!,
    palette: palette.map((color, i) => own.palette?.[i % own.palette.length] ?? color),
  };
}

/** Past the theme's sixteen come xterm's 6×6×6 cube and its 24 greys. */
export function resolveColor(color: Color, { palette }: TerminalTheme): string {
  if (typeof color === 'string') return color;
  if (color < 16) return palette[color]!;
  if (color >= 232) return hex([0, 0, 0].fill(8 + (color - 232) * 10));
  return hex([36, 6, 1].map((place) => Math.floor((color - 16) / place) % 6).map((level) => level && 55 + level * 40));
}
