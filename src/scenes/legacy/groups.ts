import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { groupId, type Group } from '../../actions/group.js';
import type { WrittenStep } from '../../actions/written-step.js';
import type { Demo } from '../../project/demo.js';
import { pluginVideoIn, recordingFolders } from '../../project/plugin-paths.js';
import { InputError } from '../../util/errors.js';
import { sceneNumber } from '../../util/names.js';
import { readText } from '../../util/text.js';
import type { Sources } from '../kind.js';
import type { Clip } from '../media/clip.js';
import { readTiming, scenesToStretches, type TimedScene } from './markers.js';
import { pairingsToSteps, scriptPairings, transcriptPairings } from './script-table.js';
import { pluginSpecsIn } from './specs.js';

/** What a group of the Demofly plugin's is recorded from. With both, the recording stands in while the app is down. */
export interface PluginSource {
  spec?: string;
  clip?: Clip;
}

interface PluginVideo {
  video: string;
  timing: string;
}

/** A group's video goes with its own timing.json, and a whole demo's with the one in recordings/. */
function recordingsIn(dir: string): PluginVideo[] {
  return recordingFolders(dir).flatMap((folder) => {
    const [video, timing] = [pluginVideoIn(folder), join(folder, 'timing.json')];
    return video && existsSync(timing) ? [{ video, timing }] : [];
  });
}

export function hasPluginFiles({ dir }: Demo): boolean {
  return recordingsIn(dir).length > 0 || pluginSpecsIn(dir).length > 0;
}

/** The scenes that a spec logs, from its name or its code; undefined if neither says. */
function scenesOfSpec(file: string, told: string[]): string[] | undefined {
  const named = /^scene[-_]?(\d+(?:-\d+)*)(?!\d)/i.exec(basename(file))?.[1]!.split('-').map(Number);
  const started = [...readText(file).matchAll(/scene-(\d+)(?:['"`]\s*,\s*['"`]|\|)start\b/g)].map(([, n]) => Number(n));
  if (!named)
    return basename(file).startsWith('demo.') || started.length === 0
      ? undefined
      : [...new Set(started.map((n) => `scene-${n}`))];
  const between = told
    .flatMap((id) => sceneNumber(id) ?? [])
    .filter((n) => named.length === 2 && n > named[0]! && n < named[1]!);
  return [...new Set([...named, ...between, ...started])].sort((a, b) => a - b).map((n) => `scene-${n}`);
}

/** Runs of neighbouring scenes of one recording, among those wanted. */
function neighbouringScenes(scenes: TimedScene[], wanted: (id: string) => boolean): TimedScene[][] {
  const runs: TimedScene[][] = [[]];
  for (const scene of scenes) {
    if (wanted(scene.sceneId)) runs.at(-1)!.push(scene);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

/** The groups of a demo in the Demofly plugin's layout, for the scenes that are not `taken` by other sources. */
export function findPluginGroups({ demo, narration, taken, reporter }: Sources): Group[] {
  const told = narration.scenes.map(({ id }) => id);
  const open = new Set(told.filter((id) => !taken.includes(id)));
  if (open.size === 0 || !hasPluginFiles(demo)) return [];
  const recordings = recordingsIn(demo.dir).map((each) => ({ ...each, scenes: readTiming(each.timing) }));
  const script = scriptPairings(demo);

  const stepsForScenes = (sceneIds: string[]): WrittenStep[] =>
    narration.scenes.flatMap((scene) => {
      if (!sceneIds.includes(scene.id)) return [];
      const written = script.filter(({ sceneId }) => sceneId === scene.id);
      const timed = recordings.flatMap(({ scenes }) => scenes).find(({ sceneId }) => sceneId === scene.id);
      return pairingsToSteps(
        written.length > 0 || !timed ? written : transcriptPairings(narration, timed),
        scene,
        reporter,
      );
    });
  const makeClip = ({ video, timing }: PluginVideo, scenes: TimedScene[], steps: WrittenStep[]): Clip => ({
    file: video,
    fromPlugin: true,
    stretches: scenesToStretches(scenes, steps),
    location: { file: timing },
  });
  const groups: Group<PluginSource>[] = [];
  const add = (sceneIds: string[], file: string, rest: Pick<Group<PluginSource>, 'steps' | 'source'>): void => {
    groups.push({
      kind: 'plugin',
      id: groupId(sceneIds),
      sceneIds,
      location: { file },
      variables: [],
      live: rest.source.spec !== undefined,
      ...rest,
    });
  };

  for (const spec of pluginSpecsIn(demo.dir)) {
    const sceneIds = (scenesOfSpec(spec, told) ?? told).filter((id) => !taken.includes(id));
    if (sceneIds.length === 0) continue;
    const steps = stepsForScenes(sceneIds);
    const [clip] = recordings.flatMap((recording) =>
      neighbouringScenes(recording.scenes, (id) => sceneIds.includes(id))
        .filter((run) => run.length === sceneIds.length)
        .map((run) => makeClip(recording, run, steps)),
    );
    add(sceneIds, spec, { steps, source: { spec, clip } });
    for (const id of sceneIds) open.delete(id);
  }
  for (const recording of recordings) {
    const untold = recording.scenes.find(({ sceneId }) => !told.includes(sceneId));
    if (untold)
      reporter.warn(`${untold.sceneId} is not in the narration, so it is left out.`, { file: recording.timing });
    for (const run of neighbouringScenes(recording.scenes, (id) => open.delete(id))) {
      const sceneIds = run.map(({ sceneId }) => sceneId);
      const steps = stepsForScenes(sceneIds);
      const clip = makeClip(recording, run, steps);
      add(sceneIds, recording.timing, { steps, source: { clip } });
    }
  }
  const missing = narration.scenes.find(({ id }) => open.has(id));
  if (missing) {
    throw new InputError(`${missing.id} is here but in no spec or timing.json.`, {
      at: { file: narration.file, line: missing.line },
      fix: `Record it, remove it here, or add "${missing.id}:" to actions.yaml.`,
    });
  }
  return groups;
}
