import { basename, extname } from 'node:path';
import { normaliseKeys } from '../actions/keys.js';
import { keySequence } from '../scenes/terminal/keys.js';
import { InputError } from '../util/errors.js';
import { LIMITS } from '../util/limits.js';
import { asLiteral, variablesIn } from '../util/secrets.js';
import { nearest } from '../util/suggest.js';
import { Flow } from './flow.js';
import type { Imported, Unconverted } from './imported.js';
import { patternFrom, readTape, takeSpeed, takeTime, Unconvertible } from './tape-reader.js';
import { TAPE_COMMANDS, TAPE_KEYS, type TapeCommand, type Token } from './tape-reader.js';
import { TapeSettings } from './tape-settings.js';
import { demoFiles, duration, type Fields } from './terminal-files.js';

const UNPASTED = "No `Paste` uses it, and the system's clipboard is left alone.";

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
  /** The `Copy` that no `Paste` has used yet. */
  unpasted: TapeCommand | undefined;

  /** `note` lists a command that is converted only in part. */
  constructor(private readonly note: (reason: string, command?: TapeCommand) => void) {}

  private atMost(ms: number, mostMs: number): number {
    if (ms > mostMs) this.note(`It was shortened to ${duration(mostMs)}, the longest there can be.`);
    return Math.min(ms, mostMs);
  }

  private screenshot(path: string): void {
    const words = basename(path, '.png').replace(/[^\p{L}\p{N}]+/gu, '-');
    const stem = words.replace(/^-|-$/g, '').slice(0, 60) || 'screenshot';
    const taken = this.steps.flatMap(({ screenshot }) => screenshot ?? []);
    this.steps.push({ screenshot: taken.includes(stem) ? `${stem}-${taken.length + 1}` : stem });
  }

  private add(step: Fields, speedMs?: number): void {
    this.usualMs ??= this.settings.typingMs;
    const speed =
      speedMs === undefined || speedMs === this.usualMs ? undefined : duration(this.atMost(speedMs, 10_000));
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
    this.add({ wait: pattern, in: scope, timeout: duration(this.atMost(Math.max(timeoutMs, 1), 3_600_000)) });
  }

  private output(path: string): void {
    const format = extname(path).slice(1).toLowerCase();
    if (!['gif', 'mp4', 'webm', 'webp'].includes(format))
      throw new Unconvertible('Frames and text are not written out. The take in recordings/scenes is an asciicast.');
    this.formats.add(format);
  }

  convert(command: TapeCommand): void {
    const { name, args, text } = command;
    if ([...TAPE_KEYS, 'Ctrl', 'Alt', 'Shift'].includes(name)) this.press(name, args);
    else if (name === 'Type') {
      const speedMs = takeSpeed(args) ?? this.settings.typingMs;
      const typed = takeText(args);
      if (typed) this.add({ type: asLiteral(typed) }, speedMs);
    } else if (name === 'Sleep') {
      for (let left = this.atMost(takeTime(args), LIMITS.videoMs); left > 0; left -= LIMITS.pauseMs)
        this.add({ watch: duration(Math.min(left, LIMITS.pauseMs)) });
    } else if (name === 'ScrollUp' || name === 'ScrollDown') {
      const speedMs = takeSpeed(args) ?? this.settings.typingMs;
      this.add({ scroll: takeCount(args) * (name === 'ScrollUp' ? -1 : 1) }, speedMs);
    } else if (name === 'Wait') this.wait(args);
    else if (name === 'Hide' || name === 'Show') this.hidden = name === 'Hide';
    else if (name === 'Copy') {
      this.clipboard = takeText(args);
      if (this.unpasted) this.note(UNPASTED, this.unpasted);
      this.unpasted = command;
    } else if (name === 'Paste') {
      if (!this.clipboard)
        throw new Unconvertible("Nothing was copied in the tape, and the system's clipboard is not read.");
      this.unpasted = undefined;
      this.add({ type: asLiteral(this.clipboard) }, 0);
    } else if (name === 'Screenshot') this.screenshot(joined(args));
    else if (name === 'Env') {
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
  const unconverted: Unconverted[] = [];
  let current: TapeCommand;
  const note = (reason: string, { line, text, file: where } = current): void =>
    void unconverted.push({ line, ...(where !== file && { file: where }), text, reason });
  const conversion = new Conversion(note);
  for (current of readTape(file)) {
    try {
      if (current.name === 'Output' && current.file !== file)
        note('As in VHS, a sourced tape does not choose the outputs.');
      else conversion.convert(current);
    } catch (error) {
      if (!(error instanceof Unconvertible)) throw error;
      note(error.message);
    }
  }
  if (conversion.unpasted) note(UNPASTED, conversion.unpasted);
  const { settings, steps, required, formats, usualMs = 50 } = conversion;
  if (steps.length === 0) {
    throw new InputError('This tape does nothing that can be shown.', {
      at: { file, line: unconverted[0]?.line },
      fix: unconverted[0]?.reason ?? 'Import the tape that has the Type commands.',
    });
  }
  const env = new Flow().concealValues(conversion.env);
  if (settings.sizeNote) unconverted.push({ text: 'Set Width, Height, Columns or Rows', reason: settings.sizeNote });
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
  return {
    files: demoFiles(title, demo, [{ title, opening, following: { terminal: true }, steps }]),
    unconverted,
    variables: variablesIn(env),
  };
}
