import type { Reporter } from '../../util/reporter.js';
import type { ScriptWord } from './spans.js';

/** A clip and the words it is meant to say. */
export interface AlignRequest {
  /** Mono, from -1 to 1. */
  samples: Float32Array;
  sampleRate: number;
  words: ScriptWord[];
  /** Such as `fr` or `pt-BR`; English by default. */
  lang?: string;
  aligner: 'builtin' | 'whisper';
  whisper?: { model?: string; baseUrl?: string };
  /** Where optional packages are looked for. */
  projectRoot: string;
  /** Where transcriptions are kept. */
  cacheDir: string;
  reporter: Reporter;
  /** Names the clip in warnings, such as `scene-2`. */
  label: string;
}
