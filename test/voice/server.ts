import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { fliteSpeak } from '../../src/voice/flite/speak.js';
import { resample } from '../../src/audio/resample.js';
import { encodePcm16 } from '../../src/audio/wav.js';

export interface Received {
  url: string;
  headers: IncomingMessage['headers'];
  body: ReturnType<typeof JSON.parse>;
  at: number;
}

/** A local stand-in for a vendor, which keeps what it was sent. */
export async function serve(answer: (request: Received, response: ServerResponse) => unknown) {
  const received: Received[] = [];
  const server = createServer((request, response) => {
    void text(request).then((body) => {
      received.push({
        url: request.url!,
        headers: request.headers,
        body: body && JSON.parse(body),
        at: performance.now(),
      });
      return answer(received.at(-1)!, response);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { server, received, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

/** Real speech as raw 24 kHz samples, with the true time of each word. */
export function speechFor(line: string) {
  const speech = fliteSpeak(line.split(' '), { voice: 'kal16' });
  return { pcm: encodePcm16(resample(speech, 24_000).samples), words: speech.words };
}
