import type { Silence, Speech, StoryScene, StoryWord } from './types.js';

/** A caption word with the speech it belongs to. */
export interface ToldWord extends StoryWord {
  kind: 'word';
  speech: Speech;
}

const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
/** Words, and the signs that are read out or shown as one. */
const SUBSTANCE = /[\p{L}\p{N}\p{S}&%@#]/u;
const OPENING = /^[\p{Ps}\p{Pi}¿¡]+$/u;
const ABBREVIATION = /^\P{L}*(?:(?:mr|mrs|ms|dr|prof|st|vs|cf|approx|fig|e\.g|i\.e|z\.b|mme)\.)$/iu;
const MAYBE_ABBREVIATION =
  /^\P{L}*(?:(?:etc|inc|ltd|co|corp|no|jr|sr|jan|feb|aug|sept?|oct|nov|dec)\.|(?:\p{L}\.){2,})$/iu;

let segmenter: Intl.Segmenter | undefined;

/** Splits a run without spaces into words, keeping Latin text such as `v2.1` or `$1,200` whole. */
function segment(run: string): string[] {
  if (!UNSPACED.test(run)) return run.split(/(?<=[\p{L}\p{N}][.,!?”"]?(?:—|…|\.{3}|--))(?=[\p{L}“"$])/u);
  segmenter ??= new Intl.Segmenter('und', { granularity: 'word' });
  const pieces: string[] = [];
  const latin = /^[\u0021-\u024F€’]/;
  // The segmenter's time grows faster than its input, so it gets a clause at a time.
  for (const clause of run.match(/[^。、，！？]{1,2000}|[。、，！？]/gu) ?? []) {
    for (const { segment: piece } of segmenter.segment(clause)) {
      if (latin.test(piece) && latin.test(pieces.at(-1) ?? '')) pieces[pieces.length - 1] += piece;
      else pieces.push(piece);
    }
  }
  return pieces;
}

function breakAfterWord(word: string, next: string | undefined): StoryWord['breakAfter'] {
  const bare = word.slice(-40).replace(/[\s\p{Pe}\p{Pf}"'“]+$/u, '');
  const goesOn = next !== undefined && /^[\p{Ll}\p{N}]/u.test(next);
  if (ABBREVIATION.test(bare) || (goesOn && MAYBE_ABBREVIATION.test(bare))) return undefined;
  if (/(?:…|\.\.|[!?])$/.test(bare) && next !== undefined && /^\p{Ll}/u.test(next) && !/[!?]$/.test(word))
    return 'clause';
  if (/[.!?…。！？؟।۔]$/.test(bare)) return 'sentence';
  return /[,;:—–、，；：،؛]$|[ -]-$/.test(bare) ? 'clause' : undefined;
}

/** A scene's words and exact silences, in the order they are heard. */
export function wordsAndSilences(scene: StoryScene): (ToldWord | Silence)[] {
  const told: (ToldWord | Silence)[] = [];
  const forced = new Map<ToldWord, 'sentence' | 'clause'>();
  for (const beat of scene.beats) {
    let last: ToldWord | undefined;
    /** Punctuation waiting for a word to stand before. */
    let opening: { text: string; joined: boolean } | undefined;
    for (const [index, part] of beat.parts.entries()) {
      if (part.kind === 'silence') {
        told.push(part);
        if (last) forced.set(last, 'clause');
        continue;
      }
      if (last && !part.continues && beat.parts[index - 1]?.kind === 'speech') forced.set(last, 'sentence');
      let { marks } = part;
      for (const [r, run] of part.text.split(/\s+/).filter(Boolean).entries()) {
        for (const [p, piece] of segment(run).entries()) {
          const unspaced = part.continues === 'joined' || (UNSPACED.test(piece) && UNSPACED.test(last?.word ?? ''));
          const joined = p > 0 || (r === 0 && unspaced && part.continues !== 'spaced');
          const text = opening ? opening.text + (joined ? '' : ' ') + piece : piece;
          if (SUBSTANCE.test(piece)) {
            const word: ToldWord = { kind: 'word', word: text, beatId: beat.id, speech: part };
            if (last && (opening?.joined ?? joined)) word.joined = true;
            if (marks) word.marks = marks;
            told.push(word);
            [last, opening, marks] = [word, undefined, undefined];
          } else if (!last || opening || OPENING.test(piece)) opening = { text, joined: opening?.joined ?? joined };
          else last.word += (joined ? '' : ' ') + piece;
        }
      }
    }
    if (last && opening) last.word += (opening.joined ? '' : ' ') + opening.text;
    if (last) forced.set(last, 'sentence');
  }
  const words = told.filter((item) => item.kind === 'word');
  for (const [i, word] of words.entries()) {
    const written = breakAfterWord(word.word, words[i + 1]?.word);
    const breakAfter = forced.get(word) === 'sentence' ? 'sentence' : (written ?? forced.get(word));
    if (breakAfter) word.breakAfter = breakAfter;
  }
  return told;
}

/** A scene's caption words. Its words in timestamps.json match these one for one. */
export function wordsOf(scene: StoryScene): StoryWord[] {
  return wordsAndSilences(scene)
    .filter((item) => item.kind === 'word')
    .map(({ kind: _kind, speech: _speech, ...word }) => word);
}

/** Words as running text. */
export function joinWords(words: readonly Pick<StoryWord, 'word' | 'joined'>[]): string {
  return words.map(({ word, joined }, i) => (i === 0 || joined ? word : ` ${word}`)).join('');
}

export function isUnspaced(text: string): boolean {
  return UNSPACED.test(text);
}
