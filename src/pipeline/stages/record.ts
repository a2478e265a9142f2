import { existsSync } from 'node:fs';
import type { Group } from '../../actions/group.js';
import { findKind } from '../../scenes/kinds.js';
import { installTake, readRecordedScene, sealTake } from '../../take/files.js';
import { DemoflyError } from '../../util/errors.js';
import { hashFile } from '../../util/hash.js';
import type { Build } from '../build.js';
import { checkFreshness, hashInputs, writeBuiltEntry } from '../freshness.js';
import { recordKeepingScenes, sceneSource } from '../keep-scenes.js';
import { forgetReference } from '../references.js';
import { findKeptTake, linkFiles, reuseTakes } from '../reuse-takes.js';
import type { Artifact, Stage } from '../stage.js';
import { EARLIER_SCENES, planTake, takeDir, takeFile } from '../takes.js';

function keepTake(build: Build, group: Group, dir: string, doubtful = false): void {
  const recorded = group.sceneIds.map((sceneId) => readRecordedScene(dir, sceneId));
  // The recorded files stay where they are, since a render may have started on them.
  const copy = linkFiles(dir, `${dir}.take`);
  sealTake(copy, {
    scale: recorded[0]!.scale,
    fps: build.demo.settings.video.fps,
    scenes: recorded.map(({ scale: _scale, ...scene }) => ({
      calls: findKind(group).marks?.describeCalls(group, scene.sceneId),
      ...scene,
      source: doubtful ? undefined : sceneSource(build, group, scene.sceneId),
    })),
  });
  forgetReference(build, group);
  installTake(copy, takeDir(build, group));
}

/** After a failure the app is not as the story left it. Such a take replaces no other, and is stale from the start. */
function keepDoubtfulTake(build: Build, group: Group, dir: string): void {
  const { file, inputs } = planTake(build, group);
  build.reporter.info(`${group.id} will be recorded again, since a scene before it failed.`);
  if (existsSync(file)) return;
  keepTake(build, group, dir, true);
  const doubted = hashInputs({ inputs: { ...inputs, [EARLIER_SCENES]: 'failed' } }, build.demo.dir);
  writeBuiltEntry(file, { hash: hashFile(file)!, inputs: doubted, notes: {} });
}

/** Someone who has a take, and no app, wants to know why that take would not do. */
function explainNeed({ demo }: Build, todo: Artifact[], error: DemoflyError): DemoflyError {
  const needs = todo.flatMap((artifact) => {
    const { state, reason } = checkFreshness(artifact, demo.dir);
    return state === 'stale' ? [`${artifact.sceneIds!.join(', ')} must be recorded again: ${reason}.`] : [];
  });
  if (needs.length === 0 || error.exitCode !== 1) return error;
  const { message, at, fix, data } = error;
  return new DemoflyError(`${message} ${needs[0]}`, { at, fix, data });
}

/** Specs to takes. */
export const recordStage: Stage = {
  name: 'record',

  plan: (build) =>
    build
      .actions()
      .groups.map((group) => ({ ...planTake(build, group), keptAs: () => findKeptTake(build, group)?.dir })),

  prepare: reuseTakes,

  async run(build, todo, built, note, isForced) {
    const { demo, reporter } = build;
    const { recordGroups, firstFailure } = await import('../../scenes/record-groups.js');
    const findArtifact = (group: Group): Artifact | undefined =>
      todo.find(({ file }) => file === takeFile(build, group));
    const story = build.actions();
    const wanted = story.groups.filter(findArtifact);
    const unforced = wanted.filter((group) => !isForced(findArtifact(group)!));
    const recording = await recordKeepingScenes(build, wanted, unforced, (groups, keepable) =>
      recordGroups(demo, story, groups, {
        pictures: 'all',
        reporter,
        keepable,
        onAppUp: build.onAppUp,
        onScene: (_group, sceneId, dir) => build.onRecorded?.(sceneId, dir),
        onGroup(group, dir, afterFailure) {
          if (afterFailure) return keepDoubtfulTake(build, group, dir);
          keepTake(build, group, dir);
          built(findArtifact(group)!);
        },
      }),
    );
    note({ steps: recording.steps, keptScenes: recording.kept });
    const failure = firstFailure(recording, reporter);
    if (failure)
      throw recording.steps.every(({ status }) => status === 'skipped') ? explainNeed(build, todo, failure) : failure;
  },
};
