import { describe, expect, it } from 'vitest';
import type { Cut } from '../../src/edit/cut.js';
import { mixInputs, writeMix } from '../../src/render/mix/index.js';
import type { SceneTimestamps } from '../../src/voice/word-times/timestamps.js';
import { ffmpeg, levelOf, makeDemo, measure, samplesIn, story } from './support.js';

const LINES = ['Forty invoices, one afternoon. [pause: 0.2s] Pick a batch.', '[voice: slt] And go home early today.'];

/** Each scene lasts eight seconds, and its voice starts two seconds in. */
function cutOf(scenes: SceneTimestamps[], fps = 30): Cut {
  const cutScenes = scenes.map(({ audioFile, durationMs, words }, i) => ({
    startFrame: i * 8 * fps,
    frames: 8 * fps,
    words: words.map((word) => ({ ...word, startMs: word.startMs + 2000, endMs: word.endMs + 2000 })),
    voice: { file: audioFile, clips: [{ fromMs: 0, toMs: durationMs, atMs: 2000 }] },
  }));
  return { title: '', fps, scenes: cutScenes } as unknown as Cut;
}

function expectBroadcastLevel(wav: string) {
  ffmpeg('-i', wav, '-c:a', 'aac', '-b:a', '128k', `${wav}.m4a`);
  const { lufs, peak } = measure(`${wav}.m4a`);
  expect(Math.abs(lufs + 16)).toBeLessThan(0.7);
  expect(peak).toBeLessThan(-1);
}

describe('the mix', () => {
  it('places clips by the sample, at −16 LUFS, whatever the level and format of a scene', async () => {
    const demo = makeDemo(story(...LINES), 'voice: { name: kal16 }');
    const scenes = await demo.speak();
    ffmpeg(
      '-i',
      demo.file('audio/scene-2.wav'),
      '-af',
      'volume=-20dB',
      '-ar',
      '44100',
      '-ac',
      '2',
      '-c:a',
      'pcm_s24le',
      demo.file('own.wav'),
    );
    const cut = cutOf(scenes, 24);
    const split = scenes[0]!.words[4]!.startMs;
    cut.scenes[0]!.voice!.clips = [
      { fromMs: 0, toMs: split, atMs: 500 },
      { fromMs: split, toMs: scenes[0]!.durationMs, atMs: 5000 },
    ];
    cut.scenes[1]!.voice!.file = 'own.wav';
    cut.scenes[1]!.frames += 1;
    await writeMix(demo.open().demo, cut, demo.file('mix.wav'));

    const mix = samplesIn(demo.file('mix.wav'));
    expect(mix.length).toBe(16 * 48_000 + 2000);
    const source = samplesIn(demo.file('audio/scene-1.wav')).subarray((split + 10) * 48, (split + 400) * 48);
    const errorAt = (shift: number) =>
      source.reduce((sum, sample, i) => sum + (sample - mix[5010 * 48 + i + shift]!) ** 2, 0);
    expect(errorAt(0)).toBeLessThan(Math.min(errorAt(-1), errorAt(1)));
    expect(levelOf(mix, 500 + split, 5000)).toBe(-Infinity);
    const [first, second] = ['atrim=0:8', 'atrim=8'].map((part) => measure(demo.file('mix.wav'), part).lufs);
    expect(Math.abs(first! - second!)).toBeLessThan(1);
    expectBroadcastLevel(demo.file('mix.wav'));
  });

  it('loops music, ducks it under speech and fades it', async () => {
    const demo = makeDemo(story(...LINES), 'voice: { name: kal16 }\nmusic: my tune.flac');
    expect(() => mixInputs(demo.open().demo)).toThrow(
      expect.objectContaining({ at: { file: demo.file('demo.yaml'), line: 2 } }),
    );
    const tune = (seconds: number) => ffmpeg('-f', 'lavfi', '-i', `sine=12000:d=${seconds}`, demo.file('my tune.flac'));
    tune(2);
    const inputs = mixInputs(demo.open().demo);
    tune(3);
    expect(mixInputs(demo.open().demo)).not.toEqual(inputs);
    await writeMix(demo.open().demo, cutOf(await demo.speak()), demo.file('mix.wav'));

    const music = samplesIn(demo.file('mix.wav'), 'bandpass=12000:width_type=h:w=50,bandpass=12000:width_type=h:w=50');
    const open = levelOf(music, 1100, 1600);
    expect(open).toBeGreaterThan(-40);
    expect(Math.abs(open - levelOf(music, 2100, 2600) - 12)).toBeLessThan(1.5);
    expect(levelOf(music, 8800, 9500)).toBeCloseTo(open, 0);
    expect(open - levelOf(music, 0, 100)).toBeGreaterThan(30);
    expect(open - levelOf(music, 15_900, 16_000)).toBeGreaterThan(30);
    expectBroadcastLevel(demo.file('mix.wav'));
  });

  it('is silence of the right length when nobody speaks', async () => {
    const demo = makeDemo('## Scene 1\n');
    await writeMix(demo.open().demo, cutOf(await demo.speak()), demo.file('mix.wav'));
    expect(samplesIn(demo.file('mix.wav')).filter((sample) => sample === 0)).toHaveLength(8 * 48_000);
  });
});
