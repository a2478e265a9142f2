import { wordStems } from '../tour/mentions.js';

const REQUEST =
  /^(?:please\s+)?(?:(?:show(?: me| us)?|demo(?:nstrate)?|explain|walk(?: me| us)? through|focus on|highlight|cover|an? (?:\w+ )?(?:tour|demo|video) (?:of|about|on))\s+)?(?:how (?:to|you can|you|i can|i|we can|we|users can|one can)\s+)?/i;
/** Words of a request that name nothing in an app. */
const GENERAL = new Set(
  wordStems(
    'app page screen button show demo tour how can with then that this them they from into using use some few more new is are up out at as i we you',
  ),
);

/** One thing that `--about` asks for. */
export interface Wish {
  /** As the author put it, such as "sort the orders by total". */
  words: string;
  stems: string[];
}

export function readWishes(about = ''): Wish[] {
  return about
    .replace(REQUEST, '')
    .split(/[,;:.!?](?:\s+|$)|\s+(?:and|then)\s+/i)
    .map((part) => part.trim().replace(/^(?:(?:and|then|finally|first|next)\s+)+/i, ''))
    .map((words) => ({ words, stems: nameStems(words) }))
    .filter(({ stems }) => stems.length > 0);
}

const nameStems = (name: string): string[] =>
  wordStems(name.replace(/[-/_]/g, ' '))
    .filter((stem) => !GENERAL.has(stem))
    // "Setting" and "settings", "tagging" and "tag", "categories" and "category".
    .map((stem) =>
      stem
        .replace(/(?<=.{3})ing$/, '')
        .replace(/(?<=.)(.)\1$/, '$1')
        .replace(/i$/, 'y'),
    );

/** The share of a name's words that a wish has, from 0 to 1. */
export function likeness(name: string, { stems }: Wish): number {
  const own = [...new Set(nameStems(name))];
  return own.filter((stem) => stems.includes(stem)).length / Math.max(1, own.length);
}

/** Half of its words, or else two of them, make a name one that a wish means. */
export function isWished(name: string, wish: Wish): boolean {
  const share = likeness(name, wish);
  return share >= 0.5 || share * new Set(nameStems(name)).size >= 2;
}
