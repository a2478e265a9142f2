import { resolve } from 'node:path';
import { portablePath } from '../util/files.js';
import { seconds } from '../util/units.js';
import { backUp } from './backups.js';
import type { Build } from './build.js';
import { checkFreshness, hashInputs, isUsable, migrateEntry, noteBuilt } from './freshness.js';
import type { Selection } from './selection.js';
import type { Artifact, Stage, StageName } from './stage.js';

/** What one stage did. Paths are from the demo's folder. */
export interface StageReport {
  name: StageName;
  built: string[];
  reused: string[];
  ms: number;
}

function summary({ name, built, reused, ms }: StageReport, reasons: string[]): string {
  const list = (paths: string[]): string => {
    const names = paths.map((path) => path.replace(/\/take\.json$/, '').replace(/^recordings\/scenes\/|^[^/]*\//, ''));
    return names.length > 4 ? `${names.length} files` : names.join(', ');
  };
  const why = reasons.length > 0 ? ` (${[...new Set(reasons)].slice(0, 2).join('; ')})` : '';
  const parts = [
    built.length > 0 && `built ${list(built)}${why} in ${seconds(ms)}`,
    reused.length > 0 && `reused ${list(reused)}`,
  ];
  return `${name.padEnd(10)} ${parts.filter(Boolean).join('; ')}`;
}

/** Builds what is missing or stale in one stage, and nothing else. `report` is filled in as it goes. */
async function runStage(
  stage: Stage,
  build: Build,
  selection: Selection,
  report: StageReport,
  note: (facts: object) => void,
): Promise<void> {
  const began = performance.now();
  const { dir } = build.demo;
  stage.prepare?.(build);
  const planned = stage.plan(build);
  // Under --base-url it would be noted as made there.
  if (!build.demo.declared) for (const artifact of planned) migrateEntry(artifact, dir);
  const judged = planned
    .filter(selection.wants)
    .map((artifact) => ({ artifact, freshness: checkFreshness(artifact, dir) }));
  const todo = judged.filter(({ artifact, freshness }) => !isUsable(freshness) || selection.forces(artifact));
  for (const { artifact, freshness } of judged.filter((each) => !todo.includes(each))) {
    report.reused.push(portablePath(dir, artifact.file));
    if (freshness.state === 'edited') build.reporter.info(`Keeping your edit to ${report.reused.at(-1)}.`);
  }
  // Taken now, so that a source saved while the stage runs makes its result stale.
  const keys = new Map(todo.map(({ artifact }) => [artifact.file, hashInputs(artifact, dir)]));
  const afterwards = todo
    .filter(({ freshness }) => freshness.foreign)
    .map(({ artifact, freshness }) => backUp(build, artifact.file, freshness));
  const built = (artifact: Artifact): void => {
    noteBuilt(artifact, keys.get(artifact.file)!);
    report.built.push(portablePath(dir, artifact.file));
  };
  try {
    if (todo.length > 0)
      await stage.run(
        build,
        todo.map(({ artifact }) => artifact),
        built,
        note,
        selection.forces,
      );
  } finally {
    for (const finishBackup of afterwards) finishBackup();
    report.built.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    report.ms = Math.round(performance.now() - began);
  }
  if (judged.length > 0)
    build.reporter.info(
      summary(
        report,
        todo.flatMap(({ freshness }) => freshness.reason ?? []),
      ),
    );
}

/** Runs the stages that one run is about, and keeps what they report. */
export class StageRunner {
  /** What the stages add to the run's result. */
  readonly facts = {};
  private readonly started = new Map<Stage, StageReport>();

  /** The files that are built are added to `done`. */
  constructor(
    private readonly build: Build,
    private readonly stages: Stage[],
    private readonly selection: Selection = { wants: () => true, forces: () => false },
    private readonly done: Set<string> = new Set(),
  ) {}

  get reports(): StageReport[] {
    return this.stages.flatMap((stage) => this.started.get(stage) ?? []);
  }

  async inOrder(part: Stage[]): Promise<void> {
    for (const stage of part.filter((each) => this.stages.includes(each))) {
      const report: StageReport = { name: stage.name, built: [], reused: [], ms: 0 };
      this.started.set(stage, report);
      await runStage(stage, this.build, this.selection, report, (more) => Object.assign(this.facts, more));
      for (const file of report.built) this.done.add(resolve(this.build.demo.dir, file));
    }
  }
}
