import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { diffArrays } from 'diff';
import iconv from 'iconv-lite';
import type { Demo } from '../../project/demo.js';
import { InputError } from '../../util/errors.js';
import { writeAtomic } from '../../util/files.js';
import { hashFile, hashOf } from '../../util/hash.js';
import { rename } from '../../util/rename.js';
import { decodeText } from '../../util/text.js';

const ENCODINGS = ['utf8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be', 'windows-1252'];
const LINE = /[^\r\n]*(?:\r*\n|\r)|[^\r\n]+/g;

/** Someone else has saved a file since the page last saw it. */
export class ConflictError extends InputError {}

/** New text for a file, with `\n` line ends. */
export interface Change {
  file: string;
  text: string;
}

/** A file that is put in another place, where there is none yet. */
export interface Move {
  file: string;
  from: string;
}

/** A file that someone has brought, such as a logo. */
export interface Addition {
  file: string;
  bytes: Buffer;
}

/** An edit, checked and ready to save, and what to tell whoever made it. */
export interface Plan {
  changes: (Change | Move | Addition)[];
  message: string;
}

/** Enough to take a saved change back. */
export interface Saved {
  file: string;
  before?: Buffer;
  from?: string;
  afterHash: string;
}

/** narration.md and its translations. */
export function narrationFiles({ dir }: Demo): string[] {
  return readdirSync(dir)
    .filter((name) => /^narration(\.[\w-]+)?\.md$/.test(name))
    .map((name) => join(dir, name));
}

/** Changes whenever a file that the page can edit does. */
export function sourceRevision(demo: Demo): string {
  return hashOf([demo.paths.settings, demo.paths.actions, ...narrationFiles(demo)].map(hashFile));
}

/** Gives `text` the encoding of a file's bytes, and every line that has not changed the very bytes it had. */
function encodeLike(bytes: Buffer, text: string, file: string): Buffer {
  const was = decodeText(bytes, file);
  const plain = (raw: string): string =>
    raw
      .replace(/^\uFEFF+/, '')
      .replace(/\r+\n|\r/g, '\n')
      .normalize('NFC');
  const decode = (from: Buffer, as: string): string => iconv.decode(from, as, { stripBOM: false });
  const encoding = ENCODINGS.find((each) => plain(decode(bytes, each)) === was);
  if (!encoding) return Buffer.from(text);

  const [, mark = '', body = ''] = /^(\uFEFF*)(.*)$/s.exec(decode(bytes, encoding))!;
  const lines = body.match(LINE) ?? [];
  let at = 0;
  const pieces = diffArrays(lines.map(plain), text.match(LINE) ?? []).flatMap(({ value, added, removed }) => {
    if (!added) return lines.slice(at, (at += value.length)).filter(() => !removed);
    const ending = /[\r\n]+$/.exec(lines[Math.max(0, at - 1)] ?? '') ?? /\r*\n|\r/.exec(body);
    return value.map((line) => line.replace('\n', ending?.[0] ?? '\n'));
  });
  const raw = mark + pieces.join('');
  const encoded = iconv.encode(raw, encoding);
  // A legacy code page may lack a letter that was typed.
  return decode(encoded, encoding) === raw ? encoded : Buffer.from(raw);
}

function move(from: string, to: string): void {
  if (existsSync(to)) throw new ConflictError(`There is already a file ${basename(to)}, so nothing was changed.`);
  mkdirSync(dirname(to), { recursive: true });
  rename(from, to);
}

function restore(saved: Saved[]): void {
  for (const { file, before, from } of saved.toReversed()) {
    if (from) move(file, from);
    else if (before) writeAtomic(file, before);
    else rmSync(file, { force: true });
  }
}

function saveOne(change: Plan['changes'][number]): Saved | undefined {
  const { file } = change;
  if ('from' in change) {
    move(change.from, file);
    return { ...change, afterHash: hashFile(file)! };
  }
  const before = existsSync(file) ? readFileSync(file) : undefined;
  const after =
    'bytes' in change ? change.bytes : before ? encodeLike(before, change.text, file) : Buffer.from(change.text);
  if (after.equals(before ?? Buffer.alloc(0))) return undefined;
  writeAtomic(file, after);
  return { file, before, afterHash: hashOf(after) };
}

/** Writes all of the changes, or none. */
export function save(changes: Plan['changes']): Saved[] {
  const saved: Saved[] = [];
  try {
    for (const change of changes) saved.push(...[saveOne(change) ?? []].flat());
  } catch (error) {
    restore(saved);
    throw error;
  }
  return saved;
}

export function takeBack(saved: Saved[]): void {
  const isTaken = (place?: string): boolean =>
    !!place && existsSync(place) && !saved.some(({ file }) => file === place);
  const changed = saved.find(({ file, from, afterHash }) => hashFile(file) !== afterHash || isTaken(from));
  if (changed) throw new ConflictError(`${basename(changed.file)} has changed since, so that cannot be undone.`);
  restore(saved);
}
