import { basename } from 'node:path';
import { phraseIn, resolveAnchors } from '../actions/anchors.js';
import type { Group } from '../actions/group.js';
import type { WrittenStep } from '../actions/written-step.js';
import type { SceneInput, StepPlan } from '../edit/scene-input.js';
import type { StoredScene } from '../scenes/kind.js';
import { findKind, inputsFromKinds } from '../scenes/kinds.js';
import { scenePace } from '../story/personas.js';
import type { StoryScene } from '../story/types.js';
import { wordsOf } from '../story/words.js';
import { readTake } from '../take/files.js';
import type { TakeScene, TakeStep } from '../take/format.js';
import { DEFAULT_VIEWPORT } from '../take/quality.js';
import { DemoflyError } from '../util/errors.js';
import { readOwnJson } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import type { Timestamps } from '../voice/word-times/timestamps.js';
import type { Build } from './build.js';
import { graphicTimings, planGraphics } from './graphics.js';
import type { Condition } from './stage.js';
import { takeDir, takeFile } from './takes.js';

export interface LoadedScene extends SceneInput {
  scene: StoryScene;
  dir: string;
  group?: Group;
  /** The source of each step, where it has one. */
  writtenSteps: (WrittenStep | undefined)[];
}

/** The built files that a cut is made from, apart from the edit decisions. */
export function sceneInputFiles(build: Build): string[] {
  return [build.demo.paths.timestamps, ...build.actions().groups.map((group) => takeFile(build, group))];
}

/** All that the sources add to those files. */
export function sceneInputSources(build: Build): Record<string, unknown> {
  const { narration, persona, leadInMs } = build;
  const writtenSteps = build.actions().groups.flatMap((group) => group.steps);
  return {
    anchors: [
      writtenSteps.map(({ at }) => at),
      narration.scenes.map((scene) => wordsOf(scene).flatMap(({ marks }, i) => (marks ? [i, marks] : []))),
    ],
    pacing: [
      persona.travelMs,
      leadInMs,
      narration.scenes.map((scene) => [scene.hero, scenePace(scene, persona)]),
      writtenSteps.map(({ hold }) => hold),
    ],
    ...inputsFromKinds('timingInputs', build.actions().groups),
    graphics: graphicTimings(build),
    beats: narration.scenes.map(({ id, beats }) => [id, beats.map((beat) => beat.id)]),
  };
}

/** Marks move a take's later steps. A file from before they were noted has the marks that its take has. */
export function sameMarks(build: Build): Condition {
  const note = (): string => hashOf(build.actions().groups.map((group) => findKind(group).marks?.inputs(group)));
  return { note, whyUnmet: (noted) => (noted === undefined || noted === note() ? undefined : 'marks changed') };
}

/** The footage of each scene in the groups' takes on disk, with the marks that are written now. */
export function readStoredScenes(build: Build, groups: Group[] = build.actions().groups): Map<string, StoredScene> {
  const scenes = groups.flatMap((group) => {
    const dir = takeDir(build, group);
    return (readTake(dir)?.scenes ?? []).map((take) => {
      const placed = findKind(group).marks?.place({ take, dir }, group) ?? take;
      if ('needsApp' in placed)
        throw new DemoflyError(`${take.sceneId} has to be recorded again: ${placed.needsApp}.`, {
          fix: `Run: demofly generate ${build.demo.name}`,
        });
      return [take.sceneId, { take: placed, dir }] as const;
    });
  });
  return new Map(scenes);
}

function blankTake(sceneId: string): TakeScene {
  return {
    sceneId,
    viewport: DEFAULT_VIEWPORT,
    continues: false,
    durationMs: 0,
    frames: [],
    steps: [],
    pointer: [],
    loops: [],
  };
}

/** Phrases and looks come from the sources as they are now, so changing one needs no new take. */
function currentDirections(
  step: TakeStep,
  written: WrittenStep | undefined,
  lang?: string,
): Pick<WrittenStep, 'at' | 'anchorLocation'> & StepPlan {
  const { at, anchorLocation, style, hold: holdMs, scale } = written ?? {};
  const label = written?.label && phraseIn(written.label, lang);
  const recorded = !written || written.computed ? { at: step.at, ...step.look } : {};
  const given = Object.entries({ at, anchorLocation, style, label, holdMs, scale }).filter(
    ([, value]) => value !== undefined,
  );
  return { ...recorded, ...Object.fromEntries(given) };
}

/** What each scene is cut from, in order. With `partial`, it stops at the first scene that has no footage yet. */
export function loadSceneInputs(
  build: Build,
  footage: Map<string, StoredScene> = readStoredScenes(build),
  partial = false,
): LoadedScene[] {
  const { demo, narration, persona, leadInMs } = build;
  const { groups } = build.actions();
  const timestamps = readOwnJson<Timestamps>(demo.paths.timestamps);
  const all: LoadedScene[] = [];
  let offsetMs = 0;
  for (const scene of narration.scenes) {
    const group = groups.find(({ sceneIds }) => sceneIds.includes(scene.id));
    const found = group ? footage.get(scene.id) : { take: blankTake(scene.id), dir: demo.dir };
    const times = timestamps?.scenes.find(({ sceneId }) => sceneId === scene.id);
    const written = wordsOf(scene);
    if (!found && partial) break;
    if (!found || times?.words.length !== written.length) {
      throw new DemoflyError(
        `${scene.id} has no ${found ? `up-to-date entry in ${basename(demo.paths.timestamps)}` : 'take'}.`,
        { fix: `Run: demofly generate ${demo.name}` },
      );
    }
    const before = all.at(-1);
    const take = {
      ...((group && findKind(group).prepareTake?.(found, group)) ?? found.take),
      continues: found.take.continues && before?.take.frames.at(-1)?.base === found.take.frames[0]?.base,
    };
    const writtenSteps = take.steps.map(({ call }) => (call === undefined ? undefined : group?.steps[call]));
    const directions = take.steps.map((step, i) => currentDirections(step, writtenSteps[i], demo.lang));
    const anchors = resolveAnchors(directions, scene.id, written, demo.lang);
    let index = 0;
    const plans = directions.map(({ at: _at, anchorLocation: _location, ...look }, i) => ({
      ...look,
      anchor: anchors[i],
      index: take.steps[i]!.added ? undefined : index++,
    }));
    const resting = { x: Math.round(take.viewport.width * 0.62), y: Math.round(take.viewport.height * 0.68) };
    all.push({
      scene,
      dir: found.dir,
      group,
      writtenSteps,
      take,
      plans,
      graphics: planGraphics(build, { take, group, words: written, writtenSteps, anchors }),
      words: written.map((word, i) => ({
        ...word,
        startMs: Math.round(times.words[i]!.startMs),
        endMs: Math.round(times.words[i]!.endMs),
      })),
      audioMs: Math.round(times.durationMs),
      beatIds: scene.beats.map(({ id }) => id),
      hero: scene.hero,
      last: scene === narration.scenes.at(-1),
      pace: scenePace(scene, persona),
      travelMs: persona.travelMs,
      leadInMs,
      cursor: take.continues ? (before!.take.pointer.at(-1) ?? before!.cursor) : resting,
      offsetMs,
    });
    offsetMs += take.durationMs;
  }
  return all;
}
