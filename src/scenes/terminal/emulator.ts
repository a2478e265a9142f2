import { createRequire } from 'node:module';
import type { IBufferCell, Terminal } from '@xterm/headless';
import type { Size } from '../../util/geometry.js';
import { cellsToRow, type Cell, type Color, type Screen } from '../../take/screen.js';

const require = createRequire(import.meta.url);
const SCROLLBACK = 1000;

/** Not in xterm.js's public API, which is why its version is pinned. */
interface Core {
  writeSync(data: string): void;
  coreService: { isCursorHidden: boolean };
}

function readColor(isDefault: boolean, isRgb: boolean, value: number): Color | undefined {
  return isDefault ? undefined : isRgb ? `#${value.toString(16).padStart(6, '0')}` : value;
}

function readCell(cell: IBufferCell): Cell {
  const [text, width] = [cell.getChars() || ' ', cell.getWidth()];
  if (cell.isAttributeDefault()) return { text, width };
  const flags = [
    cell.isBold(),
    cell.isDim(),
    cell.isItalic(),
    cell.isUnderline(),
    cell.isInverse(),
    cell.isStrikethrough(),
  ];
  return {
    text: cell.isInvisible() ? (width === 2 ? '\u3000' : ' ') : text,
    width,
    fg: readColor(cell.isFgDefault(), cell.isFgRGB(), cell.getFgColor()),
    bg: readColor(cell.isBgDefault(), cell.isBgRGB(), cell.getBgColor()),
    style: flags.map((on, i) => (on ? '123479'[i] : '')).join('') || undefined,
  };
}

/** xterm.js without a display. It takes output synchronously, so the screen is always up to date. */
export class Emulator {
  readonly terminal: Terminal;
  private readonly core: Core;

  constructor({ width: cols, height: rows }: Size) {
    const xterm = require('@xterm/headless') as typeof import('@xterm/headless');
    const { Unicode11Addon } = require('@xterm/addon-unicode11') as { Unicode11Addon: new () => never };
    this.terminal = new xterm.Terminal({ cols, rows, scrollback: SCROLLBACK, allowProposedApi: true, logLevel: 'off' });
    this.terminal.loadAddon(new Unicode11Addon());
    this.terminal.unicode.activeVersion = '11';
    this.core = (this.terminal as unknown as { _core: Core })._core;
  }

  write(data: string): void {
    this.core.writeSync(data);
  }

  /** A full-screen program has taken over. */
  get isAlternate(): boolean {
    return this.terminal.buffer.active.type === 'alternate';
  }

  screen(): Screen {
    const { cols, rows: height, buffer } = this.terminal;
    const { viewportY, baseY, cursorX, cursorY } = buffer.active;
    const scratch = buffer.active.getNullCell();
    const wraps: number[] = [];
    const rows = Array.from({ length: height }, (_, y) => {
      const line = buffer.active.getLine(viewportY + y)!;
      const cells: Cell[] = [];
      for (let x = 0; x < cols; x += cells.at(-1)!.width) {
        const cell = readCell(line.getCell(x, scratch)!);
        // Half a wide character can be left behind by an edit or a resize.
        cells.push(cell.width === 0 || x + cell.width > cols ? { ...cell, text: ' ', width: 1 } : cell);
      }
      // Programs that break their own lines do not say so, so a row that ends in a letter may go on too.
      if (buffer.active.getLine(viewportY + y + 1)?.isWrapped || /[!-~]/.test(cells.at(-1)!.text)) wraps.push(y);
      return cellsToRow(cells);
    });
    const y = cursorY + baseY - viewportY;
    const hidden = this.core.coreService.isCursorHidden || y >= height;
    return { rows, wraps, cursor: hidden ? { x: 0, y: 0, hidden } : { x: Math.min(cursorX, cols - 1), y } };
  }

  /** The lines of text, with those that have scrolled away, down to the last row or to the cursor's. */
  lines(upTo: 'end' | 'cursor' = 'end'): string[] {
    const buffer = this.terminal.buffer.active;
    const end = upTo === 'end' ? buffer.length : buffer.baseY + buffer.cursorY + 1;
    const lines: string[] = [];
    for (let y = 0; y < end; y++) {
      const line = buffer.getLine(y)!;
      lines.push((line.isWrapped ? (lines.pop() ?? '') : '') + line.translateToString(true));
    }
    return lines.map((line) => line.trimEnd());
  }
}
