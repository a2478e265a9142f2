import { escapePattern } from '../../util/patterns.js';
import { phraseKey } from '../../story/phrases.js';
import type { StoryWord } from '../../story/types.js';
import { joinWords } from '../../story/words.js';

/** The `pronounce` setting: what is written, and how to say it. */
export type Dictionary = Readonly<Record<string, string>>;

const LETTER = String.raw`[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Arabic}\p{sc=Hebrew}\p{N}]`;

/** An entry in capitals, such as `IT`, matches only capitals; any other matches in any case. */
function entryPattern(written: string): RegExp {
  const body = escapePattern(written.trim()).replace(/\s+/g, ' ').replace(/['’]/g, "['’]");
  const capitals = written === written.toUpperCase();
  return new RegExp(`(?<!${LETTER})${body}(?=s?(?!${LETTER}))`, capitals ? 'gu' : 'giu');
}

/** What to say for each word, by the dictionary. An entry may span words, and never changes their number. */
export function pronounce(words: readonly StoryWord[], dictionary: Dictionary): string[] {
  const text = joinWords(words);
  const key = phraseKey(text);
  const entries = Object.entries(dictionary).filter(([written]) => written.trim() && key.includes(phraseKey(written)));
  if (entries.length === 0) return words.map(({ word }) => word);

  const owners = words.flatMap(({ word, joined }, i) =>
    Array<number>(word.length + (i > 0 && !joined ? 1 : 0)).fill(i),
  );
  const letters = text.split('');
  const taken = new Set<number>();
  for (const [written, spoken] of entries.sort(([a], [b]) => b.length - a.length)) {
    for (const { index, 0: found } of text.matchAll(entryPattern(written))) {
      const places = Array.from({ length: found.length }, (_, i) => index + i);
      if (places.some((place) => taken.has(place))) continue;
      for (const place of places) {
        taken.add(place);
        letters[place] = '';
      }
      const starts = places.filter((place) => place === index || owners[place] !== owners[place - 1]);
      const pieces = spoken.split(/\s+/);
      for (const [i, place] of starts.entries())
        letters[place] = pieces.slice(i, i === starts.length - 1 ? undefined : i + 1).join(' ');
    }
  }
  const said = words.map(() => '');
  for (const [place, letter] of letters.entries()) said[owners[place]!] += letter;
  return said.map((word) => word.trim());
}
