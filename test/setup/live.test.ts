import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request as forward, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect, type AddressInfo } from 'node:net';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { packagedFfmpeg } from '../../src/util/ffmpeg.js';
import { withProxiedFetch } from '../../src/util/network.js';
import { findProxy } from '../../src/util/proxy.js';
import { makeProject } from '../support/project.js';
import { serve, speechFor } from '../voice/server.js';

const NO_PROXIES = Object.fromEntries(
  ['HTTPS_PROXY', 'HTTP_PROXY', 'NO_PROXY'].flatMap((name) => [name, name.toLowerCase()]).map((name) => [name, '']),
);
const useEnv = (env: Record<string, string>) => {
  for (const [name, value] of Object.entries({ ...NO_PROXIES, ...env })) vi.stubEnv(name, value);
};
afterEach(() => void vi.unstubAllEnvs());

async function listen(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return (server.address() as AddressInfo).port;
}

/** A proxy that wants a password, and takes every request to `port`. Only it knows where the `.test` hosts are. */
async function serveProxy(port: number) {
  const asked: string[] = [];
  const admits = ({ method, url, headers }: IncomingMessage) =>
    headers['proxy-authorization'] === `Basic ${btoa('me:p@ss word')}` && asked.push(`${method} ${url}`);
  const proxy = createServer((request, response) => {
    if (!admits(request)) return void response.writeHead(407).end();
    forward({ host: '127.0.0.1', port, path: new URL(request.url!).pathname }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    ).end();
  }).on('connect', (request, socket) => {
    if (!admits(request)) return void socket.end('HTTP/1.1 407 Who?\r\n\r\n');
    const target = connect(port, '127.0.0.1').on('error', () => socket.destroy());
    socket.on('error', () => target.destroy()).write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(target).pipe(socket);
  });
  return { asked, url: `http://me:p%40ss%20word@127.0.0.1:${await listen(proxy)}` };
}

test.each([
  ['https://api.example.test', '', 'secure.test:1'],
  ['wss://api.example.test', 'ample.test,example.test:80', 'secure.test:1'],
  ['http://api.example.test', '', 'plain.test:2'],
  ['https://api.example.test', 'other.test, .Example.test', undefined],
  ['https://api.example.test', '*.example.test:443', undefined],
  ['https://api.example.test', '*', undefined],
  ['https://10.1.2.3', '10.0.0.0/8', undefined],
  ['https://api.example.test', '10.0.0.0/8,a/b', 'secure.test:1'],
  ['http://localhost:11434', '', undefined],
  ['http://[::1]:11434', '', undefined],
])('%s with NO_PROXY=%s goes through %s', (url, exceptions, proxy) => {
  useEnv({ HTTPS_PROXY: 'http://secure.test:1', http_proxy: 'plain.test:2', NO_PROXY: exceptions });
  expect(findProxy(new URL(url))?.host).toBe(proxy);
});

test("a library's download goes through the proxy, and leaves it for a host that is exempt", async () => {
  const { url, server } = await serve(({ url: path }, response) =>
    path === '/model' ? response.writeHead(302, { location: `${url}/weights` }).end() : response.end('weights'),
  );
  const proxy = await serveProxy((server.address() as AddressInfo).port);
  useEnv({ HTTP_PROXY: proxy.url });
  const response = await withProxiedFetch(() => fetch('http://hub.test/model'));
  expect([response instanceof Response, await response.text()]).toEqual([true, 'weights']);
  expect(proxy.asked).toEqual(['GET http://hub.test/model']);
});

