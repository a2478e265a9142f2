import { constants, copyFileSync, linkSync, mkdirSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Group } from '../../actions/group.js';
import { importedCode } from '../../scenes/browser/spec/files.js';
import type { Demo } from '../../project/demo.js';
import { hashFile } from '../../util/hash.js';
import { variablesIn } from '../../util/secrets.js';
import { findUserFile } from '../../project/user-files.js';
import { normalised } from '../../project/variants.js';
import { takeSettings } from '../../scenes/browser/job.js';
import { captureScale } from '../../take/quality.js';
import { hasAllFiles, installTake, readRecordedScene, readTake, sealTake } from '../../take/files.js';
import { withAppLock } from '../../record/app-lock.js';
import type { Build } from '../build.js';
import { takeFile } from '../scene-input.js';
import { forgetReference } from '../references.js';
import type { Artifact, Stage } from '../stage.js';

/** What shapes every take. `allow` and a saved session only let a recording happen, so they are left out. */
function sharedInputs(demo: Demo): Artifact['inputs'] {
  const { allow: _allow, ...settings } = normalised({
    ...takeSettings(demo.settings),
    ...demo.declared,
  });
  const answers = [settings.har, ...(settings.mocks ?? []).map(({ file }) => file)].filter(
    (path) => path !== undefined,
  );
  const hashes = answers
    .filter((path) => variablesIn(path).length === 0)
    .map((path) => hashFile(findUserFile(demo, path, demo.locate([path === settings.har ? 'har' : 'mocks']))));
  return {
    ...settings,
    'mocked answer': hashes,
    'playwright.config.ts': importedCode(demo.paths.settings, ['./playwright.config.ts']),
  };
}

/** A smaller or slower video can be cut from the same take; a larger or faster one cannot. */
function shortfallOf({ settings: { video } }: Demo, dir: string): string | undefined {
  const take = readTake(dir)!;
  if (take.fps % video.fps !== 0) return `it was recorded at ${take.fps} fps`;
  const soft = take.scenes.some(({ viewport, touch }) => take.scale < captureScale(viewport, video.size, touch));
  return soft ? 'it has too few pixels for this video size' : undefined;
}

/** The recorded files stay where they are, since a render may have started on them. */
function linkedCopy(dir: string): string {
  const copy = `${dir}.take`;
  mkdirSync(copy);
  for (const name of readdirSync(dir)) {
    try {
      linkSync(join(dir, name), join(copy, name));
    } catch {
      copyFileSync(join(dir, name), join(copy, name), constants.COPYFILE_FICLONE);
    }
  }
  return copy;
}

function keepTake(build: Build, group: Group, dir: string): void {
  const recorded = group.sceneIds.map((sceneId) => readRecordedScene(dir, sceneId));
  const copy = linkedCopy(dir);
  sealTake(copy, {
    scale: recorded[0]!.scale,
    fps: build.demo.settings.video.fps,
    scenes: recorded.map(({ scale: _scale, ...scene }) => scene),
  });
  forgetReference(build, group);
  installTake(copy, dirname(takeFile(build, group)));
}

/** Specs to takes. */
export const recordStage: Stage = {
  name: 'record',

  plan(build) {
    const shared = sharedInputs(build.demo);
    return build.actions().groups.map((group) => {
      const file = takeFile(build, group);
      const inBrowser = group.kind === 'browser';
      return {
        file,
        sceneIds: group.sceneIds,
        inputs: { ...(inBrowser && shared), ...group.inputs },
        disposable: true,
        isComplete: () => hasAllFiles(dirname(file)),
        fallsShort: () => (inBrowser ? shortfallOf(build.demo, dirname(file)) : undefined),
      };
    });
  },

  async run(build, todo, built, note) {
    const { demo, reporter } = build;
    const { recordGroups, firstFailure } = await import('../../scenes/record-groups.js');
    const artifactOf = (group: Group): Artifact | undefined => todo.find(({ file }) => file === takeFile(build, group));
    const { groups } = build.actions();
    const recording = await withAppLock(demo, reporter, () =>
      recordGroups(demo, groups, groups.filter(artifactOf), {
        pictures: 'all',
        reporter,
        onScene: (_group, sceneId, dir) => build.onRecorded?.(sceneId, dir),
        onGroup(group, dir) {
          keepTake(build, group, dir);
          built(artifactOf(group)!);
        },
      }),
    );
    note({ steps: recording.steps });
    const failure = firstFailure(recording, reporter);
    if (failure) throw failure;
  },
};
