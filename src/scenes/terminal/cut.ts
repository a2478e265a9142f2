import type { CutScene, CutStep, CutTerminal } from '../../edit/cut.js';
import { CELL } from '../../picture/terminal/layers.js';
import { resolveTerminalTheme } from '../../picture/terminal/themes.js';
import { DEFAULT_VIEWPORT } from '../../take/quality.js';
import { usedArea } from '../../take/screen.js';
import { union, type Box, type Size } from '../../util/geometry.js';
import type { CutContext, StoredScene } from '../kind.js';
import { sceneLook } from './groups.js';
import { replayScreens } from './take-reader.js';

type Screens = Pick<CutTerminal, 'rows' | 'screens'>;

/** Between the text and the window's edge. */
const PADDING = 28;
/** The share of a row that is blank above and below its letters. A ring around them then misses the next row's. */
const LEADING = 0.2;

function fontToFit(grid: Size, window: Size): number {
  const across = (window.width - 2 * PADDING) / (grid.width * CELL.width);
  return Math.min(across, (window.height - 2 * PADDING) / (grid.height * CELL.height));
}

function screensIn({ dir, take }: StoredScene, { shots }: CutScene): Screens {
  const shown = new Set(shots.flatMap(({ image, blend }) => [image.base, ...(blend ? [blend.from.base] : [])]));
  const indexes = new Map<string, number>();
  const { rows, screens }: Screens = { rows: [], screens: {} };
  for (const [id, screen] of replayScreens(dir, take, shown)) {
    const numbered = screen.rows.map((row) => {
      const key = JSON.stringify(row);
      if (!indexes.has(key)) indexes.set(key, rows.push(row) - 1);
      return indexes.get(key)!;
    });
    screens[id] = { rows: numbered, cursor: screen.cursor };
  }
  return { rows, screens };
}

/** One new line can move all the others, so when a step changes the screen, all of its text counts as changed. */
function changedIn({ shots }: CutScene, step: CutStep, fps: number, { rows, screens }: Screens): Box | undefined {
  const [from, to] = [(step.startMs * fps) / 1000, (step.endMs * fps) / 1000];
  return shots
    .filter(({ frame }) => frame > 0 && frame >= from && frame <= to)
    .map(({ image }) => screens[image.base]!)
    .map((screen) => usedArea({ ...screen, rows: screen.rows.map((row) => rows[row]!) }))
    .reduce<Box | undefined>(union, undefined);
}

/** Gives a terminal scene its window, its screens and its look, and turns its boxes from cells into CSS pixels. */
export function withTerminal(cut: CutScene, context: CutContext): CutScene {
  const { look, video } = context.demo.settings;
  const { theme, fontSize: asked, title = '' } = sceneLook(context.group, cut.id);
  const grid = context.take.viewport;
  const { width } = DEFAULT_VIEWPORT;
  const room = look === 'plain' ? { width, height: (width * video.size.height) / video.size.width } : DEFAULT_VIEWPORT;
  const natural = fontToFit(grid, room);
  const block = { width: grid.width * CELL.width * natural, height: grid.height * CELL.height * natural };
  // In the studio the window takes the grid's shape.
  const window = look === 'plain' ? room : { width: block.width + 2 * PADDING, height: block.height + 2 * PADDING };
  // Text can grow past the grid for as long as all that the shell's scenes wrote stays in the window.
  const used = context.groupTakes.map((take) => take.terminal!.used);
  const shared = used.map((size) => fontToFit(size, window));
  const fontSize = Math.floor(Math.min(asked ?? natural, ...shared) * 100) / 100;
  if (asked !== undefined && fontSize < asked - 0.5) {
    const cause = `${cut.id} is drawn at fontSize ${Math.floor(fontSize)}, the largest that shows all of its text.`;
    context.reporter.warn(`${cause} For larger text, give the terminal a smaller size.`);
  }
  const cell = { width: fontSize * CELL.width, height: fontSize * CELL.height };
  const centred = (free: number): number => (asked === undefined ? Math.max(PADDING, Math.floor(free / 2)) : PADDING);
  const origin = { x: centred(window.width - block.width), y: centred(window.height - block.height) };
  const place = (box: Box | undefined, inset = 0): Box | undefined =>
    box && {
      x: Math.round(origin.x + box.x * cell.width),
      y: Math.round(origin.y + (box.y + inset) * cell.height),
      width: Math.round(box.width * cell.width),
      height: Math.round((box.height - 2 * inset) * cell.height),
    };
  const usedWidth = Math.ceil(2 * origin.x + Math.max(...used.map((size) => size.width)) * cell.width);
  const screens = screensIn(context, cut);
  return {
    ...cut,
    viewport: { width: Math.round(window.width), height: Math.round(window.height) },
    steps: cut.steps.map((step) => ({
      ...step,
      box: place(step.box, LEADING),
      crop: place(step.crop),
      changed: place(changedIn(cut, step, video.fps, screens)),
    })),
    terminal: { theme: resolveTerminalTheme(theme), title, origin, fontSize, usedWidth, ...screens },
  };
}
