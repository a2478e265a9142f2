import { monthName, plural, unitName } from './english-names.js';
import { cardinal, inPairs, number, ordinal } from './numbers.js';

/** The words on either side, as written. */
export interface Neighbours {
  before?: string;
  after?: string;
  /** The word after `after`. */
  later?: string;
}

/** A word without the punctuation around it. */
export const bare = (word = ''): string => word.replace(/^[^\p{L}\p{N}]+|[^\p{L}\p{N}²]+$/gu, '');

function anyOf(words: string): (word?: string) => boolean {
  const set = new Set(words.split(' '));
  return (word = '') => set.has(word.toLowerCase().replace(/^[("“‘']+/, ''));
}

const leadsToYear = anyOf('in since until till year fiscal fy early late mid spring summer fall autumn winter ©');
const leadsToName = anyOf('the our your their my its q1 q2 q3 q4 copyright');
const leadsToCount = anyOf(
  'port page line row error code status id number no. invoice order ticket issue version over under about than ' +
    'only all nearly almost exactly roughly another every x × costs',
);
const endsLikePlural = anyOf('is was has as its this his us does plus thus thanks versus across perhaps always');
const isIrregularPlural = anyOf('people children men women feet staff bit byte pixel percent per of x × by');
const isAdjective = anyOf('new more active open unique different other happy paying unread overdue concurrent');

function isCounted(word = ''): boolean {
  const noun = bare(word);
  return (
    /^\p{L}/u.test(word) &&
    (isIrregularPlural(noun) || (/^[a-z-]+[^su]s$|^[A-Z]+s$/.test(noun) && !endsLikePlural(noun)))
  );
}

/** "In 2048" is a year, and "2048 MB" or "1950 users" an amount. */
export function yearOrAmount(text: string, { before, after, later }: Neighbours): string {
  if (!/^(19|20)\d\d$/.test(text)) return number(text);
  const dated = monthName(bare(before)) !== undefined || /^\d\d?(st|nd|rd|th)?,$/.test(before ?? '');
  const measured = unitName(bare(after)) !== undefined || /^([$€£]|(bit|byte|pixel|dollar|euro)s?\b)/.test(after ?? '');
  const counted = isCounted(after) || (isAdjective(after) && isCounted(later));
  const named = leadsToYear(before) || leadsToName(before);
  // Sizes in computing fall in the same range, and the far future is seldom spoken of.
  const amount = measured || (!dated && !named && (counted || leadsToCount(before) || Number(text) > 2040));
  return amount ? number(text) : inPairs(Number(text));
}

const isNumbered = anyOf(
  'phase part chapter act stage step level tier type class section volume vol. book appendix title article round ' +
    'war mark series episode season version gen generation grade figure table annex schedule',
);
const isMonarch = anyOf('henry edward george charles elizabeth louis richard james william philip paul napoleon');
const ROMAN_ONES = ['', 'I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII', 'IX'];

/** I to XXXIX. One that is also a word or a name, such as I, X or IV, needs a word like "Phase" before it. */
export function romanNumeral(letters: string, { before = '', after = '' }: Neighbours): string | undefined {
  const [, tens, ones = ''] = /^(X{0,3})(I[XV]|V?I{0,3})$/.exec(letters) ?? [];
  if (tens === undefined) return undefined;
  const value = tens.length * 10 + ROMAN_ONES.indexOf(ones);
  // "The part I like" and "Type X" have no numeral.
  const pronoun = letters === 'I' && (!/^\W*[A-Z]/.test(before) || /^(am|was|have|had|will|can|do|did)$/.test(after));
  const placeholder = /^X+$/.test(letters) && !/^(part|chapter|title|act|volume|book)$/i.test(before);
  if (pronoun || placeholder) return undefined;
  if (isMonarch(before) && letters !== 'I') return `the ${ordinal(value)}`;
  const named = /^\p{Lu}\p{Ll}+$/u.test(before) && letters.length > 1 && !/^(An|The)$/.test(before);
  return isNumbered(before) || named || !/^(.|IV|VI|IX|XI)$/.test(letters) ? cardinal(value) : undefined;
}

const leadsToTime = anyOf('at by until till before after from since around');
const SHAPES = new Set(['16:9', '9:16', '4:3', '3:4', '21:9', '32:9', '16:10', '3:2', '2:3', '4:5', '5:4']);

/** `16:9` and `3:1`; undefined for a time of day. */
export function ratio(a: string, b: string, { before, after = '' }: Neighbours): string | undefined {
  const shape = SHAPES.has(`${a}:${b}`);
  const clock = Number(a) <= 24 && /^[0-5]\d$/.test(b);
  const timed = leadsToTime(before) || /^([ap]\.?m|UTC|GMT|[A-Z]{1,2}[SD]?T|today|tomorrow)\b/.test(after);
  if (clock && !/^(ratio|aspect|scale)/.test(after) && (!shape || timed)) return undefined;
  return `${number(a)} ${shape ? 'by' : 'to'} ${number(b)}`;
}

const leadsToDuration = anyOf('in every for after within last past next took takes take lasts wait under just');
const followsDuration = anyOf('ago later earlier left remaining old timeout');
const followsLength = anyOf('away tall high wide deep long apart cable radius');
const SHORT_DURATIONS: Record<string, string> = { m: 'minute', d: 'day', w: 'week', y: 'year' };

/** `5m` is minutes, metres or millions, and `2d` days or a drawing. Undefined when nothing tells which. */
export function shortUnit(amount: string, letter: string, { before, after }: Neighbours): string | undefined {
  const next = bare(after);
  if (letter === 'm' && followsLength(next)) return `${number(amount)} ${plural(amount, 'meter')}`;
  if (letter === 'm' && !followsDuration(next) && isCounted(after)) return `${number(amount)} million`;
  const drawing = letter === 'd' && /^[23]$/.test(amount) && /^(in|for)$/i.test(before ?? '');
  const lasts =
    followsDuration(next) ||
    (leadsToDuration(before) && !drawing) ||
    /^\d+[hms]$/.test(next) ||
    /^\d+[dh]$/.test(before ?? '');
  return lasts ? `${number(amount)} ${plural(amount, SHORT_DURATIONS[letter]!)}` : undefined;
}
