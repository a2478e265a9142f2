import { join } from 'node:path';
import * as z from 'zod';
import { resample } from '../../audio/resample.js';
import { encodeWav } from '../../audio/wav.js';
import { DemoflyError } from '../../util/errors.js';
import { readOwnJson, writeJson } from '../../util/files.js';
import { hashOf } from '../../util/hash.js';
import { withProxiedFetch } from '../../util/network.js';
import { loadOptional } from '../../util/optional.js';
import { withRetries } from '../../util/retry.js';
import { OPENAI_URL, callService, endpoint, openAiHeaders, parseAnswer, type Service } from '../../util/service.js';
import { WHISPER_RUNTIME, findWhisper } from './find-whisper.js';
import type { AlignRequest } from './request.js';
import type { TimedWord } from './timestamps.js';

const RATE = 16_000;
const TIMEOUT_MS = 120_000;
const SERVICE: Service = {
  title: 'the Whisper endpoint',
  keyVariable: 'OPENAI_API_KEY',
  addressSetting: 'whisper.baseUrl',
  requestSettings: 'whisper.model and whisper.baseUrl',
  kept: 'what was already heard',
};

/** Something that turns 16 kHz speech into words with times. */
interface Recogniser {
  method: 'whisper-local' | 'whisper-endpoint';
  /** Everything besides the audio and its language that decides the result. */
  key: unknown;
  hear(samples: Float32Array): Promise<TimedWord[]>;
}

const timed = (word: string, start: number, end: number): TimedWord => ({
  word,
  startMs: Math.round(start * 1000),
  endMs: Math.round(Math.max(start, end) * 1000),
});

const heardWords = z.array(z.object({ word: z.string(), start: z.number(), end: z.number() }));
/** OpenAI lists words at the top; whisper.cpp and some other servers list them under each segment. */
const transcription = z.object({
  words: heardWords.nullish(),
  segments: z.array(z.object({ words: heardWords.nullish() })).nullish(),
});

function remote(baseURL: string | undefined, model: string, language: string): Recogniser {
  return {
    method: 'whisper-endpoint',
    key: { baseURL, model },
    async hear(samples) {
      const form = new FormData();
      const wav = new Uint8Array(encodeWav({ samples, sampleRate: RATE }));
      form.set('file', new Blob([wav], { type: 'audio/wav' }), 'speech.wav');
      const fields = { model, language, response_format: 'verbose_json', 'timestamp_granularities[]': 'word' };
      for (const [name, value] of Object.entries(fields)) form.set(name, value);
      const url = endpoint(baseURL ?? OPENAI_URL, '/audio/transcriptions');
      // One limit for all the tries, since the built-in aligner can stand in.
      const request = { headers: openAiHeaders(), form, signal: AbortSignal.timeout(2 * TIMEOUT_MS) };
      const { data } = transcription.safeParse(
        parseAnswer(await withRetries(() => callService(SERVICE, url, request))),
      );
      const words = data?.words ?? data?.segments?.flatMap((segment) => segment.words ?? []) ?? [];
      return words.map(({ word, start, end }) => timed(word, start, end));
    },
  };
}

type Transcriber = (
  audio: Float32Array,
  options: object,
) => Promise<{ chunks?: { text: string; timestamp: [number, number | null] }[] }>;

interface Transformers {
  pipeline(task: 'automatic-speech-recognition', model: string, options: { dtype: string }): Promise<Transcriber>;
}

/** A model is loaded once for all scenes. */
const transcribers = new Map<string, Promise<Transcriber>>();

async function loadTranscriber(model: string, projectRoot: string): Promise<Transcriber> {
  const loaded = await loadOptional<Transformers & { default?: Transformers }>(WHISPER_RUNTIME, projectRoot, 'Whisper');
  return (loaded.default ?? loaded).pipeline('automatic-speech-recognition', model, { dtype: 'q8' });
}

function local(model: string, language: string, { projectRoot, reporter }: AlignRequest): Recogniser {
  return {
    method: 'whisper-local',
    key: { model },
    async hear(samples) {
      const id = `${projectRoot}\n${model}`;
      if (!transcribers.has(id)) {
        reporter.info(`Loading the Whisper model ${model}; it is downloaded on first use.`);
        const loading = withProxiedFetch(() => loadTranscriber(model, projectRoot));
        transcribers.set(id, loading);
        loading.catch(() => transcribers.delete(id));
      }
      const transcribe = await transcribers.get(id)!;
      const { chunks = [] } = await transcribe(samples, {
        return_timestamps: 'word',
        // At the full 30 s, the runtime is known to pile word times up at the end of a chunk.
        chunk_length_s: 29,
        // English-only models refuse to be told a language.
        ...(!/\.en\b|\.en_/.test(model) && { language, task: 'transcribe' }),
      });
      return chunks.map(({ text, timestamp: [start, end] }) => timed(text, start, end ?? start));
    },
  };
}

function recogniserFor(request: AlignRequest, language: string): Recogniser {
  const { model } = request.whisper ?? {};
  const found = findWhisper(request.whisper, request.projectRoot);
  if (found?.where === 'local')
    return local(model ?? `Xenova/whisper-base${language === 'en' ? '.en' : ''}`, language, request);
  if (found) return remote(found.url, model ?? 'whisper-1', language);
  throw new DemoflyError(
    `run \`npm install --save-dev ${WHISPER_RUNTIME}@3\`, or set OPENAI_API_KEY or OPENAI_BASE_URL`,
  );
}

const stored = z.object({
  version: z.literal(1),
  words: z.array(z.object({ word: z.string(), startMs: z.number(), endMs: z.number() })),
});

/** What Whisper hears. It is kept by the audio's content, so that correcting the text costs nothing. */
export async function listen(request: AlignRequest, language: string): Promise<{ heard: TimedWord[]; method: string }> {
  const recogniser = recogniserFor(request, language);
  const { method, key } = recogniser;
  const { samples, sampleRate } = request;
  const audio = hashOf(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength));
  const file = join(request.cacheDir, `whisper-${hashOf({ key, language, audio, sampleRate })}.json`);
  const kept = stored.safeParse(readOwnJson(file)).data;
  if (kept) return { heard: kept.words, method };
  const heard = await recogniser.hear(resample({ samples, sampleRate }, RATE).samples);
  if (heard.length === 0) throw new DemoflyError('it gave no word times');
  writeJson(file, { version: 1, words: heard });
  return { heard, method };
}
