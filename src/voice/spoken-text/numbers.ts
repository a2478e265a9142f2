const ONES = (
  'zero one two three four five six seven eight nine ten ' +
  'eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'
).split(' ');
const TENS = ['', '', 'twenty', 'thirty', 'forty', 'fifty', 'sixty', 'seventy', 'eighty', 'ninety'];
const SCALES: [number, string][] = [
  [1e12, 'trillion'],
  [1e9, 'billion'],
  [1e6, 'million'],
  [1e3, 'thousand'],
  [100, 'hundred'],
];
const ORDINALS: Record<string, string> = {
  one: 'first',
  two: 'second',
  three: 'third',
  five: 'fifth',
  eight: 'eighth',
  nine: 'ninth',
  twelve: 'twelfth',
};

export function cardinal(value: number): string {
  if (value < 20) return ONES[value]!;
  const [unit, name] = SCALES.find(([size]) => value >= size) ?? [10];
  const head = name ? `${cardinal(Math.floor(value / unit))} ${name}` : TENS[Math.floor(value / 10)]!;
  return value % unit === 0 ? head : `${head} ${cardinal(value % unit)}`;
}

export function ordinal(value: number): string {
  return cardinal(value).replace(/\w+$/, (last) => ORDINALS[last] ?? `${last.replace(/y$/, 'ie')}th`);
}

export function digits(text: string): string {
  return Array.from(text, (digit) => ONES[Number(digit)]).join(' ');
}

/** Two digits at a time, as years and "1080p" are read. */
export function inPairs(value: number): string {
  const [high, low] = [Math.floor(value / 100), value % 100];
  if (high % 10 === 0 && low < 10) return cardinal(value);
  return `${cardinal(high)} ${low === 0 ? 'hundred' : low < 10 ? `oh ${cardinal(low)}` : cardinal(low)}`;
}

/** `1,200`, `3.14`, `007`. A long run without separators is an identifier, and is read out digit by digit. */
export function number(text: string): string {
  const [whole = '', fraction] = text.split('.');
  const plain = whole.replaceAll(',', '');
  const spelled = /^0\d/.test(plain) || plain.length > (whole === plain ? 7 : 15);
  const head = plain === '' ? '' : spelled ? digits(plain) : cardinal(Number(plain));
  return fraction ? `${head} point ${digits(fraction)}`.trim() : head;
}
