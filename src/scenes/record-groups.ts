import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Group } from '../actions/group.js';
import type { Demo } from '../project/demo.js';
import { withAppLock } from '../record/app-lock.js';
import { startApp, type RunningApp } from '../record/app.js';
import type { Pictures, RecordRun } from '../record/recorder.js';
import { DemoflyError } from '../util/errors.js';
import { shownPath } from '../util/files.js';
import { allOrFirstError } from '../util/promises.js';
import type { Reporter } from '../util/reporter.js';
import { findKind } from './kinds.js';
import { earlierGroups, groupsToPlay, playOrder, type Story } from './order.js';
import { Turns } from './turns.js';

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
  /** The scenes that were not filmed, since an earlier take still shows them. */
  kept: string[];
  /** The groups in which such a scene turned out to differ. They have no new take. */
  differing: { group: Group; trusted: boolean }[];
}

export interface RecordOptions {
  pictures: Pictures;
  reporter: Reporter;
  keepable?: RecordRun['keepable'];
  onAppUp?: () => void;
  /** A scene is finished: its images and `<sceneId>.json` are in `dir`, which stays until the promise settles. */
  onScene?: (group: Group, sceneId: string, dir: string) => Promise<void> | undefined;
  /** Every scene of a group is finished. `dir` is deleted when recording ends. An earlier scene may have failed. */
  onGroup?: (group: Group, dir: string, afterFailure: boolean) => void;
}

/** Runs of groups that one recorder can take at once: of one kind, with no other scene between them. */
function splitIntoBatches(groups: Group[], order: string[]): Group[][] {
  const place = (sceneId: string): number => order.indexOf(sceneId);
  const batches: Group[][] = [];
  for (const group of groups.toSorted((a, b) => place(a.sceneIds[0]!) - place(b.sceneIds[0]!))) {
    const previous = batches.at(-1)?.at(-1);
    const follows = previous?.kind === group.kind && place(previous.sceneIds.at(-1)!) + 1 === place(group.sceneIds[0]!);
    const unbroken = place(group.sceneIds.at(-1)!) - place(group.sceneIds[0]!) === group.sceneIds.length - 1;
    if (follows && unbroken) batches.at(-1)!.push(group);
    else batches.push([group]);
  }
  return batches;
}

function listSteps(groups: Group[], passed: Map<Group, Set<unknown>>, failures: Recording['failures']): StepResult[] {
  return groups.flatMap((group) =>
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
}

async function play(
  demo: Demo,
  story: Story,
  groups: Group[],
  wanted: Group[],
  options: RecordOptions,
): Promise<Recording> {
  const { reporter, pictures } = options;
  const order = playOrder(story, groups);
  const batches = splitIntoBatches(groups, order);
  const turns = new Turns(order);
  mkdirSync(demo.paths.tmp, { recursive: true });
  const scratch = mkdtempSync(join(demo.paths.tmp, 'run-'));
  const progress = reporter.progress(pictures === 'all' ? 'Recording' : 'Replaying');
  const total = groups.reduce((sum, { steps, sceneIds }) => sum + steps.length + sceneIds.length, 0);
  const passed = new Map(groups.map((group) => [group, new Set<number | string | undefined>()]));
  const finished = new Set<Group>();
  const failures: Recording['failures'] = [];
  const kept: string[] = [];
  const differing: Recording['differing'] = [];
  const cleanUps: (() => Promise<void> | undefined)[] = [];
  let app: Promise<RunningApp> | undefined;

  const advance = (group: Group, what: number | string | undefined): void => {
    passed.get(group)!.add(what);
    progress.update(Math.min(0.99, [...passed.values()].reduce((sum, { size }) => sum + size, 0) / total), group.id);
  };
  const run: RecordRun = {
    demo,
    reporter,
    pictures: (group) => (wanted.includes(group) ? pictures : 'none'),
    keepable: (group) => (wanted.includes(group) && options.keepable?.(group)) || {},
    recording: pictures === 'all',
    variables: story.groups.flatMap(({ variables }) => variables),
    scratch,
    dirOf: ({ id }) => join(scratch, 'takes', id),
    async app() {
      const running = await (app ??= startApp(demo, reporter));
      options.onAppUp?.();
      return running;
    },
    defer: (cleanUp) => cleanUps.push(cleanUp),
    turnAfterOthers: (group, sceneId) =>
      group.sceneIds.includes(order[order.indexOf(sceneId) - 1]!) ? undefined : turns.before(sceneId),
    stepDone: advance,
    sceneDone(group, sceneId, wasKept) {
      if (wasKept) kept.push(sceneId);
      advance(group, sceneId);
      const reading = wanted.includes(group) ? options.onScene?.(group, sceneId, run.dirOf(group)) : undefined;
      cleanUps.push(() => reading);
      // A group's last scene is over only when its recorder has let go of the browser or the shell.
      if (sceneId !== group.sceneIds.at(-1)) turns.end([sceneId]);
    },
    groupDone(group) {
      const afterFailure = earlierGroups(story, group).some((earlier) =>
        failures.some((each) => each.group === earlier.group),
      );
      if (wanted.includes(group)) options.onGroup?.(group, run.dirOf(group), afterFailure);
      finished.add(group);
    },
    groupDiffers(group, trusted) {
      differing.push({ group, trusted });
      finished.add(group);
      turns.end(group.sceneIds);
    },
    groupFailed(group, error, call) {
      failures.push({ group, error, call });
      finished.add(group);
    },
  };

  const playBatch = async (batch: Group[]): Promise<void> => {
    await turns.before(batch[0]!.sceneIds[0]!);
    try {
      const recorder = await findKind(batch[0]!).loadRecorder();
      await recorder(batch, run);
    } catch (error) {
      if (!(error instanceof DemoflyError)) throw error;
      for (const group of batch.filter((each) => !finished.has(each))) run.groupFailed(group, error);
    } finally {
      turns.end(batch.flatMap(({ sceneIds }) => sceneIds));
    }
  };

  try {
    // They all start at once and wait for their turns, so that a page can stay open while a terminal is recorded.
    await allOrFirstError(batches.map(playBatch));
  } finally {
    progress.done();
    await app?.then(
      ({ stop }) => stop(),
      () => undefined,
    );
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
    rmSync(scratch, { recursive: true, force: true });
  }

  return { steps: listSteps(groups, passed, failures), failures, kept, differing };
}

/**
 * Records the `wanted` of a demo's groups in the story's order, with the app to itself. Earlier scenes that they may
 * depend on are replayed off camera. A failed group does not stop the others.
 */
export function recordGroups(demo: Demo, story: Story, wanted: Group[], options: RecordOptions): Promise<Recording> {
  const { reporter } = options;
  const groups = groupsToPlay(story, wanted);
  const replayed = groups.filter((group) => !wanted.includes(group)).map(({ id }) => id);
  if (replayed.length > 0)
    reporter.info(`Replaying ${replayed.join(', ')} off camera, since later scenes may show what was done there.`);
  const work = (): Promise<Recording> => play(demo, story, groups, wanted, options);
  return groups.some(({ live }) => live) ? withAppLock(demo, reporter, work) : work();
}

/** The first failure, to be thrown, with the others reported and every step's result attached. */
export function firstFailure({ steps, failures }: Recording, reporter: Reporter): DemoflyError | undefined {
  const [first, ...others] = failures.map(({ error }) => error);
  for (const { message, fix, at } of others.filter((other) => other.message !== first?.message))
    reporter.warn(`Also failed: ${message}\n${fix}`, at);
  if (first) first.data = { steps };
  return first;
}
