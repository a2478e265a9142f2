import type { PersonaName } from '../../project/settings/index.js';
import { timeScene } from '../../story/lint/timing.js';
import { weakWording } from '../../story/lint/wording.js';
import { parseNarration } from '../../story/narration.js';
import { PERSONAS, type Persona } from '../../story/personas.js';
import type { StoryScene } from '../../story/types.js';
import { inert } from '../drafted-demo.js';

/** The connecting words of a persona. Everything else in a tour is the app's own. */
export interface Manner {
  direction: string;
  pause: string;
  problem: string;
  solution: (product: string) => string;
  /** Ways into a page, used in turn. */
  onward: ((page: string) => string)[];
  hero: (page: string) => string;
  making: (thing: string) => string;
  closing: (product: string) => string;
  invitation: string;
}

export const MANNERS: Record<PersonaName, Manner> = {
  keynote: {
    direction: '[warmly]',
    pause: '[pause: 0.6s]',
    problem: "that's a lot to keep track of.",
    solution: (product) => `${product} keeps it all in one place.`,
    onward: [(page) => `It starts with ${page}`, (page) => `Then there's ${page}`, (page) => `Next comes ${page}`],
    hero: (page) => `Now, a closer look at ${page}`,
    making: (thing) => `Now, say you need a new ${thing}.`,
    closing: (product) => `So that's ${product}`,
    invitation: "Now it's your turn.",
  },
  standup: {
    direction: '[plainly]',
    pause: '[pause: 0.4s]',
    problem: "we've got a fair bit to track.",
    solution: (product) => `We keep it in ${product}.`,
    onward: [(page) => `First up is ${page}`, (page) => `Then we've got ${page}`, (page) => `Next is ${page}`],
    hero: (page) => `Now the main piece, ${page}`,
    making: (thing) => `Now, say we need a new ${thing}.`,
    closing: (product) => `So that's ${product}`,
    invitation: 'Try it, and tell us what breaks.',
  },
  hype: {
    direction: '[excited]',
    pause: '[pause: 0.3s]',
    problem: 'who can keep up?',
    solution: (product) => `With ${product}, you can!`,
    onward: [(page) => `First stop, ${page}`, (page) => `Next up, ${page}`, (page) => `Plus ${page}`],
    hero: (page) => `And now the big one, ${page}`,
    making: (thing) => `Need a new ${thing} now? Go!`,
    closing: (product) => `And that's ${product}`,
    invitation: 'Your turn!',
  },
};

export function sceneSaying(text: string): StoryScene {
  return parseNarration(`## Scene 1\n<narration>${text.replace(/[<>]/g, ' ')}</narration>`, 'proposal.md').scenes[0]!;
}

/** How long a scene with these words and this many steps should be given, in whole seconds' worth. */
export function spokenLength(text: string, steps: number, persona: Persona): number {
  const estimate = timeScene(sceneSaying(text), [], { persona });
  // Thousands take longer to say than their digits suggest.
  const extraMs = 900 * (text.match(/\d[,.]?\d{3}/g)?.length ?? 0);
  const [durationMs, speechMs] = [estimate.durationMs + extraMs, estimate.speechMs + extraMs];
  return (
    Math.ceil(Math.max(durationMs + 1000 + 500 * steps, (speechMs + 600) / (1.06 - persona.silence)) / 1000) * 1000
  );
}

const UNSAYABLE =
  /lorem|ipsum|dolor sit|placeholder|\btbd\b|TODO\b|FIXME|coming soon|\bundefined\b|\bNaN\b|https?:|www\.|[{}=@#]|\w\/\w|^\/|-$|…|\.\.\.|^loading|©|copyright|^(?:click|press|tap|double-click)\b|javascript is/i;

/** A label that means nothing away from the page. */
export const isVague = (name: string): boolean =>
  /^(?:(?:show|see|view|load|read|learn|open|toggle|main|user) )?(?:more|less|all|menu|options?|actions?|other|open|close|toggle|expand|collapse|view|details?|info|ok|okay|go|next|back|previous|continue|here|button|link|icon|item|tools|navigation|sidebar|\p{L})(?: (?:menu|options|actions|tools|info))?(?: \(\d+\))?$/iu.test(
    name.trim(),
  );

/** The first sentence of some of the app's text, without its full stop, if it would sound right in a voice-over. */
export function sayable(text: string | undefined, mostWords = 22): string | undefined {
  const sentence = inert((text ?? '').replace(/\[[^\]]*\]|<[^>]*>/g, '')).split(
    /(?<=[\p{L}\d]{2}[.!?]) (?=\p{Lu})/u,
  )[0]!;
  // A voice spells out words in capitals.
  const calm = /\p{Lu}{5}/u.test(sentence) && !/\p{Ll}/u.test(sentence) ? capital(sentence.toLowerCase()) : sentence;
  const bare = calm.replace(/ ?\([^()]*\)/g, '').replace(/[\s.:;,]+$/, '');
  if (!/\p{L}{2}/u.test(bare) || /[\p{So}\p{Sm}()]/u.test(bare) || bare.split(' ').length > mostWords) return undefined;
  if (isVague(bare) || UNSAYABLE.test(bare.replace(/\bto-?dos?\b/gi, ''))) return undefined;
  return weakWording(timeScene(sceneSaying(bare), [], { persona: PERSONAS.keynote })).length > 0 ? undefined : bare;
}

/** A label as it stands inside a sentence. Acronyms and names such as GitHub keep their capitals. */
export const lower = (text: string): string =>
  text.replace(/(?<![\p{L}.])\p{Lu}(?=\p{Ll}+(?![\p{L}]))/gu, (letter) => letter.toLowerCase());
export const capital = (text: string): string => text.replace(/^\p{Ll}(?!\S*\.\S)/u, (letter) => letter.toUpperCase());
export const sentence = (text: string): string => capital(/[.!?]$/.test(text) ? text : `${text}.`);

export function joinList(items: string[], joiner = 'and'): string {
  return items.length < 2 ? (items[0] ?? '') : `${items.slice(0, -1).join(', ')} ${joiner} ${items.at(-1)}`;
}
