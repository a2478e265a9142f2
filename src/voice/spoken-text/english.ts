import { bare, ratio, romanNumeral, shortUnit, yearOrAmount, type Neighbours } from './english-context.js';
import {
  CURRENCIES,
  CURRENCY_CODES,
  FRACTIONS,
  MONTHS,
  PREFIXES,
  SCALES,
  SHORT_FORMS,
  SIGNS,
  monthName,
  plural,
  unitName,
} from './english-names.js';
import { cardinal, digits, inPairs, number, ordinal } from './numbers.js';

const NUMBER = String.raw`(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?|\.\d+`;
const pattern = (source: string): RegExp => new RegExp(`^${source.replaceAll('№', `(${NUMBER})`)}$`, 'iu');
const isScaleWord = (word?: string): boolean => /^(thousand|million|billion|trillion)$/i.test(bare(word));
/** Said as an amount, although it could be a year. */
const sayAmount = (text: string): string => say(text, { before: 'only' });
const currencySign = (word = ''): string | undefined =>
  CURRENCY_CODES.get(bare(word)) ?? /^([$€£¥₹])\W*$/.exec(word)?.[1];

/** `29,99` and `1.234,50` with a decimal point, and `1.234.567` grouped by commas. `1,234` and `1,2,3` stay. */
function withDecimalPoint(core: string): string {
  return core
    .replace(
      /(?<![\d.,])(\d{1,3}(?:\.\d{3})+|\d+),(\d\d?|(?<=(?<!\d)0,)\d+)(?![.,]?\d)/g,
      (_, whole: string, fraction: string) => `${whole.replaceAll('.', ',')}.${fraction}`,
    )
    .replace(/^€\d{1,3}(?:\.\d{3})+$|^[$£]?[1-9]\d{0,2}(?:\.\d{3})+\.000$/, (amount) => amount.replaceAll('.', ','));
}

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

type Rule = [RegExp, (match: string[], near: Neighbours) => string | undefined];

