import { InputError } from '../util/errors.js';
import { didYouMean } from '../util/suggest.js';
import type { VoiceProvider } from './provider.js';
import { builtin } from './providers/builtin.js';
import { command } from './providers/command.js';
import { elevenlabs } from './providers/elevenlabs.js';
import { files } from './providers/files.js';
import { kokoro } from './providers/kokoro.js';
import { openai } from './providers/openai.js';

const providers = new Map(
  [builtin, kokoro, openai, elevenlabs, files, command].map((provider) => [provider.name, provider]),
);

/** Makes a provider available to `voice.provider`, in place of any other of its name. */
export function registerVoiceProvider(provider: VoiceProvider): void {
  providers.set(provider.name.toLowerCase(), provider);
}

export function voiceProviders(): VoiceProvider[] {
  return [...providers.values()];
}

export const isProviderName = (name: string): boolean => providers.has(name.toLowerCase());

export function providerNamed(name: string): VoiceProvider {
  const provider = providers.get(name.toLowerCase());
  if (provider) return provider;
  throw new InputError(`There is no voice provider "${name}".`, { fix: didYouMean(name, [...providers.keys()]) });
}
