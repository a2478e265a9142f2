import { rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Cut } from '../../edit/cut.js';
import type { Demo } from '../../project/demo.js';
import { produce } from '../../util/files.js';
import type { MusicSettings } from '../../project/settings/voice.js';
import { LIMITER_MS, Limiter, TARGET_LUFS } from '../../audio/level.js';
import { LoudnessMeter, decibelsToGain } from '../../audio/loudness.js';
import { wavHeader } from '../../audio/wav.js';
import { MusicTrack } from './music.js';
import { MIX_RATE, VoiceTrack, msToSamples } from './voice.js';

const CHUNK = 2 * MIX_RATE;
const TOLERANCE_LU = 0.4;
const MAX_CORRECTION_DB = 20;
const PASSES = 3;

function interleaved([left, right = left]: Float32Array[]): Uint8Array {
  const pcm = new Int16Array(2 * left!.length);
  for (let i = 0; i < left!.length; i++) {
    pcm[2 * i] = Math.round(left![i]! * 32767);
    pcm[2 * i + 1] = Math.round(right![i]! * 32767);
  }
  return new Uint8Array(pcm.buffer);
}

/** Writes the mix at one gain, and returns how loud it came out. */
async function writePass(
  file: string,
  total: number,
  decibels: number,
  voice: VoiceTrack,
  music?: MusicTrack,
): Promise<number | undefined> {
  const limiter = new Limiter(MIX_RATE, decibelsToGain(decibels));
  const meter = new LoudnessMeter(MIX_RATE);
  const output = await open(file, 'w');
  try {
    await output.writeFile(wavHeader(total, MIX_RATE, 2));
    for (let start = 0; start < total; start += CHUNK) {
      const count = Math.min(CHUNK, total - start);
      const speech = await voice.read(start, count + msToSamples(LIMITER_MS));
      const ahead = music ? music.under(speech, start) : [speech];
      limiter.apply(ahead, count);
      const channels = ahead.map((samples) => samples.subarray(0, count));
      meter.add(channels, 2 / channels.length);
      await output.writeFile(interleaved(channels));
    }
  } finally {
    await output.close();
  }
  return meter.loudness();
}

export async function mixDown(demo: Demo, cut: Cut, settings: MusicSettings | undefined, file: string): Promise<void> {
  const frames = Math.max(0, ...cut.scenes.map((scene) => scene.startFrame + scene.frames));
  const total = Math.round((frames * MIX_RATE) / cut.fps);
  const voice = new VoiceTrack(demo, cut);
  await produce(file, async (draft) => {
    const scratch = `${draft}.music`;
    let music: MusicTrack | undefined;
    try {
      music = settings && (await MusicTrack.open(settings, cut, total, scratch, demo.settings.ffmpeg));
      // Every scene is already level, so one pass is usually right; music and long gaps can call for another.
      for (let pass = 0, decibels = 0; pass < PASSES; pass++) {
        const miss = TARGET_LUFS - ((await writePass(draft, total, decibels, voice, music)) ?? TARGET_LUFS);
        if (Math.abs(miss) < TOLERANCE_LU) break;
        decibels = Math.min(MAX_CORRECTION_DB, decibels + miss);
      }
    } finally {
      music?.close();
      rmSync(scratch, { force: true });
    }
  });
}
