import { basename, extname } from 'node:path';
import { normaliseKeys } from '../actions/keys.js';
import { keySequence } from '../scenes/terminal/keys.js';
import { InputError } from '../util/errors.js';
import { clamp } from '../util/geometry.js';
import { LIMITS } from '../util/limits.js';
import { asLiteral } from '../util/secrets.js';
import { nearest } from '../util/suggest.js';
import type { Imported, Unconverted } from './imported.js';
import { patternFrom, readTape, takeSpeed, takeTime, Unconvertible } from './tape-reader.js';
import { TAPE_COMMANDS, TAPE_KEYS, type TapeCommand, type Token } from './tape-reader.js';
import { TapeSettings } from './tape-settings.js';
import { demoFiles, duration, type Fields } from './terminal-files.js';

const joined = (args: Token[], between = ''): string =>
  args
    .splice(0)
    .map(({ value }) => value)
    .join(between);

/** Words and strings, which VHS joins with a space. */
function takeText(args: Token[]): string {
  const end = args.findIndex(({ kind }) => kind !== 'word' && kind !== 'string');
  if (args.length === 0 || end === 0) throw new Unconvertible('It needs some text, in quotes.');
  return joined(args.splice(0, end < 0 ? args.length : end), ' ');
}

function takeCount(args: Token[]): number {
  const count = args[0]?.kind === 'number' ? Number(args.shift()!.value) : 1;
  if (!Number.isInteger(count) || count > 1000) throw new Unconvertible('A count is a whole number, up to 1000.');
  return count;
}

/** Turns commands into steps and settings, one at a time. */
class Conversion {
  readonly settings = new TapeSettings();
  readonly steps: Fields[] = [];
  readonly env: Record<string, string> = {};
  readonly required = new Set<string>();
  readonly formats = new Set<string>();
  /** The typing speed when the first step was taken, which the scene states once. */
  usualMs: number | undefined;
  private hidden = false;
  private clipboard: string | undefined;

  private add(step: Fields, speedMs?: number): void {
    this.usualMs ??= this.settings.typingMs;
    const speed = speedMs === undefined || speedMs === this.usualMs ? undefined : duration(Math.min(speedMs, 10_000));
    this.steps.push({ ...step, speed, hidden: this.hidden || undefined });
  }

  private press(name: string, args: Token[]): void {
    let keys = name;
    while (args[0]?.value === '+' && args[1]) keys += joined(args.splice(0, 2));
    const speedMs = takeSpeed(args) ?? this.settings.typingMs;
    const count = takeCount(args);
    try {
      keySequence(normaliseKeys(keys));
    } catch {
      throw new Unconvertible('A terminal has no such key.');
    }
    if (count > 0) this.add({ press: keys, repeat: count > 1 ? count : undefined }, speedMs);
  }

  private wait(args: Token[]): void {
    const scope = args[0]?.value === '+' ? joined(args.splice(0, 2)).slice(1).toLowerCase() : 'line';
    if (scope !== 'line' && scope !== 'screen') throw new Unconvertible('Wait looks at the Line or the Screen.');
    const timeoutMs = takeSpeed(args) ?? this.settings.waitMs;
    const pattern = args[0]?.kind === 'pattern' ? patternFrom(args.shift()!.value) : this.settings.waitPattern;
    this.add({ wait: pattern, in: scope, timeout: duration(clamp(timeoutMs, 1, 3_600_000)) });
  }

  private output(path: string): void {
    const format = extname(path).slice(1).toLowerCase();
    if (!['gif', 'mp4', 'webm', 'webp'].includes(format))
      throw new Unconvertible('Frames and text are not written out. The take in recordings/scenes is an asciicast.');
    this.formats.add(format);
  }

