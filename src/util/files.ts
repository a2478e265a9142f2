import { randomBytes } from 'node:crypto';
import { constants, copyFileSync, existsSync, linkSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, isAbsolute, join, parse, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type WriteFileAtomic from 'write-file-atomic';
import { DemoflyError } from './errors.js';
import { FileInUseError, rename, replaceWhenFree } from './rename.js';

/** A file that ships with demofly, such as `templates/demo.yaml`. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}

/** Has `put` replace a file. If another program will not let go of it, the new content is put beside it. */
function replaceOrKeep(file: string, put: (to: string) => void): void {
  const { dir, name, ext } = parse(file);
  const spare = join(dir, `${name}.demofly-new${ext}`);
  try {
    put(file);
  } catch (error) {
    if (!(error instanceof FileInUseError)) throw error;
    put(spare);
    throw new DemoflyError(`${error.message} The new one is kept as ${shownPath(spare)}.`, { fix: error.fix });
  }
  try {
    rmSync(spare, { force: true });
  } catch {
    // It is being watched in its turn, and goes next time.
  }
}

/** Replaces a file whole or not at all, making its folder if needed. */
export function writeAtomic(file: string, data: string | Uint8Array, mode?: number): void {
  mkdirSync(dirname(file), { recursive: true });
  // Loaded here, since a run with nothing to do writes nothing.
  const writeFileAtomic = createRequire(import.meta.url)('write-file-atomic') as typeof WriteFileAtomic;
  const content = typeof data === 'string' ? data : Buffer.from(data);
  replaceOrKeep(file, (to) => replaceWhenFree(to, () => writeFileAtomic.sync(to, content, mode ? { mode } : {})));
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
    replaceOrKeep(file, (to) => rename(draft, to));
  } finally {
    rmSync(draft, { force: true });
  }
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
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

/** Copies a file that never changes into another folder, by a link where the disk allows. */
export function linkFile(from: string, to: string, name: string): void {
  if (existsSync(join(to, name))) return;
  try {
    linkSync(join(from, name), join(to, name));
  } catch {
    copyFileSync(join(from, name), join(to, name), constants.COPYFILE_FICLONE);
  }
}
