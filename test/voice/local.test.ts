import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { audioStage } from '../../src/pipeline/stages/audio.js';
import { fliteSpeak } from '../../src/voice/flite/speak.js';
import { registerVoiceProvider } from '../../src/voice/registry.js';
import { encodeWav } from '../../src/audio/wav.js';
import { ffmpeg, makeDemo, measure, story } from './support.js';

const speech = fliteSpeak(['Start', 'a', 'batch,', 'and', 'go', 'home.'], { voice: 'kal16' });
const LINE = 'Start a batch, and go home.';

afterEach(() => void vi.unstubAllEnvs());

describe('recordings', () => {
  it('are read in any format, rate and channel count, levelled and timed, and left as they are', async () => {
    const demo = makeDemo(story(LINE, LINE, LINE, `${LINE} [pause: 2s]`), 'voice: { provider: files }', {
      'take.wav': encodeWav(speech),
    });
    await expect(demo.speak()).rejects.toMatchObject({
      exitCode: 3,
      fix: expect.stringContaining('voice/scene-1.wav'),
    });
    const before = audioStage.plan(demo.open())[0]!.inputs;
    mkdirSync(demo.file('voice'));
    const takes = { 'scene-1.mp3': '44100', 'Scene 2.M4A': '48000', 'scene-3.flac': '96000', 'scene-4.wav': '22050' };
    const outputs = Object.entries(takes).flatMap(([name, rate], i) => [
      '-af',
      `volume=-${6 * i}dB,adelay=1000|1000`,
      '-ac',
      `${1 + (i % 2)}`,
      '-ar',
      rate,
      demo.file(`voice/${name}`),
    ]);
    ffmpeg('-i', demo.file('take.wav'), ...outputs);
    const original = readFileSync(demo.file('voice/scene-4.wav'));
    expect(audioStage.plan(demo.open())[0]!.inputs).not.toEqual(before);

    const scenes = await demo.speak();
    for (const { words } of scenes) {
      for (const [i, { startMs }] of words.entries())
        expect(Math.abs(startMs - 1000 - speech.words[i]!.startMs)).toBeLessThan(100);
    }
    expect(
      Math.abs(measure(demo.file('audio/scene-1.wav')).lufs - measure(demo.file('audio/scene-4.wav')).lufs),
    ).toBeLessThan(0.6);
    expect(Math.abs(scenes[3]!.durationMs - scenes[3]!.words.at(-1)!.endMs - 2000)).toBeLessThan(150);
    expect(readFileSync(demo.file('voice/scene-4.wav')).equals(original)).toBe(true);
  });

  it.each([
    [{ 'voice/scene-1.ogg': 'not sound' }, 'cannot be read as sound'],
    [{ 'voice/scene-1.wav': encodeWav({ samples: new Float32Array(9000), sampleRate: 16_000 }) }, 'is silent'],
    [{ 'voice/scene-1.wav': '', 'voice/scene-1.mp3': '' }, 'more than one recording'],
  ])('are refused with the cause (%#)', async (files, message) => {
    await expect(makeDemo(story(LINE), 'voice: { provider: files }', files).speak()).rejects.toThrow(message);
  });
});

