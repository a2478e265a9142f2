import { basename, resolve } from 'node:path';
import { isFile } from '../util/files.js';
import { NoEquivalent, type Flow } from './flow.js';

export function findFile(path: string, folders: string[]): string | undefined {
  return folders.map((folder) => resolve(folder, path)).find(isFile);
}

/** Copies a file into the demo, so that it builds wherever it is. Returns its path there. */
export function copyUpload({ copies }: Flow, path: string, folders: string[]): string {
  const found = findFile(path, folders);
  if (!found)
    throw new NoEquivalent('The file to upload was not found. Put it beside this one, or add an `upload` step.');
  const clashes = (copies[`files/${basename(found)}`] ?? found) !== found;
  const copy = `files/${clashes ? `${Object.keys(copies).length}/` : ''}${basename(found)}`;
  copies[copy] = found;
  return copy;
}
