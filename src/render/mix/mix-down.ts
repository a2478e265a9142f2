import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Cut } from '../../edit/cut.js';
import type { Demo } from '../../project/demo.js';
import { findFfmpeg } from '../../util/ffmpeg.js';
import { produce } from '../../util/files.js';
import type { MusicSettings } from '../../project/settings/voice.js';
import { LIMITER_MS, Limiter, TARGET_LUFS } from '../../audio/level.js';
import { LoudnessMeter, decibelsToGain } from '../../audio/loudness.js';
import { wavHeader } from '../../audio/wav.js';
import { ClipTrack } from './clip-sound.js';
import { DecodedSound, type Decode } from './decoded.js';
import { speechRanges } from './ducking.js';
import { EffectsTrack } from './effects.js';
import { MusicTrack } from './music.js';
import { MIX_RATE, VoiceTrack, msToSamples } from './voice.js';

const CHUNK = 2 * MIX_RATE;
const TOLERANCE_LU = 0.4;
const MAX_CORRECTION_DB = 20;
const PASSES = 3;

export type MixPart = 'voice' | 'music' | 'clips' | 'effects';

/** Gives one channel or two, from a sample of the mix on. */
type Track = (start: number, count: number) => Float32Array[] | Promise<Float32Array[]>;

function interleaved([left, right = left]: Float32Array[]): Uint8Array {
  const pcm = new Int16Array(2 * left!.length);
  for (let i = 0; i < left!.length; i++) {
    pcm[2 * i] = Math.round(left![i]! * 32767);
    pcm[2 * i + 1] = Math.round(right![i]! * 32767);
  }
  return new Uint8Array(pcm.buffer);
}

async function readTogether(tracks: Track[], start: number, count: number): Promise<Float32Array[]> {
  const parts = await Promise.all(tracks.map(async (track) => track(start, count)));
  const [sum = [new Float32Array(count)], ...rest] = parts.sort((a, b) => b.length - a.length);
  for (const part of rest) {
    for (const [channel, into] of sum.entries()) {
      const samples = part[channel] ?? part[0]!;
      for (let i = 0; i < count; i++) into[i]! += samples[i]!;
    }
  }
  return sum;
}

/** Writes the tracks at one gain, and returns how loud they came out. */
async function writePass(file: string, total: number, decibels: number, tracks: Track[]): Promise<number | undefined> {
  const limiter = new Limiter(MIX_RATE, decibelsToGain(decibels));
  const meter = new LoudnessMeter(MIX_RATE);
  const output = await open(file, 'w');
  try {
    await output.writeFile(wavHeader(total, MIX_RATE, 2));
    for (let start = 0; start < total; start += CHUNK) {
      const count = Math.min(CHUNK, total - start);
      const ahead = await readTogether(tracks, start, count + msToSamples(LIMITER_MS));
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

/** The parts that have anything in them. */
async function openTracks(
  demo: Demo,
  cut: Cut,
  settings: MusicSettings | undefined,
  total: number,
  decode: Decode,
): Promise<Map<MixPart, Track>> {
  const tracks = new Map<MixPart, Track>();
  const [voice, speech] = [new VoiceTrack(demo, cut), speechRanges(cut)];
  tracks.set('voice', async (start, count) => [await voice.read(start, count)]);
  const clips = new ClipTrack(speech);
  if (cut.scenes.some(({ sound }) => sound)) await clips.load(cut, demo.dir, findFfmpeg(demo.settings.ffmpeg), decode);
  if (clips.heard.size > 0) tracks.set('clips', (start, count) => clips.read(start, count));
  if (settings) {
    const sound = await decode(settings.file, { seconds: total / MIX_RATE + 1 });
    const music = new MusicTrack(settings, sound, total, [...speech, ...clips.ranges]);
    tracks.set('music', (start, count) => music.read(start, count));
  }
  if (demo.settings.sounds) {
    // A clip that is heard has its own clicks.
    const quiet = cut.scenes.filter((scene) => !clips.heard.has(scene));
    const effects = new EffectsTrack(quiet, cut.fps);
    tracks.set('effects', (start, count) => [effects.read(start, count)]);
  }
  return tracks;
}

export async function mixDown(
  demo: Demo,
  cut: Cut,
  settings: MusicSettings | undefined,
  file: string,
  only?: MixPart,
): Promise<boolean> {
  const frames = Math.max(0, ...cut.scenes.map((scene) => scene.startFrame + scene.frames));
  const total = Math.round((frames * MIX_RATE) / cut.fps);
  const decoded: DecodedSound[] = [];
  const decode: Decode = async (source, part) => {
    const samples = join(scratch, `${decoded.length}.pcm`);
    decoded.push(await DecodedSound.open(findFfmpeg(demo.settings.ffmpeg), source, samples, part));
    return decoded.at(-1)!;
  };
  mkdirSync(demo.paths.tmp, { recursive: true });
  const scratch = mkdtempSync(join(demo.paths.tmp, 'mix-'));
  try {
    const tracks = await openTracks(demo, cut, settings, total, decode);
    if (only && !tracks.has(only)) return false;
    // Clicks alone are never brought up to the loudness of a voice.
    const levelled = !tracks.has('effects') || tracks.size > 2 || speechRanges(cut).length > 0;
    await produce(file, async (draft) => {
      let decibels = 0;
      // Every scene is already level, so one pass is usually right; music and long gaps can call for another.
      for (let pass = 1; ; pass++) {
        const miss = TARGET_LUFS - ((await writePass(draft, total, decibels, [...tracks.values()])) ?? TARGET_LUFS);
        if (Math.abs(miss) < TOLERANCE_LU || !levelled || pass === PASSES) break;
        decibels = Math.min(MAX_CORRECTION_DB, decibels + miss);
      }
      if (only) await writePass(draft, total, decibels, [tracks.get(only)!]);
    });
    return true;
  } finally {
    for (const sound of decoded) sound.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}
