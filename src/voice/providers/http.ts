import { DemoflyError, InputError, messageOf } from '../../util/errors.js';
import { keepSecret, redact } from '../../util/secrets.js';
import { TransientError, type Voice } from '../provider.js';
import { decodePcm16, type Sound } from '../../audio/wav.js';

/** A vendor's API, as errors name it. */
export interface Service {
  title: string;
  keyVariable: string;
}

export const PCM_RATE = 24_000;
/** Twenty minutes of speech, for a request that holds a sentence. */
export const MAX_ANSWER_BYTES = 60_000_000;

/** A refusal that asking again will not change. */
export class RefusedError extends DemoflyError {
  constructor(
    message: string,
    fix: string,
    readonly status: number,
  ) {
    super(message, { fix });
  }
}

/** The key, which a server of the user's own may do without. */
export function readApiKey({ title, keyVariable }: Service, voice: Voice): string | undefined {
  const key = (voice.apiKey ?? process.env[keyVariable])?.trim();
  if (key) keepSecret(keyVariable, key);
  else if (!voice.baseUrl) {
    throw new InputError(`${title} needs a key, and ${keyVariable} is not set.`, {
      fix: `Set ${keyVariable} and run again.`,
    });
  }
  return key || undefined;
}

export const endpoint = (baseUrl: string, path: string): string => baseUrl.replace(/\/+$/, '') + path;

type HeaderOf = (name: string) => string | null | undefined;

function retryAfterMs(header: HeaderOf): number | undefined {
  const [ms, after] = [header('retry-after-ms'), header('retry-after')];
  const wait = ms ? Number(ms) : after ? Number(after) * 1000 || Date.parse(after) - Date.now() : NaN;
  return after === '0' && !ms ? 0 : Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

function reasonIn(body: string): string {
  try {
    const { error, detail } = JSON.parse(body) as Record<string, { message?: string } | undefined>;
    const reason = error?.message ?? detail?.message ?? error ?? detail ?? body;
    return typeof reason === 'string' ? reason : JSON.stringify(reason);
  } catch {
    return body.replace(/<[^<>]*>/g, ' ');
  }
}

/** The error for an answer that is not a success. */
export function httpFailure(service: Service, status: number, header: HeaderOf, body: string): DemoflyError {
  const reason = redact(reasonIn(body)).replace(/\s+/g, ' ').trim().slice(0, 300);
  const message = `${service.title} answered ${status}${reason ? `: ${reason}` : '.'}`;
  const kept = 'speech already fetched is kept.';
  if (/insufficient_quota|quota_exceeded/.test(body) || status === 402) {
    return new RefusedError(message, `Add credit to the account and run again; ${kept}`, status);
  }
  if ([408, 409, 429].includes(status) || status >= 500) {
    return new TransientError(message, { fix: `Run again later; ${kept}`, retryAfterMs: retryAfterMs(header) });
  }
  const suspect = status === 401 || status === 403 ? service.keyVariable : 'voice.name, voice.model and voice.baseUrl';
  return new RefusedError(message, `Check ${suspect}.`, status);
}

export function unreachable({ title }: Service, error: unknown): TransientError {
  const cause = error instanceof Error && error.cause ? error.cause : error;
  return new TransientError(`The connection to ${title} failed: ${redact(messageOf(cause))}`, {
    fix: 'Check the network and voice.baseUrl, and run again; speech already fetched is kept.',
  });
}

export interface Answer {
  body: Buffer;
  type: string;
}

/** Sends one request, as a POST when it has `json`, and reads the whole answer. */
export async function call(
  service: Service,
  url: string,
  { headers, json, signal }: { headers: Record<string, string>; json?: object; signal: AbortSignal },
): Promise<Answer> {
  const post = json && {
    method: 'POST',
    body: JSON.stringify(json),
    headers: { ...headers, 'content-type': 'application/json' },
  };
  const chunks: Uint8Array[] = [];
  let size = 0;
  let response: Response;
  try {
    // A redirect would carry the key to another host.
    response = await fetch(url, { headers, ...post, signal, redirect: 'manual' });
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      size += chunk.length;
      if (size > MAX_ANSWER_BYTES) break;
      chunks.push(chunk);
    }
  } catch (error) {
    throw unreachable(service, error);
  }
  if (size > MAX_ANSWER_BYTES)
    throw new RefusedError(`${service.title} sent an endless answer.`, 'Check voice.baseUrl.', response.status);
  const body = Buffer.concat(chunks);
  if (!response.ok)
    throw httpFailure(service, response.status, (name) => response.headers.get(name), body.toString('utf8', 0, 20_000));
  return { body, type: response.headers.get('content-type') ?? '' };
}

export function notSpeech({ title }: Service): DemoflyError {
  return new DemoflyError(`${title} answered with something other than speech.`, { fix: 'Check voice.baseUrl.' });
}

/** Raw samples were asked for, but compatible servers may send a file whatever they are asked. */
export async function soundIn(service: Service, { body, type }: Answer, ffmpeg?: string): Promise<Sound> {
  if (/json|text\//.test(type)) throw notSpeech(service);
  if (!/^(RIFF|OggS|fLaC|ID3)/.test(body.toString('latin1', 0, 4)) && !/mpeg|mp3|aac/.test(type)) {
    return { samples: decodePcm16(body), sampleRate: Number(/rate=(\d+)/.exec(type)?.[1] ?? PCM_RATE) };
  }
  const { decodeSound } = await import('../../audio/read.js');
  const sound = await decodeSound(body, ffmpeg);
  if (!sound) throw notSpeech(service);
  return sound;
}
