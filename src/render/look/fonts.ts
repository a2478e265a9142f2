import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import type { Cut } from '../../edit/cut.js';
import type { Demo } from '../../project/demo.js';
import { brandFont } from './brand.js';
import { terminalFonts } from './terminal-fonts.js';
import { FALLBACK_FAMILIES, familyName, SUBSETS, WEIGHTS, type TextRole } from '../../picture/typeface.js';
import { badgeChord } from '../../picture/plan/overlays.js';

const require = createRequire(import.meta.url);
const ROLES = ['text', 'heading'] as const;

export interface FontFile {
  family: string;
  weight: number;
  /** Absolute. */
  file: string;
}

function bundledFile(subset: string, role: TextRole): string {
  return require.resolve(`@fontsource/inter/files/inter-${subset}-${WEIGHTS[role]}-normal.woff2`);
}

/** Where Linux, macOS and Windows keep fonts. */
function systemFontDirs(): string[] {
  const { XDG_DATA_HOME, WINDIR, LOCALAPPDATA } = process.env;
  return [
    '/usr/share/fonts',
    '/usr/local/share/fonts',
    join(XDG_DATA_HOME ?? join(homedir(), '.local/share'), 'fonts'),
    join(homedir(), '.fonts'),
    '/System/Library/Fonts',
    '/Library/Fonts',
    join(homedir(), 'Library/Fonts'),
    ...(WINDIR ? [join(WINDIR, 'Fonts')] : []),
    ...(LOCALAPPDATA ? [join(LOCALAPPDATA, 'Microsoft/Windows/Fonts')] : []),
  ];
}

const EMOJI_FONT = /emoji|seguiemj/i;
/** Upright sans-serif faces go best with the bundled one, so they are tried first, in this order. */
const PREFERRED = [
  /^NotoSans(?!Mono)\w*-(Regular|VF)|^NotoSans\w*\[/i,
  /PingFang|Hiragino|AppleSDGothic|SF ?(Arabic|Hebrew)|Geeza|^segoeui\.|^msyh\.|^YuGothM|^malgun\.|^Nirmala\./i,
  /^DejaVuSans\.|DroidSansFallback|wqy|Arial Unicode|^arial\./i,
  /^(?!.*(bold|italic|oblique|light|thin|mono|serif|condensed))/i,
  /./,
];

function installedFonts(dirs: string[]): string[] {
  const files = dirs
    .filter((dir) => existsSync(dir))
    .flatMap((dir) => {
      try {
        return readdirSync(dir, { recursive: true, encoding: 'utf8' }).map((name) => join(dir, name));
      } catch {
        return [];
      }
    })
    // The last-resort font has a box for every character.
    .filter((file) => /\.(ttf|otf|ttc)$/i.test(file) && !/LastResort/i.test(file));
  const rank = (file: string): number => PREFERRED.findIndex((pattern) => pattern.test(basename(file)));
  return files.toSorted().toSorted((a, b) => rank(a) - rank(b));
}

/** Takes the characters that a font file has out of `wanted`, and says whether there were any. */
function takeCovered(file: string, wanted: Set<string>): boolean {
  const before = wanted.size;
  if (before === 0) return false;
  try {
    // Loaded only for text beyond plain Latin.
    const opened = (require('fontkit') as typeof import('fontkit')).openSync(file);
    const font = 'fonts' in opened ? opened.fonts[0]! : opened;
    for (const character of wanted) if (font.hasGlyphForCodePoint(character.codePointAt(0)!)) wanted.delete(character);
  } catch {
    // A file that cannot be read covers nothing.
  }
  return wanted.size < before;
}

const DRAWN = new Set(['text', 'subtitle', 'label']);

/** All the text that the painter draws for a cut. Arrow keys and ⌘ are drawn as shapes. */
function allDrawnText(demo: Demo, cut: Cut): string {
  const texts = cut.scenes.flatMap(({ words, steps, card, graphics = [] }) => [
    ...(demo.settings.captions ? words.map(({ word }) => word) : []),
    ...steps.flatMap((step) => [step.label, badgeChord(step)]),
    ...graphics.flatMap((each) => Object.entries(each).flatMap(([key, text]) => (DRAWN.has(key) ? [text] : []))),
    card?.title,
    card?.subtitle,
  ]);
  const { address, brand } = demo.settings;
  return [address, brand?.watermark ? brand.watermark.text : '', ...texts].join(' ');
}

/** The fonts that a host must register to paint this cut, and a warning if some character is in none of them. */
export function findFonts(demo: Demo, cut: Cut, dirs = systemFontDirs()): { fonts: FontFile[]; warnings: string[] } {
  const fonts: FontFile[] = [];
  const add = (role: TextRole, part: Parameters<typeof familyName>[1], file: string): number =>
    fonts.push({ family: familyName(role, part), weight: WEIGHTS[role], file });
  const terminal = terminalFonts(cut, takeCovered);
  const text = `${allDrawnText(demo, cut)} ${terminal.text}`;
  const wanted = new Set(text.match(/[^\0-\xff–—‘’“”•…€™\s\p{Default_Ignorable_Code_Point}]/gu));

  for (const role of ROLES) {
    const brand = brandFont(demo, role);
    if (brand) add(role, 'brand', brand);
  }
  for (const subset of SUBSETS) {
    if (takeCovered(bundledFile(subset, 'text'), wanted) || subset === 'latin')
      for (const role of ROLES) add(role, subset, bundledFile(subset, role));
  }
  fonts.push(...terminal.fonts);
  const brand = brandFont(demo, 'text');
  if (brand) takeCovered(brand, wanted);
  if (wanted.size === 0) return { fonts, warnings: [] };

  const installed = installedFonts(dirs);
  const fallbacks: string[] = [];
  // Text fonts have plain outlines of some emoji, so the coloured font goes before them.
  const emoji = new Set(text.match(/\p{Emoji_Presentation}|\p{Extended_Pictographic}(?=\ufe0f)/gu));
  const pictured = [...emoji];
  fallbacks.push(...installed.filter((file) => EMOJI_FONT.test(basename(file)) && takeCovered(file, emoji)));
  for (const character of pictured) if (!emoji.has(character)) wanted.delete(character);
  for (const file of installed)
    if (fallbacks.length < FALLBACK_FAMILIES.length && takeCovered(file, wanted)) fallbacks.push(file);
  fallbacks
    .slice(0, FALLBACK_FAMILIES.length)
    .forEach((file, i) => fonts.push({ family: FALLBACK_FAMILIES[i]!, weight: 400, file }));
  if (wanted.size === 0) return { fonts, warnings: [] };

  const named = [...wanted]
    .slice(0, 5)
    .map((character) => `${character} (U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')})`);
  const more = wanted.size > named.length ? ` and ${wanted.size - named.length} more` : '';
  const warning =
    `No font was found for ${named.join(', ')}${more}, so the video may show boxes there. Set brand.font to a font ` +
    'that has them, or install one (Debian and Ubuntu: apt install fonts-noto-core fonts-noto-cjk fonts-noto-color-emoji).';
  return { fonts, warnings: [warning] };
}
