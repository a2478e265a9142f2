import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { silentReporter } from '../../../src/util/reporter.js';
import { alignWords, type AlignRequest } from '../../../src/voice/word-times/index.js';
import { decodeWav } from '../../../src/audio/wav.js';
import reference from './audiobook.json' with { type: 'json' };

export const RATE = 16_000;

/** A person reading Jane Austen, with an independent aligner's word starts. */
export const CLIPS = reference.clips.map(({ file, text, startsMs }) => ({
  samples: decodeWav(readFileSync(`/usr/share/pocketsphinx/test/data/librivox/${file}`))!.samples,
  text,
  startsMs,
}));

export function concat(pieces: Float32Array[]) {
  const out = new Float32Array(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((at, piece) => (out.set(piece, at), at + piece.length), 0);
  return out;
}

export async function align(samples: Float32Array, text: string, more: Partial<AlignRequest> = {}) {
  const warnings: string[] = [];
  const result = await alignWords({
    samples,
    sampleRate: RATE,
    words: text.split(' ').map((word) => ({ word, spoken: word })),
    aligner: 'builtin',
    projectRoot: tmpdir(),
    cacheDir: tmpdir(),
    reporter: { ...silentReporter, warn: (message) => warnings.push(message) },
    label: 'scene-1',
    ...more,
  });
  return { ...result, warnings, startsMs: result.words.map(({ startMs }) => startMs) };
}

export function errorsOf(found: number[], expected: number[]) {
  const errors = expected.map((ms, i) => Math.abs(ms - found[i]!)).sort((a, b) => a - b);
  return { median: errors[errors.length >> 1]!, p95: errors[Math.ceil(errors.length * 0.95) - 1]! };
}
