import { existsSync, readFileSync, readdirSync, rmSync, rmdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { Group } from '../actions/group.js';
import type { Build } from '../pipeline/build.js';
import { isCheckable, referenceDir } from '../pipeline/references.js';
import { specsStage } from '../pipeline/stages/specs.js';
import { takeDir, takeFile } from '../pipeline/takes.js';
import { describeFailure } from '../pipeline/workspace.js';
import { readReference, type Reference } from '../record/reference.js';
import { recordGroups, type Recording } from '../scenes/record-groups.js';
import { makeReference } from '../scenes/reference-pictures.js';
import { hasAllFiles, readRecordedScene, readTake } from '../take/files.js';
import { portablePath, writeAtomic } from '../util/files.js';
import { hashFile } from '../util/hash.js';
import { compareShot } from './compare.js';
import type { Evidence, StepCheck } from './types.js';

export const takeName = (build: Build, group: Group): string => basename(takeDir(build, group));

/** The take on this machine is what the video shows; a checkout without one has the committed pictures. */
async function loadReference(build: Build, group: Group): Promise<Reference | undefined> {
  const file = takeFile(build, group);
  const stored = readReference(referenceDir(build, group));
  if (!hasAllFiles(dirname(file)) || stored?.take === hashFile(file)) return stored;
  return makeReference(dirname(file), readTake(dirname(file))!.scenes);
}

/** Playwright runs specs where they belong, so any that are missing or stale are put there for as long as `work` lasts. */
export async function withSpecs<T>(build: Build, work: () => Promise<T>): Promise<T> {
  const { scenes } = build.demo.paths;
  const hadFolder = existsSync(scenes);
  const borrowed = specsStage
    .plan(build)
    .map(({ file, inputs }) => ({ file, text: inputs.actions as string, was: existsSync(file) && readFileSync(file) }))
    .filter(({ text, was }) => was.toString() !== text);
  const restore = (): void => {
    for (const { file, was } of borrowed) {
      if (was) writeAtomic(file, was);
      else rmSync(file, { force: true });
    }
    if (!hadFolder && existsSync(scenes) && readdirSync(scenes).length === 0) rmdirSync(scenes);
  };
  process.on('exit', restore);
  try {
    for (const { file, text } of borrowed) writeAtomic(file, text);
    return await work();
  } finally {
    process.off('exit', restore);
    restore();
  }
}

async function compareSteps(
  build: Build,
  group: Group,
  replayed: Reference | undefined,
  failure: Recording['failures'][number] | undefined,
  evidence: Map<StepCheck, Evidence>,
): Promise<StepCheck[]> {
  const { demo } = build;
  const placed = (call: number | undefined): Omit<StepCheck, 'status'> => {
    const written = call === undefined ? undefined : group.steps[call];
    const { file, line } = written?.location ?? group.location;
    return {
      take: takeName(build, group),
      variant: demo.variant,
      sceneId: written?.sceneId ?? group.sceneIds[0],
      action: written?.action ?? 'open',
      target: written?.subject ?? '',
      file: portablePath(demo.project.root, file),
      line,
    };
  };
  if (!isCheckable(group))
    return [{ ...placed(undefined), status: 'unchecked', message: 'It was recorded elsewhere, and is not replayed.' }];

  const steps: StepCheck[] = [];
  const recorded = replayed && (await loadReference(build, group));
  for (const shot of replayed?.shots ?? []) {
    const { evidence: seen, ...verdict } = await compareShot(shot, replayed!, recorded, demo.settings.check);
    const { sceneId, action, target } = shot;
    steps.push({ ...placed(shot.call), ...(shot.call === undefined && { action, target }), sceneId, ...verdict });
    if (seen) evidence.set(steps.at(-1)!, seen);
  }
  if (!failure) return steps;
  const { file, line, ...why } = describeFailure(demo, failure.error);
  const broken: StepCheck = { ...placed(failure.call), ...(file && { file, line }), status: 'broken', ...why };
  const compared = new Set(replayed?.shots.map(({ call }) => call));
  const rest = group.steps.flatMap(({ offCamera }, call): StepCheck[] => {
    if (call === failure.call) return [broken];
    if (offCamera || compared.has(call)) return [];
    const ran = call < (failure.call ?? 0);
    return [
      { ...placed(call), ...(ran ? { status: 'ran' } : { status: 'unchecked', message: 'It was not reached.' }) },
    ];
  });
  return [...steps, ...(rest.includes(broken) ? [] : [broken]), ...rest];
}

/** Plays `groups` against the app, and compares each step's settled picture with the recorded one. */
export async function replay(build: Build, groups: Group[], evidence: Map<StepCheck, Evidence>): Promise<StepCheck[]> {
  const { demo, reporter } = build;
  const scenes = new Map<Group, Promise<Reference>[]>();
  const onScene = async (group: Group, sceneId: string, dir: string): Promise<void> => {
    const reading = makeReference(dir, [readRecordedScene(dir, sceneId)]);
    scenes.set(group, [...(scenes.get(group) ?? []), reading]);
    // A failure shows when the pictures are compared, after the app has been stopped.
    await reading.catch(() => undefined);
  };
  const wanted = groups.filter(isCheckable);
  const play = (): Promise<Recording> =>
    recordGroups(demo, build.actions(), wanted, { pictures: 'stills', reporter, onScene });
  const failures = wanted.length > 0 ? (await withSpecs(build, play)).failures : [];
  const wrongInput = failures.find(({ error }) => error.exitCode === 2);
  if (wrongInput) throw wrongInput.error;

  const steps: StepCheck[] = [];
  for (const group of groups) {
    const parts = await Promise.all(scenes.get(group) ?? []);
    const replayed = parts[0] && {
      shots: parts.flatMap(({ shots }) => shots),
      pictures: new Map(parts.flatMap(({ pictures }) => [...pictures])),
    };
    const failure = failures.find((each) => each.group === group);
    steps.push(...(await compareSteps(build, group, replayed, failure, evidence)));
  }
  return steps;
}
