import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { decodeWav, encodeWav } from '../../../src/audio/wav.js';
import { matchHeard } from '../../../src/voice/word-times/heard.js';
import { makeProject, type Project } from '../../support/project.js';
import { CLIPS, align, errorsOf } from './support.js';

const clip = CLIPS[1]!;
const HEARD = 'He was not an ill-disposed young man.'.split(' ').map((word, i) => ({
  word,
  start: 0.3 * i,
  end: 0.3 * i + 0.3,
}));

let project: Project;
beforeEach(() => {
  project = makeProject();
  vi.stubEnv('OPENAI_API_KEY', '');
  vi.stubEnv('OPENAI_BASE_URL', '');
});
afterEach(() => {
  vi.unstubAllEnvs();
  project.remove();
});

const whisper = (more = {}, text = clip.text) =>
  align(clip.samples, text, {
    aligner: 'whisper',
    projectRoot: project.root,
    cacheDir: project.path('cache'),
    ...more,
  });

/** A transcription endpoint that gives these replies in turn. */
async function serve(...replies: [status: number, body: unknown][]) {
  const requests: { url?: string; key?: string; form: FormData }[] = [];
  const server = createServer(async (request, response) => {
    const headers = { 'content-type': request.headers['content-type']! };
    const form = await new Response(await buffer(request), { headers }).formData();
    const [status, body] = replies[Math.min(requests.length, replies.length - 1)]!;
    requests.push({ url: request.url, key: request.headers.authorization, form });
    response.writeHead(status, { 'content-type': 'application/json', 'retry-after-ms': '10' });
    response.end(JSON.stringify(body));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return { baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`, requests };
}

describe('a transcription endpoint', () => {
  it('is used once it is there, after a run that had to do without', async () => {
    project.write('demos/d/demo.yaml', 'voice: { provider: files }\naligner: whisper');
    project.write('demos/d/narration.md', `## Read\n<narration>${clip.text}</narration>`);
    project.write('demos/d/voice/read.wav', encodeWav({ samples: clip.samples, sampleRate: 16_000 }));
    const method = async (env?: Record<string, string>) => {
      const { stages } = await project.ok(['generate', 'd', '--timestamps'], env);
      return [stages[1].built.length, project.json('demos/d/audio/timestamps.json').scenes[0].method];
    };
    expect([await method(), await method()]).toEqual([
      [1, 'builtin'],
      [0, 'builtin'],
    ]);
    const { baseUrl } = await serve([200, { words: HEARD }]);
    expect(await method({ OPENAI_BASE_URL: baseUrl })).toEqual([1, 'whisper-endpoint']);
  });

  it('gets 16 kHz audio, is retried, and is asked once for the same audio', async () => {
    const { baseUrl, requests } = await serve([429, {}], [200, { words: HEARD }]);
    const result = await whisper({ whisper: { baseUrl }, sampleRate: 8000, lang: 'en-GB' });
    expect(result).toMatchObject({ method: 'whisper-endpoint', warnings: [] });
    expect(result.startsMs).toEqual([0, 300, 600, 900, 1200, 1282, 1500, 1800]);

    const { url, form } = requests[1]!;
    expect(url).toBe('/v1/audio/transcriptions');
    expect(Object.fromEntries(form)).toMatchObject({
      model: 'whisper-1',
      language: 'en',
      response_format: 'verbose_json',
      'timestamp_granularities[]': 'word',
    });
    const sent = decodeWav(Buffer.from(await (form.get('file') as File).arrayBuffer()))!;
    expect([sent.sampleRate, sent.samples.length]).toEqual([16_000, 2 * clip.samples.length]);

    const reworded = await whisper({ whisper: { baseUrl }, sampleRate: 8000 }, 'He was not an ill-disposed young man!');
    expect(reworded.startsMs[5]).toBe(1500);
    expect(requests).toHaveLength(2);
    project.write(`cache/${readdirSync(project.path('cache'))[0]}`, '{"version":1,"wor');
    expect((await whisper({ whisper: { baseUrl }, sampleRate: 8000 })).words).toEqual(result.words);
  });

  it('may be named by the environment, and list words under segments', async () => {
    const { baseUrl, requests } = await serve([200, { segments: [{ words: HEARD }] }]);
    vi.stubEnv('OPENAI_BASE_URL', baseUrl);
    expect((await whisper({ whisper: { model: 'large-v3' } })).startsMs[1]).toBe(300);
    expect(requests[0]!.form.get('model')).toBe('large-v3');
  });

  it.each([
    [401, { error: { message: 'Bad key sk-test-12345' } }, '401: Bad key ${OPENAI_API_KEY}'],
    [200, { text: 'He was' }, 'no word times'],
  ])('gives way to the built-in aligner when it answers %i %j', async (status, body, cause) => {
    const { baseUrl, requests } = await serve([status, body]);
    vi.stubEnv('OPENAI_BASE_URL', baseUrl);
    vi.stubEnv('OPENAI_API_KEY', 'sk-test-12345');
    const result = await whisper();
    expect(requests[0]!.key).toBe('Bearer sk-test-12345');
    expect(result).toMatchObject({ method: 'builtin', warnings: [expect.stringContaining(cause)] });
    expect(errorsOf(result.startsMs, clip.startsMs).median).toBeLessThanOrEqual(40);
  });
});

