import FFT from 'fft.js';

export const FRAME_MS = 10;
const WINDOW_MS = 25;
const BANDS = 24;
const LOW_HZ = 100;
const HIGH_HZ = 6400;
const CEPSTRA = 13;
/** Cepstra, their slopes, and the slopes of those. */
export const DIMENSIONS = 3 * CEPSTRA;
/** Anything this far under a band's speaking level is silence, so a quiet room and digital silence look alike. */
const FLOOR = 10 ** (-35 / 10);

/** What a clip sounds like, every 10 ms, with its loudness and the colour of its microphone taken out. */
export interface Features {
  frames: number;
  /** `DIMENSIONS` values a frame. */
  values: Float32Array;
  /** 1 where a frame is loud enough to be speech. */
  loud: Uint8Array;
}

const toMel = (hz: number): number => Math.log(1 + hz / 700);

/** Power in mel bands. The bands are set in hertz, so any sample rate will do. */
function bandPowers(samples: Float32Array, sampleRate: number, frames: number): Float32Array {
  const width = Math.round((sampleRate * WINDOW_MS) / 1000);
  const size = 2 ** Math.ceil(Math.log2(width));
  const fft = new FFT(size);
  const taper = Float64Array.from({ length: width }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / width) ** 2);
  const bins = Math.min(size / 2, Math.floor((HIGH_HZ * size) / sampleRate));
  const place = Float64Array.from(
    { length: bins },
    (_, bin) => ((BANDS + 1) * (toMel((bin * sampleRate) / size) - toMel(LOW_HZ))) / (toMel(HIGH_HZ) - toMel(LOW_HZ)),
  );
  const input = new Float64Array(size);
  const spectrum = new Float64Array(2 * size);
  const powers = new Float32Array(frames * BANDS);
  for (let frame = 0; frame < frames; frame++) {
    const from = Math.round(((frame + 0.5) * FRAME_MS * sampleRate) / 1000 - width / 2);
    for (let i = 0; i < width; i++) {
      input[i] = from + i >= 0 && from + i < samples.length ? samples[from + i]! * taper[i]! : 0;
    }
    fft.realTransform(spectrum, input);
    for (let bin = 0; bin < bins; bin++) {
      const band = Math.floor(place[bin]!);
      if (band < 0) continue;
      // The tilt keeps hum and rumble from counting as loud.
      const power = ((spectrum[2 * bin]! ** 2 + spectrum[2 * bin + 1]! ** 2) * (band + 1) ** 1.5) / (width * size);
      const share = place[bin]! - band;
      if (band < BANDS) powers[frame * BANDS + band]! += power * share;
      if (band > 0) powers[frame * BANDS + band - 1]! += power * (1 - share);
    }
  }
  return powers;
}

function quantile(values: Float32Array, fraction: number): number {
  return values.toSorted()[Math.floor(fraction * (values.length - 1))] ?? 0;
}

function loudFrames(powers: Float32Array, frames: number): Uint8Array {
  const totals = Float32Array.from({ length: frames }, (_, frame) =>
    powers.subarray(frame * BANDS, (frame + 1) * BANDS).reduce((sum, power) => sum + power, 0),
  );
  const noise = Math.max(quantile(totals, 0.05), 1e-10);
  const speech = quantile(
    totals.filter((total) => total > 4 * noise),
    0.9,
  );
  const threshold = Math.max(4 * noise, speech / 300);
  return Uint8Array.from(totals, (total) => (total > threshold ? 1 : 0));
}

/** Turns each band's power into its logarithm, less the noise, relative to the band's level in speech. */
function compress(powers: Float32Array, loud: Uint8Array): void {
  const count = loud.reduce((sum, flag) => sum + flag, 0) || 1;
  for (let band = 0; band < BANDS; band++) {
    const track = Float32Array.from(loud, (_, frame) => powers[frame * BANDS + band]!);
    const level = track.reduce((sum, power, frame) => sum + power * loud[frame]!, 0) / count;
    const noise = 3 * quantile(track, 0.05);
    const logs = track.map((power) => Math.log(Math.max(power - noise, 0) + Math.max(level * FLOOR, noise / 2, 1e-14)));
    const mean = logs.reduce((sum, value, frame) => sum + value * loud[frame]!, 0) / count;
    logs.forEach((value, frame) => (powers[frame * BANDS + band] = value - mean));
  }
}

function addSlopes(values: Float32Array, frames: number, from: number): void {
  for (let frame = 0; frame < frames; frame++) {
    for (let step = 1; step <= 2; step++) {
      const after = Math.min(frames - 1, frame + step) * DIMENSIONS + from;
      const before = Math.max(0, frame - step) * DIMENSIONS + from;
      for (let c = 0; c < CEPSTRA; c++) {
        values[frame * DIMENSIONS + from + CEPSTRA + c]! += (step * (values[after + c]! - values[before + c]!)) / 4;
      }
    }
  }
}

const COSINES = Float64Array.from({ length: CEPSTRA * BANDS }, (_, i) =>
  Math.cos((Math.PI * Math.floor(i / BANDS) * ((i % BANDS) + 0.5)) / BANDS),
);

/** Mel cepstra. A change here needs a new phone model: see bench/aligner/train.mjs. */
export function extractFeatures(samples: Float32Array, sampleRate: number): Features {
  const frames = Math.floor((samples.length * 1000) / sampleRate / FRAME_MS);
  const bands = bandPowers(samples, sampleRate, frames);
  const loud = loudFrames(bands, frames);
  compress(bands, loud);
  const values = new Float32Array(frames * DIMENSIONS);
  for (let frame = 0; frame < frames; frame++) {
    for (let c = 0; c < CEPSTRA; c++) {
      let sum = 0;
      for (let band = 0; band < BANDS; band++) sum += bands[frame * BANDS + band]! * COSINES[c * BANDS + band]!;
      values[frame * DIMENSIONS + c] = sum / Math.sqrt(BANDS);
    }
  }
  addSlopes(values, frames, 0);
  addSlopes(values, frames, CEPSTRA);
  return { frames, values, loud };
}
