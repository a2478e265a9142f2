import { existsSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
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
import { joinWords, wordsOf } from '../story/words.js';
import { DemoflyError, WaitingError } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import { isApproved } from './approval.js';
import { loadBuild } from './build.js';
import { checkFreshness, isUsable, type Freshness } from './freshness.js';
import { guideTo, type Guide, type SourceKind } from './source-guides.js';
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

const SOURCES = new Set(['settings', 'proposal', 'narration', 'actions']);

/** `--dir`, as it must be repeated in a suggested command. */
export const dirFlag = (dir?: string): string => (dir ? ` --dir ${JSON.stringify(dir)}` : '');

export interface ArtifactStatus {
  stage: StageName | 'settings' | 'context' | 'proposal' | 'narration' | 'actions';
  /** From the project's root. */
  file: string;
  /** A `source` is the user's own file. */
  state: Freshness['state'] | 'source';
  reason?: string;
  /** The first variant that uses it, where the demo itself does not. */
  variant?: string;
}

/** A file to write or fix comes with its template and rules. */
export interface NextStep extends Partial<Guide> {
  /** `write`, `fix` or `approve` a file, `run` a command, or nothing: it is `done`. */
  action: 'write' | 'fix' | 'approve' | 'run' | 'done';
  summary: string;
  file?: string;
  /** How to put a mistake right. */
  fix?: string;
  command?: string;
  /** When actions are to be written: the words of each scene, which `at` phrases are taken from. */
  scenes?: { id: string; words: string }[];
}

export interface Status {
  name: string;
  phase: Phase;
  next: NextStep;
  artifacts: ArtifactStatus[];
  /** A mistake in the files as they are now. */
  problem?: LastFailure;
  lastFailure?: LastFailure;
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

/** The guide to a source file, known by its name. */
function guideFor(file = ''): Guide | undefined {
  const kinds: [RegExp, SourceKind][] = [
    [/^demo(fly)?\.yaml$/, 'settings'],
    [/^proposal\.md$/, 'proposal'],
    [/^narration\.md$/, 'narration'],
    [/^narration\..+\.md$/, 'translation'],
    [/^actions\.yaml$/, 'actions'],
  ];
  const kind = kinds.find(([pattern]) => pattern.test(basename(file)))?.[1];
  return kind && guideTo(kind);
}

function toFix({ file, line, message, fix }: LastFailure, command?: string): NextStep {
  const place = file ? `Fix ${file}${line ? `:${line}` : ''}: ` : '';
  return { action: 'fix', file, command, summary: `${place}${message}`, fix, ...guideFor(file) };
}

function toWrite(demo: Demo, { stage, file }: ArtifactStatus, flags: string): NextStep {
  const command = `demofly create ${demo.name}${flags}`;
  const step: NextStep = {
    action: 'write',
    file,
    command,
    summary: `Write ${file}, or have it drafted.`,
    ...guideFor(file),
  };
  if (stage === 'settings') return { ...step, summary: `Write ${file}, with the app's address as \`url\`.` };
  if (stage === 'proposal' && demo.settings.url === undefined)
    return toFix({ file: portablePath(demo.project.root, demo.paths.settings), message: '"url" is missing.' }, command);
  if (stage === 'proposal') return { ...step, summary: `${step.summary} Writing narration.md skips it.` };
  if (stage === 'actions') {
    const { scenes } = loadBuild(demo).narration;
    return { ...step, scenes: scenes.map((scene) => ({ id: scene.id, words: joinWords(wordsOf(scene)) })) };
  }
  if (demo.lang) return { ...step, command: `demofly translate ${demo.name}${flags} --lang ${demo.lang}` };
  if (hasActions(demo) || isApproved(demo)) return step;
  const proposal = portablePath(demo.project.root, demo.paths.proposal);
  return {
    action: 'approve',
    file: proposal,
    command: `demofly approve ${demo.name}${flags}`,
    summary: `${proposal} is waiting for approval; edit it first if need be. Add --no-draft to write the rest yourself.`,
    ...guideTo('proposal'),
  };
}

/** The last run's failure, if it named a file and no source has been touched since: running again would repeat it. */
function unaddressedFailure(demo: Demo): LastFailure | undefined {
  const failure = lastFailure(demo);
  if (!failure?.file) return undefined;
  const { paths, project } = demo;
  const changedAt = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = [
    join(project.root, failure.file),
    project.settingsFile,
    paths.settings,
    paths.narration,
    paths.actions,
  ];
  return Math.max(...sources.map(changedAt)) <= changedAt(join(paths.tmp, 'last-failure.json')) ? failure : undefined;
}

function nextStep(demo: Demo, { artifacts, problem }: Pick<Status, 'artifacts' | 'problem'>, dir?: string): NextStep {
  const flags = dirFlag(dir);
  const command = `demofly generate ${demo.name}${flags}${demo.lang ? ` --lang ${demo.lang}` : ''}`;
  if (problem) return toFix(problem, command);
  const source = artifacts.find(({ stage, state }) => state === 'missing' && SOURCES.has(stage));
  if (source) return toWrite(demo, source, flags);
  const first = artifacts.find(({ state }) => state === 'missing' || state === 'stale' || state === 'damaged');
  const failure = first && unaddressedFailure(demo);
  if (failure) return toFix(failure, command);
  if (first) return { action: 'run', command, summary: `Build from ${first.file}, which is ${first.state}.` };
  const video = artifacts.find(({ stage }) => stage === 'assemble')?.file;
  return { action: 'done', file: video, summary: `Nothing to do: ${video} is up to date.` };
}

/** Where a demo and its variants stand, and what comes next. Reads files only, and reports a mistake in them instead of throwing it. */
export function status(name: string, options: DemoOptions = {}): Status {
  const demo = openDemo(name, options);
  const found: Pick<Status, 'phase' | 'artifacts' | 'problem'> = {
    phase: existsSync(demo.paths.proposal) ? 'proposed' : 'initialized',
    artifacts: listSources(demo),
  };
  try {
    survey(demo, found);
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
  const { phase, artifacts, problem } = found;
  return {
    name: demo.name,
    phase,
    next: nextStep(demo, found, options.dir),
    artifacts,
    problem,
    lastFailure: lastFailure(demo),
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
