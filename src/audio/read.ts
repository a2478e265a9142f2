import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, messageOf } from '../util/errors.js';
import { findFfmpeg, runFfmpeg } from '../util/ffmpeg.js';
import { decodePcm16, decodeWav, type Sound } from './wav.js';

const RATE = 48_000;
const MAX_SECONDS = 1800;

/** In a video, sound may start after the picture or have gaps. Silence fills them, so that the two stay together. */
const ON_THE_PICTURES_CLOCK = ['-af', 'aresample=async=1:min_hard_comp=0.03:first_pts=0'];

export const isVideoName = (file: string): boolean => /\.(mp4|m4v|mov|webm|mkv)$/i.test(file);

/** ffmpeg's arguments for reading the sound of a local file, whatever its name and contents claim. */
export function soundInput(file: string): string[] {
  return ['-nostdin', '-protocol_whitelist', 'file', '-i', `file:${file}`, '-vn'];
}

export function unreadableSound(file: string, cause: unknown): InputError {
  return new InputError(`This file cannot be read as sound: ${messageOf(cause).split('\n').at(-1)}`, {
    at: { file },
    fix: isVideoName(file) ? 'Check that it plays, with sound.' : 'Export it again as WAV, MP3, M4A, FLAC or Ogg.',
  });
}

/** Reads speech in any format, rate and number of channels, as one channel. */
export async function readSound(file: string, ffmpegSetting?: string): Promise<Sound> {
  const plain = /\.wav$/i.test(file) && statSync(file).size < MAX_SECONDS * RATE * 2 && decodeWav(readFileSync(file));
  if (plain) return plain;
  const ffmpeg = findFfmpeg(ffmpegSetting);
  const output = ['-t', String(MAX_SECONDS + 1), '-ac', '1', '-ar', String(RATE), '-f', 's16le', '-'];
  const timing = isVideoName(file) ? ON_THE_PICTURES_CLOCK : [];
  const pcm = await runFfmpeg(ffmpeg, [...soundInput(file), ...timing, ...output]).catch((error: unknown) => {
    throw unreadableSound(file, error);
  });
  if (pcm.length > MAX_SECONDS * RATE * 2) {
    throw new InputError(`This recording is longer than ${MAX_SECONDS / 60} minutes, the limit for a scene.`, {
      at: { file },
      fix: 'Split it into several scenes.',
    });
  }
  return { samples: decodePcm16(pcm), sampleRate: RATE };
}

/** Gives `work` a private folder that is gone afterwards. */
export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'demofly-speech-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Reads a sound file that is held in memory; undefined if it is not one. */
export async function decodeSound(bytes: Buffer, ffmpegSetting?: string): Promise<Sound | undefined> {
  return (
    decodeWav(bytes) ??
    inScratch(async (folder) => {
      // Some formats cannot be read from a pipe.
      const file = join(folder, 'sound');
      writeFileSync(file, bytes);
      findFfmpeg(ffmpegSetting);
      return readSound(file, ffmpegSetting).catch(() => undefined);
    })
  );
}
