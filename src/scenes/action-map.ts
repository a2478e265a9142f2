import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { resolveAnchors } from '../actions/anchors.js';
import type { Group } from '../actions/group.js';
import type { SceneActions } from '../actions/read.js';
import type { WrittenStep } from '../actions/written-step.js';
import type { Demo } from '../project/demo.js';
import type { Narration } from '../story/types.js';
import { wordsOf } from '../story/words.js';
import { InputError } from '../util/errors.js';
import { headingFor } from '../util/names.js';
import { reportWarnings, type Reporter } from '../util/reporter.js';
import { nearest } from '../util/suggest.js';
import { readYaml } from '../util/yaml.js';
import { isUsersFile, specFilesIn } from './browser/spec/files.js';
import { SCENE_KINDS } from './kinds.js';
import { hasPluginFiles } from './legacy/groups.js';
import type { Story } from './order.js';
import { readActions } from './read.js';
import { fillShownVariables } from './shown-variables.js';

/** What happens in every scene, from actions.yaml and the user's own specs. */
export interface ActionMap extends Story {
  /** The scenes of actions.yaml, in the story's order. */
  scenes: SceneActions[];
  /** In the story's order. A card belongs to none. */
  groups: Group[];
}

export function hasActions(demo: Demo): boolean {
  return (
    existsSync(demo.paths.actions) || specFilesIn(demo.paths).some((file) => isUsersFile(file)) || hasPluginFiles(demo)
  );
}

/** The on-camera steps that the sources show for a scene. */
export function stepsInScene(map: ActionMap, sceneId: string): WrittenStep[] {
  const group = map.groups.find(({ sceneIds }) => sceneIds.includes(sceneId));
  const only = group?.sceneIds.length === 1 && group.steps.every((written) => written.sceneId === undefined);
  return group?.steps.filter((written) => !written.offCamera && (only || written.sceneId === sceneId)) ?? [];
}

function checkScenesMatch(map: ActionMap, narration: Narration): void {
  const told = new Set(narration.scenes.map(({ id }) => id));
  const acted = [
    ...map.scenes.map(({ id, location }) => ({ id, location })),
    ...map.groups.flatMap(({ sceneIds, location }) => sceneIds.map((id) => ({ id, location }))),
  ];
  const untold = acted.find(({ id }) => !told.has(id));
  if (untold) {
    const guess = nearest(
      untold.id,
      [...told].filter((id) => !acted.some((scene) => scene.id === id)),
    );
    const add = `Add "## ${headingFor(untold.id)}" there, with its <narration>, or remove it here.`;
    throw new InputError(`${untold.id} is here but not in ${basename(narration.file)}.`, {
      at: untold.location,
      fix: guess ? `Did you mean "${guess}"? If not: ${add}` : add,
    });
  }
  for (const { id, line } of narration.scenes) {
    const [first, second] = map.groups.flatMap((group) =>
      group.sceneIds.filter((each) => each === id).map(() => group.location.file),
    );
    if (first && second) {
      throw new InputError(`Duplicate scene: ${id} is also recorded by ${basename(first)}.`, {
        at: { file: second },
        fix: 'Keep one of the two.',
      });
    }
    if (!acted.some((scene) => scene.id === id)) {
      throw new InputError(`${id} is here but not in actions.yaml or any spec.`, {
        at: { file: narration.file, line },
        fix: `Add "${id}:" to actions.yaml; with no steps it holds the page still.`,
      });
    }
  }
}

/** Reads and checks the actions against the story, so that every mistake in the files shows before a browser starts. */
export function loadActionMap(demo: Demo, narration: Narration, reporter: Reporter): ActionMap {
  const order = narration.scenes.map(({ id }) => id);
  const place = (id: string): number => order.indexOf(id);
  const yaml = existsSync(demo.paths.actions) ? readYaml(demo.paths.actions) : undefined;
  reportWarnings(reporter, yaml?.warnings ?? []);
  const written = yaml ? readActions(yaml, order) : [];
  reportWarnings(
    reporter,
    written.flatMap(({ warnings }) => warnings ?? []),
  );
  const scenes = written.sort((a, b) => place(a.id) - place(b.id));
  const groups: Group[] = [];
  for (const kind of SCENE_KINDS) {
    const taken = [...scenes.map(({ id }) => id), ...groups.flatMap(({ sceneIds }) => sceneIds)];
    groups.push(...kind.groups({ demo, narration, scenes, taken, reporter }));
  }
  groups.sort((a, b) => place(a.sceneIds[0]!) - place(b.sceneIds[0]!));
  fillShownVariables(scenes, groups, demo.paths.actions);
  const map = { scenes, groups, order };
  checkScenesMatch(map, narration);
  for (const scene of narration.scenes)
    resolveAnchors(stepsInScene(map, scene.id), scene.id, wordsOf(scene), demo.lang, narration.scenes);
  for (const { id, graphics } of scenes) {
    const words = wordsOf(narration.scenes[place(id)]!);
    for (const { graphic, anchorLocation } of graphics)
      resolveAnchors([{ at: graphic.at, anchorLocation }], id, words, demo.lang, narration.scenes);
  }
  return map;
}
