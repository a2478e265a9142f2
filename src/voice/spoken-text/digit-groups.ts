/** Neighbouring words that are one number. `end` is exclusive. */
export interface DigitGroups {
  start: number;
  end: number;
  kind: 'phone' | 'thousands';
}

const CALLING =
  /^\W*(call|calls|dial|ring|text|phone|telephone|t[eé]l|telefon|fax|mobile|hotline|appelez|llam[ae])\W*$/iu;
const GROUP = /^["“(]?\+?\(?\d[\d()-]*$/;
const withoutEnd = (word: string): string => word.replace(/[\s.,;:!?…"”’)»]+$/u, '');

function isPhone(groups: string[], before: string[]): boolean {
  const text = groups.join(' ');
  const { length } = text.replace(/\D/g, '');
  if (length > 15 || /\d{4}-\d\d-\d\d\b/.test(text)) return false;
  const called = before.some((word) => CALLING.test(word));
  if (groups.length === 1) {
    const emergency = /^(911|999|112|000)$/.test(text) && /^(call|dial)$/i.test(before.at(-1) ?? '');
    return emergency || (length >= 9 && (called || /^\W?\+|\d\)/.test(text)));
  }
  if (length < 7 || groups.slice(1).filter((group) => group.length === 1).length > 1) return false;
  if (/^\W?[+0]|^\W?\(\d{2,4}\) /.test(text)) return true;
  const thousands = /^\d{1,3}( \d{3})* \d00$/.test(text);
  return !thousands && (called || /^(1[38]00 \d{3} \d{3}|(1 )?\d{3} \d{3}[ -]\d{4})$/.test(text));
}

/** Finds phone numbers, such as `+44 20 7946 0958`, and amounts grouped by spaces, such as `12 500`. */
export function findDigitGroups(words: readonly string[]): DigitGroups[] {
  const found: DigitGroups[] = [];
  for (let start = 0; start < words.length; start++) {
    let end = start;
    while (end < start + 8 && GROUP.test(words[end] ?? '')) end++;
    if (GROUP.test(withoutEnd(words[end] ?? ''))) end++;
    const groups = words.slice(start, end).map((word, i) => (start + i === end - 1 ? withoutEnd(word) : word));
    if (end > start && isPhone(groups, words.slice(Math.max(0, start - 4), start))) {
      found.push({ start, end, kind: 'phone' });
      start = end - 1;
    } else if (/^[("“]?[$€£]?[1-9]\d{0,2}$/.test(words[start]!) && !/^\d+$/.test(words[start - 1] ?? '')) {
      end = start + 1;
      while (/^\d{3}$/.test(words[end] ?? '')) end++;
      if (/^\d{3}(?:[.,]\d+)?[$€£%]?$/.test(withoutEnd(words[end] ?? ''))) end++;
      if (end === start + 1) continue;
      found.push({ start, end, kind: 'thousands' });
      start = end - 1;
    }
  }
  return found;
}