test('doctor --live tries each service once, through the proxy, and says which fails', async () => {
  const project = makeProject({
    'demofly.yaml': `voice: { provider: openai, baseUrl: "https://openai.test/v1" }
voices: { sam: { api: realtime }, fr: { provider: elevenlabs, baseUrl: "https://eleven.test" } }
aligner: whisper
whisper: { baseUrl: "https://whisper.test/v1" }
draft: { model: local-1 }
push: { to: "s3://videos/demos", endpoint: "https://s3.test" }`,
    'demos/a/demo.yaml': 'persona: hype',
    'demos/b/demo.yaml': 'draft: { model: gone }',
  });
  onTestFinished(project.remove);
  const hosts = ['chat', 'eleven', 'openai', 's3', 'whisper'].map((name) => `${name}.test`);
  const certify = 'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext'.split(' ');
  const names = `subjectAltName=${hosts.map((host) => `DNS:${host}`).join()}`;
  execFileSync('openssl', [...certify, names], { cwd: project.root, stdio: 'ignore' });

  const { pcm } = speechFor('Ready now.');
  const received: string[] = [];
  const answer = (path: string, body: string, response: ServerResponse) => {
    if (body.includes('"gone"')) return response.writeHead(404).end('{"error":{"message":"No such model"}}');
    const replies = {
      '/v1/chat': { choices: [{ message: { content: '{"ready":true}' } }] },
      '/v2/voices': { voices: [{ voice_id: 'own', category: 'generated' }] },
      '/v1/text-to-speech': { audio_base64: pcm.toString('base64') },
      '/v1/audio/transcriptions': { words: [{ word: 'Ready', start: 0, end: 0.4 }] },
    };
    const reply = Object.entries(replies).find(([start]) => path.startsWith(start))?.[1];
    return response.end(reply ? JSON.stringify(reply) : path === '/v1/audio/speech' ? pcm : '');
  };
  const vendors = createSecureServer(
    { key: project.read('key.pem'), cert: project.read('cert.pem') },
    async (request, response) => {
      received.push(`${request.method} ${request.url!.replace(/\?.*|-\w+\.md/, '')}`);
      answer(request.url!, (await request.toArray()).join(''), response);
    },
  );
  new WebSocketServer({ server: vendors }).on('connection', (socket) => {
    socket.send(JSON.stringify({ type: 'response.output_audio.delta', delta: pcm.toString('base64') }));
    socket.send(JSON.stringify({ type: 'response.output_audio_transcript.done', transcript: 'Ready now.' }));
    socket.send(JSON.stringify({ type: 'response.done', response: { status: 'completed' } }));
  });
  const proxy = await serveProxy(await listen(vendors));

  const { code, stdout } = await project.run(['doctor', '--live', '--json'], {
    ...NO_PROXIES,
    HTTPS_PROXY: proxy.url,
    NODE_EXTRA_CA_CERTS: project.path('cert.pem'),
    OPENAI_BASE_URL: 'https://chat.test/v1',
    OPENAI_API_KEY: 'test-key-1',
    ELEVENLABS_API_KEY: 'test-key-2',
    AWS_ACCESS_KEY_ID: 'test-id',
    AWS_SECRET_ACCESS_KEY: 'test-secret',
    AWS_SESSION_TOKEN: '',
    DEMOFLY_FFMPEG: packagedFfmpeg()!,
    // Starting a browser would add seconds and nothing else.
    DEMOFLY_BROWSER: 'absent',
  });
  const checks = JSON.parse(stdout).checks.map(({ status, name, detail }) => `${status} ${name}: ${detail}`);
  expect([code, checks.slice(-7)]).toEqual([
    1,
    [
      expect.stringMatching(/^ok voice openai: spoke \d/),
      expect.stringMatching(/^ok voice openai: spoke \d/),
      expect.stringMatching(/^ok voice elevenlabs: spoke \d/),
      'ok model local-1: answered in JSON',
      'ok whisper: heard "Ready"',
      'ok bucket videos: took a small file, and deleted it',
      'failed model gone: gone answered 404: No such model',
    ],
  ]);
  expect(checks.join('\n')).toMatch(/ok ffmpeg: the packaged build, from 20\d\d and under GPLv3/);
  expect([...new Set(proxy.asked)].sort()).toEqual(hosts.map((host) => `CONNECT ${host}:443`));
  expect(received).toEqual([
    'POST /v1/audio/speech',
    'GET /v2/voices',
    'POST /v1/text-to-speech/own/with-timestamps',
    'POST /v1/chat/completions',
    'POST /v1/audio/transcriptions',
    'PUT /videos/demos/demofly-doctor',
    'DELETE /videos/demos/demofly-doctor',
    'POST /v1/chat/completions',
  ]);
});
