import { DemoflyError } from './errors.js';
import { explainNetworkError, fetchOutside } from './network.js';
import { TransientError, isTransientStatus, readRetryAfter } from './retry.js';
import { keepSecret, redact } from './secrets.js';

/** A vendor's API, as errors name it. */
export interface Service {
  title: string;
  keyVariable: string;
  /** The setting or variable that holds its address. */
  addressSetting: string;
  /** What to check when it refuses a request. */
  requestSettings: string;
  /** What a failed run does not lose, such as "speech already fetched". */
  kept: string;
  /** Advice for a refusal that is peculiar to this vendor. */
  advise?(status: number, body: string): string | undefined;
}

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

export const endpoint = (baseUrl: string, path: string): string => baseUrl.replace(/\/+$/, '') + path;

export const OPENAI_URL = 'https://api.openai.com/v1';

/** The headers that OpenAI's own clients take from the environment. Local servers need none. */
export function openAiHeaders(): Record<string, string> {
  const read = (name: string): string => process.env[`OPENAI_${name}`]?.trim() ?? '';
  const key = read('API_KEY');
  if (key) keepSecret('OPENAI_API_KEY', key);
  const custom = [...read('CUSTOM_HEADERS').matchAll(/^\s*([^:\s]+)\s*:(.*)$/gm)];
  const headers = {
    authorization: key && `Bearer ${key}`,
    'openai-organization': read('ORG_ID'),
    'openai-project': read('PROJECT_ID'),
    ...Object.fromEntries(custom.map(([, name, value]) => [name!.toLowerCase(), value!.trim()])),
  };
  return Object.fromEntries(Object.entries(headers).filter(([, value]) => value));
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
export function httpFailure(service: Service, status: number, headers: Headers, body: string): DemoflyError {
  const reason = redact(reasonIn(body)).replace(/\s+/g, ' ').trim().slice(0, 300);
  const message = `${service.title} answered ${status}${reason ? `: ${reason}` : '.'}`;
  const kept = `${service.kept} is kept.`;
  const advice = service.advise?.(status, body);
  if (advice) return new RefusedError(message, advice, status);
  if (/insufficient_quota|quota_exceeded/.test(body) || status === 402) {
    return new RefusedError(message, `Add credit to the account and run again; ${kept}`, status);
  }
  if (isTransientStatus(status)) {
    return new TransientError(message, { fix: `Run again later; ${kept}`, retryAfterMs: readRetryAfter(headers) });
  }
  const suspect = status === 401 || status === 403 ? service.keyVariable : service.requestSettings;
  return new RefusedError(message, `Check ${suspect}.`, status);
}

export function unreachable({ title, addressSetting, kept }: Service, url: string, error: unknown): DemoflyError {
  if (error instanceof DemoflyError) return error;
  return new TransientError(`The connection to ${title} failed: ${explainNetworkError(error, url)}`, {
    fix: `Check the network and ${addressSetting}, and run again; ${kept} is kept.`,
  });
}

export interface Answer {
  body: Buffer;
  type: string;
}

export interface ServiceRequest {
  headers: Record<string, string>;
  /** With either of these, the request is a POST. */
  json?: object;
  form?: FormData;
  signal: AbortSignal;
}

/** Sends one request and reads the whole answer. A failure that may pass is a `TransientError`. */
export async function callService(
  service: Service,
  url: string,
  { headers, json, form, signal }: ServiceRequest,
): Promise<Answer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  let response: Response;
  try {
    response = await fetchOutside(url, {
      method: json || form ? 'POST' : 'GET',
      body: json ? JSON.stringify(json) : form,
      headers: { ...headers, ...(json && { 'content-type': 'application/json' }) },
      signal,
      // A redirect would carry the key to another host.
      redirect: 'manual',
    });
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      size += chunk.length;
      if (size > MAX_ANSWER_BYTES) break;
      chunks.push(chunk);
    }
  } catch (error) {
    throw unreachable(service, url, error);
  }
  if (size > MAX_ANSWER_BYTES)
    throw new DemoflyError(`${service.title} sent an endless answer.`, { fix: `Check ${service.addressSetting}.` });
  const body = Buffer.concat(chunks);
  if (!response.ok) throw httpFailure(service, response.status, response.headers, body.toString('utf8', 0, 20_000));
  return { body, type: response.headers.get('content-type') ?? '' };
}

/** The JSON in an answer; undefined if it holds something else. */
export function parseAnswer<T>({ body }: Answer): T | undefined {
  try {
    return (JSON.parse(body.toString()) as T | null) ?? undefined;
  } catch {
    return undefined;
  }
}
