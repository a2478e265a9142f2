import type { Span } from '../util/units.js';
import { InputError } from '../util/errors.js';
import type { Reporter } from '../util/reporter.js';
import type { PersonaName } from '../project/settings/index.js';
import type { VoiceOptions } from '../project/settings/voice.js';
import { didYouMean } from '../util/suggest.js';
import type { Sound } from '../audio/wav.js';

/** The `voice` settings of one speaker. */
export interface Voice extends VoiceOptions {
  provider: string;
  speed: number;
  /** The user chose no `name`, so the provider may speak in another voice that the account has. */
  unnamed?: boolean;
}

/** A sentence, or the part of one that fits `maxChars` or stands between pauses. */
export interface SpeechRequest {
  text: string;
  /** The pieces of `text` that need a time each, in order. One may hold spaces, or be empty. */
  words: string[];
  /** `name` is the provider's default when the user chose none. */
  voice: Voice;
  /** A code such as `en` or `pt-BR`. */
  lang: string;
  /** Tags such as `warmly`, and the persona. Given only to a provider that `takesDirection`. */
  directions: string[];
  persona?: PersonaName;
  /** What the same voice says on either side. A change in these alone does not make a new request. */
  previousText?: string;
  nextText?: string;
}

export interface SpokenSound extends Sound {
  /** One for each of the request's words. Without them, the aligner finds the times. */
  words?: Span[];
}

/** A demo's memory of the voice that was chosen for it when the user named none. */
export interface UnnamedVoice {
  recall(voice: Voice): string | undefined;
  keep(voice: Voice, id: string): void;
}

export interface ProviderContext {
  projectRoot: string;
  /** Where a program that the user named should run. */
  cwd: string;
  ffmpeg?: string;
  reporter: Reporter;
  unnamedVoice?: UnnamedVoice;
  /** Aborted when the time is up. */
  signal: AbortSignal;
}

export interface VoiceInfo {
  name: string;
  description?: string;
}

/** A source of speech. demofly splits the text, caches, retries, trims, levels and times what it returns. */
export interface VoiceProvider {
  /** As written in `voice.provider`. */
  name: string;
  summary: string;
  /** The longest `text` it takes; 1,000 by default. */
  maxChars?: number;
  /** Requests at once; 1 by default. */
  concurrency?: number;
  /** For one request; two minutes by default. */
  timeoutMs?: number;
  /** Its speech costs money, so it is not fetched again even under `--force`. */
  paid?: boolean;
  takesDirection?: boolean;
  /** It reads numbers, dates and addresses well by itself. Otherwise English ones are written out for it. */
  readsNumbers?: boolean;
  /** The voices it is known to have, without asking a server. */
  voices?: VoiceInfo[];
  /** Settings for whatever the user left out, such as `name`. */
  defaults?(voice: Voice, lang: string): VoiceOptions & Pick<Voice, 'unnamed'>;
  /** Throws if the settings cannot work. Called before anything is spoken; must be quick and offline. */
  check?(voice: Voice, lang: string): void;
  /** Warnings about settings that work today and soon will not. */
  notices?(voice: Voice): string[];
  /** What these settings will come to mean, so that `doctor --live` can try it in advance. */
  laterVoices?(voice: Voice): Voice[];
  /** Asks the service which voices the user has. */
  fetchVoices?(voice: Voice, context: ProviderContext): Promise<VoiceInfo[]>;
  /** Throws a `TransientError` to be asked again. */
  speak(request: SpeechRequest, context: ProviderContext): Promise<SpokenSound>;
}

export const isEnglish = (lang: string): boolean => /^en(-|$)/i.test(lang);

export const hasVoice = (voices: VoiceInfo[] | undefined, name: string): boolean =>
  voices?.some((voice) => voice.name === name.toLowerCase()) ?? false;

export function checkName({ provider, name = '' }: Voice, voices: VoiceInfo[]): void {
  if (hasVoice(voices, name)) return;
  const names = voices.map((voice) => voice.name);
  throw new InputError(`The ${provider} provider has no voice "${name}".`, { fix: didYouMean(name, names) });
}
