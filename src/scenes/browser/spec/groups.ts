import { basename, join } from 'node:path';
import { describeSubject } from '../../../actions/calls.js';
import { groupId, type Group } from '../../../actions/group.js';
import type { PlacedStep, SceneActions } from '../../../actions/read.js';
import type { WrittenStep } from '../../../actions/written-step.js';
import type { Demo } from '../../../project/demo.js';
import { InputError, type Location } from '../../../util/errors.js';
import { parseSceneId } from '../../../util/names.js';
import type { Reporter } from '../../../util/reporter.js';
import { readText } from '../../../util/text.js';
import { SPEC_NAME } from '../../legacy/specs.js';
import { isUsersFile, specFilesIn } from './files.js';
import { readSpecCached } from './reader-cache.js';
import type { SpecCall, SpecFacts } from './reader.js';
import { importedCode, type UserCode } from './user-code.js';
import { readSeal, writeSpec } from './writer.js';

export interface Spec {
  file: string;
  text: string;
  byUser: boolean;
  /** What it was built from, unless it is the user's. */
  scenes?: SceneActions[];
  /** False for a spec that leaves the naming of its one scene to its file. */
  namesScenes: boolean;
  facts: SpecFacts;
  importedCode: () => UserCode[];
  /** The files that its steps in actions.yaml upload. */
  uploads: { path: string; location?: Location }[];
  /** Those that it was seen to upload in this run, which a spec may work out as it goes. */
  uploaded: string[];
}

/** Scenes that share a page, and so a spec and a take. */
export type SpecGroup = Group<Spec>;

export function isSpecGroup(group: Group): group is SpecGroup {
  return group.kind === 'browser';
}

/** The written step for a call in a spec, traced back to actions.yaml when the spec was built from it. */
function writtenStepFromCall(call: SpecCall, specFile: string, source?: PlacedStep): WrittenStep {
  const inSpec = { file: specFile, line: call.line };
  return {
    ...call.literal,
    action: call.method,
    subject: source ? describeSubject(source.step) : call.subject,
    sceneId: call.sceneId,
    offCamera: call.offCamera,
    parsed: source?.step,
    specLine: call.line,
    location: source?.location ?? inSpec,
    anchorLocation: source?.anchorLocation ?? inSpec,
    computed: call.computed,
  };
}

function readSpecGroup(demo: Demo, file: string, text: string, scenes?: SceneActions[]): SpecGroup {
  const facts = readSpecCached(demo.paths.tmp, text, file);
  // A spec with one scene may leave the naming to its file.
  const named = parseSceneId(basename(file).replace(SPEC_NAME, ''));
  const sceneIds = facts.scenes.length > 0 ? facts.scenes.map(({ id }) => id) : named ? [named] : [];
  if (sceneIds.length === 0) {
    throw new InputError('This spec does not say which scene it records.', {
      at: { file },
      fix: "Begin the test with: await demo.scene('scene-1', { start: '/' });",
    });
  }
  const sources = scenes?.flatMap(({ setup, steps }) => [...setup, ...steps]) ?? [];
  const uploads = sources.flatMap(({ step, location }) =>
    step.verb === 'upload' ? step.file.map((path) => ({ path, location })) : [],
  );
  let code: UserCode[] | undefined;
  return {
    id: groupId(sceneIds),
    sceneIds,
    kind: 'browser',
    source: {
      file,
      text,
      byUser: !scenes,
      scenes,
      namesScenes: facts.scenes.length > 0,
      facts,
      importedCode: () => (code ??= importedCode(file, text)),
      uploads,
      uploaded: [],
    },
    location: scenes?.[0]?.location ?? { file },
    steps: facts.calls.map((call, i) => writtenStepFromCall(call, file, sources[i])),
    variables: facts.variables,
    live: true,
    independent: scenes?.[0]?.independent ?? facts.scenes[0]?.independent,
  };
}

/** A scene with `start`, or an independent one, opens a page, and those after it carry on there. */
function sharingAPage(scenes: SceneActions[]): SceneActions[][] {
  const groups: SceneActions[][] = [];
  for (const scene of scenes) {
    if (scene.start !== undefined || scene.independent || groups.length === 0) groups.push([scene]);
    else groups.at(-1)!.push(scene);
  }
  return groups;
}

/** The demo's specs: the user's own, and for every other page scene the one that actions.yaml gives. */
export function findSpecGroups(demo: Demo, scenes: SceneActions[], reporter: Reporter): SpecGroup[] {
  const built = sharingAPage(scenes).map((together) => ({ together, text: writeSpec(together) }));
  const groups = specFilesIn(demo.paths)
    .filter((file) =>
      isUsersFile(
        file,
        built.map(({ text }) => text),
      ),
    )
    .map((file) => readSpecGroup(demo, file, readText(file)));
  const written = [...groups];
  for (const { together, text } of built) {
    const ids = together.map(({ id }) => id);
    const standIn = written.find(({ sceneIds }) => sceneIds.some((id) => ids.includes(id)));
    if (!standIn) {
      groups.push(readSpecGroup(demo, join(demo.paths.scenes, `${groupId(ids)}.spec.ts`), text, together));
      continue;
    }
    standIn.independent ??= together.find(({ id }) => id === standIn.sceneIds[0])?.independent;
    const { file, text: edited } = standIn.source;
    const left = together.find(({ id }) => !written.some(({ sceneIds }) => sceneIds.includes(id)));
    if (left) {
      throw new InputError(
        `${left.id} shares a page with scenes in ${basename(file)}, which you edited and which lacks it.`,
        {
          at: left.location,
          fix: 'Add the scene to that spec, separate them with `start`, or delete the spec to have it built again.',
        },
      );
    }
    if (readSeal(edited) !== undefined && readSeal(edited) !== readSeal(text)) {
      reporter.warn(
        'actions.yaml has changed since you edited this spec. The spec is kept and is what runs; delete it to follow actions.yaml.',
        { file },
      );
    }
  }
  return groups;
}
