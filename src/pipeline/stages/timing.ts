import { dirname, join } from 'node:path';
import { buildTiming, type Timing } from '../../take/timing-file.js';
import { readOwnJson, writeJson } from '../../util/files.js';
import { readStoredScenes, sameMarks } from '../scene-input.js';
import type { Stage } from '../stage.js';
import { takeFile } from '../takes.js';

/** Each take's markers, and all of them merged. They come from the takes, so losing one costs no recording. */
export const timingStage: Stage = {
  name: 'timing',

  plan(build) {
    const takes = build.actions().groups.map((group) => ({ take: takeFile(build, group), sceneIds: group.sceneIds }));
    const artifacts = [
      ...takes.map(({ take, sceneIds }) => ({
        file: join(dirname(take), 'timing.json'),
        sceneIds,
        inputs: {},
        needs: [take],
      })),
      {
        file: build.demo.paths.timing,
        inputs: { scenes: build.narration.scenes.map(({ id }) => id) },
        needs: takes.map(({ take }) => take),
      },
    ];
    return artifacts.map((artifact) => ({
      ...artifact,
      conditions: { marks: sameMarks(build) },
      isWhole: () => Array.isArray(readOwnJson<Timing>(artifact.file)?.scenes),
    }));
  },

  async run(build, todo, built) {
    const footage = readStoredScenes(build);
    for (const artifact of todo) {
      const sceneIds = artifact.sceneIds ?? build.narration.scenes.map(({ id }) => id);
      writeJson(
        artifact.file,
        buildTiming(sceneIds.map((sceneId) => footage.get(sceneId)?.take ?? { sceneId, durationMs: 0, steps: [] })),
      );
      built(artifact);
    }
  },
};
