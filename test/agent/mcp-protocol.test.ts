import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, it, onTestFinished } from 'vitest';
import { CLI, makeProject } from '../support/project.js';
import { serve, speechFor } from '../voice/server.js';

it('answers old clients, and survives what is not the protocol', () => {
  const lines = [
    { id: 0, method: 'initialize', params: { protocolVersion: '2024-11-05' } },
    { method: 'notifications/initialized' },
    { id: 1, method: 'constructor' },
    { id: 2, method: 'tools/call', params: {} },
    { id: 3, method: 'tools/call', params: { name: 'push' } },
    [{ id: 'four', method: 'ping' }],
  ].map((message) => JSON.stringify(message));
  const { stdout, status } = spawnSync(process.execPath, [CLI, 'mcp'], {
    input: `${lines.join('\r\n')}\n{oops\n`,
    encoding: 'utf8',
  });
  const replies = stdout
    .trim()
    .split('\n')
    .flatMap((line) => JSON.parse(line));
  expect([status, replies.length]).toEqual([0, 6]);
  expect(Object.fromEntries(replies.map(({ id, result, error }) => [id, result ?? error.code]))).toMatchObject({
    0: { protocolVersion: '2024-11-05', serverInfo: { name: 'demofly' } },
    1: -32601,
    2: -32602,
    3: { isError: true },
    four: {},
    null: -32700,
  });
});

it('keeps working between the calls of an impatient client, and stops when one is cancelled', async () => {
  const held: ServerResponse[] = [];
  const { url } = await serve((_request, response) => held.push(response));
  const project = makeProject({
    'demofly.yaml': `voice: { provider: openai, baseUrl: "${url}" }`,
    'demos/a/narration.md': '## Scene 1\n\n<narration>Hi.</narration>\n',
    'demos/b/narration.md': '## Scene 1\n\n<narration>Bye.</narration>\n',
  });
  const client = new Client({ name: 'test', version: '1' });
  const args = [CLI, 'mcp', '--answer-within', '300ms'];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, cwd: project.root }));
  onTestFinished(() => client.close().then(project.remove));
  const generate = async (name: string, signal?: AbortSignal) =>
    (await client.callTool({ name: 'generate', arguments: { name, until: 'audio' } }, undefined, { signal }))
      .structuredContent;

  while (held.length === 0) expect(await generate('a')).toMatchObject({ running: true });
  held[0]!.end(speechFor('Hi.').pcm);
  await expect.poll(() => generate('a'), { timeout: 60_000 }).toMatchObject({ ok: true });
  expect([held.length, existsSync(project.path('demos/a/audio/scene-1.wav'))]).toEqual([1, true]);

  while (held.length === 1) expect(await generate('b')).toMatchObject({ running: true });
  const controller = new AbortController();
  const cancelled = generate('b', controller.signal);
  controller.abort();
  await expect(cancelled).rejects.toThrow(/abort/i);
  await expect.poll(() => held[1]!.destroyed, { timeout: 60_000 }).toBe(true);
});
