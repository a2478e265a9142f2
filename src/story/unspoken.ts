import { InputError } from '../util/errors.js';
import type { Warning } from '../util/reporter.js';
import { tidySpaces } from './markdown.js';
import { SILENCE } from './tags.js';
import type { StoryScene } from './types.js';

/** Text of a scene that stands outside `<narration>`. */
export interface OutsideText {
  scene: StoryScene;
  line: number;
  text: string;
  /** It shares its line with a tag. */
  besideTag: boolean;
}

const SPEAKER = /^[\s>*_•-]*(?:narration|narrator|voice[ -]?over|v\.?o\.?|says?|script)[*_ ]*[:：][*_ ]*(?=.*\p{L})/iu;
/** Quotations that are not speech, labelled lines, tables, fences, pictures, and asides in brackets or italics. */
const NOTE =
  /^\s*(?:>(?!\s*["“])|\||`{3}|!\[|[*_•\s-]*\p{L}[\p{L} -]{0,24}(?::[*_]|[*_]+:)|[*_]*[([].*[)\]][*_]*\s*$|([*_])[^*_].*\1\s*$)|^\W*(?:todo|shows?|action|visual|screen|purpose)s?:/iu;

function isProse({ text }: OutsideText): boolean {
  if (SPEAKER.test(text)) return true;
  const words = text.replace(SILENCE, '').replace(/\[[^\]]*\]/g, '');
  return !NOTE.test(text) && !/[*_]\( ?silence|^[^(]*\)[*_]\s*$/i.test(words) && /\p{L}{2}/u.test(words);
}

/**
 * Finds words that were written to be spoken and would not be. It throws for a story with no speech at all, unless
 * its silences are written out, and for a line such as "Narration: …" in a scene with no speech.
 */
export function checkUnspoken(outside: OutsideText[], scenes: StoryScene[], file: string): Warning[] {
  const has = (scene: StoryScene, kind: string): boolean =>
    scene.beats.some(({ parts }) => parts.some((part) => part.kind === kind));
  const mute = !scenes.some((scene) => has(scene, 'speech'));
  const warned = new Set<StoryScene>();
  return outside.filter(isProse).flatMap(({ scene, line, text, besideTag }) => {
    const labelled = SPEAKER.test(text);
    const sentence = /[.!?。！？]["”]?\s*$/.test(text);
    const meant = has(scene, 'speech')
      ? labelled || (besideTag && sentence)
      : labelled || mute || !has(scene, 'silence');
    if (!meant || warned.has(scene)) return [];
    warned.add(scene);
    const words = tidySpaces(text.replace(SPEAKER, ''));
    const cause = `"${words.length > 50 ? `${words.slice(0, 47)}…` : words}" is not inside <narration>, so it is not spoken.`;
    const fix = 'Put <narration> before it and </narration> after it, or start the line with > if it is a note.';
    const at = { file, line };
    if (!has(scene, 'speech') && (labelled || (mute && !has(scene, 'silence'))))
      throw new InputError(cause, { at, fix });
    return [{ cause, fix, at }];
  });
}
