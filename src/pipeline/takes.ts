import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Group } from '../actions/group.js';
import type { Demo } from '../project/demo.js';
import { dotted } from '../project/paths.js';
import type { NamedInputs, TakeInputs } from '../scenes/kind.js';
import { findKind } from '../scenes/kinds.js';
import { earlierGroups, type EarlierGroup } from '../scenes/order.js';
import { currentTakeSettings, takeLabel } from '../scenes/take-settings.js';
import { TAKE_FILE, hasAllFiles, readTake } from '../take/files.js';
import type { Take } from '../take/format.js';
import { hashOf } from '../util/hash.js';
import { variablesIn } from '../util/secrets.js';
import type { Build } from './build.js';
import { sameDeployment, sameFiles, sameVariables, stillAllowed } from './conditions.js';
import { hashInputs, readBuiltEntry } from './freshness.js';
import { findGraphicsShortfall } from './graphics.js';
import type { Artifact } from './stage.js';

// Where each take is kept, and what it depends on.

/** The name of that input, as in "stale: an earlier scene changed". */
export const EARLIER_SCENES = 'an earlier scene';

export function takeDir(build: Build, group: Group): string {
  return join(build.demo.paths.takes, dotted(group.id, takeLabel(build.demo, build.actions(), group)));
}

/** The two parts of a folder's name that `takeDir` joins. */
export function splitTakeName(dir: string): { id: string; label: string } {
  const [id = '', ...label] = basename(dir).split('.');
  return { id, label: label.join('.') };
}

export const takeFile = (build: Build, group: Group): string => join(takeDir(build, group), TAKE_FILE);

/** Why a take with the right inputs will still not do. */
export function findShortfall(build: Build, group: Group, take: Take, dir: string): string | undefined {
  const kind = findKind(group);
  const placed = take.scenes.map((scene, i) =>
    kind.marks?.place({ take: { ...scene, sceneId: group.sceneIds[i]! }, dir }, group),
  );
  return (
    kind.shortfall?.(take, build.demo.settings.video) ??
    findGraphicsShortfall(build, group, take) ??
    placed.flatMap((each) => (each && 'needsApp' in each ? each.needsApp : []))[0]
  );
}

/** The folder of every take that is stored, in use or not. */
export function listTakeDirs({ paths: { takes } }: Demo): string[] {
  return (existsSync(takes) ? readdirSync(takes) : []).map((name) => join(takes, name));
}

/** 0.1.0 noted nothing of earlier scenes. Its take stands for as long as theirs, from the same time, match their sources. */
function earlierTakesStand({ demo }: Build, earlier: EarlierGroup[]): boolean {
  return earlier.every(({ group }) => {
    const wanted = hashOf(hashInputs({ inputs: findKind(group).releasedInputs(demo, group) }, demo.dir));
    // A variant's take may have been given another folder since.
    return listTakeDirs(demo)
      .filter((dir) => splitTakeName(dir).id === group.id)
      .map((dir) => readBuiltEntry(join(dir, TAKE_FILE)))
      .some((entry) => hashOf(entry?.notes ? entry.released : entry?.inputs) === wanted);
  });
}

const planned = new WeakMap<Group, Artifact>();
const declared = new WeakMap<Group, TakeInputs>();

/** Every later group asks for these again, and they hash files. */
function declaredInputs(demo: Demo, group: Group, before?: string): TakeInputs {
  if (before !== undefined) return findKind(group).takeInputs(demo, group, before);
  if (!declared.has(group)) declared.set(group, findKind(group).takeInputs(demo, group));
  return declared.get(group)!;
}

/** A group's take, with all that its kind declares, and all that earlier scenes add to that. */
export function planTake(build: Build, group: Group): Artifact {
  if (planned.has(group)) return planned.get(group)!;
  const { demo } = build;
  const [story, kind, dir] = [build.actions(), findKind(group), takeDir(build, group)];
  const { allow, ...settings } = currentTakeSettings(demo, story, group);
  const own = declaredInputs(demo, group);
  const earlier = earlierGroups(story, group);
  const inherited = earlier.map((each) => declaredInputs(demo, each.group, each.before));
  const all = [own, ...inherited];
  const variables = [
    ...variablesIn(settings),
    ...[group, ...earlier.map((each) => each.group)].flatMap((each) => each.variables),
    ...all.flatMap((each) => each.variables ?? []),
  ];
  const inputsWith = (readSteps: (inputs: TakeInputs) => NamedInputs): Artifact['inputs'] => ({
    ...settings,
    ...readSteps(own),
    ...own.own,
    [EARLIER_SCENES]:
      earlier.length > 0 ? earlier.map(({ after }, i) => [after, hashOf(readSteps(inherited[i]!))]) : undefined,
  });
  planned.set(group, {
    file: join(dir, TAKE_FILE),
    sceneIds: group.sceneIds,
    inputs: inputsWith(({ steps }) => steps),
    ...(all.some(({ formerSteps }) => formerSteps) && {
      formerInputs: () => inputsWith(({ steps, formerSteps }) => formerSteps?.() ?? steps),
    }),
    releasedInputs: () => ({
      ...kind.releasedInputs(demo, group),
      [EARLIER_SCENES]: earlierTakesStand(build, earlier) ? undefined : 'changed',
    }),
    conditions: {
      variables: sameVariables([...new Set(variables)]),
      files: sameFiles(demo.dir, () => all.flatMap(({ files }) => files?.() ?? [])),
      allow: stillAllowed(allow as string[] | undefined),
      ...(group.live && 'url' in settings && { deployment: sameDeployment(demo) }),
    },
    disposable: true,
    isComplete: () => hasAllFiles(dir),
    fallsShort() {
      const take = readTake(dir)!;
      const renamed = take.scenes.map(({ sceneId }) => sceneId).join() !== group.sceneIds.join();
      return findShortfall(build, group, take, dir) ?? (renamed ? 'a scene was renamed' : undefined);
    },
  });
  return planned.get(group)!;
}
