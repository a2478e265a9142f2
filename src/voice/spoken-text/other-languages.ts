import { readFileSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import type { Neighbours } from './english-context.js';

/** Writes out `1234` or `1234.5`. */
type Speller = (value: string, options?: object) => string;

/** What is said in place of the library's word, by language or by language and region. */
const CORRECTIONS: Record<string, Record<string, string>> = {
  es: { dieciseis: 'dieciséis', veintidos: 'veintidós', veintitres: 'veintitrés', veintiseis: 'veintiséis' },
  'es-ES': { punto: 'coma' },
  'pt-BR': { dezasseis: 'dezesseis', dezassete: 'dezessete', dezanove: 'dezenove' },
  uk: { i: 'і' },
};
/** `$` is left to the voice: it may be dollars or pesos. */
const CURRENCIES: Record<string, string> = { '€': 'EUR', '£': 'GBP', '₹': 'INR' };
const UNITS: Record<string, string> = {
  '%': 'percent',
  ms: 'millisecond',
  min: 'minute',
  km: 'kilometer',
  kg: 'kilogram',
  kB: 'kilobyte',
  MB: 'megabyte',
  GB: 'gigabyte',
  TB: 'terabyte',
};
const isMeasure = (sign = ''): boolean => Object.hasOwn(CURRENCIES, sign) || Object.hasOwn(UNITS, sign);
const WORD =
  /^([\s"'“„‘([«¿¡「]*)([€£₹]?)(\d(?:[\d.,'’]*\d)?)([€£₹%]|[a-zA-Z]{2,3})?([\s.,;:!?…"'”’)\]»—–。、，」]*)$/u;

function loadSpeller({ language, script, region }: Intl.Locale): Speller | undefined {
  // n2words is published as ES modules, which cannot be loaded in the middle of planning; its bundles can.
  const dir = join(dirname(createRequire(import.meta.url).resolve('n2words/package.json')), 'dist');
  const files = readdirSync(dir).filter((name) => name.startsWith(`${language}-`) && name.endsWith('.umd.js'));
  const main = new Intl.Locale(language).maximize().region;
  const file =
    [script, region, main].map((part) => files.find((name) => name.includes(`-${part}`))).find(Boolean) ?? files[0];
  if (!file) return undefined;
  const exports: Record<string, Speller> = {};
  compileFunction(readFileSync(join(dir, file), 'utf8'), ['exports', 'module'])(exports, {});
  return exports[file.replace(/-|\.umd\.js$/g, '')];
}

/** Writes out numbers, prices and percentages in one language. What it cannot be sure of stays in digits. */
class NumberReader {
  private readonly decimal: string;

  constructor(
    private readonly locale: Intl.Locale,
    private readonly speller: Speller,
  ) {
    this.decimal = this.parts(1.5).find(({ type }) => type === 'decimal')!.value;
  }

  private parts(value: number, options: Intl.NumberFormatOptions = {}): Intl.NumberFormatPart[] {
    const tag = `${this.locale.language}-${this.locale.region}`;
    return new Intl.NumberFormat(tag, { ...options, numberingSystem: 'latn' }).formatToParts(value);
  }

  private spell(value: string): string {
    const { language, region } = this.locale;
    const corrections = Object.entries({ ...CORRECTIONS[language], ...CORRECTIONS[`${language}-${region}`] });
    const words = language === 'zh' ? this.speller(value, { formal: false }) : this.speller(value);
    return corrections.reduce((text, [from, to]) => text.replaceAll(from, to), words);
  }

  /** `1.200,5` as `1200.5`. */
  private parse(figures: string): string | undefined {
    const [whole = '', fraction, more] = figures.split(this.decimal);
    const valid = /^(0|[1-9]\d{0,11}|[1-9]\d{0,2}([.,'’]\d{3}){1,4})$/.test(whole) && /^\d*$/.test(fraction ?? '');
    return valid && more === undefined ? whole.replace(/\D/g, '') + (fraction ? `.${fraction}` : '') : undefined;
  }

  /** The amount in words, with the name of its unit where the language puts it. */
  private measure(value: string, sign: string): string {
    const currency = CURRENCIES[sign];
    const [whole = '', cents = ''] = value.split('.');
    // A price is said as "29 euros 99".
    const priced =
      currency !== undefined && cents.length === 2 && (whole !== '0' || cents === '00') && this.decimal === ',';
    const amount = priced || /^0+$/.test(cents) ? whole : value;
    const style: Intl.NumberFormatOptions = currency
      ? { style: 'currency', currency, currencyDisplay: 'name', minimumFractionDigits: 0 }
      : { style: 'unit', unit: UNITS[sign], unitDisplay: 'long' };
    const words = this.spell(amount)
      .replace(/^eins$/, 'ein')
      .replace(/^uno$/, 'un');
    const text = this.parts(Number(amount), { ...style, useGrouping: false })
      .map(({ type, value: part }) => (type === 'integer' ? words : /^(decimal|fraction)$/.test(type) ? '' : part))
      .join('')
      .replace(/\s/g, ' ');
    return priced && cents !== '00' ? `${text} ${this.spell(String(Number(cents)))}` : text;
  }

  /** Where the words around a number change how it is said, the voice knows better. */
  private dependsOnGrammar(value: string, close: string, after = ''): boolean {
    const { language } = this.locale;
    const ordinal =
      close.startsWith('.') && /^\d\d?$/.test(value) && /^(de|da|nb|fi|cs|pl|hr|sr|hu|tr|lv)$/.test(language);
    const year = /^(de|nl|sv|da|nb)$/.test(language)
      ? /^1[1-9]\d\d$/.test(value)
      : language === 'zh' && after.startsWith('年');
    const article = value === '1' && /^(de|es|it)$/.test(language) && !close && /^\p{L}/u.test(after);
    return (ordinal && after !== '') || year || article;
  }

  digits(text: string): string {
    // The French say a phone number in pairs.
    const pieces = text.match(this.locale.language === 'fr' && /^\D*\d\d\D*$/.test(text) ? /[1-9]\d|\d/g : /\d/g) ?? [];
    return pieces.map((piece) => this.spell(piece)).join(' ');
  }

  /** `tookNext` is set when the next word is a unit that has been said with the number. */
  say(word: string, { after = '' }: Neighbours): { text: string; tookNext?: boolean } {
    const [, open = '', prefix, figures = '', suffix, close = ''] = WORD.exec(word) ?? [];
    const value = this.parse(figures);
    if (value === undefined || (suffix && !isMeasure(suffix))) return { text: word };
    const [, next = '', nextClose = ''] = /^([€£₹%]|[a-zA-Z]{2,3})([^\p{L}\p{N}/]*)$/u.exec(after) ?? [];
    const own = prefix || suffix;
    if (own) return { text: open + this.measure(value, own) + close };
    if (!close && isMeasure(next)) return { text: open + this.measure(value, next) + nextClose, tookNext: true };
    return { text: this.dependsOnGrammar(figures, close, after) ? word : open + this.spell(value) + close };
  }
}

const readers = new Map<string, NumberReader | undefined>();

function createReader(lang: string): NumberReader | undefined {
  let locale: Intl.Locale;
  try {
    locale = new Intl.Locale(lang.replace(/^no\b/i, 'nb')).maximize();
  } catch {
    return undefined;
  }
  // Korean has two sets of numerals, and the word that is counted chooses between them.
  const speller = locale.language === 'ko' ? undefined : loadSpeller(locale);
  return speller && new NumberReader(locale, speller);
}

/** The reader for a language code, if n2words knows the language. */
export function numberReader(lang: string): NumberReader | undefined {
  if (!readers.has(lang)) readers.set(lang, createReader(lang));
  return readers.get(lang);
}
