import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { diffArrays } from 'diff';
import iconv from 'iconv-lite';
import type { Demo } from '../../project/demo.js';
import { InputError } from '../../util/errors.js';
import { writeAtomic } from '../../util/files.js';
import { hashFile, hashOf } from '../../util/hash.js';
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

/** Enough to take a saved change back. */
export interface Saved {
  file: string;
  before?: Buffer;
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

function restore({ file, before }: Saved): void {
  if (before) writeAtomic(file, before);
  else rmSync(file, { force: true });
}

/** Writes all of the changes, or none. */
export function save(changes: Change[]): Saved[] {
  const saved: Saved[] = [];
  try {
    for (const { file, text } of changes) {
      const before = existsSync(file) ? readFileSync(file) : undefined;
      const after = before ? encodeLike(before, text, file) : Buffer.from(text);
      if (before?.equals(after)) continue;
      writeAtomic(file, after);
      saved.push({ file, before, afterHash: hashOf(after) });
    }
  } catch (error) {
    saved.forEach(restore);
    throw error;
  }
  return saved;
}

export function takeBack(saved: Saved[]): void {
  const changed = saved.find(({ file, afterHash }) => hashFile(file) !== afterHash);
  if (changed) throw new ConflictError(`${basename(changed.file)} has changed since, so that cannot be undone.`);
  saved.forEach(restore);
}
