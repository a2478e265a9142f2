import { findPhrase, phraseKey } from '../../story/phrases.js';
import type { StoryWord } from '../../story/types.js';
import { isUnspaced, joinWords } from '../../story/words.js';

const SLIGHT = new Set('a an the of to by for and or in on my your our all what be it is'.split(' '));

const wordStem = (word: string): string => {
  const key = phraseKey(word);
  return key.length > 3 ? key.replace(/(?:ing|ed|es|(?<!s)s|e)$/, '') : key;
};

export const wordStems = (text: string): string[] =>
  text
    .split(/\s+/)
    .filter((word) => !SLIGHT.has(phraseKey(word)))
    .map(wordStem)
    .filter(Boolean);

/** A run of words; `end` is exclusive. */
export interface WordRange {
  start: number;
  end: number;
}

/** Where a name is first spoken at or after word `from`, give or take endings and small words. */
export function findMention(name: string, words: StoryWord[], from: number): WordRange | undefined {
  const wanted = wordStems(name);
  for (let start = from; wanted.length > 0 && !isUnspaced(name) && start < words.length; start++) {
    let found = 0;
    for (let i = start; i < words.length; i++) {
      if (wordStem(words[i]!.word) === wanted[found]) found++;
      else if (found === 0 || !SLIGHT.has(phraseKey(words[i]!.word))) break;
      if (found === wanted.length) return { start, end: i + 1 };
    }
  }
  return findPhrase(words, name, from);
}

/** A span as an `at` phrase, with a word of run-up if it is one word, so that it is not found too early. */
export function phraseAround(words: StoryWord[], { start, end }: WordRange, from: number): string {
  const lead = end - start === 1 && start > from && !words[start - 1]!.breakAfter ? 1 : 0;
  return joinWords(words.slice(start - lead, end)).replace(/^[\p{P}\s]+|(?:(?!%)[\p{P}\s])+$/gu, '');
}
