import { InputError, type Location } from '../util/errors.js';
import { parseSceneId } from '../util/names.js';
import { nearest } from '../util/suggest.js';
import { parseDuration } from '../util/units.js';
import { plainText, tidySpaces } from './markdown.js';
import { readTag } from './tags.js';

export interface Heading {
  /** 0 for a line that is only set in bold. */
  level: number;
  text: string;
}

/** What follows the number in a scene's or a beat's heading. */
export interface Label {
  title: string;
  hero: boolean;
  targetMs?: number;
  voice?: string;
}

const MAX_HEADING = 1000;
const SCENE = /^[^\p{L}\p{N}]{0,6}sc[eè]ne[\s_#:\p{Pd}]{0,4}([0-9０-９]+)(.*)$/iu;
const BEAT = /^beat[\s_#:\p{Pd}]{0,4}(\d+(?:[.,]\d+)?[a-z]?)(?: ?(?:\p{Pd}{1,2}|to) ?(\d+\.\d+))?(?![\p{L}\d])(.*)$/iu;
const TARGET = /[[(] ?target(?: duration)?\b[\s:=~≈\p{Pd}]*([^\])]*)[\])]/iu;
const OWN_ID = /\{ ?#([^{}]+)\}/;
const VOICE = /\[ ?((?:voice|speaker)\b[^\]]*)\]/i;
const HERO = /[[(]? ?[⭐★🌟]\uFE0F? ?(?:hero(?: scene| moment)?\b)?[\])]?|[[(] ?hero(?: scene)? ?[\])]/giu;

/** A `#` heading, an underlined one, or a scene's or beat's heading set in bold. */
export function parseHeading(line: string, next = ''): Heading | undefined {
  if (line.length > MAX_HEADING) return undefined;
  const text = (markdown: string): string => tidySpaces(plainText(markdown.replace(/\\(?=[[\]])/g, '')));
  const [, hashes, rest] = /^\s*\\?(#{1,6})(?!#)(.*)$/.exec(line) ?? [];
  if (hashes) return { level: hashes.length, text: text(rest!.replace(/\s#+\s*$/, '')) };
  if (!/^[\s*_]*(sc[eè]ne|beat|narration)\b/i.test(line)) return undefined;
  if (/^\s*(={2,}|-{2,})\s*$/.test(next)) return { level: next.includes('=') ? 1 : 2, text: text(line) };
  return /^\s*(\*\*|__)(sc[eè]ne|beat) ?\d.*\1\s*(\[.*\]\s*)?$/i.test(line)
    ? { level: 0, text: text(line) }
    : undefined;
}

export const isNumbered = ({ text }: Heading): boolean => SCENE.test(text);

export const startsSection = ({ text }: Heading): boolean => SCENE.test(text) || BEAT.test(text);

function targetLength(written: string, at: Location): number {
  // A target is only a guide, so the middle of a range will do.
  const [, low, high = written, unit = ''] = /^([\d.,]+) ?\p{Pd} ?([\d.,]+)(.*)$/u.exec(written) ?? [];
  const clock = /^(\d+)(?::| ?m(?:in)? ?)([0-5]?\d) ?s?$/i.exec(written);
  if (clock) return (Number(clock[1]) * 60 + Number(clock[2])) * 1000;
  const lengths = [low ?? high, high].map((value) => {
    const ms = parseDuration(value + unit);
    if (typeof ms === 'number') return ms;
    throw new InputError(`This target cannot be read: ${ms}`, { at, fix: 'Write it like [target: 12s].' });
  });
  return Math.round((lengths[0]! + lengths[1]!) / 2);
}

function parseLabel(rest: string, at: Location): Label {
  const target = TARGET.exec(rest)?.[1];
  const voice = VOICE.exec(rest)?.[1];
  const tag = voice === undefined ? undefined : readTag(voice, at);
  const marked = tidySpaces(rest.replace(TARGET, '').replace(VOICE, ''));
  const title = marked.replace(HERO, ' ').replace(/(?<=\p{Ll}\P{L}*|^\P{L}*)\bHERO$/u, '');
  return {
    title: tidySpaces(title).replace(/^[\s:：|\p{Pd}]+|^[.)] |^\.$|[\s:|\p{Pd}]+$/gu, ''),
    hero: title !== marked,
    ...(target !== undefined && { targetMs: targetLength(target.trim(), at) }),
    ...(tag?.kind === 'voice' && { voice: tag.value }),
  };
}

/** Reads "Scene 2: Title". */
export function numberedHeading({ text, level }: Heading, at: Location): (Label & { id: string }) | undefined {
  const [, digits, rest = ''] = SCENE.exec(text) ?? [];
  const fix = 'Write it like "## Scene 2: Title", with a whole number.';
  if (digits === undefined) {
    const word = /^(\p{L}{4,6}) \d+\b/u.exec(text)?.[1];
    if (level === 2 && word && /^sc|^se[cn]/i.test(word) && nearest(word, ['scene'])) {
      throw new InputError(`"${word}" looks like a mistyped "Scene".`, { at, fix });
    }
    return undefined;
  }
  if (digits.length > 6 || /^(?:[.,]\d|[a-z]|[-–]\d+(?::|$| \p{Pd}))/iu.test(rest)) {
    throw new InputError(`"${text}" does not have one whole scene number.`, { at, fix });
  }
  const label = parseLabel(rest, at);
  return { id: parseSceneId(digits)!, ...label, hero: label.hero || /^[⭐★🌟]/u.test(text) };
}

/** Reads "Tag it", or "Any title {#tag-it}", as the scene `tag-it`. */
export function namedHeading({ text }: Heading, at: Location): Label & { id: string } {
  const label = parseLabel(text.replace(OWN_ID, ' ').replace(/^sc[eè]ne ?[:：]/iu, ''), at);
  const id = parseSceneId(OWN_ID.exec(text)?.[1] ?? label.title);
  if (id) return { id, ...label };
  throw new InputError(`"${text}" cannot be a scene's name.`, {
    at,
    fix: 'Use a few words, or end the heading with a name of its own, such as {#tag-it}.',
  });
}

export function beatHeading({ text }: Heading, at: Location): (Label & { id: string }) | undefined {
  const [, first, last, rest = ''] = BEAT.exec(text) ?? [];
  if (first === undefined) return undefined;
  return { id: first.replace(',', '.').toLowerCase() + (last ? `-${last}` : ''), ...parseLabel(rest, at) };
}
