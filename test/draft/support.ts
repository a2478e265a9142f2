import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { makeProject } from '../support/project.js';
import { serve } from '../voice/server.js';

export const NO_MODEL = { OPENAI_API_KEY: '', OPENAI_BASE_URL: '' };

/** An app without links to its screens, which notes everything that reaches it beyond its page. */
export async function serveApp() {
  const page = readFileSync(new URL('app.html', import.meta.url));
  const touched: string[] = [];
  const server = createServer(({ method, url }, response) => {
    if (url !== '/' && url !== '/favicon.ico') touched.push(`${method} ${url}`);
    response.writeHead(200, { 'content-type': 'text/html' }).end(page);
  });
  new WebSocketServer({ server }).on('connection', (socket) => socket.on('message', () => touched.push('WebSocket')));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { touched, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

export function project(files: Record<string, string> = {}) {
  const made = makeProject(files);
  onTestFinished(made.remove);
  return made;
}

export type Turn =
  | { json: unknown }
  | { content?: string; refusal?: string; finish?: string; promptTokens?: number }
  | { status: number; error: object; headers?: Record<string, string> };

/** Answers Chat Completions requests with these turns, repeating the last. */
export async function serveModel(turns: Turn[]) {
  let next = 0;
  const { url, received } = await serve((request, response) => {
    const turn = turns[Math.min(next++, turns.length - 1)]!;
    const type = { 'content-type': 'application/json' };
    if (request.url !== '/v1/chat/completions') return response.writeHead(404).end();
    if ('status' in turn)
      return response.writeHead(turn.status, { ...type, ...turn.headers }).end(JSON.stringify({ error: turn.error }));
    const {
      content = null,
      refusal = null,
      finish = 'stop',
    } = 'json' in turn ? { content: JSON.stringify(turn.json) } : turn;
    const usage = { prompt_tokens: 'promptTokens' in turn ? turn.promptTokens : 100 };
    const choice = { index: 0, message: { role: 'assistant', content, refusal }, finish_reason: finish };
    return response
      .writeHead(200, type)
      .end(JSON.stringify({ id: 'chatcmpl-1', object: 'chat.completion', choices: [choice], usage }));
  });
  return { received, env: { OPENAI_BASE_URL: `${url}/v1`, OPENAI_API_KEY: 'test-key-12345' } };
}
