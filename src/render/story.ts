import type { Cut, CutScene, CutWord } from '../edit/cut.js';
import { headingFor } from '../util/names.js';
import type { Chapter } from './subtitles.js';

export function sceneTitle(scene: CutScene): string {
  return scene.title || headingFor(scene.id);
}

/** One for each scene. */
export function listChapters({ scenes, fps }: Cut): Chapter[] {
  return scenes.map((scene) => ({
    title: sceneTitle(scene),
    startMs: (scene.startFrame * 1000) / fps,
    endMs: ((scene.startFrame + scene.frames) * 1000) / fps,
  }));
}

export function splitSentences(words: CutWord[]): CutWord[][] {
  const sentences: CutWord[][] = [];
  words.forEach((word, index) => {
    if (index === 0 || words[index - 1]!.breakAfter === 'sentence') sentences.push([]);
    sentences.at(-1)!.push(word);
  });
  return sentences;
}

/** Joins words as they were written; `write` may mark each one up. */
export function joinCutWords(words: CutWord[], write: (word: CutWord) => string = ({ word }) => word): string {
  return words.map((word, index) => (index === 0 || word.joined ? '' : ' ') + write(word)).join('');
}
