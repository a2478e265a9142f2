import { ANY, ASIDE, PAUSE, PHONES } from './model.js';

/** A word to look for. A phone that the model does not know stands for any speech. */
export interface Pronounced {
  phones: string[];
  /** Punctuation makes a pause after it likely. */
  breakAfter: boolean;
}

/** The text as a line of states, which a path through the audio visits in order. */
export interface Chain {
  states: number;
  /** Each state's column of costs. */
  sound: Uint8Array;
  /** Each state's word, or -1 between words. */
  word: Int32Array;
  /** How many ways lead into a state, besides staying in it. */
  ways: number;
  /** For each way into each state: how many states back it starts, and its cost. */
  back: Int32Array;
  toll: Float32Array;
}

const WAYS = 3;
const TOLL = { pause: 6, pauseAtBreak: 1, leaveText: 40, missedPhone: 6, hurriedPhone: 6 };

/**
 * Each word is three states a phone. Around every word stand a pause and an aside, both optional. An aside takes up
 * speech that is not in the text, and going from one aside straight to the next leaves a word out.
 */
export function buildChain(words: Pronounced[]): Chain {
  const states = words.reduce((sum, { phones }) => sum + (phones.length && 3 * phones.length + 2), 2);
  const chain: Chain = {
    states,
    sound: new Uint8Array(states),
    word: new Int32Array(states),
    ways: WAYS,
    back: new Int32Array(states * WAYS).fill(1),
    toll: new Float32Array(states * WAYS).fill(Infinity),
  };
  let state = 0;
  const add = (sound: number, word: number, ...ways: [back: number, toll: number][]): void => {
    chain.sound[state] = sound;
    chain.word[state] = word;
    ways.forEach(([back, toll], way) => {
      chain.back[state * WAYS + way] = back;
      chain.toll[state * WAYS + way] = toll;
    });
    state++;
  };
  add(PAUSE, -1);
  add(ASIDE, -1, [1, TOLL.leaveText]);
  words.forEach(({ phones, breakAfter }, word) => {
    if (phones.length === 0) return;
    phones.forEach((phone, i) => {
      const index = PHONES.indexOf(phone);
      const sound = (part: number): number => (index < 0 ? ANY : 3 * index + part);
      if (i > 0) add(sound(0), word, [1, 0]);
      else add(sound(0), word, [1, 0], [2, 0], [3, 0]);
      add(sound(1), word, [1, 0]);
      add(sound(2), word, [1, 0], [2, index < 0 ? Infinity : TOLL.hurriedPhone]);
    });
    add(PAUSE, -1, [1, breakAfter || word === words.length - 1 ? TOLL.pauseAtBreak : TOLL.pause]);
    add(ASIDE, -1, [1, TOLL.leaveText], [3 * phones.length + 2, TOLL.missedPhone * phones.length]);
  });
  return chain;
}
