import { isManner } from './directions.js';
import { lineEnds } from './markdown.js';

/** A list's mark at the start of a line. Word's own are letters of the Symbol font, or an "o" or "§" before a tab. */
export const BULLET =
  /^\s*(?:[•◦▪▫●○■□◆◇❖‣⁃∙·➢➤►▶✓✔☐☑\uF000-\uF0FF]\uFE0F?\s*|\\?[-*+–]\s+|(?:[o§Øüv]|(?:[a-z]|[ivx]{2,4})[.)]|\(\w\))(?:\t|\s{3})\s*)/u;

const STRUCK_OUT = [
  /~~(?=\S)(?:(?!~~|\n\s*\n)[^]){1,2000}~~/,
  /<(?:s|del|strike)>[^]{0,2000}?<\/(?:s|del|strike)>/,
  /\{--[^]{1,2000}?--\}/,
  /(?:.[\u0335\u0336])+/,
];

const FOOTNOTES = [
  // The note itself, when it was pasted along with the text.
  /^[ \t]*\[\^[^\]\n]{1,40}\]:.*/,
  /\[\^[^\]\n]{1,40}\]|\^\[[^\]]{1,1000}\]/,
  // Word's, by way of a web page.
  /\[[\\[\]^\d]{1,12}\]\(#[^)\s]{0,80}\)|<sup>(?:[\d\\[\],*†‡ ]{1,12}|<a [^\n]{1,200}?<\/a>)<\/sup>/,
  // A mark after punctuation or a word of some length; m² and x³ are powers.
  /(?<=\p{L}{3}|[.,;:!?”")%])(?:[⁰¹²³⁴-⁹]+(?:[,˒][⁰¹²³⁴-⁹]+)*|\^\d\d?\^)|(?<=\p{L})¹(?![⁰¹²³⁴-⁹])|(?<=\S)[†‡]+/u,
  /(?<=[.,;:!?”"%])(?:\\?\[\d\d?(?:[,–-] ?\d\d?)*\\?\])+(?!\()/,
];

const PICTURE = /!\[[^\]\n]{0,300}\]\[[^\]\n]{1,40}\]/;
const REFERENCE_LINK = /(?<![\w\]\\])\[(\p{L}[^[\]:\n]{0,200})\]\[(?:\d*|[a-z]+-[a-z-]+)\]/gu;
const DROPPED = new RegExp(
  ['(`[^`\\n]{1,300}`)', ...[...STRUCK_OUT, ...FOOTNOTES, PICTURE].map(({ source }) => source)].join('|'),
  'gimu',
);

/** Removes struck-out text and footnote marks, which a reader passes over. Code is kept, and so are line ends. */
export function withoutEditingMarks(text: string): string {
  return text
    .replace(/(?<=\d)<sup>(st|nd|rd|th)<\/sup>|(?<=\d)\^(st|nd|rd|th)\^/g, '$1$2')
    .replace(/(?<=\b[ck]?m)<sup>2<\/sup>/g, '²')
    .replace(/(?<=\d)<sup>(\d+)<\/sup>/g, '^$1')
    .replace(DROPPED, (all, code?: string) => code ?? lineEnds(all).replaceAll('\n', '\n\u200B'))
    .replace(/\[([^[\]\n]{1,1000})\]\{\.[\w-]{1,20}\}/g, '$1')
    .replace(REFERENCE_LINK, (all, words: string) => (isManner(all) ? all : words));
}
