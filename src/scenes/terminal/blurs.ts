import type { Blur, CutScene } from '../../edit/cut.js';
import { CELL } from '../../picture/terminal/layers.js';
import { characterBoxes, rowWidth, screenText, textOfRow, type Screen } from '../../take/screen.js';
import { union, type Box } from '../../util/geometry.js';
import { targetPattern } from './marks.js';
import { readTextTarget } from './schema.js';

/** The cells of every match, one box to a row. */
function findAll(screen: Screen, pattern: RegExp, texts: Set<string>): Box[] {
  const places = characterBoxes(screen);
  return [...screenText(screen).matchAll(pattern)].flatMap(({ index, 0: text }) => {
    texts.add(text);
    const rows = new Map<number, Box>();
    for (const place of places.slice(index, index + text.length))
      if (place) rows.set(place.y, union(rows.get(place.y), place));
    return [...rows.values()];
  });
}

/** What to blur in each shot of a terminal, for some text or a /pattern/ not to be read; and the texts that it matched. */
export function blursInTerminal(
  { terminal, shots }: CutScene,
  columns: number,
  written: string | { text: string },
): { byShot: Blur[][]; texts: string[] } {
  const { screens, rows, origin, fontSize } = terminal!;
  const pattern = targetPattern(readTextTarget(written));
  const [width, height] = [fontSize * CELL.width, fontSize * CELL.height];
  const texts = new Set<string>();
  let later: { cells: Box; line: string }[] = [];
  // It goes backwards, so that text is hidden from its first letter while it is being typed.
  const found = shots.toReversed().map(({ image }) => {
    const shown = screens[image.base]!.rows.map((row) => rows[row]!);
    const wraps = shown.flatMap((row, y) => (rowWidth(row) >= columns ? [y] : []));
    const lineAt = (y: number): string => textOfRow(shown[y] ?? []);
    const matches = findAll({ ...screens[image.base]!, rows: shown, wraps }, pattern, texts);
    const typed = later.flatMap(({ cells, line }) => {
      // The row may since have scrolled up.
      const y = shown.findIndex((row, i) => i >= cells.y && rowWidth(row) > cells.x && line.startsWith(lineAt(i)));
      return y < 0 || matches.some((each) => each.y === y && each.x === cells.x) ? [] : [{ ...cells, y }];
    });
    later = [...matches, ...typed].map((cells) => ({ cells, line: lineAt(cells.y) }));
    return later.map(({ cells }) => ({
      x: origin.x + cells.x * width,
      y: origin.y + cells.y * height,
      width: cells.width * width,
      height,
      cell: height,
    }));
  });
  found.reverse();
  const byScreen = new Map(shots.map(({ image }, i) => [image.base, found[i]!]));
  // A dissolve shows the screen before it too.
  const byShot = shots.map(({ blend }, i) => [...found[i]!, ...(byScreen.get(blend?.from.base ?? '') ?? [])]);
  return { byShot, texts: [...texts] };
}
