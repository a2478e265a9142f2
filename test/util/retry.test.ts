import { afterEach, expect, test, vi } from 'vitest';
import { s3Destination } from '../../src/publish/s3.js';
import { TransientError, readRetryAfter, withRetries } from '../../src/util/retry.js';
import { serve } from '../voice/server.js';

vi.mock('node:timers/promises', () => ({ setTimeout: async () => undefined }));
afterEach(() => void vi.unstubAllEnvs());

test.each([
  ['a plain failure', new Error('No'), []],
  ['one that may pass', new TransientError('No'), [400, 800, 1600]],
  ['one that costs money', new TransientError('No', { maxAttempts: 2 }), [400]],
  ['an invitation to come back', new TransientError('No', { retryAfterMs: 50 }), Array(7).fill(50)],
  ['a wait of an hour', new TransientError('No', { retryAfterMs: 3_600_000 }), []],
])('the waits after %s', async (_name, error, expected) => {
  const waits: number[] = [];
  const work = vi.fn(() => Promise.reject(error));
  await expect(withRetries(work, (ms) => waits.push(ms))).rejects.toBe(error);
  expect([waits, work.mock.calls.length]).toEqual([expected, expected.length + 1]);
});

test.each([
  [{}, undefined],
  [{ 'retry-after': '0' }, 0],
  [{ 'retry-after': '1.5' }, 1500],
  [{ 'retry-after': '9', 'retry-after-ms': '20' }, 20],
  [{ 'retry-after': 'Wed, 21 Oct 2015 07:28:00 GMT' }, 0],
  [{ 'retry-after': 'soon' }, undefined],
])('%j asks for a wait of %s', (headers, waitMs) => expect(readRetryAfter(new Headers(headers))).toBe(waitMs));

test('an upload outlasts a dropped connection, a busy bucket and a stall', async () => {
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'test-id').stubEnv('AWS_SECRET_ACCESS_KEY', 'test-secret');
  const { url, received } = await serve((_request, response) => {
    if (received.length === 1) return response.destroy();
    if (received.length === 2) return response.writeHead(503).end('<Code>SlowDown</Code>');
    return received.length === 3 ? response.writeHead(400).end('<Code>RequestTimeout</Code>') : response.end();
  });
  await s3Destination({ name: 'videos', prefix: 'tour', endpoint: url }).put('a.json', 'package.json');
  expect(received.map(({ body }) => body.name)).toEqual(Array(4).fill('demofly'));
  expect(received[3]!.headers.authorization).toMatch(/^AWS4-HMAC-SHA256 Credential=test-id/);
});
