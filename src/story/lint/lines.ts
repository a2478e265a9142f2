import type { ToldWord } from '../words.js';

/** Markdown or a tag may hide a word from a plain search, so it is looked for only this far on. */
const MOST_LINES_ON = 3;

/** The line of each word. A parsed speech knows only its first, though it may run over several. */
export function wordLines(words: ToldWord[], source: string[]): number[] {
  let [line, column] = [0, 0];
  return words.map(({ word, speech }) => {
    if (speech.line > line) [line, column] = [speech.line, 0];
    const letters = /[\p{L}\p{N}]+/u.exec(word)?.[0] ?? word;
    for (let on = 0; on <= MOST_LINES_ON; on++) {
      const at = source[line - 1 + on]?.indexOf(letters, on === 0 ? column : 0) ?? -1;
      if (at >= 0) [line, column] = [line + on, at + letters.length];
      if (at >= 0 || /<\/narration/i.test(source[line - 1 + on]?.slice(on === 0 ? column : 0) ?? '')) break;
    }
    return line;
  });
}
