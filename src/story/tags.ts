import { InputError, type Location } from '../util/errors.js';
import { LIMITS } from '../util/limits.js';
import { nearest } from '../util/suggest.js';
import { parseDuration } from '../util/units.js';
import { tidySpaces } from './markdown.js';

/** What a bracketed tag in narration asks for. */
export type Tag = { kind: 'pause'; ms: number } | { kind: 'at' | 'voice' | 'direction'; value: string };

/** `(silence — 1.5s. The list empties.)`, with any emphasis around it. The group is what follows the keyword. */
export const SILENCE =
  /(?:\\?[*_]){0,3}\\?\( ?[*_]{0,3}(?:silence|pause)(?![\p{L}])((?:[^()\n]|\([^()\n]{0,200}\)){0,1000})\)(?:\\?[*_]){0,3}/giu;

const PAUSE_FORMS = 'Write it like [pause: 0.5s] or *(silence — 1.5s)*.';

/** The length at the start of `: 0.5s`, `— 1,5 s. The list empties` or `for 2 seconds`. */
export function pauseLength(written: string, at: Location): number {
  const text = tidySpaces(written.normalize('NFKC').replace(/[\\*_]/g, ''));
  const negative = /^[:=] ?[-−]\d/.test(text);
  const lead = /^(?:[\s:=~≈\p{Pd}−]|,(?!\d)|\.(?!\d)|for\b|of\b|about\b)*/iu;
  const [, length, rest = ''] = /^([.,]?\d+(?:[.,]\d+)* ?[a-z]*)(.*)$/i.exec(text.replace(lead, '')) ?? [];
  if (!length || negative) {
    throw new InputError(negative ? 'A pause cannot be negative.' : 'This pause does not say how long it is.', {
      at,
      fix: PAUSE_FORMS,
    });
  }
  if (/^ ?(?:\p{Pd}|to\b|:)? ?\d+(?:[.,]\d+)? ?(?:m?s|sec\w*)?(?:$|[.,;])/iu.test(rest)) {
    throw new InputError(`"${length}${rest}" is more than one length, and a pause is exact.`, { at, fix: PAUSE_FORMS });
  }
  const ms = parseDuration(length);
  if (typeof ms === 'string') throw new InputError(`This pause cannot be read: ${ms}`, { at, fix: PAUSE_FORMS });
  if (ms > LIMITS.pauseMs) {
    throw new InputError(`This pause is ${ms / 1000}s long, and the limit is ${LIMITS.pauseMs / 1000}s.`, {
      at,
      fix: 'Shorten it, or check its unit.',
    });
  }
  return ms;
}

/** Reads what stands between a tag's brackets. */
export function readTag(inner: string, at: Location): Tag {
  const text = tidySpaces(inner);
  const pause =
    /^(?:(?:short|long|brief) )?(?:pause|silence)(?![\p{L}])(.*)$/iu.exec(text) ??
    /^([\d.,].*) (?:pause|silence)$/i.exec(text);
  if (pause) return { kind: 'pause', ms: pauseLength(pause[1]!, at) };

  const [, key = '', value = ''] = /^(\p{L}+)(?: ?[:：=]| \p{Pd}+ ) ?(.*)$/u.exec(text) ?? [];
  const kind = key.toLowerCase().replace(/^speaker$/, 'voice');
  if (kind === 'at' || kind === 'voice') {
    const bare = value.replace(/^["'“‘](.*)["'”’]$/, '$1');
    if (bare) return { kind, value: bare };
    throw new InputError(`The tag [${text}] is empty.`, { at, fix: `Write it like [${kind}: …], or remove it.` });
  }
  if (key && nearest(key, ['pause', 'silence']) && /^[\d.,]/.test(value)) {
    throw new InputError(`Unknown tag [${text}].`, { at, fix: `Did you mean [pause: ${value}]?` });
  }
  return { kind: 'direction', value: text.toLowerCase() };
}
