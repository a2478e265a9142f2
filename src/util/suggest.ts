import { distance } from 'fastest-levenshtein';

/** The candidate closest to a mistyped word, if any is close enough to have been meant. */
export function nearest(typed: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.max(2, Math.floor(typed.length * 0.4)) + 1;
  for (const candidate of candidates) {
    const edits = distance(typed.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** A fix for an unknown name: the likely one, or else all of them. */
export function didYouMean(typed: string, candidates: readonly string[]): string {
  const guess = nearest(typed, candidates);
  return guess ? `Did you mean "${guess}"?` : `Use one of: ${candidates.join(', ')}.`;
}
