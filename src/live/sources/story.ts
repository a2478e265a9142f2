import { basePhrase, resolveAnchors } from '../../actions/anchors.js';
import { draftSentences, narrationOpening, narrationSection } from '../../import/wording.js';
import { editableLines, findBlocks, reworded } from '../../preview/edits/lines.js';
import { choosePhrases, followWords } from '../../preview/edits/phrases.js';
import type { Line } from '../../preview/protocol.js';
import type { Demo } from '../../project/demo.js';
import { readNarration } from '../../story/read.js';
import type { StoryWord } from '../../story/types.js';
import { wordsOf } from '../../story/words.js';
import { InputError } from '../../util/errors.js';
import { headingFor } from '../../util/names.js';
import type { Entry, Journal, JournalScene } from '../journal.js';
import { draftPhrase } from './draft.js';

export interface ToldScene {
  title: string;
  words: StoryWord[];
  lines: Pick<Line, 'text' | 'parts'>[];
  /** The steps that land on a word. */
  landings: Map<Entry, { word: number; phrase: string }>;
}

/** narration.md as it would be written now. */
export interface Story {
  text: string;
  scenes: Map<string, ToldScene>;
}

/** Its words follow its steps, until someone rewords them. */
export const isDraft = ({ isTold, said }: JournalScene): boolean => !isTold && said === undefined;

function compose({ name, paths }: Demo, { scenes, narration }: Journal): string {
  const title = name.replaceAll('-', ' ');
  const drafts = draftSentences(
    title,
    scenes.map((scene) => (isDraft(scene) ? scene.entries.flatMap((entry) => draftPhrase(entry) ?? []) : ['…'])),
  );
  const lines = (narration?.trim() ? narration.trimEnd() : narrationOpening(title)).split('\n');
  const told = scenes.some(({ isTold }) => isTold) ? readNarration(paths.narration, narration).scenes : [];
  // From the last, so that line numbers hold. Each goes before the next scene that the file has.
  let at = lines.push('');
  for (const [i, scene] of [...scenes.entries()].reverse()) {
    if (scene.isTold) at = told.find(({ id }) => id === scene.id)!.line - 1;
    else lines.splice(at, 0, `${narrationSection(headingFor(scene.id), scene.said ?? drafts[i]!.join('\n'))}\n`);
  }
  return `${lines.join('\n').trimEnd()}\n`;
}

function findLandings(scene: JournalScene, words: StoryWord[]): ToldScene['landings'] {
  if (isDraft(scene)) {
    const steps = scene.entries.map((entry) => ({ at: draftPhrase(entry) }));
    const anchors = resolveAnchors(steps, scene.id, words);
    return new Map(scene.entries.flatMap((entry, i) => (anchors[i] ? [[entry, anchors[i]]] : [])));
  }
  const anchored = scene.entries.filter(({ word, setup }) => word !== undefined && !setup);
  const phrases = choosePhrases(
    words,
    anchored.map((entry) => {
      const at = entry.written?.step.at;
      return { word: entry.word!, phrase: at ? basePhrase(at) : draftPhrase(entry) };
    }),
  );
  return new Map(anchored.map((entry, i) => [entry, { word: entry.word!, phrase: phrases[i]! }]));
}

/** Writes the narration and reads it back, so that the words shown are those that will be spoken. */
export function tellStory(demo: Demo, journal: Journal): Story {
  const [text, file] = [compose(demo, journal), demo.paths.narration];
  const [told, blocks] = [readNarration(file, text).scenes, findBlocks(text, file)];
  const scenes = journal.scenes.map((scene): [string, ToldScene] => {
    const story = told.find(({ id }) => id === scene.id);
    if (!story) {
      throw new InputError('A scene cannot be added to this narration from here.', {
        at: { file },
        fix: 'Add its heading and its words in the file, and run `record` again.',
      });
    }
    const words = wordsOf(story);
    const lines = editableLines(story, text, blocks);
    const shown = lines.length === 0 && !scene.isTold ? [{ text: '', parts: [] }] : lines;
    return [scene.id, { title: story.title, words, lines: shown, landings: findLandings(scene, words) }];
  });
  return { text, scenes: new Map(scenes) };
}

/** Changes a line. Each step stays on its phrase if that is still said, or else follows the words around it. */
export function reword(demo: Demo, journal: Journal, scene: JournalScene, line: number, typed: string): void {
  const file = demo.paths.narration;
  const before = tellStory(demo, journal).scenes.get(scene.id)!;
  if (scene.isTold) {
    const block = findBlocks(journal.narration!, file).filter(({ sceneId }) => sceneId === scene.id)[line];
    if (!block) throw new InputError('This line cannot be reworded from here.', { at: { file } });
    journal.narration = reworded(journal.narration!, block, typed);
  } else scene.said = reworded('', { sceneId: scene.id, from: 0, to: 0 }, typed);

  for (const entry of scene.entries) entry.word = undefined;
  const { words } = tellStory(demo, journal).scenes.get(scene.id)!;
  const landings = [...before.landings];
  let places: number[];
  try {
    places = resolveAnchors(
      landings.map(([, { phrase }]) => ({ at: phrase })),
      scene.id,
      words,
    ).map((anchor) => anchor!.word);
  } catch {
    places = followWords(
      before.words,
      words,
      landings.map(([, { word }]) => word),
    );
  }
  // With fewer words than steps, the last ones follow in silence.
  for (const [i, [entry]] of landings.entries()) entry.word = places[i]! < words.length ? places[i] : undefined;
}
