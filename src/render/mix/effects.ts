import type { CutScene, CutStep } from '../../edit/cut.js';
import { isKind } from '../../take/verbs.js';
import { MIX_RATE, msToSamples, sceneStartSample } from './voice.js';

/** A struck body: each of its tones dies away, and a puff of noise is the contact. */
interface Strike {
  tones: [hertz: number, level: number, decayMs: number][];
  noise: [level: number, decayMs: number];
}

/** They peak at about −22 dB, well under the voice. */
const STRIKES = {
  down: {
    tones: [
      [1900, 0.035, 2.5],
      [920, 0.04, 5],
      [310, 0.03, 9],
    ],
    noise: [0.05, 1.5],
  },
  up: {
    tones: [
      [2500, 0.018, 2],
      [1250, 0.016, 3.5],
    ],
    noise: [0.025, 1],
  },
  tap: {
    tones: [
      [620, 0.04, 7],
      [240, 0.05, 12],
    ],
    noise: [0.015, 2],
  },
  key: {
    tones: [
      [1350, 0.012, 3],
      [480, 0.022, 7],
      [210, 0.022, 11],
    ],
    noise: [0.04, 4],
  },
  bigKey: {
    tones: [
      [980, 0.018, 4],
      [340, 0.035, 10],
      [150, 0.035, 15],
    ],
    noise: [0.05, 6],
  },
} satisfies Record<string, Strike>;

const LENGTH = msToSamples(90);
const ATTACK = msToSamples(0.4);
/** The video types faster than fingers do, and a sound for every letter would buzz. */
const KEY_GAP_MS = 65;

interface Hit {
  strike: keyof typeof STRIKES;
  ms: number;
}

/** Numbers from −1 to 1, the same ones for the same seed. */
function noiseSource(seed: number): () => number {
  let state = Math.imul(seed + 1, 2654435761);
  return () => (state = (Math.imul(state, 1664525) + 1013904223) | 0) / 2 ** 31;
}

/** No two are quite alike, as no two real ones are. */
function synthesise({ tones, noise }: Strike, seed: number): Float32Array {
  const random = noiseSource(seed);
  const [pitch, strength] = [1 + 0.07 * random(), 1 + 0.18 * random()];
  let softened = 0;
  return Float32Array.from({ length: LENGTH }, (_, i) => {
    const ms = (i * 1000) / MIX_RATE;
    softened += 0.35 * (random() - softened);
    let sample = softened * noise[0] * Math.exp(-ms / noise[1]);
    for (const [hertz, level, decayMs] of tones)
      sample += level * Math.exp(-ms / decayMs) * Math.sin((2 * Math.PI * hertz * pitch * ms) / 1000);
    return sample * strength * Math.min(1, i / ATTACK, (LENGTH - i) / (LENGTH / 4));
  });
}

/** A key is heard when the picture changes during the typing, so a pause in it is silent. */
function typedKeys({ shots }: CutScene, { hitMs, doneMs }: CutStep, fps: number): Hit[] {
  const random = noiseSource(hitMs);
  const hits: Hit[] = [{ strike: 'key', ms: hitMs }];
  for (const ms of shots.map(({ frame }) => (frame * 1000) / fps)) {
    if (ms <= doneMs && ms - hits.at(-1)!.ms >= KEY_GAP_MS + 30 * Math.abs(random()))
      hits.push({ strike: 'key', ms: ms + 8 * random() });
  }
  return hits;
}

function listHits(scene: CutScene, fps: number): Hit[] {
  const pointer = scene.presses.flatMap(({ downMs, upMs }): Hit[] =>
    scene.touch
      ? [{ strike: 'tap', ms: downMs }]
      : [
          { strike: 'down', ms: downMs },
          { strike: 'up', ms: upMs },
        ],
  );
  const steps = scene.steps.flatMap((step): Hit[] => {
    if (isKind(step, 'key') || step.action === 'paste') return [{ strike: 'bigKey', ms: step.hitMs }];
    if (isKind(step, 'typing')) return typedKeys(scene, step, fps);
    // A clip's marker may say when a click was, and not where.
    return isKind(step, 'click') && !pointer.some(({ ms }) => ms >= step.startMs && ms <= step.endMs)
      ? [{ strike: 'down', ms: step.hitMs }]
      : [];
  });
  return [...pointer, ...steps];
}

/** Soft clicks and keys, made from sine waves and noise. */
export class EffectsTrack {
  private readonly hits: (Hit & { at: number })[];

  constructor(scenes: CutScene[], fps: number) {
    this.hits = scenes.flatMap((scene) =>
      listHits(scene, fps).map((hit) => ({ ...hit, at: sceneStartSample(scene, fps) + msToSamples(hit.ms) })),
    );
  }

  read(start: number, count: number): Float32Array {
    const out = new Float32Array(count);
    for (const { strike, ms, at } of this.hits) {
      const [first, end] = [Math.max(start, at), Math.min(start + count, at + LENGTH)];
      if (first >= end) continue;
      const samples = synthesise(STRIKES[strike], Math.round(ms));
      for (let i = first; i < end; i++) out[i - start]! += samples[i - at]!;
    }
    return out;
  }
}
