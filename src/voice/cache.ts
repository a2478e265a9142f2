import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Span } from '../util/units.js';
import { hashOf } from '../util/hash.js';
import { rename } from '../util/rename.js';
import { audibleSettings } from './choose-voice.js';
import type { SpeechRequest, SpokenSound } from './provider.js';
import { decodePcm16, encodePcm16 } from '../audio/wav.js';

const VERSION = 1;

interface Header {
  version: number;
  sampleRate: number;
  words?: Span[];
  /** Of the samples, so that damage is noticed. */
  hash: string;
}

export function speechKey({ text, words, voice, lang, directions, persona }: SpeechRequest): string {
  return hashOf({ version: VERSION, text, words, voice: audibleSettings(voice), lang, directions, persona });
}

/** Speech by the hash of its request. An entry is a line of JSON followed by 16-bit samples. */
export class SpeechCache {
  constructor(private readonly dir: string) {}

  private entryFile(key: string): string {
    return join(this.dir, `${key}.speech`);
  }

  get(key: string): SpokenSound | undefined {
    if (!existsSync(this.entryFile(key))) return undefined;
    const bytes = readFileSync(this.entryFile(key));
    const split = bytes.indexOf('\n');
    const pcm = bytes.subarray(split + 1);
    try {
      const { version, sampleRate, words, hash } = JSON.parse(bytes.toString('utf8', 0, split)) as Header;
      return version === VERSION && hash === hashOf(pcm) ? { samples: decodePcm16(pcm), sampleRate, words } : undefined;
    } catch {
      return undefined;
    }
  }

  /** Returns the sound as `get` will, so that a first run and a later one build the same bytes. */
  put(key: string, { samples, sampleRate, words }: SpokenSound): SpokenSound {
    const pcm = encodePcm16(samples);
    const header: Header = { version: VERSION, sampleRate, words, hash: hashOf(pcm) };
    // The hash catches what a power cut leaves, so there is no need to wait for the disk.
    const draft = join(this.dir, `.partial-${randomBytes(4).toString('hex')}`);
    mkdirSync(this.dir, { recursive: true });
    try {
      writeFileSync(draft, Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), pcm]));
      rename(draft, this.entryFile(key));
    } finally {
      rmSync(draft, { force: true });
    }
    return { samples: decodePcm16(pcm), sampleRate, words };
  }
}
