import { resolve } from 'node:path';
import type { Cut, CutScene, PlayedStretch } from '../../edit/cut.js';
import { runFfmpeg } from '../../util/ffmpeg.js';
import { TARGET_LUFS } from '../../audio/level.js';
import { decibelsToGain } from '../../audio/loudness.js';
import { soundInput } from '../../audio/read.js';
import { measureSounds, silence, type Decode, type DecodedSound, type Decoding, type Stereo } from './decoded.js';
import { Ducker, type Range } from './ducking.js';
import { msToSamples, sceneStartSample } from './voice.js';

/** Alone, a clip is nearly as loud as the voice; under it, this much quieter again. */
const ALONE_DB = -2;
const DUCK_DB = 14;
/** A quiet clip is meant to be quiet, or holds only the hiss of a room. */
const MAX_BOOST_DB = 6;
/** Quieter than this, there is nothing on it for music or clicks to give way to. */
const AUDIBLE_LUFS = -45;
const FADE = msToSamples(15);

interface Piece extends Range {
  sound: DecodedSound;
  gain: number;
}

async function hasSound(ffmpeg: string, file: string): Promise<boolean> {
  // The question mark lets a file with no sound through, and it then gives no samples or no output at all.
  const args = [...soundInput(file), ...'-map 0:a:0? -frames:a 1 -f s16le -'.split(' ')];
  return runFfmpeg(ffmpeg, args).then(
    ({ length }) => length > 0,
    (error: unknown) => (/not contain any stream/.test(String(error)) ? false : Promise.reject(error as Error)),
  );
}

/** A stretch that the cut retimed a little keeps its pitch. One that it held or skipped plays for as long as it shows. */
function planDecoding({ fromMs, toMs, ms }: PlayedStretch): Decoding {
  const speed = (toMs - fromMs) / ms;
  const retimed = Math.abs(speed - 1) > 0.001 && speed >= 0.7 && speed <= 1.6;
  // A sound track may start later than the picture.
  const filter = `aresample=async=1:first_pts=0${retimed ? `,atempo=${speed}` : ''}`;
  return { fromMs, seconds: (retimed ? ms : Math.min(ms, toMs - fromMs)) / 1000, filter };
}

/** The sound of the video's clips, where the cut shows them, ducked under the voice. */
export class ClipTrack {
  /** The scenes in which a clip is heard. */
  readonly heard = new Set<CutScene>();
  private readonly pieces: Piece[] = [];
  private readonly ducker: Ducker;

  constructor(speech: Range[]) {
    this.ducker = new Ducker(speech, DUCK_DB);
  }

  get ranges(): Range[] {
    return this.pieces;
  }

  async load(cut: Cut, demoDir: string, ffmpeg: string, decode: Decode): Promise<void> {
    // All the scenes of one file share a level, so that it does not jump between them.
    for (const name of new Set(cut.scenes.flatMap(({ sound }) => sound?.file ?? []))) {
      const file = resolve(demoDir, name);
      if (!(await hasSound(ffmpeg, file))) continue;
      const parts: { scene: CutScene; start: number; sound: DecodedSound }[] = [];
      for (const scene of cut.scenes.filter(({ sound }) => sound?.file === name)) {
        for (const stretch of scene.sound!.stretches) {
          const start = sceneStartSample(scene, cut.fps) + msToSamples(stretch.atMs);
          parts.push({ scene, start, sound: await decode(file, planDecoding(stretch)) });
        }
      }
      const loudness = measureSounds(parts.map(({ sound }) => sound)) ?? -Infinity;
      const change = Math.min(MAX_BOOST_DB, TARGET_LUFS + ALONE_DB - loudness);
      for (const { scene, start, sound } of loudness > AUDIBLE_LUFS ? parts : []) {
        this.heard.add(scene);
        this.pieces.push({
          start,
          end: start + sound.length,
          sound,
          gain: decibelsToGain(change + scene.sound!.volume),
        });
      }
    }
  }

  read(from: number, count: number): Stereo {
    const out = silence(count);
    for (const { start, end, sound, gain } of this.pieces) {
      const [first, last] = [Math.max(from, start), Math.min(from + count, end)];
      if (first >= last) continue;
      for (const [channel, samples] of sound.read(first - start, last - first).entries()) {
        const into = out[channel]!;
        for (let at = first; at < last; at++)
          into[at - from]! += samples[at - first]! * gain * Math.min(1, (at - start) / FADE, (end - at) / FADE);
      }
    }
    this.ducker.apply(out, from, () => 1);
    return out;
  }
}
