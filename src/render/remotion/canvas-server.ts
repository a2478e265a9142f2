// With no layer of the user's, all that Remotion draws is one canvas. Reading what changed in it takes a fraction of the
// time of a screenshot, so the page sends that here. It fetches the take's pictures from here too, unpacked as it goes.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { isPacked } from '../../take/pack.js';
import { PictureReader } from '../../take/pictures.js';
import type { RenderInput } from '../input.js';
import { asBitmap } from '../native/bitmap.js';
import { YuvFrame } from '../video/yuv.js';
import type { CanvasUpdate } from './types.js';

export interface CanvasServer {
  /** Holds a secret, so that no other program on the machine can use it. */
  url: string;
  /** Resolves once the last frame has been delivered. Rejects if anything failed. */
  finished(): Promise<void>;
  /** What went wrong here, which says more than the page's account of it. */
  failure?: unknown;
  close(): void;
}

/** Delivers `frames` in order, as the page sends them. */
export async function serveCanvas(
  { dir, timeline: { size }, ffmpeg }: RenderInput,
  frames: number[],
  deliver: (frame: Uint8Array) => Promise<void>,
): Promise<CanvasServer> {
  const [secret, reader, yuv] = [randomBytes(16).toString('hex'), new PictureReader(ffmpeg), new YuvFrame(size)];
  const rowBytes = size.width * 4;
  const pixels = Buffer.alloc(rowBytes * size.height);
  let [delivered, delivering] = [0, Promise.resolve()];

  async function receive(request: IncomingMessage, { frame, rows }: CanvasUpdate): Promise<undefined> {
    let at = 0;
    for await (const data of request as AsyncIterable<Buffer>) at += data.copy(pixels, at);
    if (at !== rows.reduce((sum, { height }) => sum + height * rowBytes, 0)) throw new Error('A frame came in part.');
    // The page paints the next frame while this one is encoded, but gets no further ahead.
    await delivering;
    at = 0;
    for (const { y, height } of rows)
      yuv.update({ x: 0, y, width: size.width, height }, () => pixels.subarray(at, (at += height * rowBytes)));
    if (frame !== frames[delivered]) return;
    delivered++;
    delivering = deliver(yuv.bytes);
    delivering.catch(() => undefined);
  }

  async function readPicture(path: string): Promise<Buffer> {
    if (!isPacked(path)) throw new Error(`${path} is no picture of a take.`);
    const picture = await reader.read(resolve(dir, path));
    return Buffer.isBuffer(picture) ? picture : asBitmap(picture);
  }

  const http = createServer((request, response) => {
    const [, given, asked = ''] = request.url!.split('/');
    if (given !== secret) return void response.writeHead(404).end();
    response.setHeader('access-control-allow-origin', '*');
    const answer = async (text: string): Promise<Buffer | undefined> =>
      request.method === 'POST' ? receive(request, JSON.parse(text) as CanvasUpdate) : readPicture(text);
    answer(decodeURIComponent(asked)).then(
      (body) => response.end(body),
      (error: unknown) => {
        server.failure ??= error;
        response.writeHead(500).end();
      },
    );
  });
  await once(http.listen(0, '127.0.0.1'), 'listening');
  const server: CanvasServer = {
    url: `http://127.0.0.1:${(http.address() as AddressInfo).port}/${secret}`,
    async finished() {
      await delivering;
      if (delivered < frames.length) throw new Error(`Remotion drew ${delivered} of ${frames.length} frames.`);
    },
    close: () => http.close().closeAllConnections(),
  };
  return server;
}
