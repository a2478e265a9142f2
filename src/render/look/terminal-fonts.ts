import { createRequire } from 'node:module';
import type { Cut } from '../../edit/cut.js';
import { SHAPES } from '../../picture/terminal/glyphs.js';
import { MONO_SUBSETS, monoFace, monoFamily } from '../../picture/terminal/layers.js';

const require = createRequire(import.meta.url);

const fontFile = (subset: string, face: string): string =>
  require.resolve(`@fontsource/jetbrains-mono/files/jetbrains-mono-${subset}-${face}.woff2`);

/** The parts of the bundled monospace font that a cut's terminals use, and the text that is left for other fonts. */
export function terminalFonts(
  cut: Cut,
  takeCovered: (file: string, wanted: Set<string>) => boolean,
): { fonts: { family: string; weight: number; file: string }[]; text: string } {
  const runs = cut.scenes.flatMap(({ terminal }) => terminal?.rows.flat() ?? []);
  const beyondAscii = new Set(runs.flatMap(({ text }) => text.match(/[^ -~]\ufe0f?/gu) ?? []));
  const wanted = new Set([...beyondAscii].filter((character) => !SHAPES.test(character)));
  const emoji = [...wanted].filter((character) => character.endsWith('\ufe0f') && wanted.delete(character));
  const subsets = MONO_SUBSETS.filter(
    (subset) => takeCovered(fontFile(subset, '400-normal'), wanted) || subset === 'latin',
  );
  const fonts = [...new Set(runs.map(monoFace))]
    .sort()
    .flatMap((face) =>
      subsets.map((subset) => ({ family: monoFamily(subset, face), weight: 400, file: fontFile(subset, face) })),
    );
  const titles = cut.scenes.map(({ terminal }) => terminal?.title ?? '');
  return { fonts, text: [...wanted, ...emoji, ...titles].join(' ') };
}
