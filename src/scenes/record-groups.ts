import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Group } from '../actions/group.js';
import type { Demo } from '../project/demo.js';
import { DemoflyError } from '../util/errors.js';
import { shownPath } from '../util/files.js';
import type { Reporter } from '../util/reporter.js';
import { startApp, type RunningApp } from '../record/app.js';
import type { Job } from './browser/job.js';
import type { RecordRun } from '../record/recorder.js';
import { RECORDERS } from './recorders.js';

export interface StepResult {
  sceneId?: string;
  action: string;
  target: string;
  file?: string;
  line?: number;
  status: 'ok' | 'failed' | 'skipped';
}

export interface Recording {
  steps: StepResult[];
  failures: { group: Group; error: DemoflyError; call?: number }[];
}

export interface RecordOptions {
  pictures: Job['pictures'];
  reporter: Reporter;
  /** A scene is finished: its images and `<sceneId>.json` are in `dir`, which stays until the promise settles. */
  onScene?: (group: Group, sceneId: string, dir: string) => Promise<void> | undefined;
  /** Every scene of a group is finished. `dir` is deleted when recording ends. */
  onGroup?: (group: Group, dir: string) => void;
}

/** Runs of neighbours that one recorder can take at once. */
function splitIntoBatches(groups: Group[], wanted: Group[]): Group[][] {
  const batches: Group[][] = [];
  for (const group of groups) {
    const previous = batches.at(-1)?.[0];
    if (previous?.kind === group.kind && wanted.includes(previous) === wanted.includes(group))
      batches.at(-1)!.push(group);
    else batches.push([group]);
  }
  return batches;
}

/** Records the `wanted` of a demo's groups, in order. A failed group does not stop the others. */
export async function recordGroups(
  demo: Demo,
  all: Group[],
  wanted: Group[],
  options: RecordOptions,
): Promise<Recording> {
  const { reporter, pictures } = options;
  const lastLive = all.findLastIndex((group) => wanted.includes(group) && group.kind !== 'media');
  const groups = all.filter((group, i) => wanted.includes(group) || (group.keepsRunning && i < lastLive));
  mkdirSync(demo.paths.tmp, { recursive: true });
  const scratch = mkdtempSync(join(demo.paths.tmp, 'run-'));
  const progress = reporter.progress(pictures === 'all' ? 'Recording' : 'Replaying');
  const total = groups.reduce((sum, { steps, sceneIds }) => sum + steps.length + sceneIds.length, 0);
  const passed = new Map(groups.map((group) => [group, new Set<number | string | undefined>()]));
  const finished = new Set<Group>();
  const failures: Recording['failures'] = [];
  const cleanUps: (() => Promise<void> | undefined)[] = [];
  let app: Promise<RunningApp> | undefined;

  const advance = (group: Group, what: number | string | undefined): void => {
    passed.get(group)!.add(what);
    progress.update(Math.min(0.99, [...passed.values()].reduce((sum, { size }) => sum + size, 0) / total), group.id);
  };
  const run: RecordRun = {
    demo,
    reporter,
    pictures,
    variables: all.flatMap(({ variables }) => variables),
    scratch,
    dirOf: ({ id }) => join(scratch, id),
    app: () => (app ??= startApp(demo, reporter)),
    defer: (cleanUp) => cleanUps.push(cleanUp),
    stepDone: advance,
    sceneDone(group, sceneId) {
      advance(group, sceneId);
      const reading = wanted.includes(group) ? options.onScene?.(group, sceneId, run.dirOf(group)) : undefined;
      cleanUps.push(() => reading);
    },
    groupDone(group) {
      if (wanted.includes(group)) options.onGroup?.(group, run.dirOf(group));
      finished.add(group);
    },
    groupFailed(group, error, call) {
      failures.push({ group, error, call });
      finished.add(group);
    },
  };

  try {
    for (const batch of splitIntoBatches(groups, wanted)) {
      try {
        const recorder = await RECORDERS[batch[0]!.kind]!();
        await recorder(batch, wanted.includes(batch[0]!) ? run : { ...run, pictures: 'none' });
      } catch (error) {
        if (!(error instanceof DemoflyError)) throw error;
        for (const group of batch.filter((each) => !finished.has(each))) run.groupFailed(group, error);
      }
    }
  } finally {
    progress.done();
    await app?.then(
      ({ stop }) => stop(),
      () => undefined,
    );
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
    rmSync(scratch, { recursive: true, force: true });
  }

  const steps = groups.flatMap((group) =>
    group.steps.map(({ sceneId, action, subject, location }, call): StepResult => {
      const failed = failures.some((failure) => failure.group === group && failure.call === call);
      const status = failed ? 'failed' : passed.get(group)!.has(call) ? 'ok' : 'skipped';
      return {
        sceneId,
        action,
        target: subject,
        file: location && shownPath(location.file),
        line: location?.line,
        status,
      };
    }),
  );
  return { steps, failures };
}

/** The first failure, to be thrown, with the others reported and every step's result attached. */
export function firstFailure({ steps, failures }: Recording, reporter: Reporter): DemoflyError | undefined {
  const [first, ...others] = failures.map(({ error }) => error);
  for (const { message, fix, at } of others.filter((other) => other.message !== first?.message))
    reporter.warn(`Also failed: ${message}\n${fix}`, at);
  if (first) first.data = { steps };
  return first;
}
