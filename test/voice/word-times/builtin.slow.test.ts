import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodePcm16 } from '../../../src/audio/wav.js';
import { resample } from '../../../src/audio/resample.js';
import { CLIPS, RATE, align, concat, errorsOf } from './support.js';

const [first, second, third] = [CLIPS[0]!, CLIPS[1]!, CLIPS[2]!];

function expectOnTarget(found: number[], expected: number[]) {
  const { median, p95 } = errorsOf(found, expected);
  expect(median).toBeLessThanOrEqual(40);
  expect(p95).toBeLessThanOrEqual(150);
}

/** A swell of noise, like a breath. */
function breath(length: number) {
  let [seed, low] = [7, 0];
  return Float32Array.from({ length }, (_, i) => {
    seed = (seed * 48271) % 2147483647;
    low = 0.6 * low + seed / 2147483647 - 0.5;
    return 0.02 * low * Math.sin((Math.PI * i) / length);
  });
}

describe('the built-in aligner, on a person reading', () => {
  it('agrees with PocketSphinx, and does not warn', async () => {
    const results = await Promise.all(CLIPS.map(({ samples, text }) => align(samples, text)));
    expectOnTarget(
      results.flatMap(({ startsMs }) => startsMs),
      CLIPS.flatMap(({ startsMs }) => startsMs),
    );
    expect(results.flatMap(({ warnings }) => warnings)).toEqual([]);
    expect(results[0]!.method).toBe('builtin');
  });

  it('holds over three minutes with leading silence, long pauses and breaths', async () => {
    const [pieces, texts, expected] = [[] as Float32Array[], [] as string[], [] as number[]];
    for (let i = 0, atMs = 0; atMs < 180_000; i++) {
      const clip = CLIPS[(i * 3) % CLIPS.length]!;
      const pauseMs = i % 7 === 0 ? 9000 : 250 * (i % 4);
      pieces.push(new Float32Array(pauseMs * 16), breath(400 * 16), clip.samples);
      texts.push(clip.text);
      expected.push(...clip.startsMs.map((ms) => atMs + pauseMs + 400 + ms));
      atMs += pauseMs + 400 + clip.samples.length / 16;
    }
    const { startsMs, warnings } = await align(concat(pieces), texts.join(' '));
    expectOnTarget(startsMs, expected);
    expect(warnings).toEqual([]);
  });

  it.each([8000, 44_100])('takes quiet audio at %i Hz', async (sampleRate) => {
    const { samples } = resample({ samples: first.samples.map((value) => value / 50), sampleRate: RATE }, sampleRate);
    expectOnTarget((await align(samples, first.text, { sampleRate })).startsMs, first.startsMs);
  });

  it('listens for what is spoken and returns what is written', async () => {
    const words = [
      { word: 'He’s', spoken: 'he was' },
      { word: '≠', spoken: 'not an' },
      { word: '🙂', spoken: '' },
      { word: 'ill-disposed', spoken: 'ill-disposed' },
      { word: '“YM.”', spoken: 'young man.' },
    ];
    const result = await align(second.samples, '', { words });
    expect(result.words.map(({ word }) => word)).toEqual(words.map(({ word }) => word));
    expectOnTarget(
      result.startsMs.toSpliced(2, 1),
      [0, 2, 4, 6].map((i) => second.startsMs[i]!),
    );
    expect(result.warnings).toEqual([]);
  });
});

describe('audio that does not say the text', () => {
  it('is reported when it is another recording, or silent', async () => {
    const text = 'Forty invoices went out before lunch, and nobody on the team had to chase a single customer.';
    for (const samples of [third.samples, new Float32Array(3 * RATE)]) {
      expect((await align(samples, text)).warnings).toEqual([
        expect.stringMatching(/^scene-1: the audio does not seem to say the text \("Forty invoices/),
      ]);
    }
  });

  it('names a sentence that was left out, and keeps the other words in place', async () => {
    const text = `${first.text} export every invoice quickly ${second.text}`;
    const { warnings, startsMs } = await align(concat([first.samples, second.samples]), text);
    expect(warnings).toEqual([expect.stringMatching(/export every invoice quickly.*" was not heard at [67]\.\ds/)]);
    const after = second.startsMs.map((ms) => ms + first.samples.length / 16);
    expectOnTarget(startsMs.toSpliced(first.startsMs.length, 4), [...first.startsMs, ...after]);
  });

  it('says where something was added, and keeps the other words in place', async () => {
    const samples = concat([first.samples, second.samples, third.samples]);
    const { warnings, startsMs } = await align(samples, `${first.text} ${third.text}`);
    expect(warnings).toEqual([expect.stringMatching(/something else is said at [67]\.\ds, after ".*do for/)]);
    const after = third.startsMs.map((ms) => ms + (first.samples.length + second.samples.length) / 16);
    expectOnTarget(startsMs, [...first.startsMs, ...after]);
  });
});

describe('other languages', () => {
  it.each([
    ['es-MX', 'Cada cliente recibe una carta personal con un enlace para pagar'],
    ['ru', 'Каждый клиент получит личное письмо со ссылкой для оплаты'],
  ])('follows %s by its spelling', async (lang, text) => {
    const pieces = text.split(' ').map((word) => {
      const all = decodePcm16(execFileSync('espeak-ng', ['-v', lang.slice(0, 2), '--stdout', word]).subarray(44));
      const audible = (value: number) => Math.abs(value) > 0.01;
      return all.subarray(all.findIndex(audible), all.findLastIndex(audible));
    });
    const expected = pieces.map((_, i) => concat(pieces.slice(0, i)).length / 22.05);
    const { startsMs, warnings } = await align(concat(pieces), text, { lang, sampleRate: 22_050 });
    expectOnTarget(startsMs, expected);
    expect(warnings).toEqual([]);
  });
});

it('gives every word a time in order and inside the audio, whatever it is given', async () => {
  const word = fc.oneof(
    fc.constantFrom('man', '-o', '$1,200.50', '請求書', '…', '', 'constructor'),
    fc.string({ unit: 'grapheme' }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(word), fc.nat(RATE), fc.constantFrom('en', 'ja', 'fr'), async (texts, length, lang) => {
      const asked = texts.map((text) => ({ word: text, spoken: text }));
      const { words } = await align(second.samples.subarray(0, length), '', { words: asked, lang });
      expect(words.map(({ word: written }) => written)).toEqual(texts);
      const times = [0, ...words.flatMap(({ startMs, endMs }) => [startMs, endMs]), Math.floor(length / 16)];
      expect(times.every(Number.isInteger)).toBe(true);
      expect(times).toEqual(times.toSorted((a, b) => a - b));
    }),
    { numRuns: 25 },
  );
});
