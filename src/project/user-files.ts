import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { InputError, type Location } from '../util/errors.js';

interface Folders {
  dir: string;
  project: { root: string };
}

interface Search {
  /** Wins when both folders hold the path: the project's root, for what belongs to the whole project. */
  first?: string;
  kind?: 'file' | 'folder' | 'either';
  /** Named in the error. */
  setting?: string;
}

/** The one rule for a path in the user's sources: it is from the demo's folder, or else from the project's root. */
export function lookForUserFile(
  demo: Folders,
  written: string,
  { first, kind = 'file' }: Search = {},
): string | undefined {
  const path = written.replace(/^~(?=[\\/])/, () => homedir());
  const folders = [first ?? demo.dir, demo.dir, demo.project.root];
  const places = [path, path.replaceAll('\\', '/')].flatMap((each) => folders.map((folder) => resolve(folder, each)));
  return places.find((place) => {
    try {
      return kind !== (statSync(place).isDirectory() ? 'file' : 'folder');
    } catch {
      return false;
    }
  });
}

/** As `lookForUserFile`, for a path that must be there. */
export function findUserFile(demo: Folders, written: string, at?: Location, search: Search = {}): string {
  const found = lookForUserFile(demo, written, search);
  if (found) return found;
  const noun = search.kind === 'folder' ? 'folder' : 'file';
  const cause = lookForUserFile(demo, written, { kind: 'either' })
    ? `"${written}" is not a ${noun}.`
    : `There is no ${noun} "${written}".`;
  throw new InputError(search.setting ? `${search.setting}: ${cause.replace(/^T/, 't')}` : cause, {
    at,
    fix: `Give the ${noun}'s path from the demo's folder or the project's root.`,
  });
}
