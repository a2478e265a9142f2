import type * as BullMq from 'bullmq';
import type { Redis } from 'ioredis';
import { DemoflyError, InputError, messageOf } from '../../util/errors.js';
import { loadOptional } from '../../util/optional.js';
import { keepSecret } from '../../util/secrets.js';

export const QUEUE_NAME = 'demofly';
const CONNECT_MS = 10_000;

/** Fails as `work` does, or once `ms` have passed. */
export async function within<T>(ms: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${ms / 1000}s`)), ms);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

/** Connects to Redis, or says at once why not. A connection that drops later is made again. */
export async function connect(
  written: string,
  projectRoot: string,
): Promise<{ bullmq: typeof BullMq; redis: Redis; host: string }> {
  if (!/^rediss?:\/\/[^/]/i.test(written) || !URL.canParse(written))
    throw new InputError('--queue is not a Redis address.', { fix: 'Write it like redis://localhost:6379.' });
  const { host, password } = new URL(written);
  keepSecret('REDIS_PASSWORD', password);
  const load = <T>(name: string): Promise<T> => loadOptional<T>(name, projectRoot, 'A queue', 'bullmq ioredis');
  const bullmq = await load<typeof BullMq>('bullmq');
  const { default: Client } = await load<{ default: typeof Redis }>('ioredis');
  const redis = new Client(written, { lazyConnect: true, maxRetriesPerRequest: null, disconnectTimeout: 100 });
  let problem: unknown;
  redis.on('error', (error) => (problem ??= error));
  try {
    await within(CONNECT_MS, redis.connect());
    if (problem) throw problem;
  } catch (error) {
    redis.disconnect();
    throw new DemoflyError(`Redis at ${host} cannot be used: ${messageOf(problem ?? error) || 'no connection'}.`, {
      fix: 'Check that it is running, and the address and password in --queue.',
    });
  }
  return { bullmq, redis, host };
}