/** The first rule that matches a whole word, and answers, says it. */
const RULES: Rule[] = [
  [pattern('(\\d{4})-(\\d\\d)-(\\d\\d)'), ([y, m, d]) => date(y!, m!, d!)],
  [
    pattern('((?:19|20)\\d\\d)-(0[1-9]|1[0-2])'),
    // 2009-10 is a span of two years.
    ([y, m]) => ((Number(y) + 1) % 100 === Number(m) ? undefined : `${MONTHS[Number(m) - 1]} ${inPairs(Number(y))}`),
  ],
  [pattern('(\\d\\d?)/(\\d\\d?)/(\\d{4})'), ([a, b, y]) => date(y!, a!, b!) ?? date(y!, b!, a!)],
  [
    pattern('(?:US)?([$€£¥₹])№(k|m|bn?|t)?'),
    ([sign, amount, scale], { after }) => (isScaleWord(after) ? number(amount!) : money(sign!, amount!, scale)),
  ],
  [pattern('№([$€£¥₹])'), ([amount, sign]) => money(sign!, amount!)],
  [
    pattern('([$€£¥₹]|USD|EUR|GBP|JPY|INR)'),
    ([sign], { before = '' }) =>
      /\d$/.test(before) ? CURRENCIES[currencySign(sign) ?? '']?.[before === '1' ? 0 : 1] : undefined,
  ],
  [pattern('№:№'), ([a, b], near) => ratio(a!, b!, near)],
  [
    pattern('(\\d\\d?):([0-5]\\d):([0-5]\\d)'),
    (parts) =>
      parts
        .map((part, i) =>
          i > 0 && part < '10' ? `oh ${digits(part[1]!).replace('zero', 'oh')}` : cardinal(Number(part)),
        )
        .join(' '),
  ],
  [
    /^([IVX]+)(?:[-–/]([IVX]+))?$/,
    ([first, last], near) => {
      const [from, to] = [first, last].map((letters) => letters && romanNumeral(letters, near));
      return last ? from && to && `${from} to ${to}` : from;
    },
  ],
  [pattern('(?:no\\.|n[º°]\\.?)(\\d+)'), ([value]) => `number ${number(value!)}`],
  [pattern('(\\d{3})\\.(\\d{3})\\.(\\d{4})'), (groups) => digits(groups.join(''))],
  [pattern('(\\d{1,3}(?:\\.\\d{1,3}){3}(?::\\d+)?)'), ([host]) => address(host!)],
  [
    pattern('1-(8\\d\\d)-([A-Z][A-Z-]+)'),
    ([code, name]) => `one ${code === '800' ? 'eight hundred' : digits(code!)} ${name}`,
  ],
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
  [
    pattern("['’]?([2-9]0)s"),
    ([decade], { before = '', after = '' }) =>
      /^(the|early|late|mid|their|your|her|his|my)$/i.test(before) && !/^(timeout|limit|mark|delay)/.test(after)
        ? `${number(decade!).replace(/y$/, 'ie')}s`
        : undefined,
  ],
  [pattern('(480|720|1080|1440|2160)p'), ([lines]) => `${inPairs(Number(lines))} P`],
  [pattern('([48])K'), ([size]) => `${number(size!)} K`],
  [pattern('№\\^№'), ([base, power]) => `${number(base!)} to the power of ${number(power!)}`],
  [pattern('№%'), ([amount]) => `${number(amount!)} percent`],
  [pattern('№[x×]'), ([amount]) => `${number(amount!)} times`],
  [pattern('№[x×]№'), ([a, b]) => `${number(a!)} by ${number(b!)}`],
  [
    pattern('№([a-zµμ/]{1,6}²?|°[CF]?|[℃℉㎡])'),
    ([amount, suffix], near) => {
      if (/^[mdwy]$/.test(suffix!)) return shortUnit(amount!, suffix!, near);
      // 5MM is millions.
      const unit = suffix === 'MM' ? undefined : unitName(suffix!);
      const name = unit ? plural(amount!, unit) : SCALES.get(suffix!.toLowerCase());
      return name && `${number(amount!)} ${name}`;
    },
  ],
  [/^(\d+[dhm])(\d+[hms](?:\d+s)?)$/, (parts) => parts.map((part) => say(part, { after: 'ago' })).join(' ')],
  [
    pattern('([a-zµμ/]{1,6}²?|°[CF]|[℃℉㎡])'),
    ([written], { before = '' }) => {
      const unit = /\d$/.test(before) && !/^(S|H|MO|Mo)$/.test(written!) && unitName(written!);
      return unit ? plural(before, unit) : undefined;
    },
  ],
  [
    pattern('№'),
    ([value], near) =>
      /^([12]?[1-9]|[123]0|31)$/.test(value!) && (monthName(near.before) ?? monthName(bare(near.after)))
        ? ordinal(Number(value))
        : yearOrAmount(value!, near),
  ],
  [pattern('([a-z]{3,4})'), ([word], { after = '' }) => (/^\d/.test(after) ? monthName(word) : undefined)],
  [
    pattern('(\\+?(?:\\d{1,3}-){1,3}\\d{4})'),
    ([phone]) => (/\d{3}-/.test(phone!) && !/^\d+-\d+00$/.test(phone!) ? digits(phone!.replace(/\D/g, '')) : undefined),
  ],
  [
    pattern('([$€£]?[\\d.,]*\\d)[-–]([$€£]?\\d[\\d.,]*\\w{0,3}%?)'),
    ([low, high], near) => {
      const years = /^(19|20)\d\d$/.test(low!) && /^\d+$/.test(high!);
      return years ? `${say(low!, near)} to ${say(high!, near)}` : `${sayAmount(low!)} to ${sayAmount(high!)}`;
    },
  ],
  [
    pattern('([<>]=|[-−+±~≈#<>≤≥\\u2116])([$€£]?\\d[^]*)'),
    ([sign, rest], { after }) => `${PREFIXES.get(sign!)} ${say(rest!, { before: 'only', after })}`,
  ],
  [pattern('([$€£]?\\d[\\w.,]*)\\+'), ([amount]) => `${sayAmount(amount!)} plus`],
  [
    pattern('([$€£]?\\d[\\w.,]*)/([a-z/]+)'),
    ([amount, units]) => [sayAmount(amount!), ...units!.split('/').map((unit) => unitName(unit) ?? unit)].join(' per '),
  ],
  [
    pattern('([$€£]?\\d[\\d.,]*)-([a-z][a-z-]+)'),
    ([amount, rest]) => `${/^present$/i.test(rest!) ? `${say(amount!, {})} to` : sayAmount(amount!)} ${rest}`,
  ],
  [/^(ASP|VB|ADO|ML)?\.NET(?![a-z])(.*)$/i, ([family, rest]) => `${family ?? ''} dot net${rest}`.trim()],
  [pattern('(\\.[a-z][\\w.-]*)'), ([name]) => address(` ${name}`)],
  [
    pattern('(https?://\\S+|localhost[:/]\\S+|[\\w+.-]*[\\w]@?[\\w-]*\\.[a-z]{2,}(?:[:/]\\S*)?|/[a-z][\\w/-]*)'),
    ([text]) => address(text!),
  ],
];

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
  const { before = '', after = '' } = near;
  const numbered = /^(nos?\.|n[º°]\.?|№)$/i.test(core + close) && /^#?\d/.test(after);
  if (numbered && !(core === 'no' && /^(is|was|say|says|said|or)$/.test(before)))
    return `${open}number${/s/i.test(core) ? 's' : ''}`;
  const plain = withDecimalPoint(core);
  // What follows a comma or a full stop says nothing about a number.
  const spoken = say(plain, /\d$/.test(core) && /[.,;:!?)]/.test(close) ? { before } : near);
  if (spoken === plain) return word;
  // The full stop of "e.g." or "Jan." would end the sentence.
  const shortened = /^[a-z.]+$/i.test(core) && /^[\p{Ll}\d]/u.test(after);
  return open + spoken + (shortened || /^(e\.g|i\.e|vs)$/i.test(core) ? close.replace(/^\./, '') : close);
}
