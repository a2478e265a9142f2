import { join } from 'node:path';
import type { Demo } from '../project/demo.js';
import { readOwnJson, writeJson } from '../util/files.js';
import type { UnnamedVoice, Voice } from './provider.js';

/** Keeps a provider's choice of voice beside the audio that it spoke. */
export class StoredVoiceChoice implements UnnamedVoice {
  /** The demo has speech from an unnamed voice. With no choice stored, that was the provider's default name. */
  hasSpoken = false;
  private readonly file: string;

  constructor(demo: Demo) {
    this.file = join(demo.dir, 'audio', '.voice.json');
  }

  recall({ provider, name }: Voice): string | undefined {
    return this.read()[provider] ?? (this.hasSpoken ? name : undefined);
  }

  keep({ provider }: Voice, id: string): void {
    if (this.read()[provider] !== id) writeJson(this.file, { ...this.read(), [provider]: id });
  }

  private read(): Record<string, string> {
    return readOwnJson(this.file) ?? {};
  }
}
