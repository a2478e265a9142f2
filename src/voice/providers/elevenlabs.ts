import type { Span } from '../../util/units.js';
import { InputError } from '../../util/errors.js';
import { clamp } from '../../util/geometry.js';
import { callService, endpoint, parseAnswer, type Service } from '../../util/service.js';
import { didYouMean } from '../../util/suggest.js';
import type { SpeechRequest, Voice, VoiceInfo, VoiceProvider } from '../provider.js';
import { PCM_RATE, VOICE_SERVICE, readApiKey, notSpeech, soundIn } from './http.js';

const SERVICE: Service = { ...VOICE_SERVICE, title: 'ElevenLabs', keyVariable: 'ELEVENLABS_API_KEY' };
const BASE_URL = 'https://api.elevenlabs.io';
const MODEL = 'eleven_multilingual_v2';
/** The stock voice of the vendor's own examples. */
const VOICE_ID = 'JBFqnCBsd6RMkjVDRZzb';
const [MIN_SPEED, MAX_SPEED] = [0.7, 1.2];
const MAX_PAGES = 20;

interface CharacterTimes {
  characters: string[];
  character_start_times_seconds: number[];
  character_end_times_seconds: number[];
}

interface VoicePage {
  voices?: { voice_id: string; name?: string; labels?: Record<string, string> }[];
  has_more?: boolean;
  next_page_token?: string | null;
}

type ListedVoice = VoiceInfo & { title: string };

async function ask<T>(voice: Voice, path: string, signal: AbortSignal, json?: object): Promise<T> {
  const key = readApiKey(SERVICE, voice);
  const url = endpoint((voice.baseUrl ?? BASE_URL).replace(/\/v1\/?$/, ''), path);
  const headers: Record<string, string> = key ? { 'xi-api-key': key } : {};
  const answer = parseAnswer<T>(await callService(SERVICE, url, { headers, json, signal }));
  if (!answer) throw notSpeech(SERVICE);
  return answer;
}

async function fetchVoices(voice: Voice, { signal }: { signal: AbortSignal }): Promise<ListedVoice[]> {
  const voices: ListedVoice[] = [];
  for (let page = 0, next = ''; page < MAX_PAGES; page++) {
    const answer = await ask<VoicePage>(voice, `/v2/voices?page_size=100${next}`, signal);
    for (const { voice_id: id, name = id, labels } of answer.voices ?? []) {
      voices.push({ name: id, title: name, description: [name, ...Object.values(labels ?? {})].join(', ') });
    }
    if (!answer.has_more || !answer.next_page_token) break;
    next = `&next_page_token=${encodeURIComponent(answer.next_page_token)}`;
  }
  return voices;
}

const ids = new Map<string, string>();

/** The API takes a voice's id; people know it by its name. */
async function findVoiceId(voice: Voice, signal: AbortSignal): Promise<string> {
  const name = voice.name!;
  const key = `${voice.baseUrl} ${name}`;
  if (/^[A-Za-z0-9]{20}$/.test(name) || ids.has(key)) return ids.get(key) ?? name;
  // A key may be allowed to speak and not to list.
  const voices = await fetchVoices(voice, { signal }).catch((): ListedVoice[] => []);
  const short = (title: string): string => title.split(' - ')[0]!;
  const found = voices.find((each) =>
    [each.name, each.title, short(each.title)].some((form) => form.toLowerCase() === name.toLowerCase()),
  );
  if (!found && voices.length > 0) {
    throw new InputError(`This ElevenLabs account has no voice "${name}".`, {
      fix: didYouMean(
        name,
        voices.map(({ title }) => short(title)),
      ),
    });
  }
  if (found) ids.set(key, found.name);
  return found?.name ?? name;
}

/** Folds the time of each character into words; undefined unless the characters are those that were sent. */
function wordTimes(words: string[], times?: CharacterTimes | null): Span[] | undefined {
  const letters = (text: string): string[] => text.match(/[\p{L}\p{N}]/gu) ?? [];
  const timed = (times?.characters ?? []).flatMap((character, i) =>
    letters(character).map((letter) => ({
      letter,
      startMs: times!.character_start_times_seconds[i]! * 1000,
      endMs: times!.character_end_times_seconds[i]! * 1000,
    })),
  );
  if (timed.length === 0 || timed.map(({ letter }) => letter).join('') !== words.flatMap(letters).join(''))
    return undefined;
  let next = 0;
  return words.map((word) => {
    const first = next;
    next += letters(word).length;
    const endMs = timed[next - 1]?.endMs ?? 0;
    return { startMs: next > first ? timed[first]!.startMs : endMs, endMs };
  });
}

function bodyFor({ text, voice, lang, previousText, nextText }: SpeechRequest): object {
  const model = voice.model ?? MODEL;
  const settings = { ...voice.options, ...(voice.speed !== 1 && { speed: clamp(voice.speed, MIN_SPEED, MAX_SPEED) }) };
  return {
    text,
    model_id: model,
    ...(model !== MODEL && { language_code: lang.split('-')[0]!.toLowerCase() }),
    ...(Object.keys(settings).length > 0 && { voice_settings: settings }),
    ...(!model.startsWith('eleven_v3') && { previous_text: previousText, next_text: nextText }),
  };
}

export const elevenlabs: VoiceProvider = {
  name: 'elevenlabs',
  summary: 'Natural or cloned, in many languages; needs ELEVENLABS_API_KEY',
  maxChars: 2500,
  // What the smallest plan allows.
  concurrency: 2,
  paid: true,
  readsNumbers: true,
  voices: [],
  defaults() {
    const baseUrl = process.env.ELEVENLABS_BASE_URL;
    return { name: VOICE_ID, ...(baseUrl && { baseUrl }) };
  },
  check({ speed }) {
    if (speed >= MIN_SPEED && speed <= MAX_SPEED) return;
    throw new InputError(`ElevenLabs cannot speak at speed ${speed}.`, { fix: `Use ${MIN_SPEED} to ${MAX_SPEED}.` });
  },
  fetchVoices: async (voice, context) =>
    (await fetchVoices(voice, context)).map(({ name, description }) => ({ name, description })),
  async speak(request, { signal, ffmpeg }) {
    const id = encodeURIComponent(await findVoiceId(request.voice, signal));
    const path = `/v1/text-to-speech/${id}/with-timestamps?output_format=pcm_${PCM_RATE}`;
    const answer = await ask<{ audio_base64?: string; alignment?: CharacterTimes | null }>(
      request.voice,
      path,
      signal,
      bodyFor(request),
    );
    if (typeof answer.audio_base64 !== 'string') throw notSpeech(SERVICE);
    const sound = await soundIn(SERVICE, { body: Buffer.from(answer.audio_base64, 'base64'), type: '' }, ffmpeg);
    return { ...sound, words: wordTimes(request.words, answer.alignment) };
  },
};
