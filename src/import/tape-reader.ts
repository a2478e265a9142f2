import { existsSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../util/errors.js';
import { readText } from '../util/text.js';

export interface Token {
  kind: 'word' | 'string' | 'number' | 'pattern' | 'json' | 'mark';
  value: string;
}

/** A command of a VHS tape, with everything up to the next. Line breaks mean nothing in a tape. */
export interface TapeCommand {
  /** As VHS spells it; empty for something that is not a command. */
  name: string;
  args: Token[];
  file: string;
  line: number;
  /** As it was written. */
  text: string;
}

export const TAPE_KEYS = [
  ...'Backspace Delete Insert Enter Escape Tab Space Up Down Left Right PageUp PageDown Home End'.split(' '),
  ...Array.from({ length: 12 }, (_, i) => `F${i + 1}`),
];
export const TAPE_COMMANDS = [
  ...TAPE_KEYS,
  ...'Ctrl Alt Shift ScrollUp ScrollDown Type Sleep Wait Hide Show Copy Paste Screenshot'.split(' '),
  ...'Output Require Set Env Source'.split(' '),
];
const MOST_COMMANDS = 50_000;

/** Strings have no escapes, and end with their line if they are not closed. */
const TOKEN = new RegExp(
  [
    /#.*/,
    /(?<quote>["'`])(?<string>.*?)(?:\k<quote>|$)/,
    /(?<=Wait\S*[ \t]*|WaitPattern[ \t]+)\/(?<pattern>(?:\\.|[^/\n])*)\/?/,
    /(?<json>\{[^}]*\}?)/,
    /(?<number>\d+(?:\.\d*)?|\.\d+)/,
    /(?<word>[\p{L}./][\p{L}\p{N}./_%-]*)/u,
    /(?<mark>\S)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gmu',
);

function parseTape(text: string, file: string): TapeCommand[] {
  const commands: TapeCommand[] = [];
  let [line, counted, start, lastLine] = [1, 0, 0, 0];
  for (const match of text.matchAll(TOKEN)) {
    const [kind, value] =
      Object.entries(match.groups!).find(([key, each]) => key !== 'quote' && each !== undefined) ?? [];
    if (value === undefined) continue;
    line += text.slice(counted, match.index).split('\n').length - 1;
    counted = match.index;
    const current = commands.at(-1);
    const opensLine = line > lastLine;
    lastLine = line;
    const last = current?.args.at(-1);
    // `Ctrl+Enter` and `Env Type …` name no new command, and nor does the rest of a line that is not understood.
    const isArgument =
      !opensLine &&
      ((last?.kind === 'mark' && last.value === '+') || (current?.name === 'Env' && !last) || !current?.name);
    const known = (each: string): boolean => (opensLine ? each.toLowerCase() === value.toLowerCase() : each === value);
    const name = kind === 'word' && !isArgument ? TAPE_COMMANDS.find(known) : undefined;
    if (name || !current || (opensLine && kind !== 'string' && kind !== 'json')) {
      start = match.index;
      commands.push({ name: name ?? '', args: [], file, line, text: '' });
    } else current.args.push({ kind: kind as Token['kind'], value });
    commands.at(-1)!.text = text.slice(start, match.index + match[0].length);
  }
  return commands;
}

/** A tape's commands, with those of the tapes that it sources in their place. */
export function readTape(file: string, within: string[] = [], into: TapeCommand[] = []): TapeCommand[] {
  const chain = [...within, realpathSync(file)];
  for (const command of parseTape(readText(file), file)) {
    const at = { file, line: command.line };
    if (into.push(command) > MOST_COMMANDS)
      throw new InputError(`This tape has more than ${MOST_COMMANDS} commands.`, { at, fix: 'Split it.' });
    if (command.name !== 'Source') continue;
    const path = command.args.map(({ value }) => value).join('');
    // VHS looks in the working folder.
    const sourced = [resolve(path), resolve(dirname(file), path)].find((each) => path !== '' && existsSync(each));
    if (!sourced)
      throw new InputError(`There is no tape "${path}".`, {
        at,
        fix: 'Give its path from this folder or from the tape.',
      });
    if (chain.includes(realpathSync(sourced)))
      throw new InputError(`"${path}" ends up sourcing itself.`, { at, fix: 'Remove this line.' });
    readTape(sourced, chain, into);
  }
  return into;
}

/** A command that has no equivalent, or cannot be read. The message says why. */
export class Unconvertible extends Error {}

/** Takes a time such as `500ms` or `2` (seconds) off the front of a command's arguments. */
export function takeTime(args: Token[]): number {
  if (args[0]?.kind !== 'number') throw new Unconvertible('It needs a time, such as 500ms.');
  const amount = Number(args.shift()!.value);
  const unit = args.at(0)?.kind === 'word' ? ['ms', 's', 'm'].indexOf(args[0]!.value) : -1;
  if (unit >= 0) args.shift();
  return Math.round(amount * ([1, 1000, 60_000][unit] ?? 1000));
}

/** Takes `@time`, if it is there. */
export function takeSpeed(args: Token[]): number | undefined {
  if (args[0]?.kind !== 'mark' || args[0].value !== '@') return undefined;
  args.shift();
  return takeTime(args);
}

/** A pattern of Go's as one of JavaScript's. */
export function patternFrom(source: string): string {
  const [, flags = '', rest = ''] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(source)!;
  const body = rest.replaceAll('(?P<', '(?<');
  try {
    if (/\[:\^?\w+:\]|\\[AzQ]/.test(body.replaceAll('\\\\', ''))) throw new SyntaxError();
    return String(new RegExp(body, flags + (/\\p\{/i.test(body) ? 'u' : '')));
  } catch {
    throw new Unconvertible('JavaScript has no such regular expression.');
  }
}
