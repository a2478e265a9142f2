import { existsSync, readFileSync, readdirSync, rmSync, rmdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { shownPath, writeAtomic } from '../util/files.js';
import { hashFile } from '../util/hash.js';
import type { Build } from './build.js';
import type { Freshness } from './freshness.js';

/**
 * Copies a file that demofly did not leave as it is, before it is built again. Returns a function to call afterwards,
 * which tells the user, or drops the copy if the file came out the same.
 */
export function backUp({ demo, reporter }: Build, file: string, { state, reason }: Freshness): () => void {
  const folder = join(demo.dir, 'backups');
  const { name, ext } = parse(file);
  let copy: string;
  for (let n = 1; existsSync((copy = join(folder, `${name}.${n}${ext}`)));) n++;
  writeAtomic(copy, readFileSync(file));
  return () => {
    if (hashFile(copy) !== hashFile(file)) {
      const why =
        state === 'damaged'
          ? 'It was incomplete or could not be read'
          : `It had been edited, but ${reason ?? '--force was given'}`;
      return reporter.warn(`${why}, so it was built again. The old one is ${shownPath(copy)}.`, { file });
    }
    rmSync(copy);
    if (readdirSync(folder).length === 0) rmdirSync(folder);
  };
}
