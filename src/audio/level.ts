import { decibelsToGain, measureLoudness } from './loudness.js';
import type { Sound } from './wav.js';

export const TARGET_LUFS = -16;
/** Leaves room for what AAC adds to a peak, which must stay under −1 dB. */
const CEILING = decibelsToGain(-2.5);
/** More than this would only raise the noise of a recording with nothing on it. */
export const MAX_BOOST_DB = 40;
/** The limiter works in blocks of this length, and looks one block ahead. */
export const LIMITER_MS = 5;
const RELEASE = decibelsToGain(0.3);

function findPeak(samples: Float32Array, from: number, to: number, gain: number): number {
  const notable = CEILING / gain / 2;
  let peak = 0;
  for (let i = from, end = Math.min(to, samples.length); i < end; i++) {
    const size = Math.abs(samples[i]!);
    if (size < notable) continue;
    // The wave can rise higher between two samples than at either.
    const between =
      0.5625 * (samples[i]! + (samples[i + 1] ?? 0)) - 0.0625 * ((samples[i - 1] ?? 0) + (samples[i + 2] ?? 0));
    peak = Math.max(peak, size, Math.abs(between));
  }
  return peak * gain;
}

/** Applies a gain, and turns it down smoothly around any peak that would pass the ceiling. */
export class Limiter {
  private readonly block: number;
  private level?: number;

  constructor(
    sampleRate: number,
    private readonly gain: number,
  ) {
    this.block = Math.round((sampleRate * LIMITER_MS) / 1000);
  }

  /** Changes the first `count` samples in place. When more will follow, the channels must hold one block beyond them. */
  apply(channels: Float32Array[], count: number): void {
    const { block, gain } = this;
    const allowed = (from: number): number =>
      channels.reduce((least, samples) => Math.min(least, CEILING / findPeak(samples, from, from + block, gain)), 1);
    let here = allowed(0);
    for (let from = 0; from < count; from += block) {
      const ahead = allowed(from + block);
      const start = this.level ?? here;
      this.level = Math.min(here, ahead, start * RELEASE);
      const slope = (this.level - start) / block;
      const length = Math.min(block, count - from);
      for (const samples of channels) {
        for (let i = 0; i < length; i++) samples[from + i]! *= gain * (start + slope * i);
      }
      here = ahead;
    }
  }
}

/** Brings speech to the video's loudness, in place. */
export function levelSpeech(sound: Sound): void {
  let boost = 0;
  // Limiting takes some loudness away, which another round puts back.
  for (let round = 0; round < 3; round++) {
    const change = Math.min(MAX_BOOST_DB - boost, TARGET_LUFS - (measureLoudness(sound) ?? TARGET_LUFS));
    if (Math.abs(change) < 0.2) return;
    new Limiter(sound.sampleRate, decibelsToGain(change)).apply([sound.samples], sound.samples.length);
    boost += change;
  }
}

/** Fades both ends in place, so that a cut does not click. */
export function fadeEnds(samples: Float32Array, length: number): void {
  const count = Math.min(length, samples.length >> 1);
  for (let i = 0; i < count; i++) {
    samples[i]! *= i / count;
    samples[samples.length - 1 - i]! *= i / count;
  }
}

/** From the first sound to the last, in milliseconds; undefined for silence. */
export function audibleSpan({ samples, sampleRate }: Sound): { startMs: number; endMs: number } | undefined {
  const frame = Math.round(sampleRate / 200);
  const powers = new Float64Array(Math.ceil(samples.length / frame));
  for (let i = 0; i < samples.length; i++) powers[Math.floor(i / frame)]! += samples[i]! ** 2 / frame;
  const floor = Math.max(1e-8, powers.reduce((most, power) => Math.max(most, power), 0) * 10 ** -4.5);
  const first = powers.findIndex((power) => power > floor);
  const last = powers.findLastIndex((power) => power > floor);
  const frameMs = (frame * 1000) / sampleRate;
  return first < 0 ? undefined : { startMs: first * frameMs, endMs: (last + 1) * frameMs };
}
