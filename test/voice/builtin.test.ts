import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { audioStage } from '../../src/pipeline/stages/audio.js';
import { timestampsStage } from '../../src/pipeline/stages/timestamps.js';
import { fliteSpeak } from '../../src/voice/flite/speak.js';
import { levelOf, makeDemo, measure, samplesIn, story } from './support.js';

const QUICK = 'voice: { name: kal16 }\n';

describe('the built-in voice', () => {
  it.each(['slt', 'awb', 'rms', 'kal16'])('%s times words where they are in the samples', async (name) => {
    const demo = makeDemo(story('Only $1,200, easy. [pause: 0.7s] Our API, always.'), `voice: { name: ${name} }`);
    const [scene] = await demo.speak();
    const { words, durationMs, method } = scene!;
    expect(words.map(({ word }) => word)).toEqual(['Only', '$1,200,', 'easy.', 'Our', 'API,', 'always.']);
    expect(method).toBe('engine');
    expect(words[3]!.startMs - words[2]!.endMs).toBe(700);

    const samples = samplesIn(demo.file('audio/scene-1.wav'));
    expect(samples.length).toBe(durationMs * 48);
    expect(levelOf(samples, words[2]!.endMs + 2, words[3]!.startMs - 2)).toBeLessThan(-90);
    for (const { startMs } of [words[2]!, words[3]!, words[5]!]) {
      expect(
        levelOf(samples, startMs + 15, startMs + 55) - levelOf(samples, startMs - 50, startMs - 15),
      ).toBeGreaterThan(15);
    }
    expect(measure(demo.file('audio/scene-1.wav'), 'pan=stereo|c0=c0|c1=c0').lufs).toBeCloseTo(-16, 0);
  });

  it('gives each word its own phones, even where context changes them', () => {
    const { phones } = fliteSpeak(['The', 'API', 'is', 'a', 'well-known', 'v2.'], { voice: 'kal16' });
    const of = (word: number) =>
      phones
        .filter((each) => each.word === word)
        .map(({ phone }) => phone)
        .join(' ');
    expect([0, 1, 2, 3, 4, 5].map(of)).toEqual([
      'dh iy',
      'ey p iy ay',
      'ih z',
      'ax',
      'w eh l n ow n',
      'v er zh ax n t uw',
    ]);
  });

  it('keeps other scenes byte for byte when a sentence changes, and rebuilds a lost or damaged cache', async () => {
    const demo = makeDemo(story('One moment. Then two.', 'Three things.'), QUICK);
    const before = await demo.speak();
    const [first, second] = [demo.wav(1), demo.wav(2)];
    const inputs = () => audioStage.plan(demo.open()).map((artifact) => artifact.inputs);
    const planned = inputs();

    writeFileSync(demo.file('narration.md'), story('One moment. Then many more.', 'Three things.'));
    expect(inputs()[0]).not.toEqual(planned[0]);
    expect(inputs()[1]).toEqual(planned[1]);
    const after = await demo.speak();
    expect(after[1]).toEqual(before[1]);
    expect(after[0]!.words.slice(0, 2)).toEqual(before[0]!.words.slice(0, 2));

    writeFileSync(demo.file('narration.md'), story('One moment. Then two.', 'Three things.'));
    for (const name of readdirSync(demo.file('.build/speech'))) truncateSync(demo.file(`.build/speech/${name}`), 300);
    expect(await demo.speak()).toEqual(before);
    expect(demo.wav(1).equals(first) && demo.wav(2).equals(second)).toBe(true);

    rmSync(demo.file('.build'), { recursive: true });
    expect(await demo.speak({}, [timestampsStage])).toEqual(before);
    expect(demo.said.filter((text) => text.includes('voices install kokoro'))).toHaveLength(1);
  });

  it('tells a replaced audio file from a truncated one, and times it with the aligner', async () => {
    const demo = makeDemo(story('Start a batch and go home.'), 'voice: { name: rms }');
    const [other] = await demo.speak({ settings: { voice: { name: 'awb', speed: 0.8 } } });
    const replacement = demo.wav(1);
    await demo.speak();
    rmSync(demo.file('.build'), { recursive: true });
    writeFileSync(demo.file('audio/scene-1.wav'), replacement);
    const [artifact] = audioStage.plan(demo.open());
    expect(artifact!.isWhole!()).toBe(true);

    const [scene] = await demo.speak({}, [timestampsStage]);
    expect(scene!.method).not.toBe('engine');
    for (const [i, { startMs }] of scene!.words.entries())
      expect(Math.abs(startMs - other!.words[i]!.startMs)).toBeLessThan(80);
    truncateSync(artifact!.file, replacement.length - 2);
    expect(artifact!.isWhole!()).toBe(false);
  });

  it('makes silences exact, in a scene with no speech too', async () => {
    const demo = makeDemo(
      `${story('[pause: 250ms] Hi. [pause: 1,5 s]')}## Scene 2\n*(silence — 2s)*\n## Scene 3\n`,
      QUICK,
    );
    const [spoken, silent, empty] = await demo.speak();
    expect(spoken!.words[0]!.startMs).toBe(250);
    expect(spoken!.durationMs - spoken!.words[0]!.endMs).toBe(1500);
    expect(silent).toMatchObject({ durationMs: 2000, words: [], phrases: [] });
    expect(samplesIn(demo.file('audio/scene-2.wav'))).toEqual(new Float32Array(96_000));
    expect(empty!.words).toEqual([]);
  });

  it('gives words it cannot say a time, and warns', async () => {
    const demo = makeDemo(story('请点击新建按钮。 مرحبا بالعالم', '🎉 Ship it 🚀 now, Zoë → 日本 ✅', '🎉'), QUICK);
    for (const { words, durationMs } of await demo.speak()) {
      expect(words.length).toBeGreaterThan(0);
      for (const [i, { word, startMs, endMs }] of words.entries()) {
        expect(endMs - startMs).toBeGreaterThanOrEqual(/\p{L}{2}/u.test(word) ? 60 : 20);
        expect(endMs).toBeLessThanOrEqual(words[i + 1]?.startMs ?? durationMs);
      }
    }
    expect(demo.said.join()).toMatch(/only English.*captioned but silent/);
  });

  it('follows speed, and a voice for each beat, at one loudness', async () => {
    const line = '<narration>Forty invoices in one afternoon.</narration>';
    const text = `## Scene 1\n### Beat 1.1\n${line}\n### Beat 1.2 [voice: guest]\n${line}\n## Scene 2 [voice: slt]\n${line}`;
    const demo = makeDemo(text, `${QUICK}voices:\n  guest: { name: slt, speed: 1.25 }`);
    const [pair, single] = await demo.speak();
    const [host, guest] = pair!.phrases;
    expect(single!.durationMs / (guest!.endMs - guest!.startMs)).toBeCloseTo(1.25, 1);
    const loudness = ({ startMs, endMs } = host!) =>
      measure(demo.file('audio/scene-1.wav'), `atrim=${startMs / 1000}:${endMs / 1000}`).lufs;
    expect(Math.abs(loudness(host) - loudness(guest))).toBeLessThan(1);
  });

  it('says what the dictionary says, and captions what was written', async () => {
    const demo = makeDemo(story('Try Xq.', 'Try exquisite.'), `${QUICK}pronounce: { xq: exquisite }`);
    const [scene] = await demo.speak();
    expect(scene!.words[1]!.word).toBe('Xq.');
    expect(demo.wav(1).equals(demo.wav(2))).toBe(true);
  });

  it('takes the voice of the language, under flags', async () => {
    const demo = makeDemo(story('Hello.'), 'voices: { fr: kal16 }', {
      'narration.fr.md': story('[at: hello] Bonjour.'),
    });
    const french = async (voice = {}) => {
      await demo.speak({ lang: 'fr', settings: { voice } });
      return readFileSync(demo.file('audio/fr/scene-1.wav'));
    };
    const own = await french();
    expect(own.equals(await french({ name: 'kal16' }))).toBe(true);
    expect(own.equals(await french({ name: 'slt' }))).toBe(false);
    expect(demo.said.join()).toMatch(/"fr" will be mispronounced/);
  });

  it.each([
    ['\nvoice:\n  name: slr', 'Hi.', 'demo.yaml', 3, 'Did you mean "slt"?'],
    ['voice: { provider: bultin }', 'Hi.', 'demo.yaml', 1, 'Did you mean "builtin"?'],
    ['voices: { guest: rms }', '[voice: geust] Hi.', 'narration.md', 3, 'Did you mean "guest"?'],
    ['', '[pause: 600s]'.repeat(13), 'narration.md', 1, 'Split it into several demos.'],
  ])('refuses %j before speaking', (settings, text, file, line, fix) => {
    const demo = makeDemo(story(text), settings);
    expect(() => audioStage.plan(demo.open())).toThrow(
      expect.objectContaining({ exitCode: 2, at: { file: demo.file(file), line }, fix }),
    );
  });
});