it('says how to get Whisper when there is none', async () => {
  expect(await whisper()).toMatchObject({
    method: 'builtin',
    warnings: [expect.stringMatching(/Whisper is not available.*npm install.*built-in aligner/)],
  });
});

it("uses the project's own runtime, and tells only multilingual models the language", async () => {
  // Stands in for the package, with the refusals and the reply shape of its 3.8 source.
  project.write(
    'node_modules/@huggingface/transformers/index.js',
    `module.exports = { pipeline: async (task, model) => async (audio, options) => {
      if (model.endsWith('.en') === Boolean(options.language)) throw new Error('Wrong use of language');
      if (options.return_timestamps !== 'word' || !(audio instanceof Float32Array)) return { text: '' };
      return { chunks: ${JSON.stringify(HEARD)}.map((w, i) => ({ text: ' ' + w.word, timestamp: [w.start, i < 6 ? w.end : null] })) };
    } };`,
  );
  for (const lang of ['en', 'de']) {
    const result = await whisper({ lang });
    expect(result).toMatchObject({ method: 'whisper-local', warnings: [] });
    expect(result.startsMs.slice(-2)).toEqual([1500, 1800]);
  }
});

describe('mapping what was heard to the words as written', () => {
  /** `written=spoken`, with underscores for spaces. Heard words take a second each. */
  function match(script: string, heard: string) {
    const words = script.split(' ').map((entry) => {
      const [word = '', spoken = word] = entry.replaceAll('_', ' ').split('=');
      return { word, spoken };
    });
    const timed = heard.split(' ').map((word, i) => ({ word, startMs: 1000 * i, endMs: 1000 * i + 900 }));
    const { spans, ...rest } = matchHeard(words, timed);
    return { starts: spans.map((span) => span && Math.floor(span.startMs / 1000)), ...rest };
  }

  it.each([
    ['Pay $40=forty_dollars today', 'pay $40 today', [0, 1, 2]],
    ['Pay $40=forty_dollars today', 'pay forty dollars today', [0, 1, 3]],
    ['Forty invoices, one afternoon.', '40 invoices 1 afternoon', [0, 1, 2, 3]],
    ['It costs forty-eight thousand dollars.', 'it costs $48,000', [0, 1, 2, 2, 2]],
    ['Open Demofly and log in', 'open demo fly and login', [0, 1, 3, 4, 4]],
    ['Ask Zyxel about it', 'um ask sicksell about it', [1, 2, 3, 4]],
    ['請求書 を 送り ます', '請 求 書を 送 ります', [0, 2, 3, 4]],
  ])('%s ← %s', (script, heard, starts) => {
    expect(match(script, heard)).toEqual({ starts, passages: [], unrelated: false });
  });

  it('finds what was left out, and another text altogether', () => {
    expect(match('Start a batch give it your name then go home', 'start a batch then go home')).toMatchObject({
      starts: [0, 1, 2, undefined, undefined, undefined, undefined, 3, 4, 5],
      passages: [{ fromWord: 3, toWord: 7, atMs: 3000 }],
      unrelated: false,
    });
    expect(match('Start a batch and then go home', clip.text).unrelated).toBe(true);
  });
});
