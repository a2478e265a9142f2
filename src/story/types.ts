import type { PersonaName } from '../project/settings/index.js';
import type { Warning } from '../util/reporter.js';

/** narration.md, parsed. */
export interface Narration {
  file: string;
  title?: string;
  persona?: PersonaName;
  /** In the file's order, which is the video's order. */
  scenes: StoryScene[];
  /** Text that may not be read as it was meant. */
  warnings?: Warning[];
}

export type Velocity = 'fast' | 'moderate' | 'deliberate';

export interface StoryScene {
  /** `scene-N` */
  id: string;
  /** Empty when the heading has none. */
  title: string;
  line: number;
  hero: boolean;
  targetMs?: number;
  /** From the Beat Map, if it says. */
  velocity?: Velocity;
  /** From the Beat Map: the share of the scene that should be without speech, from 0 to 1. */
  silenceTarget?: number;
  /** At least one: a scene without beat headings has the single beat `N.1`. */
  beats: Beat[];
}

export interface Beat {
  /** `1.1`, or `1.2-1.3` for a range. */
  id: string;
  title: string;
  line: number;
  targetMs?: number;
  parts: (Speech | Silence)[];
}

/** Words spoken in one manner, with no tags or Markdown left in them. */
export interface Speech {
  kind: 'speech';
  text: string;
  /** Bracketed tags such as `warmly`. */
  directions: string[];
  line: number;
  /** From a `[voice: …]` tag here or in a heading above. */
  voice?: string;
  /** The phrases of `[at: …]` tags that stand before its first word. */
  marks?: string[];
  /** Set when only a tag parts it from the speech before, so the sentence carries on. */
  continues?: 'spaced' | 'joined';
}

export interface Silence {
  kind: 'silence';
  ms: number;
  line: number;
}

/** One caption word, as written, with its punctuation. */
export interface StoryWord {
  word: string;
  beatId: string;
  /** Set where the voice may pause. A pause tag, or the end of a beat, counts as a break. */
  breakAfter?: 'sentence' | 'clause';
  /** No space stands before this word, as in Chinese or Japanese. */
  joined?: boolean;
  /** Steps anchored to these phrases land on this word, whatever language it is in. */
  marks?: string[];
}
