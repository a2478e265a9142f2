import type { SpeechCreateParams } from 'openai/resources/audio/speech';
import { DemoflyError, InputError, messageOf } from '../../util/errors.js';
import { OPENAI_URL, RefusedError, callService, endpoint, type Service } from '../../util/service.js';
import type { PersonaName } from '../../project/settings/index.js';
import {
  isEnglish,
  type ProviderContext,
  type SpeechRequest,
  type SpokenSound,
  type Voice,
  type VoiceProvider,
} from '../provider.js';
import { VOICE_SERVICE, readApiKey, soundIn } from './http.js';

const SERVICE: Service = { ...VOICE_SERVICE, title: 'OpenAI', keyVariable: 'OPENAI_API_KEY' };
const SPEECH_MODEL = 'gpt-4o-mini-tts';
const REALTIME_MODEL = 'gpt-realtime-2.1-mini';
/** The announced end of the speech endpoint's models. */
const SPEECH_ENDS = Date.UTC(2027, 0, 6);

const IN_BOTH_APIS = ['marin', 'cedar', 'alloy', 'ash', 'ballad', 'coral', 'echo', 'sage', 'shimmer', 'verse'];
const SPEECH_ONLY = ['fable', 'nova', 'onyx'];
const REALTIME_MAX_SPEED = 1.5;

const MANNERS: Record<PersonaName, string> = {
  keynote: 'a polished keynote: calm, confident and unhurried',
  standup: 'an engineering standup: plain, friendly and brisk',
  hype: 'hype marketing: bright, energetic and punchy',
};

/** What the Realtime API lacks to speak in this voice, if anything. */
function realtimeLack({ name = '', speed }: Voice): { lack: string; fix: string } | undefined {
  if (SPEECH_ONLY.includes(name.toLowerCase()))
    return { lack: `has no voice "${name}"`, fix: `Choose one of ${IN_BOTH_APIS.join(', ')}.` };
  if (speed <= REALTIME_MAX_SPEED) return undefined;
  return { lack: `speaks at most ${REALTIME_MAX_SPEED} times as fast`, fix: 'Lower the speed.' };
}

/** Which API speaks. Compatible servers have only the speech endpoint, and some voices exist only there. */
export function apiFor(voice: Voice, now: number = Date.now()): 'speech' | 'realtime' {
  const { api = 'auto', model, baseUrl } = voice;
  if (api !== 'auto') return api;
  if (model) return model.includes('realtime') ? 'realtime' : 'speech';
  return baseUrl || now < SPEECH_ENDS || realtimeLack(voice) ? 'speech' : 'realtime';
}

const isAutomatic = ({ api = 'auto', model }: Voice): boolean => api === 'auto' && !model;

