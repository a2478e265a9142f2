import { setTimeout as sleep } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import { DemoflyError, messageOf } from '../util/errors.js';
import { hashOf } from '../util/hash.js';
import { TransientError, withRetries } from '../util/retry.js';
import { redact } from '../util/secrets.js';
import { seconds } from '../util/units.js';
import { speechKey, type SpeechCache } from './cache.js';
import type { ProviderContext, SpeechRequest, SpokenSound, Voice } from './provider.js';
import { providerNamed } from './registry.js';

const DEFAULT_TIMEOUT_MS = 120_000;

/** The requests to one provider at one address. */
interface ServiceQueue {
  limit: LimitFunction;
  /** No request starts before this time. */
  resumeAt: number;
}

export type SpeakerContext = Omit<ProviderContext, 'signal'>;

/** Runs a provider's work, and gives up on it when the voice's time-out passes. */
export async function withTimeout<T>(voice: Voice, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const provider = providerNamed(voice.provider);
  const timeoutMs = voice.timeout ?? provider.timeoutMs ?? DEFAULT_TIMEOUT_MS;
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      const message = `The ${voice.provider} voice timed out after ${seconds(timeoutMs)}.`;
      // A server may be quicker the second time; this machine will not.
      const maxAttempts = provider.paid ? 2 : 1;
      reject(new TransientError(message, { fix: 'Run again to resume, or raise voice.timeout.', maxAttempts }));
      controller.abort();
    }, timeoutMs);
  });
  try {
    return await Promise.race([work(controller.signal), late]);
  } finally {
    clearTimeout(timer);
  }
}

function checked(sound: SpokenSound, { voice, words, text }: SpeechRequest): SpokenSound {
  const { samples, sampleRate } = sound;
  if (!(samples?.length > 0) || !Number.isInteger(sampleRate) || sampleRate < 4000) {
    throw new DemoflyError(`The ${voice.provider} voice returned no sound for "${text}".`, {
      fix: 'Check the voice with: demofly voices sample',
    });
  }
  const timed = sound.words?.length === words.length && sound.words.every((word) => word.endMs >= word.startMs);
  return { samples, sampleRate, words: timed ? sound.words : undefined };
}

/** Gets speech for one run: from the cache, or from providers within their limits and with retries. */
export class Speaker {
  private readonly queues = new Map<string, ServiceQueue>();
  private readonly pending = new Map<string, Promise<SpokenSound>>();
  private readonly renewed = new Set<string>();
  /** Once a voice has failed, nothing more is asked of it. */
  private readonly failures = new Map<string, unknown>();

  /** `renew` speaks again what costs nothing. */
  constructor(
    private readonly context: SpeakerContext,
    private readonly cache?: SpeechCache,
    private readonly renew = false,
  ) {}

  speak(request: SpeechRequest): Promise<SpokenSound> {
    const key = speechKey(request);
    const shared = this.pending.get(key);
    if (shared) return shared;
    const stale = this.renew && !providerNamed(request.voice.provider).paid && !this.renewed.has(key);
    const cached = stale ? undefined : this.cache?.get(key);
    if (cached) return Promise.resolve(cached);
    const queue = this.serviceQueue(request.voice);
    const work = queue
      .limit(async () => {
        const sound = await this.fetch(request, queue);
        this.renewed.add(key);
        return this.cache?.put(key, sound) ?? sound;
      })
      .finally(() => this.pending.delete(key));
    this.pending.set(key, work);
    return work;
  }

  private serviceQueue({ provider, baseUrl, concurrency }: Voice): ServiceQueue {
    const name = `${provider} ${baseUrl}`;
    const queue = this.queues.get(name) ?? {
      limit: pLimit(concurrency ?? providerNamed(provider).concurrency ?? 1),
      resumeAt: 0,
    };
    this.queues.set(name, queue);
    return queue;
  }

  private async fetch(request: SpeechRequest, queue: ServiceQueue): Promise<SpokenSound> {
    const { voice } = request;
    const provider = providerNamed(voice.provider);
    const identity = hashOf({ ...voice, speed: 1 });
    const attempt = async (): Promise<SpokenSound> => {
      while (performance.now() < queue.resumeAt && !this.failures.has(identity))
        await sleep(queue.resumeAt - performance.now());
      if (this.failures.has(identity)) throw new DemoflyError('An earlier request has failed.');
      return checked(
        await withTimeout(voice, (signal) => provider.speak(request, { ...this.context, signal })),
        request,
      );
    };
    try {
      return await withRetries(attempt, (waitMs) => {
        if (waitMs > 2000) this.context.reporter.info(`Waiting ${seconds(waitMs)} for the ${voice.provider} voice.`);
        queue.resumeAt = Math.max(queue.resumeAt, performance.now() + waitMs);
      });
    } catch (error) {
      if (!this.failures.has(identity)) this.failures.set(identity, explainFailure(voice, error));
      throw this.failures.get(identity);
    }
  }
}

function explainFailure({ provider }: Voice, error: unknown): DemoflyError {
  if (error instanceof DemoflyError) return error;
  return new DemoflyError(`The ${provider} voice failed: ${redact(messageOf(error))}`, {
    cause: error,
    fix: 'Run again to resume.',
  });
}
