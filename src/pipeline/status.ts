import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  findProject,
  listDemoNames,
  openDemo,
  openVariants,
  type Demo,
  type DemoOptions,
  type ProjectOptions,
} from '../project/demo.js';
import { hasActions } from '../scenes/action-map.js';
import { isSpecGroup } from '../scenes/browser/spec/groups.js';
import { DemoflyError, WaitingError } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import { loadBuild } from './build.js';
import { checkFreshness, isUsable, type Freshness } from './freshness.js';
import { nextStep, toFix, type ArtifactStatus, type NextStep } from './next-step.js';
import { openFindings, type ReviewFinding } from './review.js';
import type { StageName } from './stage.js';
import { STAGES } from './stages/index.js';
import { describeFailure, lastFailure, type LastFailure } from './workspace.js';

const PHASES = ['initialized', 'proposed', 'narrated', 'voiced', 'mapped', 'built', 'recorded', 'assembled'] as const;
export type Phase = (typeof PHASES)[number];

const PHASE_AFTER: Partial<Record<StageName, Phase>> = {
  audio: 'voiced',
  script: 'mapped',
  specs: 'built',
  timing: 'recorded',
  assemble: 'assembled',
};

export interface Status {
  name: string;
  phase: Phase;
  next: NextStep;
  artifacts: ArtifactStatus[];
  /** A mistake in the files as they are now. */
  problem?: LastFailure;
  lastFailure?: LastFailure;
  /** What a model saw wrong in a drafted video, for scenes that have not been edited since. */
  findings?: ReviewFinding[];
}

function listSources(demo: Demo): ArtifactStatus[] {
  const { paths, project } = demo;
  const files = {
    settings: paths.settings,
    context: join(project.demosDir, 'context.md'),
    proposal: paths.proposal,
    narration: paths.narration,
    actions: paths.actions,
  };
  // A later source stands in for the earlier ones.
  const [acted, told] = [hasActions(demo), existsSync(paths.narration)];
  const needed: Record<string, boolean> = {
    settings: !acted && !told && demo.settings.url === undefined,
    proposal: !acted && !told && !demo.lang,
    narration: true,
    actions: !acted,
  };
  return Object.entries(files).flatMap(([stage, file]): ArtifactStatus[] => {
    const status = { stage: stage as ArtifactStatus['stage'], file: portablePath(project.root, file) };
    return existsSync(file) ? [{ ...status, state: 'source' }] : needed[stage] ? [{ ...status, state: 'missing' }] : [];
  });
}

/** Judges every built file, in order, until the sources give out. */
function survey(demo: Demo, status: Pick<Status, 'phase' | 'artifacts'>): void {
  const build = loadBuild(demo);
  const unusable = new Set<string>();
  status.phase = 'narrated';
  for (const stage of STAGES) {
    if (stage.name === 'script') build.actions();
    for (const artifact of stage.plan(build)) {
      const file = portablePath(demo.project.root, artifact.file);
      const found = checkFreshness(artifact, demo.dir);
      const kept = isUsable(found) ? undefined : artifact.keptAs?.();
      const own: Freshness = kept
        ? { state: 'fresh', reason: `it will be taken from ${portablePath(demo.dir, kept)}` }
        : found;
      const behind = artifact.needs?.find((file) => unusable.has(file));
      const { state, reason }: Freshness =
        behind && isUsable(own)
          ? { state: 'stale', reason: `${portablePath(demo.dir, behind)} must be built first` }
          : own;
      if (!isUsable({ state })) unusable.add(artifact.file);
      if (!status.artifacts.some((each) => each.file === file))
        status.artifacts.push({ stage: stage.name, file, state, reason, variant: demo.variant });
    }
    if (unusable.size === 0) status.phase = PHASE_AFTER[stage.name] ?? status.phase;
  }
  if (demo.variant && status.artifacts.some(({ stage, state }) => stage === 'specs' && state === 'source')) return;
  for (const { source } of build
    .actions()
    .groups.filter(isSpecGroup)
    .filter((group) => group.source.byUser)) {
    status.artifacts.push({ stage: 'specs', file: portablePath(demo.project.root, source.file), state: 'source' });
  }
}

/** Where a demo and its variants stand, and what comes next. Reads files only, and reports a mistake in them instead of throwing it. */
export function status(name: string, options: DemoOptions = {}): Status {
  const demo = openDemo(name, options);
  const found: Pick<Status, 'phase' | 'artifacts' | 'problem' | 'findings'> = {
    phase: existsSync(demo.paths.proposal) ? 'proposed' : 'initialized',
    artifacts: listSources(demo),
  };
  try {
    survey(demo, found);
    if (!demo.lang) found.findings = openFindings(demo);
    const variants = options.variant === undefined ? openVariants(name, options).slice(1) : [];
    for (const variant of variants) {
      const own = { ...found };
      // A variant in another language may still lack its narration.
      found.artifacts.push(
        ...listSources(variant).filter(({ file }) => !found.artifacts.some((each) => each.file === file)),
      );
      survey(variant, own);
      found.phase = PHASES.find((phase) => phase === own.phase || phase === found.phase)!;
    }
  } catch (error) {
    if (!(error instanceof DemoflyError)) throw error;
    if (!(error instanceof WaitingError)) found.problem = describeFailure(demo, error);
  }
  const { phase, artifacts, problem, findings } = found;
  return {
    name: demo.name,
    phase,
    next: nextStep(demo, found, options.dir),
    artifacts,
    problem,
    lastFailure: lastFailure(demo),
    findings,
  };
}

/** The status of every demo. One whose settings cannot be read does not hide the others. */
export function list(options: ProjectOptions = {}): Status[] {
  const project = findProject(options);
  return listDemoNames(project).map((name) => {
    try {
      return status(name, options);
    } catch (error) {
      if (!(error instanceof DemoflyError)) throw error;
      const problem = describeFailure({ project }, error);
      return {
        name,
        phase: 'initialized',
        next: toFix(problem),
        artifacts: [],
        problem,
      };
    }
  });
}
