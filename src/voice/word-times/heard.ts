import { diffArrays } from 'diff';
import type { Span } from '../../util/units.js';
import type { TimedWord } from './timestamps.js';
import { isMostly, type Alignment, type Mismatch } from './mismatch.js';
import type { ScriptWord } from './spans.js';

/** Letters and digits alone, so that case, accents, punctuation and where the spaces fall do not matter. */
function splitLetters(text: string): string[] {
  return (
    text
      .normalize('NFKD')
      .toLowerCase()
      .match(/[\p{L}\p{N}]/gu) ?? []
  );
}

/** The letters of each part of a word. A transcript may have either "$40" or "forty dollars". */
function likelierForm({ word, spoken }: ScriptWord, transcript: string): string[][] {
  const isSaid = transcript.includes(splitLetters(spoken).join('')) || splitLetters(word).length === 0;
  return (isSaid ? spoken : word).split(/\s+/).map(splitLetters);
}

/** Beyond this many differences, comparing takes long and the audio is plainly of another text. */
const MAX_EDITS = 2000;

/** Letters that both texts have, or that only one has. */
interface Run {
  count: number;
  added: boolean;
  removed: boolean;
}

/** Whole words are compared first, so that stray letters cannot pull them apart; then the letters of the rest. */
function matchRuns(plan: string[][], heard: string[][]): Run[] {
  const limit = { maxEditLength: MAX_EDITS };
  const keys = (words: string[][]): string[] => words.map((letters) => letters.join('')).filter(Boolean);
  const runs: Run[] = [];
  let [missed, extra] = [[] as string[], [] as string[]];
  const compareLetters = (): void => {
    const whole = [
      { count: missed.length, added: false, removed: true },
      { count: extra.length, added: true, removed: false },
    ];
    runs.push(...(diffArrays(missed, extra, limit) ?? whole));
    [missed, extra] = [[], []];
  };
  for (const { value, added, removed } of diffArrays(keys(plan), keys(heard), limit) ?? []) {
    const letters = Array.from(value.join(''));
    if (removed) missed = letters;
    else if (added) extra = letters;
    else {
      compareLetters();
      runs.push({ count: letters.length, added, removed });
    }
  }
  compareLetters();
  return runs;
}

/** Gives each word of the script the time of the letters that a recogniser heard in its place. */
export function matchHeard(words: ScriptWord[], heard: TimedWord[]): Alignment {
  const ear = heard.flatMap(({ word, startMs, endMs }) =>
    splitLetters(word).map((letter, i, { length }) => ({
      letter,
      startMs: startMs + ((endMs - startMs) * i) / length,
      endMs: startMs + ((endMs - startMs) * (i + 1)) / length,
    })),
  );
  const heardLetters = ear.map(({ letter }) => letter);
  const transcript = heardLetters.join('');
  const forms = words.map((word) => likelierForm(word, transcript));
  const owners = forms.flatMap((form, word) => form.flat().map(() => word));
  const changes = matchRuns(
    forms.flat(),
    heard.map(({ word }) => splitLetters(word)),
  );

  const spans: (Span | undefined)[] = words.map(() => undefined);
  const passages: Mismatch[] = [];
  const pair = (plan: number, audio: number): void => {
    const { startMs, endMs } = ear[audio]!;
    (spans[owners[plan]!] ??= { startMs, endMs }).endMs = endMs;
  };
  let [plan, audio, missed, added, shared] = [0, 0, 0, 0, 0];
  const closeDifference = (): void => {
    // Other letters in the same place are another spelling, as with "forty" and "40".
    for (let i = 0; added > 0 && i < missed; i++) pair(plan + i, audio + Math.floor((i * added) / missed));
    const fromWord = owners[plan] ?? words.length;
    const toWord = missed > 0 ? owners[plan + missed - 1]! + 1 : fromWord;
    const isNumber = /^\p{N}+$/u.test(heardLetters.slice(audio, audio + added).join(''));
    if (!isNumber && (toWord - fromWord >= 3 || added - missed >= 15)) {
      passages.push({ fromWord, toWord, atMs: (ear[audio] ?? ear.at(-1))?.startMs ?? 0 });
    }
    [plan, audio, missed, added] = [plan + missed, audio + added, 0, 0];
  };
  changes.forEach((change, i) => {
    if (change.removed) missed += change.count;
    else if (change.added) added += change.count;
    else if (change.count < 3 && missed + added > 3 && i < changes.length - 1) {
      // A letter or two in common amid a difference is chance.
      missed += change.count;
      added += change.count;
    } else {
      closeDifference();
      for (let n = 0; n < change.count; n++) pair(plan++, audio++);
      shared += change.count;
    }
  });
  closeDifference();
  return { spans, passages, unrelated: (shared === 0 && words.length > 2) || isMostly(passages, words.length) };
}
