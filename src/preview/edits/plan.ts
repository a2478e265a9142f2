import { basename } from 'node:path';
import { basePhrase, resolveAnchors } from '../../actions/anchors.js';
import type { WrittenStep } from '../../actions/written-step.js';
import type { Build } from '../../pipeline/build.js';
import { plannedScenes } from '../../pipeline/stages/audio.js';
import type { Demo } from '../../project/demo.js';
import { stepsInScene } from '../../scenes/action-map.js';
import { readActions } from '../../scenes/read.js';
import { phraseKey } from '../../story/phrases.js';
import { readNarration } from '../../story/read.js';
import type { Narration, StoryWord } from '../../story/types.js';
import { wordsOf } from '../../story/words.js';
import { InputError } from '../../util/errors.js';
import { readText } from '../../util/text.js';
import { parseYaml } from '../../util/yaml.js';
import { isRecorded } from '../../voice/scene-state.js';
import type { Edit } from '../protocol.js';
import { indexInFile, withPhrase } from './anchors.js';
import { findBlocks, reworded } from './lines.js';
import { choosePhrases, followWords } from './phrases.js';
import { narrationFiles, type Change, type Plan } from './source-file.js';
import { YamlEdit } from './yaml-edit.js';

/** One of a scene's steps that lands on a word. */
interface Anchored {
  index: number;
  written: WrittenStep;
  word: number;
  phrase?: string;
}

/** A translation can only re-word a phrase that the step already has. */
export function isMovable({ paths, lang }: Demo, written: WrittenStep | undefined): boolean {
  return written?.location?.file === paths.actions && (!lang || written.at !== undefined);
}

function wordsIn({ scenes }: Narration, sceneId: string): StoryWord[] {
  const scene = scenes.find(({ id }) => id === sceneId);
  if (!scene) throw new InputError(`There is no scene "${sceneId}".`);
  return wordsOf(scene);
}

function anchoredIn(build: Build, sceneId: string): Anchored[] {
  const writtenSteps = stepsInScene(build.actions(), sceneId);
  const anchors = resolveAnchors(writtenSteps, sceneId, wordsIn(build.narration, sceneId), build.demo.lang);
  return anchors.flatMap((anchor, index) => (anchor ? [{ index, written: writtenSteps[index]!, ...anchor }] : []));
}

/** Translations name a step's place by its phrase, as `[at: …]`, so they follow when that changes. */
function renameMarks(file: string, sceneId: string, renamed: Map<string, string>): Change {
  const text = readText(file);
  const blocks = findBlocks(text, file).filter((block) => block.sceneId === sceneId);
  const rename = (all: string, open: string, phrase: string, offset: number): string => {
    const now = blocks.some(({ from, to }) => offset >= from && offset < to) && renamed.get(phraseKey(phrase));
    return now ? `${open}${now.replace(/[[\]]/g, '')}]` : all;
  };
  return { file, text: text.replace(/(\[\s*at\s*[:：=]\s*)([^[\]]+)\]/gi, rename) };
}

/** The changes that put each step on its word, and the steps that needed a new phrase for it. */
function land(
  { demo, actions }: Build,
  sceneId: string,
  words: StoryWord[],
  steps: Anchored[],
): { changes: Change[]; moved: Anchored[] } {
  const phrases = choosePhrases(words, steps);
  const moved = steps.flatMap((step, i) => (phrases[i] === step.phrase ? [] : [{ ...step, phrase: phrases[i]! }]));
  if (moved.length === 0) return { changes: [], moved };
  const { lang, paths } = demo;
  const stuck = moved.find(({ written }) => !isMovable(demo, written));
  if (stuck) {
    throw new InputError(
      `"${stuck.written.action} ${stuck.written.subject}" would need a new phrase, and is not in actions.yaml.`,
      {
        at: stuck.written.anchorLocation,
        fix: 'Keep the words it lands on, or change its `at` in that file.',
      },
    );
  }
  const before = new YamlEdit(paths.actions);
  const text = moved.reduce((edited, { index, phrase }) => {
    const place = indexInFile(before, sceneId, stepsInScene(actions(), sceneId), index);
    return withPhrase(edited, paths.actions, { sceneId, index: place, phrase, lang });
  }, before.text);
  readActions(parseYaml(text, paths.actions));
  const renamed = new Map(
    moved.flatMap(({ written, phrase }) => (written.at ? [[phraseKey(basePhrase(written.at)), phrase]] : [])),
  );
  const translations = lang ? [] : narrationFiles(demo).filter((file) => file !== paths.narration);
  const changes = [{ file: paths.actions, text }, ...translations.map((file) => renameMarks(file, sceneId, renamed))];
  return { changes, moved };
}

function reword(build: Build, { sceneId, line, text: typed }: Edit & { kind: 'reword' }): Plan {
  const { file } = build.narration;
  const source = readText(file);
  const block = findBlocks(source, file).filter((each) => each.sceneId === sceneId)[line];
  if (!block) throw new InputError('This line cannot be reworded from here.', { at: { file } });
  const text = reworded(source, block, typed);
  const words = wordsIn(readNarration(file, text), sceneId);
  const steps = anchoredIn(build, sceneId);
  // A phrase that is still said keeps its step, wherever it has gone; otherwise steps follow the words around them.
  let places: number[];
  try {
    places = resolveAnchors(
      steps.map(({ written }) => written),
      sceneId,
      words,
      build.demo.lang,
    ).map((anchor) => anchor!.word);
  } catch {
    places = followWords(
      wordsIn(build.narration, sceneId),
      words,
      steps.map(({ word }) => word),
    );
  }
  const { changes, moved } = land(
    build,
    sceneId,
    words,
    steps.map((step, i) => ({ ...step, word: places[i]! })),
  );
  const notes = moved.map(({ written, phrase }) => ` The ${written.action} step now lands on “${phrase}”.`);
  if (plannedScenes(build).some(({ plan }) => plan.sceneId === sceneId && isRecorded(plan)))
    notes.push(' Your reading still says the old words, so read this scene again.');
  return { changes: [{ file, text }, ...changes], message: `Saved to ${basename(file)}.${notes.join('')}` };
}

function move(build: Build, { sceneId, action: index, word }: Edit & { kind: 'move' }): Plan {
  const words = wordsIn(build.narration, sceneId);
  const written = stepsInScene(build.actions(), sceneId)[index];
  if (!written || !words[word]) throw new InputError(`${sceneId} has no such step or word.`);
  const anchored = anchoredIn(build, sceneId);
  const phrase = anchored.find((step) => step.index === index && step.word === word)?.phrase;
  const steps = [...anchored.filter((step) => step.index !== index), { index, written, word, phrase }].sort(
    (a, b) => a.index - b.index,
  );
  if (steps.some((step, i) => i > 0 && step.word <= steps[i - 1]!.word))
    throw new InputError('Actions keep their order.', { fix: 'Move the one that is in the way first.' });
  const { changes, moved } = land(build, sceneId, words, steps);
  const now = moved.find((step) => step.index === index)?.phrase ?? phrase;
  return { changes, message: `Saved to actions.yaml. The ${written.action} step now lands on “${now}”.` };
}

/** Works out what an edit does to the source files, and checks that they would still be a demo. Writes nothing. */
export function planEdit(build: Build, edit: Edit): Plan {
  return edit.kind === 'reword' ? reword(build, edit) : move(build, edit);
}
