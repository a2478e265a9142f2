import { clamp } from '../../util/geometry.js';
import type { MusicSettings } from '../../project/settings/voice.js';
import { MAX_BOOST_DB, TARGET_LUFS } from '../../audio/level.js';
import { decibelsToGain } from '../../audio/loudness.js';
import { measureSounds, silence, type DecodedSound, type Stereo } from './decoded.js';
import { Ducker, STEP, type Range } from './ducking.js';
import { msToSamples } from './voice.js';

/** Where nobody speaks, the music is this much quieter than the voice. */
const BED_DB = -8;
/** The end fades into the start over this long when it loops. */
const OVERLAP = msToSamples(250);

/** Background music: looped, faded, and ducked under the `foreground`. */
export class MusicTrack {
  private readonly ducker: Ducker;
  private readonly gain: number;

  constructor(
    private readonly music: MusicSettings,
    private readonly sound: DecodedSound,
    private readonly total: number,
    foreground: Range[],
  ) {
    this.ducker = new Ducker(foreground, music.duck);
    const change = TARGET_LUFS + BED_DB + music.volume - (measureSounds([sound]) ?? 0);
    this.gain = decibelsToGain(Math.min(MAX_BOOST_DB, change));
  }

  read(start: number, count: number): Stereo {
    const { fadeIn, fadeOut, loop } = this.music;
    const last = loop ? this.total : Math.min(this.total, this.sound.length);
    const fade = (distance: number, ms: number): number => clamp(distance / Math.max(STEP, msToSamples(ms)), 0, 1) ** 2;
    const channels = this.looped(start, count);
    this.ducker.apply(channels, start, (at) => this.gain * fade(at, fadeIn) * fade(last - at, fadeOut));
    return channels;
  }

  private looped(start: number, count: number): Stereo {
    const { length } = this.sound;
    const overlap = Math.min(OVERLAP, length >> 2);
    const period = length - overlap;
    if (!this.music.loop || length >= this.total || overlap === 0) return this.sound.read(start, count);
    const out = silence(count);
    for (let turn = Math.max(0, Math.floor(start / period) - 1); turn * period < start + count; turn++) {
      const shift = turn * period - start;
      const [first, end] = [Math.max(0, -shift), Math.min(length, count - shift)];
      if (first >= end) continue;
      for (const [channel, samples] of this.sound.read(first, end - first).entries()) {
        const into = out[channel]!;
        for (let i = first; i < end; i++) {
          const edge = Math.min(turn > 0 ? i : overlap, length - i);
          into[i + shift]! += samples[i - first]! * (edge < overlap ? Math.sqrt(edge / overlap) : 1);
        }
      }
    }
    return out;
  }
}
