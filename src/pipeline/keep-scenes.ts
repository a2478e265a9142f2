// A stale take may still hold scenes that an edit has left alone. These find them; the recorder proves that they serve.
import { mkdtempSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Group } from '../actions/group.js';
import type { KeptScene } from '../record/recorder.js';
import { findKind } from '../scenes/kinds.js';
import type { Recording } from '../scenes/record-groups.js';
import { TAKE_FILE, hasAllFiles, readTake } from '../take/files.js';
import type { Take, TakeScene } from '../take/format.js';
import { endsAtRest } from '../take/settled.js';
import { hashFile, hashOf } from '../util/hash.js';
import type { Build } from './build.js';
import { findChange, readBuiltEntry } from './freshness.js';
import { linkFiles } from './reuse-takes.js';
import { EARLIER_SCENES, listTakeDirs, planTake, splitTakeName, takeDir } from './takes.js';

const withoutSteps = <T>({ steps: _own, [EARLIER_SCENES]: _earlier, ...rest }: Record<string, T>): Record<string, T> =>
  rest;

/** What a scene that is recorded now is made from. Undefined for a kind whose scenes cannot be kept. */
export function sceneSource(build: Build, group: Group, sceneId: string): TakeScene['source'] {
  const kind = findKind(group);
  if (!kind.hashSceneSteps) return undefined;
  const { steps } = kind.takeInputs(build.demo, group, group.sceneIds[group.sceneIds.indexOf(sceneId) + 1]);
  const story = hashOf([planTake(build, group).inputs[EARLIER_SCENES], steps]);
  return { story, steps: kind.hashSceneSteps(group, sceneId) };
}

/** The whole takes that differ from what the group needs in nothing but steps. */
function findSimilarTakes(build: Build, group: Group): { dir: string; take: Take }[] {
  const { demo } = build;
  const { inputs, conditions, file } = planTake(build, group);
  const { label } = splitTakeName(takeDir(build, group));
  return listTakeDirs(demo).flatMap((dir) => {
    const entry = readBuiltEntry(join(dir, TAKE_FILE));
    if (!entry?.notes || splitTakeName(dir).label !== label) return [];
    const wanted = { file, inputs: withoutSteps(inputs), conditions };
    if (findChange(wanted, { ...entry, inputs: withoutSteps(entry.inputs) }, demo.dir)) return [];
    const take = entry.hash === hashFile(join(dir, TAKE_FILE)) && hasAllFiles(dir) && readTake(dir);
    return take && take.fps === demo.settings.video.fps ? [{ dir, take }] : [];
  });
}

/** For each of a group's scenes, a stored one with the same steps, if there is one. */
function findKeepableScenes(build: Build, group: Group): Record<string, KeptScene> {
  const kind = findKind(group);
  const stored = (kind.hashSceneSteps ? findSimilarTakes(build, group) : []).flatMap(({ dir, take }) =>
    take.scenes.map((scene, index) => ({ dir, index, scene })),
  );
  const found = group.sceneIds.flatMap((sceneId) => {
    const source = stored.length > 0 ? sceneSource(build, group, sceneId) : undefined;
    const usable = stored.filter(({ dir, scene }) => {
      const same = scene.source?.story === source?.story || (source?.steps && scene.source?.steps === source.steps);
      if (!same || !(endsAtRest(scene) || sceneId === group.sceneIds.at(-1))) return false;
      return !('needsApp' in (kind.marks?.place({ take: { ...scene, sceneId }, dir }, group) ?? {}));
    });
    const trusted = usable.find(({ scene }) => scene.source?.story === source?.story);
    const best = trusted ?? usable.find(({ scene }) => scene.sceneId === sceneId) ?? usable[0];
    return best ? [[sceneId, { dir: best.dir, index: best.index, trusted: best === trusted }] as const] : [];
  });
  return Object.fromEntries(found);
}

/**
 * Records `wanted`, keeping what scenes it can of the groups in `mayKeep`. That a scene differs may show only once the
 * app is past it. Its group is then played again, with fewer scenes kept.
 */
export async function recordKeepingScenes(
  build: Build,
  wanted: Group[],
  mayKeep: Group[],
  record: (groups: Group[], keepable: (group: Group) => Record<string, KeptScene>) => Promise<Recording>,
): Promise<Recording> {
  const scratch = mkdtempSync(join(build.demo.paths.tmp, 'run-'));
  // From a copy, since one group's new take may replace a folder that a later group keeps scenes from.
  const fromCopy = ([sceneId, kept]: [string, KeptScene]): [string, KeptScene] => [
    sceneId,
    { ...kept, dir: linkFiles(kept.dir, join(scratch, basename(kept.dir))) },
  ];
  try {
    const keepable = new Map(
      mayKeep.map((group) => [group, Object.entries(findKeepableScenes(build, group)).map(fromCopy)]),
    );
    const play = (groups: Group[]): Promise<Recording> =>
      record(groups, (group) => Object.fromEntries(keepable.get(group) ?? []));
    const all = await play(wanted);
    while (all.differing.length > 0 && all.failures.length === 0) {
      const groups = all.differing.map(({ group }) => group);
      for (const { group, trusted } of all.differing)
        keepable.set(group, trusted ? [] : keepable.get(group)!.filter(([, kept]) => kept.trusted));
      build.reporter.info(
        `Playing ${groups.map(({ id }) => id).join(', ')} again, since a scene no longer looks as it did.`,
      );
      const { kept, differing, failures } = await play(groups);
      const stillKept = all.kept.filter((id) => !groups.some(({ sceneIds }) => sceneIds.includes(id)));
      Object.assign(all, { kept: [...stillKept, ...kept], differing, failures });
    }
    if (all.kept.length > 0 && all.failures.length === 0)
      build.reporter.info(`Kept ${all.kept.join(', ')} from the last take, since the edit changed nothing there.`);
    return all;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
