import { once } from 'node:events';
import { createReadStream, statSync } from 'node:fs';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError, codeOf, messageOf } from '../util/errors.js';

const MOST_BODY_BYTES = 200_000;
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.webp': 'image/webp',
  '.wav': 'audio/wav',
  '.mp4': 'video/mp4',
  '.webm': 'video/webm',
};

/** No other site may frame the page or embed its files, and the page loads nothing from elsewhere. */
export const SAFE_HEADERS = new Map([
  ['Content-Security-Policy', "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  ['X-Content-Type-Options', 'nosniff'],
  ['Cache-Control', 'no-store'],
]);

/** Any web page can send requests to loopback, or point its own name at it. Only our own page is answered. */
export function isFromOurPage({ headers, method, url, socket }: IncomingMessage): boolean {
  const { host = '', origin, 'sec-fetch-site': site = 'none', 'sec-fetch-dest': destination } = headers;
  const hosts = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  const followsLink = method === 'GET' && url === '/' && destination === 'document';
  return (
    hosts.includes(host.toLowerCase()) &&
    (origin === undefined || origin === `http://${host}`) &&
    (site === 'none' || site === 'same-origin' || followsLink)
  );
}

/** Starts serving on loopback, and gives the address. Port 0 is any free one. */
export async function listenOnLoopback(server: Server, port: number): Promise<string> {
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    throw new InputError(codeOf(error) === 'EADDRINUSE' ? `Port ${port} is taken.` : messageOf(error), {
      fix: 'Choose another with --port, or leave it out to use any free one.',
    });
  }
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

export function sendJson(response: ServerResponse, status: number, value: unknown): void {
  response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(value));
}

/** Sends a file, or the part that a player asks for when it seeks. */
export async function sendFile(request: IncomingMessage, response: ServerResponse, file: string): Promise<void> {
  const { size } = statSync(file);
  const [, first = '', last = ''] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range ?? '') ?? [];
  const partial = first !== '' || last !== '';
  const start = first ? Number(first) : last ? Math.max(0, size - Number(last)) : 0;
  const end = first && last ? Math.min(Number(last), size - 1) : size - 1;
  if (partial && start > end) return void response.writeHead(416, { 'Content-Range': `bytes */${size}` }).end();
  response.writeHead(partial ? 206 : 200, {
    'Content-Type': TYPES[extname(file).toLowerCase()] ?? 'application/octet-stream',
    'Content-Length': end - start + 1,
    'Accept-Ranges': 'bytes',
    ...(partial && { 'Content-Range': `bytes ${start}-${end}/${size}` }),
  });
  // A player hangs up whenever it has enough.
  await pipeline(createReadStream(file, partial ? { start, end } : {}), response).catch(() => undefined);
}

export async function readJson(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request as AsyncIterable<Buffer>)
    if ((bytes += chunk.length) <= MOST_BODY_BYTES) chunks.push(chunk);
  if (bytes > MOST_BODY_BYTES) throw new InputError('That is too much text for one line.');
  try {
    if (request.headers['content-type']?.startsWith('application/json'))
      return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    // Refused below.
  }
  throw new InputError('The request is not JSON.');
}
