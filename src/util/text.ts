import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { InputError, codeOf } from './errors.js';
import { LIMITS } from './limits.js';

function decodeAs(bytes: Buffer, encoding: string): string {
  // Loaded late: nearly every file is UTF-8.
  const iconv = createRequire(import.meta.url)('iconv-lite') as typeof import('iconv-lite');
  return iconv.decode(bytes, encoding);
}

function detectWideEncoding(bytes: Buffer): string | undefined {
  const head = bytes.toString('hex', 0, 4);
  if (head === 'fffe0000' || head === '0000feff') return 'utf-32';
  if (head.startsWith('fffe')) return 'utf-16le';
  if (head.startsWith('feff')) return 'utf-16be';
  // Without a mark, UTF-16 shows as a zero beside most characters.
  const sample = bytes.subarray(0, 400);
  const zeros = (parity: number): number => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > sample.length / 6 && zeros(0) < zeros(1) / 4) return 'utf-16le';
  if (zeros(0) > sample.length / 6 && zeros(1) < zeros(0) / 4) return 'utf-16be';
  return undefined;
}

/** Turns a file as any editor saves it (BOM, UTF-16, Windows-1252, CRLF) into composed text with \n line ends. */
export function decodeText(bytes: Buffer, file: string): string {
  const encoding = detectWideEncoding(bytes) ?? (isUtf8(bytes) ? undefined : 'windows-1252');
  const text = (encoding ? decodeAs(bytes, encoding) : bytes.toString('utf8'))
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n|\r/g, '\n');
  const lineAt = (index: number): number => text.slice(0, index).split('\n').length;
  if (text.startsWith('{\\rtf') || (text.startsWith('PK\u0003\u0004') && text.includes('[Content_Types].xml'))) {
    throw new InputError("This is a word processor's document, and not plain text.", {
      at: { file },
      fix: 'Save or export it as plain text in UTF-8.',
    });
  }
  if (text.includes('\0')) {
    throw new InputError('This is not a text file: it holds a zero byte.', {
      at: { file, line: lineAt(text.indexOf('\0')) },
      fix: 'Save it as plain text in UTF-8.',
    });
  }
  // Runs of accented letters, or unassigned bytes, mean some other code page: reading on would speak nonsense.
  const foreign = encoding === 'windows-1252' ? text.search(/[\u0080-\uFFFC]{5}|\uFFFD|[ÂÃ][\u00A0-\u00BF]|â€/) : -1;
  if (foreign >= 0) {
    throw new InputError('This file is neither UTF-8, UTF-16 nor Windows-1252, so its letters cannot be read.', {
      at: { file, line: lineAt(foreign) },
      fix: 'Save it as UTF-8.',
    });
  }
  // oxlint-disable-next-line no-control-regex -- DOS editors end a file with Ctrl-Z
  return text.replace(/\u001A\n?$/, '').normalize('NFC');
}

/** Reads one of the user's text files. Every source goes through here. */
export function readText(file: string, maxBytes: number = LIMITS.sourceBytes): string {
  let stats;
  try {
    stats = statSync(file);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
    throw new InputError('There is no such file.', { at: { file }, fix: 'Check the path.' });
  }
  if (!stats.isFile()) throw new InputError('This is not a file.', { at: { file }, fix: 'Name a text file.' });
  if (stats.size > maxBytes) {
    throw new InputError(`This file has ${stats.size} bytes, and the limit is ${maxBytes}.`, {
      at: { file },
      fix: 'Split it into several demos.',
    });
  }
  return decodeText(readFileSync(file), file);
}

export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}