describe('a command', () => {
  const program = `
    const fs = require('node:fs');
    const [text, file, output] = process.argv.slice(2);
    fs.writeFileSync('given.json', JSON.stringify([text, fs.readFileSync(file, 'utf8'), fs.readFileSync(0, 'utf8')]));
    fs.writeFileSync(output ?? 1, fs.readFileSync('take.wav'));`;
  const demoWith = (command: string, text = LINE) =>
    makeDemo(story(text), `voice:\n  provider: command\n  command: ${command}`, {
      'my voice.cjs': program,
      'take.wav': encodeWav(speech),
    });

  it.each(['node "my voice.cjs" {text} {textFile} {output}', '[node, my voice.cjs, {text}, {textFile}]'])(
    '%s gets text as text',
    async (command) => {
      const text = `--say "it's"; $(touch made) {output} \${HOME} | more`;
      const demo = demoWith(command, text);
      const [scene] = await demo.speak();
      expect(JSON.parse(readFileSync(demo.file('given.json'), 'utf8'))).toEqual([` ${text}`, `${text}\n`, `${text}\n`]);
      expect(readdirSync(demo.file('.'))).not.toContain('made');
      expect(scene!.durationMs).toBeGreaterThan(1000);
    },
  );

  it.each([
    ['sh -c "say {text}"', 'an argument of its own'],
    ['sh -c {text}', 'an argument of its own'],
    ['say | cat', 'not run by a shell'],
    ['say -o {outptu}', 'unknown placeholder'],
    ['./no-such-voice', 'could not start'],
    [`node -e "console.error('no model'); process.exit(4)"`, 'exited with code 4.\nno model'],
    ['node -p 1', 'wrote no sound'],
    ['node -e "setInterval(Date, 99)"\n  timeout: 200ms', 'timed out'],
  ])('%s fails with the cause', async (command, message) => {
    await expect(demoWith(command).speak()).rejects.toThrow(message);
  });
});

describe('Kokoro', () => {
  /** Follows kokoro-js 1.2: text becomes at most 512 tokens, here three for a letter, and each token is 1 ms of sound. */
  const standIn = `
    exports.KokoroTTS = class {
      static async from_pretrained(model, { progress_callback }) {
        if (process.env.OFFLINE) throw new Error('fetch failed');
        progress_callback?.({ status: 'progress', file: 'onnx/model_quantized.onnx', progress: 50 });
        return new this();
      }
      generate(text, options) {
        return this.generate_from_ids({ dims: [1, Math.min(512, 3 * text.replaceAll(' ', '').length)] }, options);
      }
      async generate_from_ids({ dims }) {
        return { audio: Float32Array.from({ length: dims[1] * 24 }, (_, i) => Math.sin(i / 9) / 4), sampling_rate: 24000 };
      }
    };`;

  it('becomes the default only once it has spoken, and never drops the end of a long sentence', async () => {
    const demo = makeDemo(story(`${'abcdefghi '.repeat(24)}end.`));
    const env = { DEMOFLY_CACHE: demo.project.path('cache') };
    vi.stubEnv('DEMOFLY_CACHE', env.DEMOFLY_CACHE);
    await expect(demo.speak({ settings: { voice: { provider: 'kokoro' } } })).rejects.toMatchObject({
      fix: 'Run: demofly voices install kokoro',
    });

    const settings = '# Ours\nvoice:\n  name: rms # deep\n  speed: 1.1 # brisk\n';
    demo.project.write('demofly.yaml', settings);
    demo.project.write('cache/kokoro/node_modules/kokoro-js/index.js', standIn);
    const failed = await demo.project.run(['voices', 'install', 'kokoro'], { OFFLINE: '1' });
    expect([failed.code, demo.project.read('demofly.yaml')]).toEqual([1, settings]);
    expect(readdirSync(demo.project.path('cache/kokoro/models'))).toEqual([]);
    await demo.project.ok(['voices', 'install', 'kokoro']);
    expect(demo.project.read('demofly.yaml')).toBe('# Ours\nvoice:\n  speed: 1.1 # brisk\n  provider: kokoro\n');

    const [scene] = await demo.speak();
    expect(scene!.durationMs).toBe(3 * (24 * 9 + 4));
    writeFileSync(demo.file('narration.md'), story('Hi.'));
    expect((await demo.speak({ settings: { voice: { name: 'kal16' } } }))[0]!.method).toBe('engine');
  });
});

it("a library user's provider is split for, cached and timed like any other", async () => {
  const asked: string[] = [];
  registerVoiceProvider({
    name: 'mine',
    summary: '',
    maxChars: 20,
    speak: ({ text, words }) => (asked.push(text), Promise.resolve(fliteSpeak(words, { voice: 'kal16' }))),
  });
  const demo = makeDemo(story(LINE), 'voice: { provider: mine }');
  const [scene] = await demo.speak();
  await demo.speak();
  expect(asked).toEqual(['Start a batch,', 'and go home.']);
  expect(scene!.words).toHaveLength(6);
  await demo.speak({ force: true });
  expect(asked).toHaveLength(4);
});
