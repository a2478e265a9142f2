// Makes assets/phone-model.json from Flite's four voices, whose phone times are known. No recording of a person is used.
// Run after `npm run build`: node bench/aligner/train.mjs
import { readFileSync } from 'node:fs';
import { packageFile, writeAtomic } from '../../dist/util/files.js';
import { DIMENSIONS, FRAME_MS, extractFeatures } from '../../dist/voice/word-times/features.js';
import { BREATH, MODEL_FILE, PHONES, QUIET, SOUNDS, adapt } from '../../dist/voice/word-times/model.js';
import { runFlite } from '../../dist/voice/flite/engine.js';
import { RATE, breath, join, withNoise } from './edits.mjs';

const sentences = readFileSync(new URL('passage.txt', import.meta.url), 'utf8')
  .trim()
  .split('\n');

/** A sentence and a breath, with the sound at each moment. */
function speak(voice, text) {
  const { printed, wave } = runFlite(['-voice', voice, '-psdur', '-t', text, '-o', 'out.wav']);
  const speech = Float32Array.from({ length: (wave.length - 44) / 2 }, (_, i) => wave.readInt16LE(44 + 2 * i) / 32768);
  const phones = [...printed.matchAll(/(\w+):([\d.]+)/g)].map(([, name, end]) => ({ name, end: Number(end) }));
  const soundAt = (time) => {
    const at = phones.findIndex(({ end }) => time < end);
    const phone = PHONES.indexOf(phones[at]?.name);
    if (phone < 0) return time > speech.length / RATE + 0.05 ? BREATH : QUIET;
    const start = phones[at - 1].end;
    return 3 * phone + Math.floor((3 * (time - start)) / (phones[at].end - start));
  };
  return { samples: join([speech, breath(0.3, speech)]), soundAt };
}

function echo(samples) {
  const out = samples.slice();
  for (const delay of [113, 337, 541, 863])
    for (let i = delay; i < out.length; i++) out[i] += 0.3 * out[i - delay] * (delay % 4 === 1 ? 1 : -1);
  return out;
}

/** Reading the samples at another rate gives a speaker with a longer or shorter throat. */
const CONDITIONS = [
  { stretch: 1, change: (samples) => samples },
  { stretch: 0.92, change: (samples) => withNoise(samples, 30) },
  { stretch: 1.08, change: (samples) => withNoise(echo(samples), 40) },
  { stretch: 1.03, change: (samples) => withNoise(samples, 18) },
];

const values = [];
const sounds = [];
for (const voice of ['slt', 'rms', 'awb', 'kal16']) {
  for (const text of sentences) {
    const { samples, soundAt } = speak(voice, text);
    for (const { stretch, change } of CONDITIONS) {
      const features = extractFeatures(change(samples), RATE * stretch);
      values.push(features.values);
      for (let i = 0; i < features.frames; i++) sounds.push(soundAt(((i + 0.5) * FRAME_MS * stretch) / 1000));
    }
  }
}

// With next to no belief in the starting model, adapting it is plain estimation.
const blank = {
  means: Array.from({ length: SOUNDS }, () => new Float64Array(DIMENSIONS)),
  covariance: new Float64Array(DIMENSIONS ** 2),
};
const all = { frames: sounds.length, values: join(values) };
const model = adapt(blank, all, sounds, { map: 1, mean: 1e-6, covariance: 0 });
const rounded = (row) => Array.from(row, (value) => Number(value.toPrecision(4)));
const covariance = Array.from({ length: DIMENSIONS }, (_, row) =>
  rounded(model.covariance.subarray(row * DIMENSIONS, row * DIMENSIONS + row + 1)),
);
writeAtomic(packageFile(MODEL_FILE), JSON.stringify({ version: 1, means: model.means.map(rounded), covariance }));
console.log(`Wrote ${MODEL_FILE} from ${sounds.length} frames. Run \`npm run format\`.`);
