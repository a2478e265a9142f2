import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Group } from '../actions/group.js';
import { withSpecs } from '../check/replay.js';
import { loadBuild, type Build } from '../pipeline/build.js';
import { isCheckable } from '../pipeline/references.js';
import type { Demo } from '../project/demo.js';
import { wholePageFile } from '../scenes/browser/evidence.js';
import { recordGroups } from '../scenes/record-groups.js';
import type { Outline } from '../take/outline.js';
import { DemoflyError, InputError } from '../util/errors.js';
import { readOwnJson, writeAtomic } from '../util/files.js';
import { silentReporter, type Reporter } from '../util/reporter.js';

export interface Failure {
  build: Build;
  group: Group;
  error: DemoflyError;
  call?: number;
  /** All of the page as the step failed, in view or not. */
  page?: Outline;
}

/** Plays a demo with `actions` in place of its actions.yaml, which is left alone. Gives the first failure, if any. */
export async function replayWith(
  demo: Demo,
  actions: string | undefined,
  reporter: Reporter,
): Promise<Failure | undefined> {
  const [draft, pageFile] = [join(demo.paths.tmp, 'repair', 'actions.yaml'), wholePageFile(demo.paths.tmp)];
  const opened = loadBuild(demo, {}, silentReporter);
  if (actions !== undefined) writeAtomic(draft, actions);
  const build = actions === undefined ? opened : loadBuild({ ...demo, paths: { ...demo.paths, actions: draft } });
  writeAtomic(pageFile, '');
  try {
    const groups = build.actions().groups.filter(isCheckable);
    if (groups.length === 0) return undefined;
    const play = (): ReturnType<typeof recordGroups> =>
      recordGroups(build.demo, build.actions(), groups, { pictures: 'none', reporter });
    const { failures } = await withSpecs(build, play);
    const [first] = failures.toSorted((a, b) => groups.indexOf(a.group) - groups.indexOf(b.group));
    if (!first) return undefined;
    const { message, at, fix, exitCode } = first.error;
    const place = at?.file === draft ? { ...at, file: demo.paths.actions } : at;
    const error = new (exitCode === 2 ? InputError : DemoflyError)(message, { at: place, fix });
    return { ...first, error, build, page: readOwnJson<Outline>(pageFile) };
  } finally {
    for (const file of [draft, pageFile]) rmSync(file, { force: true });
  }
}
