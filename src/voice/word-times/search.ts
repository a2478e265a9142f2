import type { Chain } from './chain.js';
import { COLUMNS } from './model.js';

/** A first guess at each frame's state: the text spread evenly over the loud frames. */
export function evenPath(loud: Uint8Array, states: number): Int32Array {
  const total = loud.reduce((sum, flag) => sum + flag, 0) || 1;
  let heard = 0;
  return Int32Array.from(loud, (flag) => Math.floor(((heard += flag) / total) * (states - 1)));
}

/**
 * The cheapest state for each frame (Viterbi), looking only within `reach` states of a guess, so that time and memory
 * grow in step with the clip's length. Undefined when the audio is too short to get through the text.
 */
export function cheapestPath(
  chain: Chain,
  costs: Float32Array,
  guess: Int32Array,
  reach: number,
): Int32Array | undefined {
  const { states, sound, ways, back, toll } = chain;
  const frames = guess.length;
  const width = Math.min(states, 2 * reach);
  const firstAt = (frame: number): number => Math.max(0, Math.min(states - width, guess[frame]! - reach));
  // Two bits a state: 0 for having stayed, or else the way in.
  const stride = Math.ceil(width / 4);
  const came = new Uint8Array(frames * stride);
  const totals = new Float64Array(states).fill(Infinity);
  totals[0] = 0;
  for (let frame = 0, dropped = 0; frame < frames; frame++) {
    const first = firstAt(frame);
    const row = frame * COLUMNS;
    // Downwards, so that each state still sees the last frame's totals below it.
    for (let state = first + width - 1; state >= first; state--) {
      let best = totals[state]!;
      let chosen = 0;
      for (let way = 0; way < ways; way++) {
        const price = toll[state * ways + way]!;
        if (price === Infinity) break;
        const from = state - back[state * ways + way]!;
        if (from >= 0 && totals[from]! + price < best) {
          best = totals[from]! + price;
          chosen = way + 1;
        }
      }
      totals[state] = best + costs[row + sound[state]!]!;
      came[frame * stride + ((state - first) >> 2)]! |= chosen << (2 * ((state - first) & 3));
    }
    while (dropped < first) totals[dropped++] = Infinity;
  }
  // The audio may end in the last word, the pause after it, or an aside.
  let state = [3, 2, 1].map((n) => Math.max(0, states - n)).reduce((a, b) => (totals[b]! < totals[a]! ? b : a));
  if (frames === 0 || !Number.isFinite(totals[state])) return undefined;
  const path = new Int32Array(frames);
  for (let frame = frames - 1; frame >= 0; frame--) {
    path[frame] = state;
    const at = state - firstAt(frame);
    const chosen = (came[frame * stride + (at >> 2)]! >> (2 * (at & 3))) & 3;
    if (chosen) state -= back[state * ways + chosen - 1]!;
  }
  return path;
}
