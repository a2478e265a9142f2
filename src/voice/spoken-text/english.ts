import { cardinal, digits, inPairs, number, ordinal } from './numbers.js';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const CURRENCIES: Record<string, [one: string, many: string, cent?: string, cents?: string]> = {
  $: ['dollar', 'dollars', 'cent', 'cents'],
  '€': ['euro', 'euros', 'cent', 'cents'],
  '£': ['pound', 'pounds', 'penny', 'pence'],
  '¥': ['yen', 'yen'],
  '₹': ['rupee', 'rupees'],
};
const table = (entries: Record<string, string>): Map<string, string> => new Map(Object.entries(entries));
const SCALES = table({ k: 'thousand', m: 'million', b: 'billion', bn: 'billion', t: 'trillion' });
const UNITS = table({
  ms: 'millisecond',
  s: 'second',
  sec: 'second',
  min: 'minute',
  h: 'hour',
  hr: 'hour',
  hrs: 'hour',
  mo: 'month',
  yr: 'year',
  kb: 'kilobyte',
  mb: 'megabyte',
  gb: 'gigabyte',
  tb: 'terabyte',
  px: 'pixel',
  km: 'kilometer',
  cm: 'centimeter',
  kg: 'kilogram',
  '°': 'degree',
});
const SIGNS = table({ '.': 'dot', '/': 'slash', '@': 'at', '-': 'dash', _: 'underscore', ':': 'colon', '=': 'equals' });
const SHORT_FORMS = table({
  'e.g': 'for example',
  'i.e': 'that is',
  etc: 'et cetera',
  vs: 'versus',
  approx: 'approximately',
  'w/': 'with',
  '24/7': 'twenty four seven',
  '1/2': 'one half',
  '1/3': 'one third',
  '2/3': 'two thirds',
  '1/4': 'one quarter',
  '3/4': 'three quarters',
});
const FRACTIONS = table({ '½': '1/2', '⅓': '1/3', '⅔': '2/3', '¼': '1/4', '¾': '3/4' });

const NUMBER = String.raw`(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?|\.\d+`;
const pattern = (source: string): RegExp => new RegExp(`^${source.replaceAll('№', `(${NUMBER})`)}$`, 'iu');
const plural = (amount: string, unit: string): string => (amount === '1' ? unit : `${unit}s`);
const monthName = (word = ''): string | undefined =>
  MONTHS.find((month) =>
    [month, month.slice(0, 3), `${month.slice(0, 3)}.`].includes(
      word.replace('Sept', (s) => (word.length < 6 ? 'Sep' : s)),
    ),
  );
const bare = (word = ''): string => word.replace(/\P{L}+$/u, '');
const isScaleWord = (word?: string): boolean => /^(thousand|million|billion|trillion)$/i.test(bare(word));
const yearOrNumber = (text: string): string => (/^(19|20)\d\d$/.test(text) ? inPairs(Number(text)) : number(text));

function money(sign: string, amount: string, scale?: string): string {
  const [one, many, cent, cents] = CURRENCIES[sign]!;
  if (scale) return `${number(amount)} ${SCALES.get(scale.toLowerCase())} ${many}`;
  const [whole = '', fraction = '00'] = amount.split('.');
  if (fraction.length !== 2 || (!cent && fraction !== '00')) return `${number(amount)} ${many}`;
  const main = `${number(whole || '0')} ${whole === '1' ? one : many}`;
  if (fraction === '00') return main;
  const change = `${cardinal(Number(fraction))} ${fraction === '01' ? cent : cents}`;
  return /^0?$/.test(whole) ? change : `${main} ${change}`;
}

function date(year: string, month: string, day: string): string | undefined {
  const name = MONTHS[Number(month) - 1];
  return name && Number(day) <= 31 ? `${name} ${ordinal(Number(day))} ${inPairs(Number(year))}` : undefined;
}

function address(text: string): string {
  return text
    .replace(/^https?:\/\/(www\.)?|\/$/gi, '')
    .replace(/\d+/g, (run) => ` ${number(run)} `)
    .replace(/[./@_:=-]/g, (sign) => ` ${SIGNS.get(sign)} `)
    .replace(/(?<= dot )(io|ai|js|ts|md|uk|sh|csv|pdf)\b|^www\b/gi, (letters) => letters.toUpperCase())
    .replace(/[?\s]+/g, ' ')
    .trim();
}

interface Neighbours {
  before?: string;
  after?: string;
}

type Rule = [RegExp, (match: string[], near: Neighbours) => string | undefined];

