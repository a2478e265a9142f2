import { solve } from '../edit/solver.js';
import type { StoredScene } from '../scenes/kind.js';
import { readRecordedScene } from '../take/files.js';
import type { Build } from './build.js';
import { joinScenes } from './cut.js';
import { checkFreshness, isUsable } from './freshness.js';
import { loadSceneInputs, readStoredScenes } from './scene-input.js';
import type { Selection } from './selection.js';
import { recordStage } from './stages/record.js';
import { takeFile } from './takes.js';

/**
 * Renders each scene into the cache as soon as it and those before it are recorded, so that encoding runs beside the
 * browser. Nothing depends on it: whatever it misses is rendered by the assemble stage.
 */
export function prerenderScenes(
  build: Build,
  voiced: Promise<unknown>,
  selection: Selection,
): NonNullable<Build['onRecorded']> {
  let footage: Map<string, StoredScene> | undefined;
  let queue: Promise<unknown> = voiced;
  const recorded = new AbortController();
  const keptFootage = (): Map<string, StoredScene> => {
    const kept = recordStage
      .plan(build)
      .filter((artifact) => isUsable(checkFreshness(artifact, build.demo.dir)) && !selection.forces(artifact));
    return readStoredScenes(
      build,
      build.actions().groups.filter((group) => kept.some(({ file }) => file === takeFile(build, group))),
    );
  };
  return async (sceneId, dir) => {
    footage ??= keptFootage();
    footage.set(sceneId, { take: readRecordedScene(dir, sceneId), dir });
    // A process cannot raise its priority again, so the rest is left to the assemble stage, which has the whole machine.
    if (build.actions().groups.every(({ sceneIds }) => sceneIds.every((id) => footage!.has(id)))) recorded.abort();
    queue = queue.then(async () => {
      if (recorded.signal.aborted) return;
      const inputs = loadSceneInputs(build, footage, true);
      const { warmScenes } = await import('../render/index.js');
      await warmScenes(
        build.demo,
        joinScenes(build, inputs, (input) => solve(input).decisions),
        { force: build.options.force, signal: recorded.signal },
      );
    });
    await queue.catch(() => undefined);
  };
}
