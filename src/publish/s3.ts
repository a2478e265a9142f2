import { createHash, randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, posix } from 'node:path';
import { AwsClient } from 'aws4fetch';
import { DemoflyError, InputError } from '../util/errors.js';
import { explainNetworkError, fetchOutside } from '../util/network.js';
import { TransientError, isTransientStatus, readRetryAfter, withRetries } from '../util/retry.js';
import { keepSecret } from '../util/secrets.js';
import { urlPath } from '../util/markup.js';
import type { Destination } from './destination.js';

export interface Bucket {
  name: string;
  /** A folder in it, with no slash at either end. */
  prefix: string;
  endpoint?: string;
  region?: string;
}

const TYPES: Record<string, string> = {
  '.gif': 'image/gif',
  '.html': 'text/html; charset=utf-8',
  '.md': 'text/markdown; charset=utf-8',
  '.mp4': 'video/mp4',
  '.pdf': 'application/pdf',
  '.png': 'image/png',
  '.srt': 'text/plain; charset=utf-8',
  '.vtt': 'text/vtt; charset=utf-8',
  '.webm': 'video/webm',
  '.webp': 'image/webp',
};

/** An upload slower than this has stalled. */
const SLOWEST_BYTES_PER_MS = 30;

/** Credentials come from the environment and nowhere else. */
function clientFor(region: string): AwsClient {
  const names = ['AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY', 'AWS_SESSION_TOKEN'];
  const [accessKeyId, secretAccessKey, sessionToken] = names.map((name) => {
    const value = process.env[name]?.trim() || undefined;
    if (value) keepSecret(name, value);
    return value;
  });
  if (!accessKeyId || !secretAccessKey) {
    throw new InputError('There are no credentials for the bucket.', {
      fix: 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. `aws configure export-credentials --format env` prints those of a profile.',
    });
  }
  return new AwsClient({ accessKeyId, secretAccessKey, sessionToken, region, service: 's3' });
}

async function refusal(response: Response, bucket: string, path: string): Promise<DemoflyError> {
  const body = await response.text().catch(() => '');
  const field = (name: string): string | undefined => new RegExp(`<${name}>([^<]*)<`).exec(body)?.[1];
  const region = response.headers.get('x-amz-bucket-region') ?? field('Region');
  const fixes: Record<number, string> = {
    403: `Check the credentials, and that they allow s3:PutObject on ${bucket}.`,
    404: `Create the bucket ${bucket}, or correct its name.`,
  };
  const cause = [field('Code') ?? `HTTP ${response.status}`, field('Message')].filter(Boolean).join(': ');
  const message = `The storage refused ${path} (${cause}).`;
  // S3 reports a stalled upload with status 400.
  if (isTransientStatus(response.status) || field('Code') === 'RequestTimeout')
    return new TransientError(message, { fix: 'Push again later.', retryAfterMs: readRetryAfter(response.headers) });
  return new DemoflyError(message, {
    fix: fixes[response.status] ?? (region ? `Set push.region to ${region}.` : 'Check push.endpoint and push.region.'),
  });
}

interface Connection {
  addressFor: (path: string) => string;
  /** Sends a signed request, and throws unless it succeeds. */
  send: (path: string, init: RequestInit, bytes?: number) => Promise<void>;
}

function connect({ name, prefix, endpoint, region: given }: Bucket): Connection {
  const region = given ?? (process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || 'us-east-1');
  const aws = `s3.${region}.amazonaws.com`;
  // Other services all take the bucket in the path, as AWS must when its name has dots, which the certificate lacks.
  const inPath = endpoint ?? (name.includes('.') ? `https://${aws}` : undefined);
  const base = inPath ? `${inPath.replace(/\/+$/, '')}/${name}` : `https://${name}.${aws}`;
  const addressFor = (path: string): string => `${base}/${urlPath(posix.join(prefix, path))}`;
  const send = (path: string, init: RequestInit, bytes = 0): Promise<void> =>
    withRetries(async () => {
      const request = await clientFor(region).sign(addressFor(path), init);
      const signal = AbortSignal.timeout(60_000 + Math.round(bytes / SLOWEST_BYTES_PER_MS));
      const response = await fetchOutside(request, { signal, redirect: 'manual' }).catch((error: unknown) => {
        throw new TransientError(`${new URL(base).host} could not be reached: ${explainNetworkError(error, base)}`, {
          fix: 'Check push.endpoint and the network, then push again.',
          maxAttempts: signal.aborted ? 2 : undefined,
        });
      });
      if (!response.ok) throw await refusal(response, name, path);
      await response.body?.cancel();
    });
  return { addressFor, send };
}

function upload({ send }: Connection, path: string, body: Buffer<ArrayBuffer>): Promise<void> {
  const headers = {
    'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream',
    'Content-MD5': createHash('md5').update(body).digest('base64'),
    // The same address will hold the next version.
    'Cache-Control': 'no-cache',
  };
  return send(path, { method: 'PUT', body, headers }, body.length);
}

export function s3Destination(bucket: Bucket): Destination {
  const connection = connect(bucket);
  return {
    addressFor: connection.addressFor,
    put: async (path, file) => upload(connection, path, await readFile(file)),
  };
}

/** Uploads a few bytes as a push would, removes them, and says how that went. */
export async function tryBucket(bucket: Bucket): Promise<string> {
  const [connection, path] = [connect(bucket), `demofly-doctor-${randomBytes(4).toString('hex')}.md`];
  await upload(connection, path, Buffer.from('Written by demofly doctor. It can be deleted.\n'));
  return connection.send(path, { method: 'DELETE' }).then(
    () => 'took a small file, and deleted it',
    () => `took ${connection.addressFor(path)}, which these credentials cannot delete`,
  );
}
