import type { Sound } from './wav.js';

/** Zero crossings of the windowed sinc on each side. */
const CROSSINGS = 12;

interface Kernel {
  up: number;
  down: number;
  taps: number;
  /** `taps` weights for each of the `up` places that an output sample can take between two inputs. */
  weights: Float32Array;
}

const kernels = new Map<string, Kernel>();
const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

function kernelFor(from: number, to: number): Kernel {
  const known = kernels.get(`${from}:${to}`);
  if (known) return known;
  const [up, down] = [to / gcd(from, to), from / gcd(from, to)];
  const cutoff = 0.94 * Math.min(1, to / from);
  const half = Math.ceil(CROSSINGS * Math.max(1, from / to));
  const taps = 2 * half;
  const weights = Float32Array.from({ length: up * taps }, (_, i) => {
    const x = Math.PI * ((i % taps) - half + 1 - Math.floor(i / taps) / up);
    const blackman = 0.42 + 0.5 * Math.cos(x / half) + 0.08 * Math.cos((2 * x) / half);
    return blackman * (x === 0 ? cutoff : Math.sin(cutoff * x) / x);
  });
  const kernel = { up, down, taps, weights };
  kernels.set(`${from}:${to}`, kernel);
  return kernel;
}

/** `count` samples of a sound at another rate, from sample `start` at that rate. Past either end there is silence. */
export function resampleRange(
  { samples, sampleRate }: Sound,
  rate: number,
  start: number,
  count: number,
): Float32Array {
  const out = new Float32Array(count);
  if (sampleRate === rate) {
    out.set(samples.subarray(start, start + count));
    return out;
  }
  const { up, down, taps, weights } = kernelFor(sampleRate, rate);
  let first = Math.floor((start * down) / up) - taps / 2 + 1;
  let phase = (start * down) % up;
  // The first sample from `first` on that is not silent. A third of a narration is pauses, which need no sums.
  let sounding = 0;
  for (let i = 0; i < count; i++) {
    const end = Math.min(first + taps, samples.length);
    if (sounding < first) sounding = first;
    while (sounding < end && samples[sounding] === 0) sounding++;
    // Two sums can be worked on at once.
    let even = 0;
    let odd = 0;
    let at = sounding;
    let weight = phase * taps + at - first;
    for (; at + 1 < end; at += 2, weight += 2) {
      even += samples[at]! * weights[weight]!;
      odd += samples[at + 1]! * weights[weight + 1]!;
    }
    out[i] = even + odd + (at < end ? samples[at]! * weights[weight]! : 0);
    for (phase += down; phase >= up; phase -= up) first++;
  }
  return out;
}

export function resample(sound: Sound, sampleRate: number): Sound {
  if (sound.sampleRate === sampleRate) return sound;
  const count = Math.round((sound.samples.length * sampleRate) / sound.sampleRate);
  return { samples: resampleRange(sound, sampleRate, 0, count), sampleRate };
}
