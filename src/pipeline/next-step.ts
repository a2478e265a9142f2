import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Demo } from '../project/demo.js';
import { hasActions } from '../scenes/action-map.js';
import { joinWords, wordsOf } from '../story/words.js';
import { portablePath } from '../util/files.js';
import { isApproved } from './approval.js';
import { loadBuild } from './build.js';
import type { Freshness } from './freshness.js';
import { guideTo, type Guide, type SourceKind } from './source-guides.js';
import type { StageName } from './stage.js';
import { lastFailure, type LastFailure } from './workspace.js';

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

export function toFix({ file, line, message, fix }: LastFailure, command?: string): NextStep {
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

export function nextStep(
  demo: Demo,
  { artifacts, problem }: { artifacts: ArtifactStatus[]; problem?: LastFailure },
  dir?: string,
): NextStep {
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
