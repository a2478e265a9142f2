import { expect, test } from 'vitest';
import { resample, resampleRange } from '../../src/audio/resample.js';

test.each([16_000, 22_050, 96_000])(
  'a tone with a pause in it keeps its shape from %i Hz, in any part',
  (sampleRate) => {
    const wave = (at: number) =>
      at > 0.04 && at < 0.06
        ? 0
        : Math.sin(2 * Math.PI * 500 * at) * Math.sin(25 * Math.PI * (at > 0.05 ? at - 0.06 : at));
    const sound = {
      sampleRate,
      samples: Float32Array.from({ length: sampleRate / 10 }, (_, i) => wave(i / sampleRate)),
    };
    const { samples } = resample(sound, 48_000);
    expect(Math.max(...samples.map((value, i) => Math.abs(value - wave(i / 48_000))))).toBeLessThan(0.002);
    expect(resampleRange(sound, 48_000, 2501, 900)).toEqual(samples.slice(2501, 3401));
  },
);
