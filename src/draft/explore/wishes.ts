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

/**
 * How well a name fits a wish, or 0 if it has neither half of its words in it nor two of them. More words in common
 * count most. Between equals the later wins, as "total" does in "sort the orders by total".
 */
export function likeness(name: string, { stems }: Wish): number {
  const own = [...new Set(nameStems(name))];
  const places = own.map((stem) => stems.indexOf(stem)).filter((place) => place >= 0);
  const share = places.length / Math.max(1, own.length);
  return share >= 0.5 || places.length >= 2 ? places.length + share / 2 + Math.max(...places) / 1000 : 0;
}

export const isWished = (name: string, wish: Wish): boolean => likeness(name, wish) > 0;
