import { isEnglish } from '../provider.js';
import { findDigitGroups } from './digit-groups.js';
import { sayInEnglish } from './english.js';
import { digits } from './numbers.js';
import { numberReader } from './other-languages.js';

/**
 * What a voice that cannot read numbers is given for each word. Where several words are said as one, as in `12 500`,
 * the first has it all and the rest are empty.
 */
export function writeOut(written: readonly string[], lang: string): string[] {
  const english = isEnglish(lang);
  const reader = english || !written.some((word) => /\d/.test(word)) ? undefined : numberReader(lang);
  if (!english && !reader) return [...written];

  const words = [...written];
  for (const { start, end, kind } of findDigitGroups(written)) {
    const groups = written.slice(start, end);
    if (kind === 'thousands') words.fill('', start, end)[start] = groups.join(english ? ',' : '');
    else {
      for (const [i, group] of groups.entries()) {
        const said = reader ? reader.digits(group) : digits(group.replace(/\D/g, ''));
        const plus = group.includes('+') ? (english ? 'plus ' : '+ ') : '';
        words[start + i] = plus + said + /[^\d)]*$/.exec(group)![0];
      }
    }
  }

  const places = words.flatMap((word, i) => (word ? [i] : []));
  const said = [...words];
  for (const [n, i] of places.entries()) {
    if (!said[i]) continue;
    const [before, after, later] = [n - 1, n + 1, n + 2].map((other) => words[places[other] ?? -1]);
    if (!reader) said[i] = sayInEnglish(words[i]!, { before, after, later });
    else {
      const { text, tookNext } = reader.say(words[i]!, { after });
      said[i] = text;
      if (tookNext) said[places[n + 1]!] = '';
    }
  }
  return said;
}
