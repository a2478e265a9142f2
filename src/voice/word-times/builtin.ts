import type { Span } from '../../util/units.js';
import { buildChain, type Chain, type Pronounced } from './chain.js';
import { FRAME_MS, extractFeatures } from './features.js';
import { isMostly, merged, type Alignment, type Mismatch } from './mismatch.js';
import { ASIDE, BREATH, COLUMNS, PAUSE, QUIET, adapt, scoreFrames, loadModel, type Model } from './model.js';
import { cheapestPath, evenPath } from './search.js';

/** How far from its guess each pass looks, in states. A second of speech is about 40. */
const FIRST_REACH = 1200;
const LATER_REACHES = [600, 200, 200];

interface Tolerance {
  /** Less than these, left out or added in one place, may be a slurred word or a cough. */
  missedPhones: number;
  asideMs: number;
  /** What a frame of the right words costs at most, on average. */
  usualCost: number;
}

/** Phones guessed from spelling fit worse than a dictionary's, even when the words are right. */
const TOLERANCES = {
  dictionary: { missedPhones: 7, asideMs: 600, usualCost: 3.2 },
  spelling: { missedPhones: 14, asideMs: 1200, usualCost: 5 },
} satisfies Record<string, Tolerance>;

/** One way through the text: a state for each frame, and the costs it was chosen by. */
interface Reading {
  chain: Chain;
  path: Int32Array;
  costs: Float32Array;
}

/** The sound in each frame, with pauses told apart into quiet, breaths, and speech that is not in the text. */
function soundPerFrame({ chain, path, costs }: Reading): Uint8Array {
  return Uint8Array.from(path, (state, frame) => {
    const sound = chain.sound[state]!;
    if (sound !== PAUSE && sound !== ASIDE) return sound;
    const cost = (column: number): number => costs[frame * COLUMNS + column]!;
    return cost(sound) < cost(PAUSE) ? ASIDE : cost(QUIET) === cost(PAUSE) ? QUIET : BREATH;
  });
}

function wordSpans({ chain, path }: Reading, count: number): (Span | undefined)[] {
  const spans = Array.from<Span | undefined>({ length: count });
  path.forEach((state, frame) => {
    const word = chain.word[state]!;
    if (word >= 0) (spans[word] ??= { startMs: frame * FRAME_MS, endMs: 0 }).endMs = (frame + 1) * FRAME_MS;
  });
  return spans;
}

/** Words that were left out, and speech that was added. */
function findGaps(words: Pronounced[], spans: (Span | undefined)[], aside: Uint8Array, allowed: Tolerance): Mismatch[] {
  const passages: Mismatch[] = [];
  let [fromWord, atMs] = [0, 0];
  for (let toWord = 0; toWord <= words.length; toWord++) {
    const next = spans[toWord];
    if (!next && toWord < words.length) continue;
    const missed = words.slice(fromWord, toWord).flatMap(({ phones }) => phones).length;
    const between = aside.subarray(atMs / FRAME_MS, next && next.startMs / FRAME_MS);
    const asideMs = FRAME_MS * between.reduce((sum, flag) => sum + flag, 0);
    if (missed >= allowed.missedPhones || asideMs >= allowed.asideMs) {
      passages.push({ fromWord, toWord, atMs: atMs + FRAME_MS * Math.max(0, between.indexOf(1)) });
    }
    [fromWord, atMs] = [toWord + 1, next?.endMs ?? 0];
  }
  return passages;
}

/** How much may pile up over the usual cost before it is reported. */
const LEAST_EXCESS = 90;

/** For each word, how much worse than usual it fits the audio where it was put. */
function excessCost({ chain, path, costs }: Reading, count: number, usual: number): Float64Array {
  const excess = new Float64Array(count);
  path.forEach((state, frame) => {
    const word = chain.word[state]!;
    if (word >= 0) excess[word]! += costs[frame * COLUMNS + chain.sound[state]!]! - usual;
  });
  return excess;
}

/** Runs of words that were found a place, but do not sound like what is there. */
function findMisfits(excess: Float64Array, spans: (Span | undefined)[]): Mismatch[] {
  const passages: Mismatch[] = [];
  for (let fromWord = 0; fromWord < spans.length;) {
    let [sum, peak, toWord] = [0, 0, fromWord + 1];
    for (let word = fromWord; word < spans.length && (sum > 0 || word === fromWord); word++) {
      sum += excess[word]!;
      if (sum > peak) [peak, toWord] = [sum, word + 1];
    }
    // An odd word or two is more often a name than a mistake.
    if (peak >= LEAST_EXCESS && toWord - fromWord > 2)
      passages.push({ fromWord, toWord, atMs: spans[fromWord]!.startMs });
    fromWord = toWord;
  }
  return passages;
}

/**
 * Finds known words in audio. It starts from a model of each phone, fits that to the speaker by what it has found,
 * and looks again. `source` says how far the phones can be trusted.
 */
export function alignPhones(
  samples: Float32Array,
  sampleRate: number,
  words: Pronounced[],
  source: keyof typeof TOLERANCES,
): Alignment {
  const features = extractFeatures(samples, sampleRate);
  const chain = buildChain(words);
  const model = loadModel();
  const read = (fitted: Model, guess: Int32Array, reach: number): Reading | undefined => {
    const costs = scoreFrames(features, fitted);
    const path = cheapestPath(chain, costs, guess, reach);
    return path && { chain, path, costs };
  };
  const first = features.loud.includes(1) && read(model, evenPath(features.loud, chain.states), FIRST_REACH);
  if (!first) return { spans: [], passages: [], unrelated: true };
  const last = LATER_REACHES.reduce(
    (reading, reach) => read(adapt(model, features, soundPerFrame(reading)), reading.path, reach) ?? reading,
    first,
  );
  const spans = wordSpans(last, words.length);
  const aside = soundPerFrame(last).map((sound, frame) => (sound === ASIDE ? features.loud[frame]! : 0));
  // A fitted model has learnt to hear the text, right or wrong, so the fit is judged by the first one.
  const excess = excessCost(first, words.length, TOLERANCES[source].usualCost);
  const misfits = findMisfits(excess, wordSpans(first, words.length));
  const passages = merged([...findGaps(words, spans, aside, TOLERANCES[source]), ...misfits]);
  const fitsNowhere = words.length > 2 && excess.reduce((sum, value) => sum + value, 0) > LEAST_EXCESS / 3;
  return { spans, passages, unrelated: fitsNowhere || isMostly(passages, words.length) };
}