/** The first rule that matches a whole word, and answers, says it. */
const RULES: Rule[] = [
  [pattern('(\\d{4})-(\\d\\d)-(\\d\\d)'), ([y, m, d]) => date(y!, m!, d!)],
  [pattern('(\\d\\d?)/(\\d\\d?)/(\\d{4})'), ([a, b, y]) => date(y!, a!, b!) ?? date(y!, b!, a!)],
  [
    pattern('(?:US)?([$€£¥₹])№(k|m|bn?|t)?'),
    ([sign, amount, scale], { after }) => (isScaleWord(after) ? number(amount!) : money(sign!, amount!, scale)),
  ],
  [pattern('№([$€£¥₹])'), ([amount, sign]) => money(sign!, amount!)],
  [
    pattern('(thousand|million|billion|trillion)'),
    ([scale], { before = '' }) => {
      const sign = /([$€£¥₹])[\d.,]*\d$/.exec(before)?.[1];
      return sign && `${scale} ${CURRENCIES[sign]![1]}`;
    },
  ],
  [
    pattern('(\\d\\d?)(?::([0-5]\\d))?(?:([ap])\\.?m)?'),
    ([hour, minute, half], { after }) => {
      if (!minute && !half) return undefined;
      const sharp = half || /^[ap]\.?m\b/i.test(after ?? '') ? '' : "o'clock";
      const minutes = Number(minute ?? 0) === 0 ? sharp : number(minute!).replace('zero', 'oh');
      return [cardinal(Number(hour)), minutes, half && `${half.toUpperCase()}M`].filter(Boolean).join(' ');
    },
  ],
  [pattern('([ap])\\.?m'), ([half], { before = '' }) => (/\d$/.test(before) ? `${half!.toUpperCase()}M` : undefined)],
  [
    pattern('(v)?(\\d+(?:\\.(?:\\d+|x))*)'),
    ([v, version]) =>
      v || /\..*\.|x/.test(version!)
        ? (v ? 'version ' : '') + version!.replace(/\d+/g, number).replaceAll('.', ' point ')
        : undefined,
  ],
  [pattern('(\\d{1,9})(?:st|nd|rd|th)'), ([value]) => ordinal(Number(value))],
  [pattern('((?:19|20)\\d0)s'), ([year]) => `${inPairs(Number(year)).replace(/y$/, 'ie')}s`],
  [pattern('(480|720|1080|1440|2160)p'), ([lines]) => `${inPairs(Number(lines))} P`],
  [pattern('([48])K'), ([size]) => `${number(size!)} K`],
  [pattern('№%'), ([amount]) => `${number(amount!)} percent`],
  [pattern('№[x×]'), ([amount]) => `${number(amount!)} times`],
  [pattern('№[x×]№'), ([a, b]) => `${number(a!)} by ${number(b!)}`],
  [pattern('№°([CF])'), ([amount, scale]) => `${number(amount!)} degrees ${scale === 'C' ? 'Celsius' : 'Fahrenheit'}`],
  [
    pattern('№([a-z]{1,3}|°)'),
    ([amount, suffix]) => {
      // Minutes, metres or millions.
      if (suffix === 'm') return undefined;
      const unit = UNITS.get(suffix!.toLowerCase());
      const name = unit ? plural(amount!, unit) : SCALES.get(suffix!.toLowerCase());
      return name && `${number(amount!)} ${name}`;
    },
  ],
  [
    pattern('(ms|s|sec|min|hrs?|[kmgt]b|px|km|cm|kg)'),
    ([unit], { before = '' }) => (/\d$/.test(before) ? plural(before, UNITS.get(unit!.toLowerCase())!) : undefined),
  ],
  [
    pattern('№'),
    ([value], { before, after }) =>
      /^([12]?[1-9]|[123]0|31)$/.test(value!) && (monthName(before) ?? monthName(bare(after)))
        ? ordinal(Number(value))
        : yearOrNumber(value!),
  ],
  [pattern('([a-z]{3,4})'), ([word], { after = '' }) => (/^\d/.test(after) ? monthName(word) : undefined)],
  [
    pattern('(\\+?(?:\\d{1,3}-){1,3}\\d{4})'),
    ([phone]) => (/\d{3}-/.test(phone!) && !/^\d+-\d+00$/.test(phone!) ? digits(phone!.replace(/\D/g, '')) : undefined),
  ],
  [
    pattern('([$€£]?[\\d.,]*\\d)[-–]([$€£]?\\d[\\d.,]*\\w{0,3}%?)'),
    ([low, high]) => `${say(low!, {})} to ${say(high!, {})}`,
  ],
  [pattern('([-−+~#<>])([$€£]?\\d[^]*)'), ([sign, rest]) => `${PREFIXES.get(sign!)} ${say(rest!, {})}`],
  [pattern('([$€£]?\\d[\\w.,]*)\\+'), ([amount]) => `${say(amount!, {})} plus`],
  [
    pattern('([$€£]?\\d[\\w.,]*)/([a-z/]+)'),
    ([amount, units]) => [say(amount!, {}), ...units!.split('/').map((unit) => UNITS.get(unit) ?? unit)].join(' per '),
  ],
  [pattern('([$€£]?\\d[\\d.,]*)-([a-z][a-z-]+)'), ([amount, rest]) => `${say(amount!, {})} ${rest}`],
  [
    pattern('(https?://\\S+|localhost[:/]\\S+|[\\w+.-]*[\\w]@?[\\w-]*\\.[a-z]{2,}(?:[:/]\\S*)?|/[a-z][\\w/-]*)'),
    ([text]) => address(text!),
  ],
];

const PREFIXES = table({
  '-': 'minus',
  '−': 'minus',
  '+': 'plus',
  '~': 'about',
  '#': 'number',
  '<': 'under',
  '>': 'over',
});

function say(core: string, near: Neighbours): string {
  const short = SHORT_FORMS.get(FRACTIONS.get(core) ?? core.toLowerCase());
  if (short) return short;
  for (const [rule, speak] of RULES) {
    const match = rule.exec(core);
    const spoken = match && speak(match.slice(1), near);
    if (spoken) return spoken;
  }
  return core;
}

/** Writes out a number, price, date, time, version or address as it is said in English. Other words stay as they are. */
export function sayInEnglish(word: string, near: Neighbours = {}): string {
  if (word.length > 200) return word;
  const [, open = '', core = '', close = ''] = /^([\s"'“‘([«]*)(.*?)([\s.,;:!?…"'”’)\]»—–]*)$/su.exec(word)!;
  const spoken = say(core, near);
  // The full stop of "e.g." or "Jan." would end the sentence.
  const shortened = spoken !== core && /^[a-z.]+$/i.test(core) && /^[\p{Ll}\d]/u.test(near.after ?? '');
  return open + spoken + (shortened || /^(e\.g|i\.e|vs)$/i.test(core) ? close.replace(/^\./, '') : close);
}
