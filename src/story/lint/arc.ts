import { findPhrase, phraseKey } from '../phrases.js';
import type { Finding } from './finding.js';
import type { PlacedWord, TimedScene } from './timing.js';

export function heroes(scenes: TimedScene[]): Finding[] {
  const [first, ...others] = scenes.map(({ scene }) => scene).filter(({ hero }) => hero);
  if (!first) {
    return [
      {
        rule: 'no-hero',
        line: scenes[0]?.scene.line ?? 1,
        message: 'No scene is the hero.',
        fix: 'Add ⭐ HERO to the heading of the scene that viewers should remember.',
      },
    ];
  }
  return others.map(({ id, line }) => ({
    rule: 'many-heroes',
    line,
    sceneId: id,
    message: `${id} is marked as the hero, and so is ${first.id} on line ${first.line}.`,
    fix: 'Keep ⭐ HERO on the one scene that viewers should remember.',
  }));
}

function firstSentences(words: PlacedWord[], count: number): PlacedWord[] {
  const ends = words.flatMap(({ breakAfter }, i) => (breakAfter === 'sentence' ? [i + 1] : []));
  return words.slice(0, ends[count - 1]);
}

/** "Welcome to Acme" and "Today, meet Acme" open on the name as much as "Acme is" does. */
const OPENING_WORDS = 5;
const GREETING = /^(?:hi|hello|hey|welcome|good (?:morning|afternoon))\b/i;

export function opensOnProduct(scenes: TimedScene[], product: string | undefined): Finding[] {
  const opening = scenes.find(({ words }) => words.length > 0);
  if (!opening || !product) return [];
  const greets = GREETING.test(opening.words.map(({ word }) => word).join(' '));
  const words = firstSentences(opening.words, greets ? 2 : 1);
  const found = findPhrase(words, product, 0);
  if (!found || (found.start >= OPENING_WORDS && !greets)) return [];
  const { word, line } = words[found.start]!;
  // A product may be named with an everyday word, such as Ledger.
  if (/^\p{Lu}/u.test(product) && !/\p{Lu}/u.test(word) && /\p{Ll}/u.test(word)) return [];
  return [
    {
      rule: 'opens-on-product',
      line,
      sceneId: opening.scene.id,
      message: `The demo opens on the product's name, ${product}.`,
      fix: "Open on the viewer's problem, and name the product when it solves it.",
    },
  ];
}

const set = (words: string): Set<string> => new Set(words.split(' '));

/** Words that carry on from something when they begin a sentence. */
const OPENERS = set(
  'and but so or yet because plus with when while since if as before first second third last it its they their he she here heres there which what whats',
);
/** Words that point back wherever they stand. */
const POINTERS = set(
  'now then next once after afterwards later meanwhile finally again also too still even instead back same that thats those these them another other more rest result',
);
const COMMON = set(
  'the and for you your our are was were has have had can will with from this into all any not one each every get gets let lets its their there here what when how who out just',
);

const stem = (key: string): string => key.replace(/(?:ing|ed|es|s|e)$/, '').slice(0, 6);

/** A scene links to the last if it starts with a connective, picks up one of its words, or answers it. English only. */
export function missingLinks(scenes: TimedScene[], product = ''): Finding[] {
  const wordKeys = (words: PlacedWord[]): string[] => words.flatMap(({ word }) => word.split(/\p{Pd}/u).map(phraseKey));
  const topicWords = (words: PlacedWord[]): string[] =>
    wordKeys(words)
      .filter((key) => key.length > 2 && !COMMON.has(key) && key !== phraseKey(product))
      .map(stem);
  const spoken = scenes.filter(({ words }) => words.length > 0);
  return spoken.slice(1).flatMap(({ scene, words }, i): Finding[] => {
    const before = spoken[i]!;
    const opening = wordKeys(firstSentences(words, 1));
    // The last scene may instead go back to the first.
    const earlier = new Set(topicWords([...before.words, ...(i === spoken.length - 2 ? spoken[0]!.words : [])]));
    const linked =
      OPENERS.has(opening[0]!) ||
      opening.some((key) => POINTERS.has(key)) ||
      topicWords(firstSentences(words, 2)).some((topic) => earlier.has(topic)) ||
      /(?:[?:…—]|\.\.\.)["”]?$/.test(before.words.at(-1)!.word) ||
      // Naming the product for the first time answers the problem before it.
      (findPhrase(firstSentences(words, 1), product, 0) &&
        !spoken.slice(0, i + 1).some((other) => findPhrase(other.words, product, 0)));
    if (linked) return [];
    return [
      {
        rule: 'no-link',
        line: words[0]!.line,
        sceneId: scene.id,
        message: `${scene.id} starts with no link to ${before.scene.id}.`,
        fix: 'Begin with what follows from the last scene ("So…", "But…", "With that done…"), or pick up one of its words.',
      },
    ];
  });
}
