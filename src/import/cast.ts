import { basename, extname } from 'node:path';
import { parseCastRange, type CastRange } from '../scenes/terminal/schema.js';
import { InputError } from '../util/errors.js';
import { LIMITS } from '../util/limits.js';
import { asLiteral } from '../util/secrets.js';
import { readText } from '../util/text.js';
import { parseDuration, seconds } from '../util/units.js';
import { CAST_BYTES, formatCast, parseCast, type CastEvent } from '../scenes/terminal/asciicast.js';
import type { Imported, Unconverted } from './imported.js';
import { demoFiles, duration, ownTheme } from './terminal-files.js';

const CAST_FILE = 'recording.cast';
const IDLE_MS = 2000;

function idleFrom(written: string): number {
  const ms = parseDuration(/\d$/.test(written) ? `${written}s` : written);
  if (typeof ms === 'number' && ms >= 50 && ms <= LIMITS.pauseMs) return ms;
  throw new InputError(`--idle cannot be "${written}".`, { fix: 'Give a time from 50ms to 10m, such as 1.5s.' });
}

function stretchesFrom(keep: string, lengthMs: number): CastRange[] {
  // A comma between digits parts two stretches only if it has a dash on each side; otherwise it is a decimal one.
  return keep
    .split(/\s*;\s*|,\s+|(?<=\D),|(?<=[-–—][^,]*),(?=[^,]*[-–—])/)
    .filter(Boolean)
    .map((written) => {
      const stretch = parseCastRange(written);
      if (typeof stretch === 'string')
        throw new InputError(`--keep: ${stretch}`, { fix: 'Write it like --keep 5s-20s,1:05-1:30.' });
      if (stretch.fromMs < lengthMs) return stretch;
      throw new InputError(`--keep: "${written}" begins after the recording ends, at ${seconds(lengthMs)}.`, {
        fix: 'Times count from the start of the recording, before pauses are trimmed.',
      });
    });
}

/** Each marker starts a scene. */
function splitChapters(stretch: CastRange, markers: CastEvent[], lengthMs: number): (CastRange & { title?: string })[] {
  const inside = markers.filter(({ ms }) => ms > stretch.fromMs && ms < Math.min(stretch.toMs ?? Infinity, lengthMs));
  const starts = [...new Set([stretch.fromMs, ...inside.map(({ ms }) => ms)])];
  return starts.map((fromMs, i) => ({
    fromMs,
    toMs: starts[i + 1] ?? stretch.toMs,
    title: markers.findLast(({ ms }) => ms <= fromMs)?.data,
  }));
}

export function importCast(file: string, { keep = 'all', idle }: { keep?: string; idle?: string }): Imported {
  const cast = parseCast(readText(file, CAST_BYTES), file);
  const played = cast.events.filter(({ code }) => code === 'o' || code === 'r');
  const lengthMs = played.findLast(({ code }) => code === 'o')?.ms;
  if (lengthMs === undefined)
    throw new InputError('This recording has no output.', { at: { file }, fix: 'Record it again.' });
  const idleMs = idle === undefined ? Math.min(cast.idleMs ?? IDLE_MS, LIMITS.pauseMs) : idleFrom(idle);
  const markers = cast.events
    .filter(({ code }) => code === 'm')
    .map((event) => ({ ...event, ms: Math.floor(event.ms) }));
  const stretches = keep === 'all' ? [{ fromMs: 0 }] : stretchesFrom(keep, lengthMs);
  const chapters = stretches.flatMap((stretch) => splitChapters(stretch, markers, lengthMs));
  if (chapters.length === 0 || chapters.length > LIMITS.scenes) {
    throw new InputError(`This would make ${chapters.length} scenes.`, {
      at: { file },
      fix: `Choose from 1 to ${LIMITS.scenes} stretches with --keep.`,
    });
  }

  const unconverted: Unconverted[] = [];
  const input = cast.events.find(({ code }) => code === 'i');
  if (input)
    unconverted.push({
      line: input.line,
      text: '"i" events',
      reason: 'Keys were left out of the copy, as they may hold passwords. Their echo is kept.',
    });
  if (cast.brokenLine) unconverted.push({ line: cast.brokenLine, text: 'The last line', reason: 'It is cut short.' });

  const title = cast.title ?? basename(file, extname(file));
  const { bg, fg, palette } = cast.theme ?? {};
  const theme = cast.theme && ownTheme(bg, fg, typeof palette === 'string' ? palette.split(':') : []);
  const settings = { terminal: { title: cast.title && asLiteral(cast.title), theme: theme ?? 'dark' } };
  const scenes = chapters.map(({ fromMs, toMs, title: label }) => ({
    title: label ?? title,
    opening: { cast: CAST_FILE, idle: duration(idleMs) },
    steps: [{ play: fromMs === 0 && !toMs ? 'all' : `${fromMs / 1000}s-${toMs ? `${toMs / 1000}s` : ''}` }],
  }));
  const endMs = Math.max(...chapters.map(({ toMs }) => toMs ?? Infinity));
  // What comes before a stretch draws its first screen, so only what comes after the last can go.
  const end = played.findIndex(({ ms }) => ms > endMs);
  const events = end < 0 ? played : [...played.slice(0, end), { ms: endMs + 1, code: 'o', data: '' }];
  return {
    files: { ...demoFiles(title, settings, scenes), [CAST_FILE]: formatCast({ size: cast.size, events }) },
    unconverted,
  };
}
