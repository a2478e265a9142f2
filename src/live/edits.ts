import type { Demo } from '../project/demo.js';
import { InputError } from '../util/errors.js';
import type { Journal, JournalScene } from './journal.js';
import type { Edit } from './protocol.js';
import { newSceneId } from './sources/read.js';
import { isDraft, reword, tellStory } from './sources/story.js';
import { actionsText } from './sources/write.js';
import { currentScene, removeEntry } from './step-list.js';

/** What came of an edit. `needsReplay` says that the place has moved to where the app is not. */
export interface Outcome {
  message?: string;
  needsReplay?: boolean;
}

export function findScene({ scenes }: Journal, wanted: (scene: JournalScene) => boolean): JournalScene {
  const scene = scenes.find((each) => wanted(each));
  if (!scene) throw new InputError('That is no longer in the list.');
  return scene;
}

/** Moves the place. The app need not follow if nothing lies between the two. */
function moveTo(journal: Journal, scene: JournalScene, index: number): Outcome {
  const countBefore = (at: JournalScene, own: number): number =>
    journal.scenes
      .slice(0, journal.scenes.indexOf(at) + 1)
      .reduce(
        (sum, each) =>
          sum + Number(each.start !== undefined || !!each.independent) + (each === at ? own : each.entries.length),
        0,
      );
  const needsReplay = countBefore(scene, index) !== countBefore(currentScene(journal), journal.place.index);
  journal.place = { sceneId: scene.id, index };
  journal.nextWord = undefined;
  return { needsReplay };
}

/** The scene after this one, if it is waiting for its steps. */
function findWaitingScene(journal: Journal): JournalScene | undefined {
  const current = currentScene(journal);
  const next = journal.scenes.slice(journal.scenes.indexOf(current) + 1).find(({ fixed }) => !fixed);
  return next?.entries.length === 0 && journal.place.index === current.entries.length ? next : undefined;
}

function startScene(journal: Journal): Outcome {
  const [current, waiting] = [currentScene(journal), findWaitingScene(journal)];
  if (waiting) return moveTo(journal, waiting, 0);
  const later = current.entries.slice(journal.place.index);
  if (later.length > 0 && (!isDraft(current) || current.writtenAs)) {
    throw new InputError('The steps after this one belong to this scene’s words.', {
      fix: 'Replay to the scene’s last step, and start the new scene there.',
    });
  }
  if (isDraft(current) && current.entries.length === 0 && journal.scenes.indexOf(current) > 0)
    return { message: 'This scene has no steps yet.' };
  const scene = { id: newSceneId(journal.scenes), entries: current.entries.splice(journal.place.index) };
  journal.scenes.splice(journal.scenes.indexOf(current) + 1, 0, scene);
  journal.place = { sceneId: scene.id, index: 0 };
  journal.nextWord = undefined;
  return {};
}

/** Setup comes first, so the steps above go off camera with this one, and those below come back with it. */
function toggleSetup({ entries }: JournalScene, key: number): Outcome {
  const index = entries.findIndex((entry) => entry.key === key);
  const toSetup = !entries[index]!.setup;
  for (const entry of toSetup ? entries.slice(0, index + 1) : entries.slice(index))
    if (toSetup || entry.setup) [entry.setup, entry.word] = [toSetup || undefined, undefined];
  return {};
}

function chooseWord(demo: Demo, journal: Journal, scene: JournalScene, word: number): Outcome {
  const { words } = tellStory(demo, journal).scenes.get(scene.id)!;
  if (scene.fixed || isDraft(scene) || !words[word]) throw new InputError('No step can be put on that word.');
  const isHere = scene === currentScene(journal);
  if (isHere && journal.nextWord === word) {
    journal.nextWord = undefined;
    return {};
  }
  if (scene.entries.some((entry) => entry.word === word))
    throw new InputError('A step lands on that word already.', { fix: 'Choose another word, or delete that step.' });
  const after = scene.entries.findLastIndex((entry) => entry.setup || (entry.word ?? Infinity) < word) + 1;
  const next = scene.entries.findIndex((entry) => (entry.word ?? -1) > word);
  const last = next < 0 ? scene.entries.length : next;
  const index = isHere ? Math.max(after, journal.place.index) : last;
  const goesBack = isHere
    ? index > last
    : journal.scenes.indexOf(scene) < journal.scenes.indexOf(currentScene(journal));
  const outcome = moveTo(journal, scene, Math.min(index, last));
  if (goesBack && outcome.needsReplay)
    throw new InputError('Steps keep the order of their words.', {
      fix: 'Choose a later word, or replay to an earlier step first.',
    });
  journal.nextWord = word;
  return outcome;
}

function change(demo: Demo, journal: Journal, edit: Edit): Outcome {
  if (edit.kind === 'scene') return startScene(journal);
  if ('key' in edit) {
    const scene = findScene(journal, ({ entries }) => entries.some(({ key }) => key === edit.key));
    if (edit.kind === 'setup') return toggleSetup(scene, edit.key);
    removeEntry(journal, edit.key);
    return { message: 'Deleted. If the app still shows what that step did, replay to the last step.' };
  }
  const scene = findScene(journal, ({ id }) => id === edit.sceneId);
  if (edit.kind === 'word') return chooseWord(demo, journal, scene, edit.word);
  reword(demo, journal, scene, edit.line, edit.text);
  if (scene === currentScene(journal)) journal.nextWord = undefined;
  return {};
}

/** Makes an edit, once a copy has shown that the source files can still be written after it. */
export function applyEdit(demo: Demo, journal: Journal, edit: Edit): Outcome {
  const copy = structuredClone(journal);
  change(demo, copy, edit);
  actionsText(demo, copy, tellStory(demo, copy));
  return change(demo, journal, edit);
}
