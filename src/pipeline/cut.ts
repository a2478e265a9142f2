import { phraseIn } from '../actions/anchors.js';
import type { Cut, CutScene } from '../edit/cut.js';
import { MIN_CONFIDENCE, decisionsSchema, editsVoice, type Decision } from '../edit/decisions.js';
import { cutScene } from '../edit/scene-cut.js';
import { wordUnder } from '../edit/voice-track.js';
import { findKind, inputsFromKinds } from '../scenes/kinds.js';
import type { CursorShape } from '../take/format.js';
import { readOutlines } from '../take/outline-file.js';
import { InputError, type Location } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import { LIMITS } from '../util/limits.js';
import { parseSceneId } from '../util/names.js';
import { readText } from '../util/text.js';
import { validate } from '../util/validate.js';
import { parseYaml } from '../util/yaml.js';
import { locateGraphics } from './blurs.js';
import type { Build } from './build.js';
import { faceInputs, readFace } from './faces.js';
import { graphicLooks } from './graphics.js';
import { loadSceneInputs, sceneInputFiles, sceneInputSources, type LoadedScene } from './scene-input.js';
import { plannedScenes } from './stages/audio.js';

const JSON_BYTES = 50_000_000;

/** The built files that the cut is made from. */
export function cutFiles(build: Build): string[] {
  const { paths } = build.demo;
  return [paths.decisions, ...sceneInputFiles(build), ...build.narration.scenes.map(({ id }) => paths.audio(id))];
}

/** What the sources add to those files. */
export function cutInputs(build: Build): Record<string, unknown> {
  const { scenes, groups } = build.actions();
  return {
    ...sceneInputSources(build),
    faces: faceInputs(
      build.demo,
      plannedScenes(build).map(({ plan }) => plan),
    ),
    titles: [demoTitle(build), build.narration.scenes.map(({ title }) => title)],
    ...inputsFromKinds('lookInputs', groups),
    marks: graphicLooks(build),
    effects: [
      scenes.map(({ card, transition }) => [card, transition]),
      groups.flatMap(({ steps }) => steps.map(({ style, label, scale }) => [style, label, scale])),
    ],
  };
}

function demoTitle({ narration, demo }: Build): string {
  return narration.title ?? demo.name;
}

function findDecisionScene(decision: Decision, inputs: LoadedScene[]): LoadedScene | undefined {
  if (decision.sceneId !== undefined) return inputs.find(({ scene }) => scene.id === decision.sceneId);
  return (
    inputs.find(({ beatIds }) => beatIds.includes(decision.beatId)) ??
    inputs.find(({ scene }) => scene.id === parseSceneId(decision.beatId.split('.')[0]!))
  );
}

/** edit-decisions.json as it stands, by scene, checked because a user may have edited it. */
function readDecisions({ demo, reporter }: Build, inputs: LoadedScene[]): Map<LoadedScene, Decision[]> {
  const file = demo.paths.decisions;
  const text = readText(file, JSON_BYTES);
  // JSON is YAML, whose parser knows lines; it is needed only when something is wrong.
  const locate = (path: readonly PropertyKey[]): Location => parseYaml(text, file).locate(path);
  const byScene = new Map(inputs.map((input): [LoadedScene, Decision[]] => [input, []]));
  for (const [i, decision] of validate(decisionsSchema, JSON.parse(text), locate).decisions.entries()) {
    const refuse = (cause: string, fix: string): InputError =>
      new InputError(cause, { at: locate(['decisions', i]), fix });
    const { editType, beatId, confidence, segmentStartMs, segmentEndMs } = decision;
    if (confidence < MIN_CONFIDENCE) {
      reporter.warn(
        `Skipped ${editType} in beat ${beatId}: its confidence of ${confidence} is under ${MIN_CONFIDENCE}.`,
        locate(['decisions', i]),
      );
      continue;
    }
    const input = findDecisionScene(decision, inputs);
    if (!input)
      throw refuse(
        `There is no ${decision.sceneId ?? `beat ${beatId}`}.`,
        'Use a sceneId and beatId from alignment.json.',
      );
    const word = editsVoice(decision) && wordUnder(decision, input.words);
    if (word)
      throw refuse(
        `This would cut into the word "${word.word}" (${word.startMs}–${word.endMs} ms).`,
        'Move it between two words; audio/timestamps.json has their times.',
      );
    const [first, last] = [input.offsetMs, input.offsetMs + input.take.durationMs];
    if (!editsVoice(decision) && editType !== 'no_change' && (segmentEndMs < first || segmentStartMs > last)) {
      throw refuse(
        `This segment is outside ${input.scene.id}, which runs from ${first} to ${last} ms.`,
        'Take its times from recordings/timing.json.',
      );
    }
    byScene.get(input)!.push(decision);
  }
  return byScene;
}

/** Joins scenes, each cut by its decisions, into the plain data that renderers draw. */
export function joinScenes(build: Build, inputs: LoadedScene[], decisionsFor: (input: LoadedScene) => Decision[]): Cut {
  const { demo, narration } = build;
  const { fps } = demo.settings.video;
  let startFrame = 0;
  let shape: CursorShape = 'arrow';
  const scenes = inputs.map((input): CutScene => {
    const { scene, take, dir, group, cursor } = input;
    const { clips, played, ...edit } = cutScene(input, decisionsFor(input), fps);
    const { card, transition } = build.actions().scenes.find(({ id }) => id === scene.id) ?? {};
    const kind = scene === narration.scenes[0] ? 'title' : input.last ? 'closing' : 'chapter';
    const face = readFace(build, plannedScenes(build).find(({ plan }) => plan.sceneId === scene.id)!.plan);
    const cut: CutScene = {
      ...edit,
      id: scene.id,
      title: scene.title,
      hero: scene.hero,
      startFrame,
      continues: take.continues,
      transition,
      card: card && {
        kind: card.kind ?? kind,
        title: phraseIn(card.title, demo.lang),
        subtitle: card.subtitle && phraseIn(card.subtitle, demo.lang),
      },
      chrome: take.chrome,
      imageDir: portablePath(demo.dir, dir),
      ...(take.outlines && { outlines: readOutlines(dir, take) }),
      viewport: take.viewport,
      touch: take.touch ?? false,
      cursor: { x: cursor.x, y: cursor.y, shape: take.continues ? shape : 'arrow' },
      voice: { file: portablePath(demo.dir, demo.paths.audio(scene.id)), clips, ...(face && { face }) },
    };
    startFrame += cut.frames;
    shape = cut.moves.at(-1)?.shape ?? cut.cursor.shape;
    if (!group) return cut;
    const groupTakes = inputs.filter((each) => each.group === group).map((each) => each.take);
    return (
      findKind(group).finishCut?.(cut, { demo, reporter: build.reporter, group, take, dir, groupTakes, played }) ?? cut
    );
  });
  locateGraphics(build, inputs, scenes);
  if ((startFrame / fps) * 1000 > LIMITS.videoMs) {
    throw new InputError(`The cut is longer than ${LIMITS.videoMs / 3_600_000} hours, the limit.`, {
      at: { file: demo.paths.decisions },
      fix: 'Shorten it, or split the demo.',
    });
  }
  return { title: demoTitle(build), fps, scenes };
}

/** The cut that the demo's built files describe. */
export function loadCut(build: Build): Cut {
  const inputs = loadSceneInputs(build);
  const decisions = readDecisions(build, inputs);
  return joinScenes(build, inputs, (input) => decisions.get(input)!);
}
