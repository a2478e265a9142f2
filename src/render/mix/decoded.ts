import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { runFfmpeg } from '../../util/ffmpeg.js';
import { LoudnessMeter } from '../../audio/loudness.js';
import { soundInput, unreadableSound } from '../../audio/read.js';
import { MIX_RATE } from './voice.js';

export type Stereo = [Float32Array, Float32Array];

export const silence = (count: number): Stereo => [new Float32Array(count), new Float32Array(count)];

/** Which part of a file is wanted, and ffmpeg's filter for it. */
export interface Decoding {
  fromMs?: number;
  seconds: number;
  filter?: string;
}

export type Decode = (file: string, part: Decoding) => Promise<DecodedSound>;

/** A file's sound at the rate of the mix. It is read from a scratch file, a piece at a time. */
export class DecodedSound {
  readonly length: number;

  static async open(ffmpeg: string, file: string, scratch: string, part: Decoding): Promise<DecodedSound> {
    const { fromMs, seconds, filter } = part;
    const input = [...(fromMs ? ['-ss', String(fromMs / 1000)] : []), ...soundInput(file)];
    const output = `-t ${seconds} -ac 2 -ar ${MIX_RATE} -f s16le`.split(' ');
    await runFfmpeg(ffmpeg, [...input, ...(filter ? ['-af', filter] : []), ...output, `file:${scratch}`]).catch(
      (error: unknown) => {
        throw /No space left/.test(String(error)) ? error : unreadableSound(file, error);
      },
    );
    return new DecodedSound(openSync(scratch, 'r'));
  }

  private constructor(private readonly descriptor: number) {
    this.length = Math.floor(fstatSync(descriptor).size / 4);
  }

  /** Silent past its end. */
  read(at: number, count: number): Stereo {
    const pcm = new Int16Array(2 * count);
    readSync(this.descriptor, pcm, 0, pcm.byteLength, 4 * at);
    const [left, right] = silence(count);
    for (let i = 0; i < count; i++) {
      left[i] = pcm[2 * i]! / 32768;
      right[i] = pcm[2 * i + 1]! / 32768;
    }
    return [left, right];
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

/** The loudness of these sounds, one after another; undefined if they are silent. */
export function measureSounds(sounds: DecodedSound[]): number | undefined {
  const meter = new LoudnessMeter(MIX_RATE);
  for (const sound of sounds) for (let at = 0; at < sound.length; at += MIX_RATE) meter.add(sound.read(at, MIX_RATE));
  return meter.loudness();
}
