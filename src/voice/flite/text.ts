import { sayInEnglish } from '../spoken-text/english.js';
import { number } from '../spoken-text/numbers.js';

/** One word in plain lower-case letters, or a spelled capital, with the punctuation that shapes its tune. */
export interface Atom {
  text: string;
  punctuation: string;
}

const SIGNS = new Map(
  Object.entries({
    '&': 'and',
    '+': 'plus',
    '=': 'equals',
    '%': 'percent',
    '@': 'at',
    '×': 'times',
    '→': 'to',
    '⌘': 'command',
    '⇧': 'shift',
    '⌥': 'option',
    '°': 'degrees',
    '€': 'euros',
    '£': 'pounds',
  }),
);

/** Words of software that Flite's lexicon lacks or gets wrong. */
const RESPELLINGS = new Map(
  Object.entries({
    async: 'eigh sink',
    cmd: 'command',
    ctrl: 'control',
    demofly: 'demo fly',
    emoji: 'ee mo gee',
    esc: 'escape',
    github: 'git hub',
    gitlab: 'git lab',
    ios: 'I O S',
    json: 'jason',
    kanban: 'con bonn',
    login: 'log in',
    logins: 'log ins',
    logout: 'log out',
    mr: 'mister',
    mrs: 'missus',
    plugin: 'plug in',
    plugins: 'plug ins',
    saas: 'sass',
    signup: 'sign up',
    todo: 'to do',
    todos: 'to dues',
    wifi: 'why fye',
    yaml: 'yammel',
  }),
);

/** Short words that are read as words even in capitals. */
const NOT_SPELLED = new Set(
  (
    'ALL AND ANY ARE BIG BUT CAN DO FOR GET GIF GO HOW IS LAN NEW NO NOT NOW OF OFF ON ONE OUT PIN RAM RUN SIM SO THE ' +
    'TO TOP TRY TWO UP WHY WOW YES YOU ZIP'
  ).split(' '),
);
const SPELLED = /^(?:[AEIOU]{2}[A-Z]{2}|CICD|OIDC|HDMI|USPS|ESPN|IMDB|ISBN)$/;
const LIGATURES: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'th',
  þ: 'th',
  ı: 'i',
};

function spell(letters: string): string[] {
  // Flite takes a lone "A" for the article.
  return Array.from(letters.toUpperCase(), (letter) => (letter === 'A' ? 'eigh' : letter));
}

function sayLetters(run: string, article: boolean): string[] {
  const respelled = RESPELLINGS.get(run.toLowerCase());
  if (respelled) return respelled.split(' ');
  const [, capitals, ending] = /^([A-Z]{2,})('?s)?$/.exec(run) ?? [];
  if (capitals && !NOT_SPELLED.has(capitals)) {
    if (capitals.length <= 3 || !/[AEIOUY]/.test(capitals) || SPELLED.test(capitals)) {
      const letters = spell(capitals);
      return ending ? [...letters.slice(0, -1), `${letters.at(-1)}'s`] : letters;
    }
  }
  if (run.length === 1 && !(article && /a/i.test(run))) return spell(run);
  const humps = capitals ? [run] : run.split(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})/);
  if (humps.length > 1) return humps.flatMap((hump) => sayLetters(hump, false));
  return run.toLowerCase().match(/[a-z][a-z']{0,29}/g) ?? [];
}

/** A word as Flite can say it; empty when it has nothing in the Latin alphabet. */
export function splitAtoms(word: string, before = ''): Atom[] {
  const plain = word
    .split(' ')
    .map((piece) => sayInEnglish(piece))
    .join(' ')
    .replace(/[™®©]/g, '')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[ßæœøłđðþı]/giu, (letter) => LIGATURES[letter.toLowerCase()] ?? letter)
    .replace(/[’ʼ]/g, "'")
    .replace(/(?<=\b[A-Z])#/g, ' sharp');
  const atoms: Atom[] = [];
  const runs = plain.matchAll(/([A-Za-z]+(?:'[A-Za-z]+)*)|(\d+(?:\.\d+)?)|([.,;:!?—–。，、！？](?![\w]))|[^]/gu);
  for (const { 0: run, 1: letters, 2: figures, 3: punctuation, index } of runs) {
    // "Plan A" and "Q&A" have the letter, not the article.
    const named = letters === 'A' && /\p{L}$/u.test(before);
    const article = !named && /(?:^|[\s"“‘(])$/.test(plain[index - 1] ?? '') && (plain[index + 1] ?? ' ') === ' ';
    const said = letters ? sayLetters(letters, article) : (figures ? number(figures) : SIGNS.get(run))?.split(' ');
    for (const text of said ?? []) atoms.push({ text, punctuation: '' });
    const last = atoms.at(-1);
    if (punctuation && last) last.punctuation = /[.!?]/.test(punctuation) ? punctuation : ',';
  }
  return atoms;
}
