import { parseSpeech } from '../story/speech.js';
import type { StoryScene } from '../story/types.js';
import { InputError } from '../util/errors.js';
import type { SpeechCache } from './cache.js';
import { demoLanguage, chooseNarrator, overlay, settled, type VoiceSettings } from './choose-voice.js';
import { hasVoice, type Voice, type VoiceInfo } from './provider.js';
import { files } from './providers/files.js';
import { providerNamed, voiceProviders } from './registry.js';
import { joinUtterances } from './scene-sound.js';
import { planSpeech } from './speech-plan.js';
import type { Sound } from '../audio/wav.js';
import { Speaker, withTimeout, type SpeakerContext } from './speaker.js';

export interface ProviderListing {
  provider: string;
  summary: string;
  voices: VoiceInfo[];
}

/** Every provider with the voices known offline, or one provider, which is asked for its own. */
export async function listVoices(
  choice: VoiceSettings,
  context: SpeakerContext,
  only?: string,
): Promise<ProviderListing[]> {
  if (only === undefined)
    return voiceProviders().map(({ name, summary, voices = [] }) => ({ provider: name, summary, voices }));
  const provider = providerNamed(only);
  const chosen = overlay(chooseNarrator(choice).voice, { provider: provider.name });
  const voice = { ...provider.defaults?.(chosen, demoLanguage(choice)), ...chosen };
  const fetched = await withTimeout(voice, async (signal) => provider.fetchVoices?.(voice, { ...context, signal }));
  return [{ provider: provider.name, summary: provider.summary, voices: fetched ?? provider.voices ?? [] }];
}

/** The voice that someone means on the command line, over the current one. */
export function voiceMeant(choice: VoiceSettings, written?: string, provider?: string): Voice {
  const current = chooseNarrator(choice).voice;
  const base = provider === undefined ? current : overlay(current, { provider: providerNamed(provider).name });
  if (written === undefined) return base;
  if (provider !== undefined) return { ...base, name: written };
  const speaker = choice.settings.voices[written];
  const owner = voiceProviders().find(({ voices }) => hasVoice(voices, written));
  const own = base.baseUrl !== undefined || base.provider === 'command';
  return overlay(base, speaker ?? (owner && !own ? { provider: owner.name, name: written } : written));
}

/** Speaks a line as it would sound in a demo. */
export async function speakSample(
  choice: VoiceSettings,
  voice: Voice,
  text: string,
  context: SpeakerContext,
  cache?: SpeechCache,
): Promise<Sound> {
  if (voice.provider === files.name) {
    throw new InputError('Recordings have no sample.', { fix: "Play the files in the demo's voice folder." });
  }
  const place = { file: '--text', line: 1 };
  const beat = { id: '1.1', title: '', line: 1, parts: parseSpeech(text, place, { marks: [] }) };
  const scene: StoryScene = { id: 'scene-1', title: '', line: 1, hero: false, beats: [beat] };
  const planning = { demo: choice, file: place.file, persona: choice.settings.persona ?? 'keynote' };
  const plan = planSpeech(scene, planning, settled(voice, demoLanguage(choice)));
  const speaker = new Speaker(context, cache);
  return joinUtterances(plan, await Promise.all(plan.utterances.map(({ request }) => speaker.speak(request))));
}
