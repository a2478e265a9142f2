import { resolve } from 'node:path';
import type { Cut, CutScene } from '../../edit/cut.js';
import type { Demo } from '../../project/demo.js';
import { levelSpeech } from '../../audio/level.js';
import { readSound } from '../../audio/read.js';
import { resampleRange } from '../../audio/resample.js';
import type { Sound } from '../../audio/wav.js';

export const MIX_RATE = 48_000;
const FADE = 0.003 * MIX_RATE;

export const msToSamples = (ms: number): number => Math.round((ms * MIX_RATE) / 1000);

export const sceneStartSample = ({ startFrame }: CutScene, fps: number): number =>
  Math.round((startFrame * MIX_RATE) / fps);

/** A stretch of an audio file, in samples of the mix. */
interface Clip {
  file: string;
  from: number;
  at: number;
  length: number;
  fadeIn: boolean;
  fadeOut: boolean;
}

function placeClips(demo: Demo, cut: Cut): Clip[] {
  const clips: Clip[] = [];
  for (const scene of cut.scenes) {
    const [{ voice }, start] = [scene, sceneStartSample(scene, cut.fps)];
    for (const { fromMs, toMs, atMs } of voice?.clips ?? []) {
      const [file, from, at] = [resolve(demo.dir, voice!.file), msToSamples(fromMs), start + msToSamples(atMs)];
      const last = clips.at(-1);
      const seamless = last?.file === file && last.from + last.length === from && last.at + last.length === at;
      if (seamless) last.fadeOut = false;
      clips.push({ file, from, at, length: msToSamples(toMs) - from, fadeIn: !seamless, fadeOut: true });
    }
  }
  return clips;
}

/** The voice of the whole video. Holds one scene's audio at a time. */
export class VoiceTrack {
  private readonly clips: Clip[];
  private loaded?: { file: string; sound: Sound };

  constructor(
    private readonly demo: Demo,
    cut: Cut,
  ) {
    this.clips = placeClips(demo, cut);
  }

  async read(start: number, count: number): Promise<Float32Array> {
    const out = new Float32Array(count);
    for (const { file, from, at, length, fadeIn, fadeOut } of this.clips) {
      const [first, end] = [Math.max(0, start - at), Math.min(length, start + count - at)];
      if (first >= end) continue;
      const samples = resampleRange(await this.loadSound(file), MIX_RATE, from + first, end - first);
      for (let i = first; fadeIn && i < Math.min(FADE, end); i++) samples[i - first]! *= i / FADE;
      for (let i = Math.max(first, length - FADE); fadeOut && i < end; i++)
        samples[i - first]! *= (length - 1 - i) / FADE;
      out.set(samples, at + first - start);
    }
    return out;
  }

  private async loadSound(file: string): Promise<Sound> {
    if (this.loaded?.file !== file) {
      const sound = await readSound(file, this.demo.settings.ffmpeg);
      // Only a file that the user put there is not yet level.
      levelSpeech(sound);
      this.loaded = { file, sound };
    }
    return this.loaded.sound;
  }
}
