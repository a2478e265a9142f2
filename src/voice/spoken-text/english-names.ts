const table = (entries: Record<string, string>): Map<string, string> => new Map(Object.entries(entries));

export const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);

export const CURRENCIES: Record<string, [one: string, many: string, cent?: string, cents?: string]> = {
  $: ['dollar', 'dollars', 'cent', 'cents'],
  '€': ['euro', 'euros', 'cent', 'cents'],
  '£': ['pound', 'pounds', 'penny', 'pence'],
  '¥': ['yen', 'yen'],
  '₹': ['rupee', 'rupees'],
};
export const CURRENCY_CODES = table({ USD: '$', EUR: '€', GBP: '£', JPY: '¥', INR: '₹' });

export const SCALES = table({ k: 'thousand', m: 'million', mm: 'million', b: 'billion', bn: 'billion', t: 'trillion' });

const UNITS = table({
  ns: 'nanosecond',
  µs: 'microsecond',
  μs: 'microsecond',
  ms: 'millisecond',
  s: 'second',
  sec: 'second',
  secs: 'second',
  min: 'minute',
  mins: 'minute',
  h: 'hour',
  hr: 'hour',
  hrs: 'hour',
  wk: 'week',
  wks: 'week',
  mo: 'month',
  yr: 'year',
  yrs: 'year',
  kb: 'kilobyte',
  mb: 'megabyte',
  gb: 'gigabyte',
  tb: 'terabyte',
  pb: 'petabyte',
  kib: 'kibibyte',
  mib: 'mebibyte',
  gib: 'gibibyte',
  kbps: 'kilobit per second',
  mbps: 'megabit per second',
  gbps: 'gigabit per second',
  fps: 'frame per second',
  hz: 'hertz',
  khz: 'kilohertz',
  mhz: 'megahertz',
  ghz: 'gigahertz',
  px: 'pixel',
  km: 'kilometer',
  cm: 'centimeter',
  mm: 'millimeter',
  µm: 'micrometer',
  '㎡': 'square meter',
  '°c': 'degree Celsius',
  '℃': 'degree Celsius',
  '°f': 'degree Fahrenheit',
  '℉': 'degree Fahrenheit',
  kg: 'kilogram',
  lb: 'pound',
  lbs: 'pound',
  mph: 'mile per hour',
  'm²': 'square meter',
  'km²': 'square kilometer',
  '°': 'degree',
});

export const plural = (amount: string, unit: string): string =>
  amount === '1' || unit.endsWith('hertz') ? unit : unit.replace(/(?= per | [A-Z]|$)/, 's');

/** `MB` as "megabyte", and `MB/s` as "megabyte per second". */
export function unitName(written: string): string | undefined {
  const names = written.split('/').map((unit) => UNITS.get(unit.toLowerCase()));
  return names.includes(undefined) ? undefined : names.join(' per ');
}

export const SIGNS = table({
  '.': 'dot',
  '/': 'slash',
  '@': 'at',
  '-': 'dash',
  _: 'underscore',
  ':': 'colon',
  '=': 'equals',
});

export const PREFIXES = table({
  '-': 'minus',
  '−': 'minus',
  '+': 'plus',
  '±': 'plus or minus',
  '~': 'about',
  '≈': 'about',
  '#': 'number',
  '№': 'number',
  '<': 'under',
  '>': 'over',
  '≤': 'at most',
  '<=': 'at most',
  '≥': 'at least',
  '>=': 'at least',
});

export const SHORT_FORMS = table({
  'e.g': 'for example',
  'i.e': 'that is',
  etc: 'et cetera',
  vs: 'versus',
  approx: 'approximately',
  'w/': 'with',
  'w/o': 'without',
  'c#': 'C sharp',
  'f#': 'F sharp',
  'c++': 'C plus plus',
  '24/7': 'twenty four seven',
  '1/2': 'one half',
  '1/3': 'one third',
  '2/3': 'two thirds',
  '1/4': 'one quarter',
  '3/4': 'three quarters',
});
export const FRACTIONS = table({ '½': '1/2', '⅓': '1/3', '⅔': '2/3', '¼': '1/4', '¾': '3/4' });

export const monthName = (word = ''): string | undefined =>
  MONTHS.find((month) =>
    [month, month.slice(0, 3), `${month.slice(0, 3)}.`].includes(
      word.replace('Sept', (s) => (word.length < 6 ? 'Sep' : s)),
    ),
  );
