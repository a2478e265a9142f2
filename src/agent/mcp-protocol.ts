// The part of the Model Context Protocol that a server of tools needs: JSON-RPC 2.0, one message a line.
import { createInterface } from 'node:readline';
import * as z from 'zod';
import { messageOf } from '../util/errors.js';

/** Newest first. Tools work the same in each. */
const VERSIONS = ['2025-11-25', '2025-06-18', '2025-03-26', '2024-11-05', '2024-10-07'];
const ERRORS = { parse: -32700, request: -32600, method: -32601, params: -32602, internal: -32603 };

export interface ToolResult {
  isError: boolean;
  content: ({ type: 'text'; text: string } | { type: 'image'; mimeType: string; data: string })[];
  structuredContent?: object;
}

export interface ToolCall {
  name: string;
  input: Record<string, unknown>;
  /** What the client calls itself. */
  client: string;
  /** Aborted when the client cancels the call or goes away. */
  signal: AbortSignal;
  onProgress: (message: string) => void;
}

export interface ToolServer {
  info: { name: string; version: string };
  instructions: string;
  tools: { name: string; description: string; inputSchema: object; annotations: object }[];
  call: (call: ToolCall) => Promise<ToolResult>;
}

const identifier = z.union([z.string(), z.number()]);
const incoming = z.object({ id: identifier.optional(), method: z.string().optional(), params: z.unknown().optional() });
const greeting = z.object({ protocolVersion: z.string(), clientInfo: z.object({ name: z.string() }).optional() });
const cancellation = z.object({ requestId: identifier });
const toolCall = z.object({
  name: z.string(),
  arguments: z.record(z.string(), z.unknown()).nullish(),
  _meta: z.object({ progressToken: identifier.optional() }).nullish(),
});

const send = (message: object): void => void process.stdout.write(`${JSON.stringify(message)}\n`);
const failure = (id: unknown, code: number, message: string): object => ({
  jsonrpc: '2.0',
  id,
  error: { code, message },
});

/** Answers a client on stdin and stdout, until it goes away. */
export async function serveTools({ info, instructions, tools, call }: ToolServer): Promise<void> {
  const running = new Map<unknown, AbortController>();
  let client = '';

  const methods: Record<string, (params: unknown, signal: AbortSignal) => object | Promise<object>> = {
    initialize(params) {
      const { protocolVersion: asked, clientInfo } = greeting.parse(params);
      client = clientInfo?.name ?? '';
      const protocolVersion = VERSIONS.includes(asked) ? asked : VERSIONS[0];
      return { protocolVersion, capabilities: { tools: {} }, serverInfo: info, instructions };
    },
    ping: () => ({}),
    'tools/list': () => ({ tools }),
    'tools/call'(params, signal) {
      const { name, arguments: input, _meta: meta } = toolCall.parse(params);
      const progressToken = meta?.progressToken;
      let progress = 0;
      const onProgress = (message: string): void => {
        if (progressToken === undefined || signal.aborted) return;
        const note = { progressToken, progress: ++progress, message };
        send({ jsonrpc: '2.0', method: 'notifications/progress', params: note });
      };
      return call({ name, input: input ?? {}, client, signal, onProgress });
    },
  };

  /** The reply to one message. Notifications and cancelled requests have none. */
  async function answer(message: unknown): Promise<object | undefined> {
    const { data } = incoming.safeParse(message);
    if (!data) return failure(null, ERRORS.request, 'This is not a JSON-RPC message.');
    const { id, method, params } = data;
    if (method === 'notifications/cancelled') running.get(cancellation.safeParse(params).data?.requestId)?.abort();
    if (id === undefined || method === undefined) return undefined;
    if (!Object.hasOwn(methods, method)) return failure(id, ERRORS.method, `There is no method ${method}.`);
    const controller = new AbortController();
    running.set(id, controller);
    try {
      const result = await methods[method]!(params, controller.signal);
      return controller.signal.aborted ? undefined : { jsonrpc: '2.0', id, result };
    } catch (error) {
      if (error instanceof z.ZodError) return failure(id, ERRORS.params, z.prettifyError(error));
      return failure(id, ERRORS.internal, messageOf(error));
    } finally {
      running.delete(id);
    }
  }

  async function answerLine(line: string): Promise<void> {
    let message: unknown;
    try {
      message = JSON.parse(line);
    } catch {
      return send(failure(null, ERRORS.parse, 'This is not JSON.'));
    }
    // One version of the protocol allows several messages in an array.
    const replies = (await Promise.all([message].flat().map(answer))).filter((reply) => reply !== undefined);
    if (replies.length > 0) send(Array.isArray(message) ? replies : replies[0]!);
  }

  process.stdout.on('error', () => undefined);
  for await (const line of createInterface(process.stdin)) if (line.trim()) void answerLine(line);
  // What can be answered at once still is.
  await new Promise(setImmediate);
  for (const controller of running.values()) controller.abort();
}
