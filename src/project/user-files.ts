import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, type Location } from '../util/errors.js';

/** A file that the user's sources name: beside demo.yaml, or else from the project's root. */
export function findUserFile(demo: { dir: string; project: { root: string } }, path: string, at?: Location): string {
  const found = [demo.dir, demo.project.root].map((folder) => resolve(folder, path)).find((file) => existsSync(file));
  if (found) return found;
  throw new InputError(`There is no file "${path}".`, {
    at,
    fix: "Give its path from the demo's folder or the project's root.",
  });
}
