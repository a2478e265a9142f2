import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { Cut } from '../../edit/cut.js';
import { findFfmpeg, runFfmpeg } from '../../util/ffmpeg.js';
import { clamp, easeInOut } from '../../util/geometry.js';
import type { MusicSettings } from '../../project/settings/voice.js';
import { MAX_BOOST_DB, TARGET_LUFS } from '../../audio/level.js';
import { LoudnessMeter, decibelsToGain } from '../../audio/loudness.js';
import { soundInput, unreadableSound } from '../../audio/read.js';
import { MIX_RATE, msToSamples } from './voice.js';

/** Where nobody speaks, the music is this much quieter than the voice. */
const BED_DB = -8;
const ATTACK = msToSamples(300);
const RELEASE = msToSamples(700);
/** It stays down through shorter gaps, or it would pump between sentences. */
const HOLD = msToSamples(1200);
/** The end fades into the start over this long when it loops. */
const OVERLAP = msToSamples(250);
/** The level is worked out this often, and is a straight line between. */
const STEP = msToSamples(5);

type Stereo = [Float32Array, Float32Array];

function speechRanges(cut: Cut): { start: number; end: number }[] {
  const spans: { start: number; end: number }[] = [];
  for (const { words, startFrame, voice } of cut.scenes) {
    const offset = (startFrame * MIX_RATE) / cut.fps;
    for (const { startMs, endMs } of voice ? words : []) {
      const [start, end, last] = [offset + msToSamples(startMs), offset + msToSamples(endMs), spans.at(-1)];
      if (last && start - last.end < HOLD) last.end = end;
      else spans.push({ start, end });
    }
  }
  return spans;
}

/** Background music: looped, faded, and ducked under speech. Read from a scratch file, a piece at a time. */
export class MusicTrack {
  private readonly length: number;
  private readonly speech: { start: number; end: number }[];
  private readonly gain: number;

  static async open(
    music: MusicSettings,
    cut: Cut,
    total: number,
    scratch: string,
    ffmpeg?: string,
  ): Promise<MusicTrack> {
    const output = [
      '-t',
      String(total / MIX_RATE + 1),
      '-ac',
      '2',
      '-ar',
      String(MIX_RATE),
      '-f',
      's16le',
      `file:${scratch}`,
    ];
    await runFfmpeg(findFfmpeg(ffmpeg), [...soundInput(music.file), ...output]).catch((error: unknown) => {
      throw /No space left/.test(String(error)) ? error : unreadableSound(music.file, error);
    });
    return new MusicTrack(music, cut, total, openSync(scratch, 'r'));
  }

  private constructor(
    private readonly music: MusicSettings,
    cut: Cut,
    private readonly total: number,
    private readonly descriptor: number,
  ) {
    this.length = Math.floor(fstatSync(descriptor).size / 4);
    this.speech = speechRanges(cut);
    const meter = new LoudnessMeter(MIX_RATE);
    for (let at = 0; at < this.length; at += MIX_RATE) meter.add(this.stored(at, MIX_RATE));
    const change = TARGET_LUFS + BED_DB + music.volume - (meter.loudness() ?? 0);
    this.gain = decibelsToGain(Math.min(MAX_BOOST_DB, change));
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** The music with the voice over it. */
  under(voice: Float32Array, start: number): Stereo {
    const channels = this.looped(start, voice.length);
    const near = this.speech.filter(
      (span) => span.end + RELEASE > start && span.start - ATTACK < start + voice.length + STEP,
    );
    for (let from = 0; from < voice.length; from += STEP) {
      const level = this.levelAt(start + from, near);
      const slope = (this.levelAt(start + from + STEP, near) - level) / STEP;
      const end = Math.min(voice.length, from + STEP);
      for (const samples of channels) {
        for (let i = from; i < end; i++) samples[i] = voice[i]! + samples[i]! * (level + slope * (i - from));
      }
    }
    return channels;
  }

  private levelAt(at: number, speech: MusicTrack['speech']): number {
    const { duck, fadeIn, fadeOut, loop } = this.music;
    const depths = speech.map(({ start, end }) => Math.min(1 - (start - at) / ATTACK, 1 - (at - end) / RELEASE));
    const last = loop ? this.total : Math.min(this.total, this.length);
    const fade = (distance: number, ms: number): number => clamp(distance / Math.max(STEP, msToSamples(ms)), 0, 1) ** 2;
    return (
      this.gain *
      decibelsToGain(-duck * easeInOut(Math.max(0, ...depths))) *
      fade(at, fadeIn) *
      fade(last - at, fadeOut)
    );
  }

  private stored(at: number, count: number): Stereo {
    const pcm = new Int16Array(2 * count);
    readSync(this.descriptor, pcm, 0, pcm.byteLength, 4 * at);
    const [left, right] = [new Float32Array(count), new Float32Array(count)];
    for (let i = 0; i < count; i++) {
      left[i] = pcm[2 * i]! / 32768;
      right[i] = pcm[2 * i + 1]! / 32768;
    }
    return [left, right];
  }

  private looped(start: number, count: number): Stereo {
    const overlap = Math.min(OVERLAP, this.length >> 2);
    const period = this.length - overlap;
    if (!this.music.loop || this.length >= this.total || overlap === 0) return this.stored(start, count);
    const out: Stereo = [new Float32Array(count), new Float32Array(count)];
    for (let turn = Math.max(0, Math.floor(start / period) - 1); turn * period < start + count; turn++) {
      const shift = turn * period - start;
      const [first, end] = [Math.max(0, -shift), Math.min(this.length, count - shift)];
      if (first >= end) continue;
      for (const [channel, samples] of this.stored(first, end - first).entries()) {
        const into = out[channel]!;
        for (let i = first; i < end; i++) {
          const edge = Math.min(turn > 0 ? i : overlap, this.length - i);
          into[i + shift]! += samples[i - first]! * (edge < overlap ? Math.sqrt(edge / overlap) : 1);
        }
      }
    }
    return out;
  }
}
