import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Group } from '../actions/group.js';
import { withSpecs } from '../check/replay.js';
import { loadBuild, type Build } from '../pipeline/build.js';
import { isCheckable } from '../pipeline/references.js';
import { takeDir } from '../pipeline/takes.js';
import type { Demo } from '../project/demo.js';
import { wholePageFile } from '../scenes/browser/evidence.js';
import { recordGroups, type Recording } from '../scenes/record-groups.js';
import { readRecordedScene, readTake } from '../take/files.js';
import type { Outline } from '../take/outline.js';
import { DemoflyError, InputError } from '../util/errors.js';
import { readOwnJson, writeAtomic } from '../util/files.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { findDrift } from './drift.js';

const LOST_TARGET = /^Nothing visible matched|matches \d+ elements\.$/;

export interface Failure {
  build: Build;
  group: Group;
  error: DemoflyError;
  call?: number;
  /** The page at that step, if the step's target is missing, no longer unique, or another element. */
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
    const drifted: Failure[] = [];
    const onScene = (group: Group, sceneId: string, dir: string): undefined => {
      const stored = takeDir(build, group);
      const take = readTake(stored)?.scenes.find((scene) => scene.sceneId === sceneId);
      const drift = take && findDrift({ take, dir: stored }, { take: readRecordedScene(dir, sceneId), dir });
      if (drift)
        drifted.push({
          ...drift,
          build,
          group,
          error: new DemoflyError(drift.message, { at: group.steps[drift.call]?.location }),
        });
    };
    const play = (): Promise<Recording> =>
      recordGroups(build.demo, build.actions(), groups, { pictures: 'stills', reporter, onScene });
    const failed = (await withSpecs(build, play)).failures.map((failure): Failure => ({
      ...failure,
      build,
      page: LOST_TARGET.test(failure.error.message) ? readOwnJson<Outline>(pageFile) : undefined,
    }));
    const [first] = [...drifted, ...failed].sort((a, b) => groups.indexOf(a.group) - groups.indexOf(b.group));
    if (!first) return undefined;
    const { message, at, fix, exitCode } = first.error;
    const place = at?.file === draft ? { ...at, file: demo.paths.actions } : at;
    const error = new (exitCode === 2 ? InputError : DemoflyError)(message, { at: place, fix });
    return { ...first, error };
  } finally {
    for (const file of [draft, pageFile]) rmSync(file, { force: true });
  }
}
