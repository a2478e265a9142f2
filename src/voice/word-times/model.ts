import { readFileSync } from 'node:fs';
import { packageFile } from '../../util/files.js';
import { DIMENSIONS, type Features } from './features.js';
import { addOuter, cholesky, dot, whiten } from './matrix.js';

/** Flite's English phones. */
export const PHONES =
  'aa ae ah ao aw ax ay b ch d dh eh er ey f g hh ih iy jh k l m n ng ow oy p r s sh t th uh uw v w y z zh'.split(' ');

/** The sounds that the model knows: the start, middle and end of each phone, then quiet and a breath. */
export const QUIET = 3 * PHONES.length;
export const BREATH = QUIET + 1;
export const SOUNDS = BREATH + 1;
/** Scored from the others: quiet or a breath; any speech; speech or a pause that is not in the text. */
export const PAUSE = SOUNDS;
export const ANY = SOUNDS + 1;
export const ASIDE = SOUNDS + 2;
export const COLUMNS = SOUNDS + 3;

/** One Gaussian for each sound, all of the same shape. */
export interface Model {
  means: Float64Array[];
  /** Lower triangle, row-major. */
  covariance: Float64Array;
}

export const MODEL_FILE = 'assets/phone-model.json';

export function loadModel(): Model {
  const stored = JSON.parse(readFileSync(packageFile(MODEL_FILE), 'utf8')) as Record<keyof Model, number[][]>;
  const covariance = new Float64Array(DIMENSIONS * DIMENSIONS);
  stored.covariance.forEach((row, i) => covariance.set(row, i * DIMENSIONS));
  return { means: stored.means.map((mean) => Float64Array.from(mean)), covariance };
}

/** What a frame pays to be a breath, an unknown phone or an aside, so that the text is preferred where it fits. */
const BREATH_COST = 1.5;
const ANY_COST = 2.5;
const ASIDE_COST = 5;
/** No frame may count for more than this, so that a click cannot drag a word out of place. */
const MAX_COST = 14;

const featureFrame = (features: Features, frame: number): Float32Array =>
  features.values.subarray(frame * DIMENSIONS, (frame + 1) * DIMENSIONS);

/** `COLUMNS` costs a frame: how much less likely each sound is than the frame's likeliest, as a logarithm. */
export function scoreFrames(features: Features, model: Model): Float32Array {
  const lower = cholesky(model.covariance, DIMENSIONS);
  const means = model.means.map((mean) => whiten(lower, mean, new Float64Array(DIMENSIONS)));
  const halves = means.map((mean) => dot(mean, mean) / 2);
  const costs = new Float32Array(features.frames * COLUMNS);
  const point = new Float64Array(DIMENSIONS);
  for (let frame = 0; frame < features.frames; frame++) {
    whiten(lower, featureFrame(features, frame), point);
    const row = costs.subarray(frame * COLUMNS, (frame + 1) * COLUMNS);
    let best = Infinity;
    let bestSpeech = Infinity;
    for (let sound = 0; sound < SOUNDS; sound++) {
      row[sound] = halves[sound]! - dot(point, means[sound]!);
      best = Math.min(best, row[sound]!);
      if (sound < QUIET) bestSpeech = best;
    }
    for (let sound = 0; sound < SOUNDS; sound++) row[sound] = Math.min(row[sound]! - best, MAX_COST);
    row[PAUSE] = Math.min(row[QUIET]!, row[BREATH]! + BREATH_COST);
    row[ANY] = Math.min(bestSpeech - best, MAX_COST) + ANY_COST;
    row[ASIDE] = Math.min(row[PAUSE]!, ASIDE_COST);
  }
  return costs;
}

/** How many frames' worth of belief the starting model gets: in the map to the speaker, each mean, and the shape. */
const PRIOR = { map: 10, mean: 15, covariance: 600 };

/** Moves every mean by the one affine map that best explains the speaker, so that sounds not yet heard move too. */
function mapMeans(means: Float64Array[], sums: Float64Array[], counts: Float64Array): Float64Array[] {
  const size = DIMENSIONS + 1;
  const inputs = means.slice(0, QUIET).map((mean) => Float64Array.of(...mean, 1));
  const gram = new Float64Array(size * size);
  inputs.forEach((input, sound) => addOuter(gram, input, counts[sound]! + PRIOR.map));
  const lower = cholesky(gram, size);
  const white = inputs.map((input) => whiten(lower, input, new Float64Array(size)));
  return means.map((mean, sound) => {
    const moved = mean.slice();
    if (sound >= QUIET) return moved;
    white.forEach((other, i) => {
      const pull = dot(white[sound]!, other);
      for (let d = 0; d < DIMENSIONS; d++) moved[d]! += pull * (sums[i]![d]! - counts[i]! * means[i]![d]!);
    });
    return moved;
  });
}

/** The model fitted to one speaker and room, given a guess at each frame's sound. */
export function adapt(model: Model, features: Features, sounds: ArrayLike<number>, prior = PRIOR): Model {
  const sums = model.means.map(() => new Float64Array(DIMENSIONS));
  const counts = new Float64Array(SOUNDS);
  for (let frame = 0; frame < features.frames; frame++) {
    const sum = sums[sounds[frame]!];
    if (!sum) continue;
    counts[sounds[frame]!]!++;
    for (let d = 0; d < DIMENSIONS; d++) sum[d]! += features.values[frame * DIMENSIONS + d]!;
  }
  const means = mapMeans(model.means, sums, counts).map((mean, sound) =>
    mean.map((value, d) => (sums[sound]![d]! + prior.mean * value) / (counts[sound]! + prior.mean)),
  );
  const scatter = model.covariance.map((value) => value * prior.covariance);
  const offset = new Float64Array(DIMENSIONS);
  let total = prior.covariance;
  for (let frame = 0; frame < features.frames; frame++) {
    if (sounds[frame]! >= QUIET) continue;
    const mean = means[sounds[frame]!]!;
    for (let d = 0; d < DIMENSIONS; d++) offset[d] = features.values[frame * DIMENSIONS + d]! - mean[d]!;
    addOuter(scatter, offset, 1);
    total++;
  }
  return { means, covariance: scatter.map((value) => value / total) };
}
