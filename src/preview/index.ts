import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { DemoOptions } from '../project/demo.js';
import { DemoflyError, codeOf } from '../util/errors.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { validate } from '../util/validate.js';
import { DEFAULT_VARIANT } from '../project/variants.js';
import { isPacked } from '../take/pack.js';
import { PictureReader, asImageFile } from '../take/pictures.js';
import { PreviewSession } from './session.js';
import { UselessReadingError } from './edits/readings.js';
import { ConflictError } from './edits/source-file.js';
import { SAFE_HEADERS, isFromOurPage, listenOnLoopback, readJson, sendFile, sendJson } from './http.js';
import { pageFiles } from './page-files.js';
import type { Reply, State } from './protocol.js';
import { requestSchema } from './requests.js';

export interface PreviewOptions extends DemoOptions {
  /** Any free one, by default. */
  port?: number;
  reporter?: Reporter;
}

export interface Preview {
  url: string;
  /** Waits for work in progress, then stops serving. */
  stop(): Promise<void>;
}

function httpStatus(error: unknown): number {
  if (error instanceof ConflictError) return 409;
  return error instanceof DemoflyError ? 400 : codeOf(error) === 'ENOENT' ? 404 : 500;
}

/** Serves one demo's preview on loopback. It answers at once, and the page shows the first build's progress. */
export async function preview(name: string, options: PreviewOptions = {}): Promise<Preview> {
  const { port = 0, reporter = silentReporter, variant = DEFAULT_VARIANT, ...demoOptions } = options;
  const page = pageFiles();
  const listeners = new Set<ServerResponse>();
  const tell = (listener: ServerResponse, state: State): boolean =>
    listener.write(`data: ${JSON.stringify(state)}\n\n`);
  const session = new PreviewSession(name, { ...demoOptions, variant }, reporter, (state) =>
    listeners.forEach((each) => tell(each, state)),
  );

  const pictures = new PictureReader();

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.setHeaders(SAFE_HEADERS);
    if (!isFromOurPage(request))
      return sendJson(response, 403, { ok: false, message: 'Only the preview page is served.' });
    const path = request.url!.split('?')[0]!;
    const route = `${request.method} ${path}`;
    if (route === 'POST /api/order') {
      const asked = validate(requestSchema, await readJson(request), () => undefined);
      return sendJson(response, 200, await session.handle(asked));
    }
    if (route === 'POST /api/upload')
      return sendJson(response, 200, { ok: true, upload: await session.uploads.receive(request) } satisfies Reply);
    if (route === 'GET /api/view' && session.view) return sendJson(response, 200, session.view);
    if (route === 'GET /api/events') {
      listeners.add(response.writeHead(200, { 'Content-Type': 'text/event-stream' }));
      response.on('close', () => listeners.delete(response));
      return void tell(response, session.state);
    }
    const file = request.method === 'GET' && (page.get(path) ?? session.fileAt(path));
    if (!file) return sendJson(response, 404, { ok: false, message: 'Not found.' });
    if (!page.has(path)) response.setHeader('Cache-Control', 'private, max-age=86400, immutable');
    if (!isPacked(file)) return sendFile(request, response, file);
    const picture = await asImageFile(await pictures.read(file));
    response.writeHead(200, { 'Content-Type': 'image/png' }).end(picture);
  }

  const server = createServer((request, response) => {
    answer(request, response).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else
        sendJson(response.setHeader('Cache-Control', 'no-store'), httpStatus(error), {
          ok: false,
          isFinal: error instanceof UselessReadingError,
          ...session.toProblem(error),
        });
    });
  });
  const url = await listenOnLoopback(server, port).catch(async (error: unknown) => {
    await session.close();
    throw error;
  });
  session.want('build');
  return {
    url,
    async stop() {
      await session.close();
      server.close().closeAllConnections();
    },
  };
}
