import { existsSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../util/errors.js';
import { portablePath, produce, readOwnJson, shownPath, writeJson } from '../util/files.js';
import { hashFile } from '../util/hash.js';
import { urlPath } from '../util/markup.js';
import type { Destination } from './destination.js';

/** The hash of each file as it was copied, by which a user's own file or edit is told apart. */
interface Copies {
  version: 1;
  files: Record<string, string | undefined>;
}

/** Addresses are relative to `root`, where a README would be. */
export function folderDestination(folder: string, root: string, force = false): Destination {
  const record = join(folder, '.demofly.json');
  const copies: Copies = { version: 1, files: { ...readOwnJson<Copies>(record)?.files } };
  return {
    check(paths) {
      const isTheirs = (path: string): boolean =>
        existsSync(join(folder, path)) && hashFile(join(folder, path)) !== copies.files[path];
      const theirs = force ? undefined : paths.find(isTheirs);
      if (theirs === undefined) return;
      throw new InputError(`${shownPath(join(folder, theirs))} was not put there by demofly, or has been edited.`, {
        fix: 'Move it, choose another folder, or replace it with --force.',
      });
    },
    async put(path, file) {
      await produce(join(folder, path), (draft) => copyFile(file, draft));
      copies.files[path] = hashFile(file);
      writeJson(record, copies);
    },
    addressFor: (path) => urlPath(portablePath(root, join(folder, path))),
  };
}
