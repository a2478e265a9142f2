import anyAscii from 'any-ascii';

/** Stands for a phone that could be anything. */
const UNKNOWN = '?';

type Rules = Record<string, string>;

/** How most languages read Latin letters, in the nearest English phones. Keys are patterns, tried in order. */
const COMMON: Rules = {
  'tsch|ch': 'ch',
  'shch|sch|sh': 'sh',
  zh: 'zh',
  kh: 'hh',
  ph: 'f',
  'th?': 't',
  'qu(?=[ei])|ck': 'k',
  ng$: 'ng',
  'c(?=[eiy])': 's',
  'c|q': 'k',
  x: 'k s',
  'y(?=[aeiou])|j': 'y',
  a: 'aa',
  e: 'eh',
  'i|y': 'iy',
  o: 'ow',
  u: 'uw',
  h: 'hh',
};

/** Where a language departs furthest from that. */
const LANGUAGES: Record<string, Rules> = {
  de: {
    '^s(?=[pt])': 'sh',
    sch: 'sh',
    ch: 'hh',
    '(?<=[aeiou])h': '',
    ei: 'ay',
    ie: 'iy',
    eu: 'oy',
    w: 'v',
    v: 'f',
    z: 't s',
  },
  es: { ch: 'ch', h: '', 'j|g(?=[ei])': 'hh', 'gu(?=[ei])': 'g', l: 'l', z: 's', v: 'b' },
  fr: {
    '(?<=..)(ez|er)$|^est?$|^et$': 'ey',
    '(?<=...)es?$|(?<=.)[dptx]?s$|(?<=.)[dptx]$|h': '',
    ch: 'sh',
    'e?au': 'ow',
    ou: 'uw',
    oi: 'w aa',
    '[ae]i': 'eh',
    'o?eu': 'uh',
    '[ae][nm](?![aeiounm])': 'aa',
    'o[nm](?![aeiounm])': 'ow',
    't(?=ion)': 's',
    qu: 'k',
    'j|g(?=[ei])': 'zh',
  },
  it: { ch: 'k', 'sc(?=[ei])': 'sh', 'c(?=[ei])': 'ch', 'g(?=[ei])': 'jh', qu: 'k w', h: '', z: 't s' },
  ja: { j: 'jh' },
  ko: { j: 'jh', eo: 'ah', eu: 'uh', ae: 'eh', ng: 'ng' },
  pt: { ch: 'sh', h: '', 'j|g(?=[ei])': 'zh' },
  zh: { 'zh|j': 'jh', q: 'ch', x: 'sh', 'c(?!h)': 't s', z: 'd z', ng: 'ng', '(?<![iuy])e(?!i)': 'ah' },
};

/** Scripts that leave most vowels unwritten. */
const CONSONANTAL = /[\p{sc=Arabic}\p{sc=Hebrew}]/u;

/** A reader of one language's words: rough phones from the spelling, in any script. */
export function spellingReader(language: string): (spoken: string) => string[] {
  const rules = [...Object.entries(LANGUAGES[language] ?? {}), ...Object.entries(COMMON)];
  const pattern = new RegExp(`${rules.map(([letters], i) => `(?<r${i}>${letters})`).join('|')}|.`, 'g');
  const read = (letters: string): string[] =>
    [...letters.matchAll(pattern)]
      .flatMap((match) => (rules.find((_, i) => match.groups![`r${i}`])?.[1] ?? match[0]).split(' '))
      .filter((phone, i, all) => phone !== '' && phone !== all[i - 1]);
  return (spoken) => {
    // Transliteration would read Japanese kanji as Chinese, and numerals have no spelling to go by.
    const marked = spoken.replace(language === 'ja' ? /[\p{N}\p{sc=Han}]/gu : /\p{N}/gu, '0');
    const runs = anyAscii(
      marked
        .replace(/[^\p{L}\p{M}\p{N}\s-]/gu, '')
        .replace(/ç/gi, 's')
        .replace(/é/gi, 'eh'),
    )
      .toLowerCase()
      .replace(/['`]/g, '')
      .match(/[a-z]+|0/g);
    const phones = (runs ?? []).flatMap((run) => (run === '0' ? [UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN] : read(run)));
    if (!CONSONANTAL.test(spoken)) return phones;
    return phones.flatMap((phone, i) =>
      /^[aeiou]/.test(phones[i + 1] ?? 'a') || /^[aeiou]/.test(phone) ? [phone] : [phone, UNKNOWN],
    );
  };
}
