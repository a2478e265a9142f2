import { InputError, type Location } from '../util/errors.js';
import { findPhrase, nearestPhrase } from '../story/phrases.js';
import type { StoryWord } from '../story/types.js';
import type { Phrase } from './written-step.js';

/** A phrase, found: the index of its first word among the scene's words. */
export interface Anchor {
  phrase: string;
  word: number;
}

export interface Anchored {
  at?: Phrase;
  anchorLocation?: Location;
}

/** The phrase in the language of narration.md. */
export function basePhrase(at: Phrase): string {
  return typeof at === 'string' ? at : (at.default ?? at.en ?? Object.values(at)[0] ?? '');
}

/** The words for a language, or else for its parent (`fr` for `fr-CA`), or else those of narration.md. */
export function phraseIn(at: Phrase, lang: string | undefined): string {
  if (typeof at === 'string' || lang === undefined) return basePhrase(at);
  const wanted = lang.toLowerCase();
  const entries = Object.entries(at).map(([key, phrase]) => [key.toLowerCase(), phrase] as const);
  return (
    (entries.find(([key]) => key === wanted) ?? entries.find(([key]) => key === wanted.split('-')[0]))?.[1] ??
    basePhrase(at)
  );
}

function notFound(phrase: string, step: Anchored, sceneId: string, words: StoryWord[], lang?: string): InputError {
  const at = step.anchorLocation;
  if (findPhrase(words, phrase, 0)) {
    return new InputError(`"${phrase}" is spoken in ${sceneId}, but not after the previous step's phrase.`, {
      at,
      fix: 'Put the steps in the order of their words, or choose a later phrase.',
    });
  }
  const guess = nearestPhrase(words, phrase);
  const translate =
    lang &&
    `Mark its place in narration.${lang}.md with [at: ${basePhrase(step.at!)}], or write at: { default: …, ${lang}: … }.`;
  return new InputError(`The narration of ${sceneId} does not say "${phrase}".`, {
    at,
    fix:
      [guess && `Did you mean "${guess}"?`, translate].filter(Boolean).join(' ') ||
      "Copy a few words from inside this scene's <narration>.",
  });
}

/** Finds each step's phrase, each after the one before. Steps without `at` give undefined. */
export function resolveAnchors(
  steps: Anchored[],
  sceneId: string,
  words: StoryWord[],
  lang?: string,
): (Anchor | undefined)[] {
  let previous = { start: -1, end: 0 };
  return steps.map((step) => {
    if (step.at === undefined) return undefined;
    const phrase = phraseIn(step.at, lang);
    // Failing a match after the previous phrase, one that begins inside it will do.
    const found = findPhrase(words, phrase, previous.end) ?? findPhrase(words, phrase, previous.start + 1);
    if (!found) throw notFound(phrase, step, sceneId, words, lang);
    previous = found;
    return { phrase, word: found.start };
  });
}
