import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { SceneActions } from '../../actions/read.js';
import type { Demo } from '../../project/demo.js';
import type { RecordRun, Recorder } from '../../record/recorder.js';
import { DemoflyError, InputError, messageOf } from '../../util/errors.js';
import { readVariable } from '../../util/secrets.js';
import type { Failure, GroupJob, PlayedScene } from './job.js';
import { prepareJob } from './prepare.js';
import type { RunnerEvent } from './runner/launch.js';
import { runSpecs, runSteps } from './runner/playwright.js';
import { isSpecGroup, type SpecGroup } from './spec/groups.js';
import { configCode } from './spec/user-code.js';

interface SpecRun {
  group: SpecGroup;
  scenes: Set<string>;
  failure?: Failure;
  differs?: { trusted: boolean };
  passed: boolean;
}

function specError(demo: Demo, { group, failure }: SpecRun, runnerProblem: string): DemoflyError {
  const {
    message = runnerProblem || 'Playwright did not run this spec.',
    fix,
    call,
    loginStep,
    exitCode,
    at,
  } = failure ?? {};
  const step = call === undefined ? undefined : group.steps[call]?.location;
  const login = loginStep === undefined ? undefined : demo.locate(['login', 'steps', loginStep]);
  const inUsersCode =
    at?.file.startsWith(demo.dir) && (group.source.byUser || at.file !== group.source.file) ? at : undefined;
  return new (exitCode === 2 ? InputError : DemoflyError)(stripVTControlCharacters(message).slice(0, 2000), {
    at: login ?? step ?? inUsersCode ?? group.location,
    fix: fix || 'Run again; finished scenes are kept. `demofly doctor` checks the browser.',
  });
}

function checkVariables({ variables, source, steps }: SpecGroup): void {
  for (const name of variables) {
    const line = source.text.split('\n').findIndex((text) => text.includes(`demo.env('${name}')`)) + 1;
    readVariable(
      name,
      steps.find(({ specLine }) => specLine === line)?.location ?? { file: source.file, line: line || undefined },
    );
  }
}

function handle(event: RunnerEvent, spec: SpecRun, run: RecordRun): void {
  const { group } = spec;
  if (event.type === 'failure') spec.failure = event;
  if (event.type === 'error')
    spec.failure = { message: event.message, ...spec.failure, at: spec.failure?.at ?? event.at };
  if (event.type === 'warning') run.reporter.warn(event.message, group.location);
  if (event.type === 'upload') group.source.uploaded.push(...event.paths);
  if (event.type === 'step') run.stepDone(group, event.call);
  if (event.type === 'scene') {
    spec.scenes.add(event.sceneId);
    run.sceneDone(group, event.sceneId, event.kept);
  }
  if (event.type === 'differs') spec.differs = event;
  if (event.type !== 'end') return;
  const missing = group.sceneIds.find((id) => !spec.scenes.has(id));
  if (missing && !spec.differs)
    spec.failure ??= {
      message: `The spec ended without recording ${missing}.`,
      fix: `Check that it reaches demo.scene('${missing}').`,
    };
  if (spec.failure) return;
  if (spec.differs) run.groupDiffers(group, spec.differs.trusted);
  else run.groupDone(group);
  spec.passed = true;
}

/** The page stays open while other groups' scenes are recorded, until a file tells the spec to go on. */
function prepareTurns(group: SpecGroup, run: RecordRun, scratch: string): GroupJob['turnFiles'] {
  const files: GroupJob['turnFiles'] = {};
  for (const sceneId of group.sceneIds.slice(1)) {
    const file = join(scratch, `${sceneId}.turn`);
    // The folder is gone if the run ended first.
    const turn = run.turnAfterOthers(group, sceneId)?.then(() => writeFile(file, '').catch(() => undefined));
    if (turn) files[sceneId] = file;
  }
  return files;
}

/** The scenes of each spec, unless some of what runs is the user's code. */
function findPlainSteps(demo: Demo, groups: SpecGroup[]): Record<string, PlayedScene[]> | undefined {
  const hasCode = ({ source }: SpecGroup): boolean => !source.scenes || source.importedCode().length > 0;
  if (groups.some(hasCode) || configCode(demo.paths).length > 0) return undefined;
  const played = ({ id, start, capture, setup, steps }: SceneActions): PlayedScene => ({
    id,
    start,
    capture,
    setup: setup.map(({ step }) => step),
    steps: steps.map(({ step }) => step),
  });
  return Object.fromEntries(groups.map(({ source }) => [basename(source.file), source.scenes!.map(played)]));
}

/** Runs groups against the app, in order. */
export const recordInBrowser: Recorder = async (batch, run) => {
  const { demo, reporter } = run;
  const groups = batch.filter(isSpecGroup);
  groups.forEach(checkVariables);
  const job = prepareJob(demo, run.pictures(groups.at(-1)!), run.variables)(await run.app());
  const scratch = mkdtempSync(join(run.scratch, 'playwright-'));
  const specs = new Map(
    groups.map((group): [string, SpecRun] => [
      basename(group.source.file),
      { group, scenes: new Set(), passed: false },
    ]),
  );
  for (const [name, { group }] of specs) {
    job.groups[name] = {
      outDir: run.dirOf(group),
      pictures: run.pictures(group),
      keep: run.keepable(group),
      turnFiles: prepareTurns(group, run, scratch),
      onlyScene: group.source.namesScenes ? undefined : group.id,
      callLines: group.steps.map(({ specLine }) => specLine ?? 0),
    };
  }
  let unordered = false;
  const onEvent = (event: RunnerEvent): void => {
    unordered ||= event.type === 'unordered';
    if (event.type === 'output') return event.text.trim() ? reporter.info(`  spec: ${event.text}`) : undefined;
    // An error with no spec, such as one in the config, stops them all.
    for (const spec of event.spec ? [specs.get(event.spec)] : specs.values()) {
      try {
        if (spec && !spec.passed) handle(event, spec, run);
      } catch (error) {
        spec!.failure = { message: messageOf(error) };
      }
    }
  };
  const steps = findPlainSteps(demo, groups);
  const problem = await (steps ? runSteps(demo, job, steps, onEvent) : runSpecs(demo, job, scratch, onEvent));
  if (unordered) {
    for (const group of groups) await recordInBrowser([group], run);
    return;
  }
  for (const spec of [...specs.values()].filter(({ passed }) => !passed)) {
    run.groupFailed(spec.group, specError(demo, spec, problem), spec.failure?.call);
    // A saved session may be the cause, so the next run logs in afresh.
    if (job.login) rmSync(job.login.stateFile, { force: true });
  }
};
