import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { WebSocketServer, type WebSocket } from 'ws';
import * as z from 'zod';
import { MODIFIERS } from '../actions/keys.js';
import { SAFE_HEADERS, isFromOurPage, listenOnLoopback, sendFile, sendJson } from '../preview/http.js';
import { pageFiles } from '../preview/page-files.js';
import { within } from '../scenes/browser/capture/within.js';
import { packageFile } from '../util/files.js';
import type { Size } from '../util/geometry.js';
import type { Message } from './input-queue.js';
import type { PageMessage, ServerMessage } from './protocol.js';
import type { Screen } from './session.js';

const GOODBYE_MS = 10_000;

const point = z.object({ x: z.number(), y: z.number() });
const modifiers = z.array(z.enum(MODIFIERS));
const [text, whole, sceneId, atMs] = [z.string().max(200_000), z.int().min(0), z.string(), z.number()];
const messageSchema: z.ZodType<PageMessage> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('seen') }),
  z.object({
    kind: z.enum(['move', 'down', 'up']),
    atMs,
    point,
    modifiers,
    button: z.enum(['left', 'right']),
    clicks: whole,
  }),
  z.object({ kind: z.literal('wheel'), atMs, point, modifiers, by: point }),
  z.object({ kind: z.literal('key'), atMs, key: text, modifiers }),
  z.object({ kind: z.enum(['text', 'paste']), atMs, text }),
  z.object({
    kind: z.literal('files'),
    atMs,
    point: point.optional(),
    files: z.array(z.object({ name: text, data: z.string() })).min(1),
  }),
  z.object({ kind: z.literal('goto'), atMs, address: text }),
  z.object({ kind: z.literal('history'), atMs, way: z.enum(['back', 'forward', 'reload']) }),
  z.object({ kind: z.literal('tool'), atMs, tool: z.enum(['highlight', 'zoom', 'hover', 'wait']).optional() }),
  z.object({ kind: z.literal('replay'), atMs, sceneId, key: whole.optional() }),
  z.object({ kind: z.literal('answer'), atMs, accept: z.boolean(), text: text.optional() }),
  z.object({ kind: z.enum(['undo', 'sign-in', 'finish']), atMs }),
  z.object({
    kind: z.literal('edit'),
    atMs,
    edit: z.discriminatedUnion('kind', [
      z.object({ kind: z.enum(['delete', 'setup']), key: whole }),
      z.object({ kind: z.literal('scene') }),
      z.object({ kind: z.literal('word'), sceneId, word: whole }),
      z.object({ kind: z.literal('reword'), sceneId, line: whole, text }),
    ]),
  }),
]);

function readMessage(data: string): PageMessage | undefined {
  try {
    return messageSchema.parse(JSON.parse(data));
  } catch {
    return undefined;
  }
}

/** The page has the preview's icons, and its picture has the right shape before any frame has come. */
function pageMarkup(file: string, { width, height }: Size): string {
  const [icons = ''] =
    /<svg id="icons"[^]*?<\/svg>/.exec(readFileSync(packageFile('templates/preview/index.html'), 'utf8')) ?? [];
  return readFileSync(file, 'utf8')
    .replace('<!-- icons -->', () => icons)
    .replace('data-size', `width="${width}" height="${height}"`);
}

/** Serves the recorder's page on loopback, to that page alone, and carries messages and frames for it. */
export class PageServer implements Screen {
  onMessage: (message: Message) => void = () => undefined;
  private readonly http: Server;
  private readonly sockets = new WebSocketServer({ noServer: true });
  private readonly files = pageFiles('live');
  /** For each page, the frame that it is still drawing. A slow link gets fewer frames, and never old ones. */
  private readonly drawing = new Map<WebSocket, Buffer>();
  private frame?: Buffer;
  private state?: string;

  constructor(private readonly viewport: Size) {
    this.http = createServer(
      (request, response) => void this.answer(request, response).catch(() => response.destroy()),
    );
    this.http.on('upgrade', (request, socket, head) => {
      socket.on('error', () => undefined);
      if (!isFromOurPage(request) || request.url !== '/socket') socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
      else this.sockets.handleUpgrade(request, socket, head, (page) => this.welcome(page));
    });
  }

  listen(port: number): Promise<string> {
    return listenOnLoopback(this.http, port);
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.setHeaders(SAFE_HEADERS);
    if (!isFromOurPage(request))
      return sendJson(response, 403, { ok: false, message: 'Only the recorder’s page is served.' });
    const path = request.url!.split('?')[0]!;
    const file = request.method === 'GET' && this.files.get(path);
    if (!file) return sendJson(response, 404, { ok: false, message: 'Not found.' });
    if (path !== '/') return sendFile(request, response, file);
    // The finished video is played from memory, since the command has ended by then.
    const policy = `${SAFE_HEADERS.get('Content-Security-Policy')!.replace(/; media-src[^;]*/, '')}; media-src blob:`;
    response.writeHead(200, { 'Content-Type': 'text/html; charset=utf-8', 'Content-Security-Policy': policy });
    response.end(pageMarkup(file, this.viewport));
  }

  private welcome(page: WebSocket): void {
    page.on('error', () => undefined).on('close', () => this.drawing.delete(page));
    page.on('message', (data: Buffer) => {
      const message = readMessage(data.toString());
      if (!message)
        return page.send(
          JSON.stringify({
            kind: 'reply',
            reply: { ok: false, message: 'That could not be passed on.' },
          } satisfies ServerMessage),
        );
      if (message.kind !== 'seen') return this.onMessage(message);
      const seen = this.drawing.get(page);
      this.drawing.delete(page);
      if (seen !== this.frame) this.sendFrame(page);
    });
    if (this.state) page.send(this.state);
    this.sendFrame(page);
  }

  private sendFrame(page: WebSocket): void {
    if (!this.frame || this.drawing.has(page)) return;
    this.drawing.set(page, this.frame);
    page.send(this.frame);
  }

  tell(message: ServerMessage): void {
    const json = JSON.stringify(message);
    if (message.kind === 'state') this.state = json;
    for (const page of this.sockets.clients) page.send(json);
  }

  show(jpeg: Buffer): void {
    this.frame = jpeg;
    for (const page of this.sockets.clients) this.sendFrame(page);
  }

  showVideo(mp4: Buffer): void {
    this.frame = undefined;
    this.tell({ kind: 'video' });
    for (const page of this.sockets.clients) page.send(mp4);
  }

  /** Lets each page have all that it was sent, and then stops. */
  async stop(): Promise<void> {
    const closing = [...this.sockets.clients].map(
      (page) => new Promise((closed) => page.once('close', closed).close()),
    );
    await within(GOODBYE_MS, Promise.all(closing));
    for (const page of this.sockets.clients) page.terminate();
    this.http.close().closeAllConnections();
  }
}
