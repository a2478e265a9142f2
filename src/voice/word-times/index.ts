import { messageOf } from '../../util/errors.js';
import { redact } from '../../util/secrets.js';
import type { TimedWord } from './timestamps.js';
import { describeMismatch, type Alignment } from './mismatch.js';
import type { AlignRequest } from './request.js';
import { settle } from './spans.js';

export type { AlignRequest } from './request.js';

export interface AlignedWords {
  /** One for each word asked for, in order, not overlapping, inside the audio. */
  words: TimedWord[];
  /** `builtin`, `whisper-local` or `whisper-endpoint`. */
  method: string;
}

type Found = Alignment & { method: string };

async function byWhisper(request: AlignRequest, language: string): Promise<Found | undefined> {
  const [{ listen }, { matchHeard }] = await Promise.all([import('./whisper.js'), import('./heard.js')]);
  try {
    const { heard, method } = await listen(request, language);
    return { ...matchHeard(request.words, heard), method };
  } catch (error) {
    const cause = redact(messageOf(error)).split('\n')[0]!.slice(0, 300).replace(/\.$/, '');
    request.reporter.warn(`Whisper is not available (${cause}), so the built-in aligner is used.`);
    return undefined;
  }
}

async function byBuiltin({ samples, sampleRate, words }: AlignRequest, language: string): Promise<Found> {
  const [{ alignPhones }, { lookUpPhones }] = await Promise.all([import('./builtin.js'), import('./pronounce.js')]);
  const source = language === 'en' ? 'dictionary' : 'spelling';
  return { ...alignPhones(samples, sampleRate, lookUpPhones(words, language), source), method: 'builtin' };
}

/** Finds when each word is said in a clip that came without times, and warns if the clip says something else. */
export async function alignWords(request: AlignRequest): Promise<AlignedWords> {
  const { words, samples, sampleRate, reporter, label } = request;
  if (words.length === 0) return { words: [], method: 'builtin' };
  const language = (request.lang ?? 'en').split('-')[0]!.toLowerCase();
  const found =
    (request.aligner === 'whisper' && (await byWhisper(request, language))) || (await byBuiltin(request, language));
  const mismatch = describeMismatch(found, words);
  if (mismatch) reporter.warn(`${label}: ${mismatch}`);
  return { words: settle(words, found.spans, (samples.length * 1000) / sampleRate), method: found.method };
}
