import { diffArrays } from 'diff';
import { resolveAnchors } from '../../actions/anchors.js';
import { InputError } from '../../util/errors.js';
import { phraseKey } from '../../story/phrases.js';
import type { StoryWord } from '../../story/types.js';
import { joinWords } from '../../story/words.js';

const USUAL_WORDS = 3;

/** A step, the word it should land on, and the phrase it has now. */
export interface Landing {
  word: number;
  phrase?: string;
}

/** Phrases that begin at a word: one that reads well, then longer ones, then shorter. */
function phrasesFrom(words: StoryWord[], from: number, nextAnchor: number): string[] {
  let usual = from + 1;
  while (usual < Math.min(from + USUAL_WORDS, nextAnchor, words.length) && !words[usual - 1]!.breakAfter) usual++;
  const ends = words.slice(from, from + 40).map((_, i) => from + i + 1);
  return [...ends.filter((end) => end >= usual), ...ends.filter((end) => end < usual).reverse()].map((end) =>
    joinWords(words.slice(from, end)).replace(/^[\p{P}\s]+|[\p{P}\s]+$/gu, ''),
  );
}

/** Gives each step a phrase that puts it on its word, keeping the phrase it has wherever that does. */
export function choosePhrases(words: StoryWord[], landings: Landing[]): string[] {
  const chosen: string[] = [];
  const landsOn = (phrase: string): number | undefined => {
    try {
      const steps = [...chosen, phrase].map((at) => ({ at }));
      return resolveAnchors(steps, '', words).at(-1)?.word;
    } catch {
      return undefined;
    }
  };
  for (const [i, { word, phrase }] of landings.entries()) {
    const options = [...(phrase ? [phrase] : []), ...phrasesFrom(words, word, landings[i + 1]?.word ?? Infinity)];
    const fitting = options.find((option) => landsOn(option) === word);
    if (fitting === undefined) {
      throw new InputError('There are not enough different words here for each action to have its own.', {
        fix: 'Choose another word, or say a little more in this scene.',
      });
    }
    chosen.push(fitting);
  }
  return chosen;
}

/** Where each anchored word has gone after a rewording: with itself if it is still said, or else with what replaced it. */
export function followWords(before: StoryWord[], after: StoryWord[], anchors: number[]): number[] {
  const keys = (words: StoryWord[]): string[] => words.map(({ word }) => phraseKey(word));
  const changes = diffArrays(keys(before), keys(after));
  const moved: number[] = [];
  let at = 0;
  for (const [i, { count, added, removed }] of changes.entries()) {
    const replacements = removed ? (changes[i + 1]?.added ? changes[i + 1]!.count : 0) : count;
    if (!added) for (let n = 0; n < count; n++) moved.push(at + Math.floor((n * replacements) / count));
    if (!removed) at += count;
  }
  const opensClause = (words: StoryWord[], i: number): boolean =>
    i < words.length && (i === 0 || !!words[i - 1]?.breakAfter);
  const newPlace = (word: number): number => {
    const place = moved[word]!;
    if (keys(after)[place] === keys(before)[word] || !opensClause(before, word)) return place;
    // A step that opened a clause goes on doing so, if one opens nearby.
    return [0, -1, 1, -2, 2, -3, 3].map((by) => place + by).find((near) => opensClause(after, near)) ?? place;
  };
  // Steps keep their order, each on a word of its own.
  let previous = -1;
  return anchors.map(
    (word, i) => (previous = Math.max(previous + 1, Math.min(newPlace(word), after.length - anchors.length + i))),
  );
}
