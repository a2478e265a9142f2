import type { Style } from './types.js';

export type TextRole = 'text' | 'heading';

export const WEIGHTS: Record<TextRole, number> = { text: 500, heading: 700 };

/** The parts that the bundled font is shipped in. */
export const SUBSETS = ['latin', 'latin-ext', 'vietnamese', 'cyrillic', 'cyrillic-ext', 'greek', 'greek-ext'] as const;

export const FALLBACK_FAMILIES = ['A', 'B', 'C', 'D', 'E', 'F'].map((letter) => `Demofly Fallback ${letter}`);

/** Each font file gets a family of its own, so every host picks the same file for a character. */
export function familyName(role: TextRole, part: (typeof SUBSETS)[number] | 'brand'): string {
  return `Demofly ${role} ${part}`;
}

/** The value of `ctx.font` for this text. Plain ASCII gets a short list, which is quicker to resolve. */
export function fontFor(style: Style, role: TextRole, size: number, text: string): string {
  const ascii = /^[ -~]*$/.test(text);
  const families = [
    ...(style.fonts[role] ? [familyName(role, 'brand')] : []),
    ...SUBSETS.slice(0, ascii ? 1 : undefined).map((subset) => familyName(role, subset)),
    ...(ascii ? [] : FALLBACK_FAMILIES),
  ];
  return `${WEIGHTS[role]} ${size}px ${families.map((family) => `"${family}"`).join(', ')}, sans-serif`;
}

const WIDE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60ー]/u;

/** Roughly how wide text is, in average Latin letters. */
export function countColumns(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let columns = 0;
  for (const character of text) columns += /[\p{M}\p{Cf}]/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
  return columns;
}

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** The direction of the first letter; undefined when there is none. */
export function textDirection(text: string): 'ltr' | 'rtl' | undefined {
  const letter = /\p{L}/u.exec(text)?.[0];
  return letter === undefined ? undefined : RIGHT_TO_LEFT.test(letter) ? 'rtl' : 'ltr';
}

/** The direction of most of the words, so that a sentence may begin with a foreign product name. */
export function mainDirection(words: string[]): 'ltr' | 'rtl' {
  const directions = words.map(textDirection).filter((direction) => direction !== undefined);
  const lead = directions.reduce((sum, direction) => sum + (direction === 'rtl' ? 1 : -1), 0);
  return lead >= 0 && directions.length > 0 ? 'rtl' : 'ltr';
}

/** The words of a line from left to right, each with its direction. A run of foreign words keeps its own order. */
export function visualOrder(words: string[], base: 'ltr' | 'rtl'): { index: number; direction: 'ltr' | 'rtl' }[] {
  const own = words.map(textDirection);
  const runs: { index: number; direction: 'ltr' | 'rtl' }[][] = [];
  words.forEach((word, index) => {
    const before = runs.at(-1)?.[0]!.direction ?? base;
    const after = own.slice(index).find((direction) => direction !== undefined) ?? base;
    // A number belongs to the word before it; other marks join a run only from within.
    const direction = own[index] ?? (/\d/.test(word) || before === after ? before : base);
    if (runs.length > 0 && direction === before) runs.at(-1)!.push({ index, direction });
    else runs.push([{ index, direction }]);
  });
  const ordered = runs.map((run) => (run[0]!.direction === 'rtl' ? run.toReversed() : run));
  return (base === 'rtl' ? ordered.toReversed() : ordered).flat();
}
