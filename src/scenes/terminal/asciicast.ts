import { InputError } from '../../util/errors.js';
import type { Size } from '../../util/geometry.js';
import { LARGEST_GRID } from '../../project/settings/terminal.js';
import { isRecord } from '../../util/validate.js';
import type { Color, Row, Screen } from '../../take/screen.js';

export const CAST_BYTES = 100_000_000;

export interface CastEvent {
  /** From the start of the recording. */
  ms: number;
  /** `o` output, `i` input, `m` a marker, `r` a new size, `x` the exit status. */
  code: string;
  data: string;
  line: number;
}

export interface Cast {
  size: Size;
  title?: string;
  idleMs?: number;
  theme?: { fg?: unknown; bg?: unknown; palette?: unknown };
  events: CastEvent[];
  /** The last line was cut short, as when a recorder is killed. */
  brokenLine?: number;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function readGrid(width: unknown, height: unknown): Size | undefined {
  const fits = (value: unknown, most: number): value is number =>
    Number.isInteger(value) && (value as number) >= 2 && (value as number) <= most;
  return fits(width, LARGEST_GRID.width) && fits(height, LARGEST_GRID.height) ? { width, height } : undefined;
}

/** The size in a resize event. */
export function readResize({ data }: CastEvent): Size | undefined {
  const [width, height] = data.split('x').map(Number);
  return readGrid(width, height);
}

/** Reads asciicast v2, whose times count from the start, or v3, whose times count from the event before. */
export function parseCast(text: string, file: string): Cast {
  const lines = text.trimEnd().split('\n');
  const refuse = (cause: string, fix: string, line: number): InputError =>
    new InputError(cause, { at: { file, line }, fix });
  const header = parseJson(lines[0]!);
  if (!isRecord(header) || (header.version !== 2 && header.version !== 3)) {
    const old = /"version"\s*:\s*1\b/.test(text.slice(0, 1000));
    throw old
      ? refuse('This is an asciicast of version 1.', 'Convert it with: asciinema convert old.cast new.cast', 1)
      : refuse('This is not an asciicast of version 2 or 3.', 'Record it with: asciinema rec demo.cast', 1);
  }
  const term = header.version === 3 && isRecord(header.term) ? header.term : undefined;
  const size = term ? readGrid(term.cols, term.rows) : readGrid(header.width, header.height);
  const sizeFix = `It needs from 2x2 to ${LARGEST_GRID.width}x${LARGEST_GRID.height} columns and rows.`;
  if (!size) throw refuse("The terminal's size is missing or out of range.", sizeFix, 1);
  const { title, idle_time_limit: idle } = header;
  const theme = (term ?? header).theme;
  const cast: Cast = {
    size,
    events: [],
    ...(typeof title === 'string' && { title }),
    ...(typeof idle === 'number' && idle > 0 && { idleMs: Math.max(50, Math.round(idle * 1000)) }),
    ...(isRecord(theme) && { theme }),
  };
  let ms = 0;
  for (const [i, written] of lines.entries()) {
    if (i === 0 || /^\s*(#|$)/.test(written)) continue;
    const value = parseJson(written);
    if (value === undefined && i === lines.length - 1) return { ...cast, brokenLine: i + 1 };
    const [time, code, data]: unknown[] = Array.isArray(value) ? value : [];
    const isText = typeof data === 'string';
    if (typeof time !== 'number' || !(time >= 0 && time < 1e9) || typeof code !== 'string' || (code === 'o' && !isText))
      throw refuse('This line is not an event.', 'An event is [seconds, "o", "text"], on one line.', i + 1);
    ms = header.version === 3 ? ms + time * 1000 : Math.max(ms, time * 1000);
    const event = { ms, code, data: isText ? data : '', line: i + 1 };
    if (code === 'r' && !readResize(event)) throw refuse('This is not a size that can be played.', sizeFix, i + 1);
    cast.events.push(event);
  }
  return cast;
}

/** Writes version 2, which every player reads. It is all ASCII, so no editor or change of encoding alters it. */
export function formatCast({
  size,
  idleMs,
  events,
}: Pick<Cast, 'size' | 'idleMs'> & { events: Omit<CastEvent, 'line'>[] }): string {
  const header = { version: 2, ...size, ...(idleMs && { idle_time_limit: idleMs / 1000 }) };
  const lines = [header, ...events.map(({ ms, code, data }) => [Math.round(ms * 1000) / 1e6, code, data])];
  return `${lines.map((line) => JSON.stringify(line)).join('\n')}\n`.replace(
    /[\x7f-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const CSI = '\x1b[';

function colorCode(layer: 38 | 48, color: Color | undefined): string {
  if (color === undefined) return '';
  if (typeof color === 'number') return `;${layer};5;${color}`;
  return `;${layer};2;${[1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16)).join(';')}`;
}

function rowCode(row: Row): string {
  return row
    .map(
      ({ text, fg, bg, style = '' }) =>
        `${CSI}0${style.replace(/./g, ';$&')}${colorCode(38, fg)}${colorCode(48, bg)}m${text}`,
    )
    .join('');
}

/** Output that turns one screen into another. */
export function repaint(before: Screen | undefined, { rows, cursor }: Screen): string {
  const changed = rows.map((row, y) => {
    const code = rowCode(row);
    return code === rowCode(before?.rows[y] ?? []) ? '' : `${CSI}${y + 1}H${CSI}2K${code}${CSI}0m`;
  });
  return `${changed.join('')}${CSI}${cursor.y + 1};${cursor.x + 1}H${CSI}?25${cursor.hidden ? 'l' : 'h'}`;
}
