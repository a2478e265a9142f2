import type { Span } from '../../util/units.js';
import { InputError } from '../../util/errors.js';
import { clamp } from '../../util/geometry.js';
import type { SpeechRequest, VoiceProvider } from '../provider.js';
import { SERVICE, STOCK_VOICE, ask, fetchAccountVoices, findVoiceId } from './elevenlabs-voices.js';
import { PCM_RATE, notSpeech, soundIn } from './http.js';

const MODEL = 'eleven_multilingual_v2';
const [MIN_SPEED, MAX_SPEED] = [0.7, 1.2];

interface CharacterTimes {
  characters: string[];
  character_start_times_seconds: number[];
  character_end_times_seconds: number[];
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
  defaults({ name }) {
    const baseUrl = process.env.ELEVENLABS_BASE_URL;
    return { name: STOCK_VOICE, ...(name === undefined && { unnamed: true }), ...(baseUrl && { baseUrl }) };
  },
  check({ speed }) {
    if (speed >= MIN_SPEED && speed <= MAX_SPEED) return;
    throw new InputError(`ElevenLabs cannot speak at speed ${speed}.`, { fix: `Use ${MIN_SPEED} to ${MAX_SPEED}.` });
  },
  fetchVoices: async (voice, { signal }) =>
    (await fetchAccountVoices(voice, signal)).map(({ id, description }) => ({ name: id, description })),
  async speak(request, context) {
    const { signal, ffmpeg } = context;
    const id = encodeURIComponent(await findVoiceId(request.voice, context));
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
