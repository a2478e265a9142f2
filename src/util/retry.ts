import { setTimeout as sleep } from 'node:timers/promises';
import { DemoflyError, type ErrorDetails } from './errors.js';

const ATTEMPTS = 4;
/** A server that says when to come back is worth more patience than one that only fails. */
const INVITED_ATTEMPTS = 8;
const FIRST_WAIT_MS = 400;
const MAX_WAIT_MS = 120_000;

interface RetryAdvice {
  /** How long the server asked to be left alone. */
  retryAfterMs?: number;
  /** Fewer tries than usual, for a failure that is slow or costs money. */
  maxAttempts?: number;
}

/** A failure that may pass, such as a rate limit. */
export class TransientError extends DemoflyError {
  readonly retryAfterMs?: number;
  readonly maxAttempts?: number;

  constructor(message: string, details: ErrorDetails & RetryAdvice = {}) {
    super(message, details);
    this.retryAfterMs = details.retryAfterMs;
    this.maxAttempts = details.maxAttempts;
  }
}

export const isTransientStatus = (status: number): boolean => [408, 409, 429].includes(status) || status >= 500;

/** The wait that an answer asks for. Retry-After holds seconds or a date. */
export function readRetryAfter(headers: Headers): number | undefined {
  const after = headers.get('retry-after') ?? '';
  const waits = [
    Number(headers.get('retry-after-ms') || NaN),
    Number(after || NaN) * 1000,
    Date.parse(after) - Date.now(),
  ];
  const waitMs = waits.find(Number.isFinite);
  return waitMs === undefined ? undefined : Math.max(0, waitMs);
}

/** How long to wait before asking again; undefined to give up. */
function retryDelay({ retryAfterMs, maxAttempts }: TransientError, attempt: number): number | undefined {
  if (attempt >= (maxAttempts ?? (retryAfterMs === undefined ? ATTEMPTS : INVITED_ATTEMPTS))) return undefined;
  const waitMs = retryAfterMs ?? FIRST_WAIT_MS * 2 ** (attempt - 1);
  return waitMs <= MAX_WAIT_MS ? waitMs : undefined;
}

/** Runs `work` until it succeeds, throws anything but a `TransientError`, or has had its tries. */
export async function withRetries<T>(
  work: () => Promise<T>,
  onWait?: (waitMs: number, error: TransientError) => void,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof TransientError)) throw error;
      const waitMs = retryDelay(error, attempt);
      if (waitMs === undefined) throw error;
      onWait?.(waitMs, error);
      await sleep(waitMs);
    }
  }
}
