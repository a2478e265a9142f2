import type { Demo } from '../project/demo.js';
import { InputError, type Location } from '../util/errors.js';
import type { VoiceOptions } from '../project/settings/voice.js';
import { nearest } from '../util/suggest.js';
import type { Dictionary } from './spoken-text/pronounce.js';
import { hasVoice, type Voice } from './provider.js';
import { isProviderName, providerNamed, voiceProviders } from './registry.js';

/** The part of a demo that decides who speaks. */
export type VoiceSettings = Pick<Demo, 'settings' | 'locate' | 'lang'>;

export const demoLanguage = (demo: VoiceSettings): string => demo.lang ?? demo.settings.language;

function keyIn(entries: object, name: string): string | undefined {
  return Object.keys(entries).find((key) => key.toLowerCase() === name.toLowerCase());
}

/** The key for `pt-BR`, or else for `pt`. */
function languageKeyIn(entries: object, lang: string): string | undefined {
  return keyIn(entries, lang) ?? keyIn(entries, lang.split('-')[0]!);
}

/** Reads `kokoro`, `openai:marin` or `rms`. A bare name that only another provider is known to have means that one. */
function parseVoice(written: string, base: Voice): VoiceOptions {
  const text = written.trim();
  const [, provider = '', name] = /^([^:/]*)(?:[:/]\s*(.+))?$/.exec(text) ?? [];
  if (isProviderName(provider)) return { provider: provider.toLowerCase(), ...(name && { name }) };
  // Speech that costs money is never chosen by a guess, and a user's own program or server may have any name.
  const owner = voiceProviders().find(({ voices, paid }) => !paid && hasVoice(voices, text));
  const current = isProviderName(base.provider) ? providerNamed(base.provider) : undefined;
  const open = base.baseUrl !== undefined || !current?.voices || hasVoice(current.voices, text);
  return owner && !open ? { provider: owner.name, name: text } : { name: text };
}

/** One voice's settings over another's. Only the speed outlives a change of provider. */
export function overlay(base: Voice, written: VoiceOptions | string): Voice {
  const over = typeof written === 'string' ? parseVoice(written, base) : written;
  const kept = (over.provider ?? base.provider) === base.provider ? base : { speed: base.speed };
  return { ...kept, ...over, provider: over.provider ?? base.provider, speed: over.speed ?? base.speed };
}

/** Fills in the default name and checks the settings, blaming `at`. */
export function settled(voice: Voice, lang: string, at?: Location): Voice {
  try {
    const provider = providerNamed(voice.provider);
    const named = { ...provider.defaults?.(voice, lang), ...voice };
    provider.check?.(named, lang);
    return named;
  } catch (error) {
    throw error instanceof InputError && !error.at ? new InputError(error.message, { at, fix: error.fix }) : error;
  }
}

/** The `voice` setting, then the entry of `voices` for the language, then flags. Not yet checked. */
export function chooseNarrator(demo: VoiceSettings): { voice: Voice; at?: Location } {
  const { fallback: _fallback, providerIsDefault, ...written } = demo.settings.voice;
  const { name, ...rest } = written;
  // A name given apart from the provider, by a flag or in a nearer file, may be another provider's.
  const apart = demo.locate(['voice', 'name'])?.file !== demo.locate(['voice', 'provider'])?.file;
  const voice = name && (apart || providerIsDefault || name.includes(':')) ? overlay(rest, name) : written;
  const key = languageKeyIn(demo.settings.voices, demoLanguage(demo));
  const flagged = (field: string): boolean => !demo.locate(['voice', field]);
  if (key === undefined || (flagged('provider') && !providerIsDefault)) {
    return { voice, at: demo.locate(['voice', isProviderName(voice.provider) ? 'name' : 'provider']) };
  }
  const local = overlay(voice, demo.settings.voices[key]!);
  if (flagged('speed') && voice.speed !== 1) local.speed = voice.speed;
  return name && flagged('name') ? { voice: overlay(local, name) } : { voice: local, at: demo.locate(['voices', key]) };
}

/** The voice that a `[voice: …]` tag at `at` names, or the narrator's. */
export function chooseVoice(demo: VoiceSettings, tag?: string, at?: Location): Voice {
  const lang = demoLanguage(demo);
  const narrator = chooseNarrator(demo);
  const { voices } = demo.settings;
  const key = tag === undefined ? undefined : (keyIn(voices, `${tag}.${lang}`) ?? keyIn(voices, tag));
  if (key !== undefined) return settled(overlay(narrator.voice, voices[key]!), lang, demo.locate(['voices', key]));
  if (tag === undefined || /^(default|narrator)$/i.test(tag)) return settled(narrator.voice, lang, narrator.at);
  try {
    return settled(overlay(narrator.voice, tag), lang, at);
  } catch (error) {
    const guess = nearest(tag, Object.keys(voices));
    throw guess ? new InputError(`There is no speaker "${tag}".`, { at, fix: `Did you mean "${guess}"?` }) : error;
  }
}

export function chooseFallback(demo: VoiceSettings): Voice | undefined {
  const { fallback } = demo.settings.voice;
  if (fallback === undefined) return undefined;
  return settled(overlay(chooseNarrator(demo).voice, fallback), demoLanguage(demo), demo.locate(['voice', 'fallback']));
}

/** The `pronounce` entries for every language, under those for this one. */
export function pronunciations(demo: VoiceSettings): Dictionary {
  const entries = Object.entries(demo.settings.pronounce);
  const languages = Object.fromEntries(entries.filter(([, value]) => typeof value !== 'string'));
  const own = languages[languageKeyIn(languages, demoLanguage(demo)) ?? ''] as Dictionary | undefined;
  return { ...(Object.fromEntries(entries.filter(([, value]) => typeof value === 'string')) as Dictionary), ...own };
}

/** The settings that change how a voice sounds. */
export function audibleSettings(voice: Voice): Voice {
  const { apiKey: _key, timeout: _timeout, concurrency: _limit, unnamed: _unnamed, ...sound } = voice;
  return sound;
}