function instructionsFor({ persona, directions, voice, lang }: SpeechRequest): string {
  return [
    `You narrate a product demo${persona ? ` in the manner of ${MANNERS[persona]}` : ''}.`,
    !isEnglish(lang) && `Speak as a native speaker of the language "${lang}".`,
    voice.instructions,
    directions.length > 0 && `Direction for this line: ${directions.join(', ')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function headersFor(voice: Voice): Record<string, string> {
  const key = readApiKey(SERVICE, voice);
  return key ? { authorization: `Bearer ${key}` } : {};
}

/** A custom voice is sent by its id. */
const voiceField = (name: string): string | { id: string } => (name.startsWith('voice_') ? { id: name } : name);

async function throughSpeech(request: SpeechRequest, { signal, ffmpeg }: ProviderContext): Promise<SpokenSound> {
  const { voice, text } = request;
  const model = voice.model ?? SPEECH_MODEL;
  const json: SpeechCreateParams = {
    ...voice.options,
    model,
    input: text,
    voice: voiceField(voice.name!),
    // The header of a streamed WAV does not hold its true length.
    response_format: 'pcm',
    speed: voice.speed,
    ...(!model.startsWith('tts-1') && { instructions: instructionsFor(request) }),
  };
  const url = endpoint(voice.baseUrl ?? OPENAI_URL, '/audio/speech');
  return soundIn(SERVICE, await callService(SERVICE, url, { headers: headersFor(voice), json, signal }), ffmpeg);
}

async function throughRealtime(request: SpeechRequest, { signal, reporter }: ProviderContext): Promise<SpokenSound> {
  const { voice } = request;
  const { speakRealtime } = await import('./openai-realtime.js');
  const url = endpoint(
    voice.baseUrl ?? OPENAI_URL,
    `/realtime?model=${encodeURIComponent(voice.model ?? REALTIME_MODEL)}`,
  );
  return speakRealtime(request, {
    service: SERVICE,
    url: url.replace(/^http/i, 'ws'),
    headers: headersFor(voice),
    voice: voiceField(voice.name!),
    instructions: instructionsFor(request),
    signal,
    reporter,
  });
}

function isRetired(error: unknown): boolean {
  if (!(error instanceof RefusedError)) return false;
  return (
    error.status === 410 ||
    (/\bmodel\b/i.test(error.message) &&
      (error.status === 404 || /deprecated|retired|shut ?down|no longer/i.test(error.message)))
  );
}

export const openai: VoiceProvider = {
  name: 'openai',
  summary: 'Natural and directable, in many languages; needs OPENAI_API_KEY or a compatible server',
  maxChars: 4096,
  concurrency: 4,
  paid: true,
  takesDirection: true,
  readsNumbers: true,
  voices: [
    ...IN_BOTH_APIS.map((name) => ({ name })),
    ...SPEECH_ONLY.map((name) => ({ name, description: 'speech endpoint only' })),
  ],
  defaults(voice) {
    const { model, baseUrl = process.env.OPENAI_BASE_URL || undefined } = voice;
    const own = baseUrl && endpoint(baseUrl, '') !== OPENAI_URL ? baseUrl : undefined;
    // Naming the model makes speech from the earlier one stale, so that no video has both.
    const switched = isAutomatic(voice) && apiFor({ ...(own && { baseUrl: own }), ...voice }) === 'realtime';
    return {
      name: own || model?.startsWith('tts-1') ? 'alloy' : 'marin',
      ...(own && { baseUrl: own }),
      ...(switched && { model: REALTIME_MODEL }),
    };
  },
  check(voice) {
    // A compatible server may have voices of any name.
    const problem = apiFor(voice) === 'realtime' && realtimeLack(voice.baseUrl ? { ...voice, name: '' } : voice);
    if (problem) throw new InputError(`The Realtime API ${problem.lack}.`, { fix: problem.fix });
  },
  notices(voice) {
    const problem = !voice.baseUrl && realtimeLack(voice);
    if (!problem) return [];
    return [`OpenAI's speech models end on 2027-01-06, and its Realtime API ${problem.lack}. ${problem.fix}`];
  },
  laterVoices: (voice) =>
    isAutomatic(voice) && apiFor(voice, SPEECH_ENDS) === 'realtime' ? [{ ...voice, model: REALTIME_MODEL }] : [],
  async speak(request, context) {
    if (apiFor(request.voice) === 'realtime') return throughRealtime(request, context);
    try {
      return await throughSpeech(request, context);
    } catch (error) {
      if (!isAutomatic(request.voice) || !isRetired(error)) throw error;
      const problem = realtimeLack(request.voice);
      if (problem)
        throw new DemoflyError(`${messageOf(error)} Its Realtime API ${problem.lack}.`, { fix: problem.fix });
      const sound = await throughRealtime(request, context).catch((second: unknown) => {
        if (!(second instanceof RefusedError)) throw second;
        throw new DemoflyError(`${messageOf(error)} Its Realtime API was tried too: ${second.message}`, {
          fix: second.fix,
        });
      });
      context.reporter.warn(
        "OpenAI's speech model is gone, so its Realtime API spoke. Set voice.api to realtime to have it speak every line.",
      );
      return sound;
    }
  },
};
