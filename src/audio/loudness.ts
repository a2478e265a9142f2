import type { Sound } from './wav.js';

export const decibelsToGain = (decibels: number): number => 10 ** (decibels / 20);

const ABSOLUTE_GATE = 10 ** ((-70 + 0.691) / 10);

/** The two filters of K-weighting at any rate, each as b0, b1, b2, a1, a2. */
function kWeighting(rate: number): Float64Array {
  const [k, q] = [Math.tan((Math.PI * 1681.974451) / rate), 0.70717524];
  const high = decibelsToGain(3.99984385);
  const band = (high ** 0.49966677 * k) / q;
  const shelf = [high + band + k * k, 2 * (k * k - high), high - band + k * k, 2 * (k * k - 1), 1 - k / q + k * k];
  const [j, p] = [Math.tan((Math.PI * 38.1354709) / rate), 0.50032704];
  const poles = [2 * (j * j - 1), 1 - j / p + j * j].map((value) => value / (1 + j / p + j * j));
  return Float64Array.from([...shelf.map((value) => value / (1 + k / q + k * k)), 1, -2, 1, ...poles]);
}

/** Integrated loudness as ITU-R BS.1770 defines it, over sound that arrives in pieces. */
export class LoudnessMeter {
  private readonly filter: Float64Array;
  private readonly states: Float64Array[] = [];
  private readonly step: number;
  /** The energy of each tenth of a second. */
  private readonly energies: number[] = [];
  private position = 0;

  constructor(sampleRate: number) {
    this.filter = kWeighting(sampleRate);
    this.step = Math.round(sampleRate / 10);
  }

  /** `weight` is 2 for one channel that is played on two. */
  add(channels: Float32Array[], weight = 1): void {
    for (const [channel, samples] of channels.entries()) {
      const state = (this.states[channel] ??= new Float64Array(4));
      for (let from = 0; from < samples.length;) {
        const block = Math.floor((this.position + from) / this.step);
        const to = Math.min(samples.length, (block + 1) * this.step - this.position);
        this.energies[block] = (this.energies[block] ?? 0) + weight * this.weightedEnergy(samples, from, to, state);
        from = to;
      }
    }
    this.position += channels[0]!.length;
  }

  private weightedEnergy(samples: Float32Array, from: number, to: number, state: Float64Array): number {
    const { filter } = this;
    const [b0, b1, b2, a1, a2, c1, c2] = [0, 1, 2, 3, 4, 8, 9].map((i) => filter[i]!) as number[];
    let [s1, s2, t1, t2] = [state[0]!, state[1]!, state[2]!, state[3]!];
    let energy = 0;
    for (let i = from; i < to; i++) {
      // The offset keeps silence from decaying into denormal numbers, which are slow.
      const x = samples[i]! + 1e-12;
      const y = b0! * x + s1;
      s1 = b1! * x - a1! * y + s2;
      s2 = b2! * x - a2! * y;
      const z = y + t1;
      t1 = -2 * y - c1! * z + t2;
      t2 = y - c2! * z;
      energy += z * z;
    }
    state.set([s1, s2, t1, t2]);
    return energy;
  }

  /** In LUFS; undefined for silence. */
  loudness(): number | undefined {
    const { energies, step } = this;
    const powers = Array.from({ length: Math.max(1, energies.length - 3) }, (_, i) => {
      return energies.slice(i, i + 4).reduce((sum, energy) => sum + energy, 0) / (4 * step);
    });
    const meanAbove = (gate: number): number => {
      const loud = powers.filter((power) => power > gate);
      return loud.reduce((sum, power) => sum + power, 0) / loud.length;
    };
    const power = meanAbove(Math.max(ABSOLUTE_GATE, meanAbove(ABSOLUTE_GATE) / 10));
    return power > 0 ? 10 * Math.log10(power) - 0.691 : undefined;
  }
}

/** The loudness of one channel played on two, as the video plays it. */
export function measureLoudness({ samples, sampleRate }: Sound): number | undefined {
  const meter = new LoudnessMeter(sampleRate);
  meter.add([samples], 2);
  return meter.loudness();
}