  convert({ name, args, text }: TapeCommand): void {
    if ([...TAPE_KEYS, 'Ctrl', 'Alt', 'Shift'].includes(name)) this.press(name, args);
    else if (name === 'Type') {
      const speedMs = takeSpeed(args) ?? this.settings.typingMs;
      const typed = takeText(args);
      if (typed) this.add({ type: asLiteral(typed) }, speedMs);
    } else if (name === 'Sleep') {
      for (let left = Math.min(takeTime(args), LIMITS.videoMs); left > 0; left -= LIMITS.pauseMs)
        this.add({ watch: duration(Math.min(left, LIMITS.pauseMs)) });
    } else if (name === 'ScrollUp' || name === 'ScrollDown') {
      const speedMs = takeSpeed(args) ?? this.settings.typingMs;
      this.add({ scroll: takeCount(args) * (name === 'ScrollUp' ? -1 : 1) }, speedMs);
    } else if (name === 'Wait') this.wait(args);
    else if (name === 'Hide' || name === 'Show') this.hidden = name === 'Hide';
    else if (name === 'Copy') this.clipboard = takeText(args);
    else if (name === 'Paste') {
      if (!this.clipboard)
        throw new Unconvertible("Nothing was copied in the tape, and the system's clipboard is not read.");
      this.add({ type: asLiteral(this.clipboard) }, 0);
    } else if (name === 'Screenshot') {
      const stem = basename(joined(args), '.png').replace(/[^\p{L}\p{N}]+/gu, '-');
      this.steps.push({ screenshot: stem.replace(/^-|-$/g, '').slice(0, 60) || 'screenshot' });
    } else if (name === 'Env') {
      const variable = args.shift()?.value ?? '';
      if (!/^[A-Za-z_]\w*$/.test(variable) || args.length === 0)
        throw new Unconvertible('It needs a name and a value.');
      this.env[variable] = asLiteral(joined(args));
    } else if (name === 'Require') {
      const program = joined(args).trim();
      if (!program) throw new Unconvertible("It needs a program's name.");
      this.required.add(program);
    } else if (name === 'Output') this.output(joined(args));
    else if (name === 'Set') this.settings.set(args.splice(0), this.steps.length > 0);
    else if (name === 'Source') args.length = 0;
    else {
      const guess = nearest(text.split(/[\s@+]/)[0]!, TAPE_COMMANDS);
      throw new Unconvertible(`This is not a VHS command.${guess ? ` Did you mean "${guess}"?` : ''}`);
    }
    if (args.length > 0) throw new Unconvertible(`"${joined(args, ' ')}" was left out: ${name} does not take it.`);
  }
}

export function importTape(file: string): Imported {
  const conversion = new Conversion();
  const unconverted: Unconverted[] = [];
  // As in VHS, a sourced tape does not choose the outputs.
  for (const command of readTape(file).filter((each) => each.name !== 'Output' || each.file === file)) {
    try {
      conversion.convert(command);
    } catch (error) {
      if (!(error instanceof Unconvertible)) throw error;
      const { line, text } = command;
      unconverted.push({ line, ...(command.file !== file && { file: command.file }), text, reason: error.message });
    }
  }
  const { settings, steps, env, required, formats, usualMs = 50 } = conversion;
  if (steps.length === 0) {
    throw new InputError('This tape does nothing that can be shown.', {
      at: { file, line: unconverted[0]?.line },
      fix: unconverted[0]?.reason ?? 'Import the tape that has the Type commands.',
    });
  }
  const { shell, size, theme, fps, background } = settings;
  const demo = {
    // Tapes wait for VHS's prompt.
    terminal: { shell, size, prompt: '>', speed: duration(usualMs), theme },
    keys: false,
    format: formats.size > 0 ? [...formats] : undefined,
    video: fps && { fps },
    brand: background && { background },
  };
  const opening = {
    terminal: Object.keys(env).length > 0 ? { env } : true,
    require: required.size > 0 ? [...required] : undefined,
  };
  const title = basename(file, extname(file));
  return { files: demoFiles(title, demo, [{ title, opening, following: { terminal: true }, steps }]), unconverted };
}
