import { existsSync, lstatSync, readdirSync, rmSync, rmdirSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { findProject, listDemoNames, openDemo, type Demo, type ProjectOptions } from '../project/demo.js';
import { messageOf } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { withDemoLock } from '../pipeline/workspace.js';
import { scratchFiles, unusedIn, type Unused } from './unused.js';

export interface CleanOptions extends ProjectOptions {
  /** Only says what would go. */
  dryRun?: boolean;
  reporter?: Reporter;
}

export interface CleanResult {
  ok: true;
  dryRun: boolean;
  bytes: number;
  /** Paths are from the project's root. */
  removed: { demo: string; kind: Unused['kind']; path: string; bytes: number }[];
}

/** Links are never followed. */
function bytesIn(path: string): number {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  return readdirSync(path).reduce((sum, name) => sum + bytesIn(join(path, name)), 0);
}

function remove({ dir }: Demo, path: string): void {
  rmSync(path, { recursive: true, force: true });
  let folder = dirname(path);
  for (
    ;
    folder.startsWith(dir + sep) && existsSync(folder) && readdirSync(folder).length === 0;
    folder = dirname(folder)
  )
    rmdirSync(folder);
}

async function cleanDemo(name: string, options: CleanOptions, reporter: Reporter): Promise<CleanResult['removed']> {
  const demo = openDemo(name, options);
  return withDemoLock(demo, reporter, async () => {
    const unused = scratchFiles(demo);
    try {
      unused.push(...unusedIn(demo, options));
    } catch (error) {
      reporter.warn(
        `Only scratch files of ${demo.name} are cleaned, as it is unclear what it uses: ${messageOf(error)}`,
      );
    }
    return unused.map(({ kind, path }) => {
      const bytes = bytesIn(path);
      if (!options.dryRun) remove(demo, path);
      return { demo: demo.name, kind, path: portablePath(demo.project.root, path), bytes };
    });
  });
}

/** Frees what a demo, or every demo, no longer refers to. Sources, edits and finished outputs are never touched. */
export async function clean(name: string | undefined, options: CleanOptions = {}): Promise<CleanResult> {
  const { reporter = silentReporter, dryRun = false } = options;
  const removed: CleanResult['removed'] = [];
  for (const each of name === undefined ? listDemoNames(findProject(options)) : [name]) {
    try {
      removed.push(...(await cleanDemo(each, options, reporter)));
    } catch (error) {
      if (name !== undefined) throw error;
      reporter.warn(`${each} is left as it is: ${messageOf(error)}`);
    }
  }
  return { ok: true, dryRun, bytes: removed.reduce((sum, { bytes }) => sum + bytes, 0), removed };
}
