import type { Warning } from '../util/reporter.js';

/** Stems of the words that say how to speak. */
const MANNER = new RegExp(
  `\\b(?:${(
    'warm slow fast quick calm soft loud quiet gentl excit enthus energ cheer happ sad serious confiden friend whisper ' +
    'shout laugh chuckl sigh smil breath beat emphas proud playful curious dramatic sarcas thoughtful reassur upbeat ' +
    'casual bright firm urgent sincer relie surpris amaz impress frustrat annoy tired nervous angr dry deadpan matter ' +
    'normal neutral natural tone voice accent conversation deliberate measured brisk wry satisf delight gasp pause'
  ).replaceAll(' ', '|')})`,
  'i',
);
/** After one of these, a sentence is not whole without the bracketed words. */
const NEEDS_OBJECT =
  /\b(?:click(?:s|ing)?|press(?:es|ing)?|tap|hit|select|choose|pick|open|the|on|under)\s+[*_]{0,3}$|\]\s?\+\s?$/i;
const ADVERB = /^(?!(?:app|rep|supp|multip|fami|week|month|dai|year|hour|quarter|assemb)ly$)\p{L}+ly$/iu;

export const isManner = (words: string): boolean => MANNER.test(words) || ADVERB.test(words);

/** Whether `[Save]` stands where the name of a button or key would, as in "Click [Save]". */
export function isButtonName(words: string, before: string): boolean {
  return /^\p{Lu}[^:]{0,30}$/u.test(words) && NEEDS_OBJECT.test(before) && !isManner(words);
}

/** A warning for bracketed words that look more like a button's name or a blank to fill in than a way to speak. */
export function doubtDirection(words: string, before: string): Warning | undefined {
  if (isManner(words)) return undefined;
  const fix = `Write ${words} without brackets, or \\[${words}\\] to show them.`;
  if (isButtonName(words, before)) {
    return { cause: `[${words}] looks like a name and not a direction to the voice, so it is spoken.`, fix };
  }
  const inSentence = /[\p{L}\p{N}]\s+[*_]{0,3}$/u.test(before);
  if (!inSentence && !/^\p{Lu}/u.test(words)) return undefined;
  return {
    cause: `[${words}] is read as a direction to the voice, so it is neither spoken nor captioned.`,
    fix: `${fix} A direction in lower case at the start of a sentence gets no warning.`,
  };
}
