import { findPhrase, nearestPhrase } from '../story/phrases.js';
import type { StoryScene, StoryWord } from '../story/types.js';
import { wordsOf } from '../story/words.js';
import { InputError, type Location } from '../util/errors.js';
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

/** The nearest other scene that says a phrase. */
function sceneSaying(phrase: string, sceneId: string, scenes: StoryScene[]): { id: string; place: string } | undefined {
  const away = (other: StoryScene): number => scenes.indexOf(other) - scenes.findIndex(({ id }) => id === sceneId);
  const found = scenes
    .toSorted((a, b) => Math.abs(away(a)) - Math.abs(away(b)))
    .find((other) => findPhrase(wordsOf(other), phrase, 0));
  if (!found) return undefined;
  const [next, further] = away(found) > 0 ? ['the next', 'a later'] : ['the previous', 'an earlier'];
  return { id: found.id, place: `${Math.abs(away(found)) === 1 ? next : further} scene` };
}

function notFound(
  phrase: string,
  step: Anchored,
  sceneId: string,
  words: StoryWord[],
  lang: string | undefined,
  scenes: StoryScene[],
): InputError {
  const at = step.anchorLocation;
  if (findPhrase(words, phrase, 0)) {
    return new InputError(`"${phrase}" is spoken in ${sceneId}, but not after the previous step's phrase.`, {
      at,
      fix: 'Put the steps in the order of their words, or choose a later phrase.',
    });
  }
  const guess = nearestPhrase(words, phrase);
  const other = sceneSaying(phrase, sceneId, scenes);
  if (other) {
    return new InputError(
      `The narration of ${sceneId} does not say "${phrase}". It is in ${other.place}, ${other.id}.`,
      {
        at,
        fix: `Move this step to ${other.id}, or choose words from ${sceneId}${guess ? `, such as "${guess}"` : ''}.`,
      },
    );
  }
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

/**
 * Finds each step's phrase, each after the one before. Steps without `at` give undefined.
 * A phrase that is missing is looked for in `scenes`, for the error.
 */
export function resolveAnchors(
  steps: Anchored[],
  sceneId: string,
  words: StoryWord[],
  lang?: string,
  scenes: StoryScene[] = [],
): (Anchor | undefined)[] {
  let previous = { start: -1, end: 0 };
  return steps.map((step) => {
    if (step.at === undefined) return undefined;
    const phrase = phraseIn(step.at, lang);
    // Failing a match after the previous phrase, one that begins inside it will do.
    const found = findPhrase(words, phrase, previous.end) ?? findPhrase(words, phrase, previous.start + 1);
    if (!found) throw notFound(phrase, step, sceneId, words, lang, scenes);
    previous = found;
    return { phrase, word: found.start };
  });
}
