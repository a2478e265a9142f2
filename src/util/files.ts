import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, extname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import writeFileAtomic from 'write-file-atomic';

/** A file that ships with demofly, such as `templates/demo.yaml`. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}

/** Replaces a file whole or not at all, making its folder if needed. */
export function writeAtomic(file: string, data: string | Uint8Array, mode?: number): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileAtomic.sync(file, typeof data === 'string' ? data : Buffer.from(data), mode ? { mode } : {});
}

export function writeJson(file: string, value: unknown): void {
  writeAtomic(file, `${JSON.stringify(value, null, 2)}\n`);
}

/** Writes a source file unless the user already has one. Returns whether it wrote. */
export function writeNew(file: string, text: string): boolean {
  if (existsSync(file)) return false;
  writeAtomic(file, text);
  return true;
}

/** Reads JSON that demofly wrote for itself; undefined when it is missing or damaged. */
export function readOwnJson<T>(file: string): T | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8')) as T;
  } catch {
    return undefined;
  }
}

/** Lets another program write `file`: it gets a draft path with the same extension, renamed on success. */
export async function produce(file: string, write: (draft: string) => Promise<void>): Promise<void> {
  mkdirSync(dirname(file), { recursive: true });
  const draft = join(dirname(file), `.partial-${randomBytes(4).toString('hex')}${extname(file)}`);
  try {
    await write(draft);
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** A path with forward slashes, for storing and showing. */
export function portablePath(from: string, file: string): string {
  return relative(from, file).split(sep).join('/');
}

/** A path as short as it can be written from the working folder. */
export function shownPath(file: string): string {
  const near = portablePath(process.cwd(), file);
  return near.startsWith('..') || isAbsolute(near) ? file : near || '.';
}
