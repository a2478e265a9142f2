import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { audioStage } from '../../src/pipeline/stages/audio.js';
import { hashOf } from '../../src/util/hash.js';
import { settled } from '../../src/voice/choose-voice.js';
import { compareReading } from '../../src/voice/providers/reading.js';
import { apiFor, openai as provider } from '../../src/voice/providers/openai.js';
import { wavHeader } from '../../src/audio/wav.js';
import { serve, speechFor, type Received } from './server.js';
import { makeDemo, story } from './support.js';

const KEY = 'sk-test-0123456789';
const speak = ({ body }: Received, response: ServerResponse) => response.end(speechFor(body.input).pcm);
const refuse = (response: ServerResponse, status: number, message: string, headers = {}) =>
  response.writeHead(status, headers).end(JSON.stringify({ error: { message } }));
const openai = (url: string, more = '') => `voice: { provider: openai, baseUrl: "${url}/v1", ${more} }\n`;

beforeEach(() => void vi.stubEnv('OPENAI_API_KEY', KEY).stubEnv('ELEVENLABS_API_KEY', KEY));
afterEach(() => void vi.unstubAllEnvs().useRealTimers());

describe('the speech endpoint', () => {
  it('asks for raw samples with direction, aligns them, and pays once', async () => {
    const { url, received } = await serve(speak);
    const demo = makeDemo(
      story('[warmly] Start a batch with Xq.', '[warmly] Start a batch with Xq. Go home.'),
      `${openai(url)}pronounce: { Xq: care }`,
    );
    const [scene] = await demo.speak();
    expect(received.map(({ body }) => body.input).sort((a, b) => a.localeCompare(b))).toEqual([
      'Go home.',
      'Start a batch with care.',
    ]);
    expect(received[0]).toMatchObject({
      url: '/v1/audio/speech',
      headers: { authorization: `Bearer ${KEY}` },
      body: {
        model: 'gpt-4o-mini-tts',
        response_format: 'pcm',
        instructions: expect.stringMatching(/keynote.*warmly/),
      },
    });
    const truth = speechFor('Start a batch with care.').words;
    expect(scene!.method).not.toBe('engine');
    for (const [i, { startMs }] of scene!.words.entries())
      expect(Math.abs(startMs - truth[i]!.startMs + truth[0]!.startMs)).toBeLessThan(80);

    writeFileSync(demo.file('narration.md'), story('[warmly] Start a batch with Xq. Stay.', '[warmly] Go home.'));
    await demo.speak({ force: true });
    expect(received.slice(2).map(({ body }) => body.input)).toEqual(['Stay.']);
    for (const name of readdirSync(demo.file('.build/speech')))
      expect(readFileSync(demo.file(`.build/speech/${name}`)).includes(KEY)).toBe(false);
  });

  it('keeps to its limits, honours Retry-After, and takes a WAV whose header lies', async () => {
    let [open, most] = [0, 0];
    const wav = Buffer.concat([wavHeader(0, 24_000, 1), speechFor('Hi.').pcm]);
    const { url, received } = await serve((_request, response) => {
      if (received.length === 1) return refuse(response, 429, 'Slow down', { 'retry-after': '0.6' });
      most = Math.max(most, ++open);
      return setTimeout(() => response.end(wav, () => open--), 40);
    });
    const long = `${'and so on, '.repeat(500)}to the end.`;
    const demo = makeDemo(story(`One. Two. Three. ${long}`), openai(url, 'concurrency: 2'));
    const build = demo.open();
    await audioStage.run(build, audioStage.plan(build), () => undefined);
    const inputs: string[] = received.map(({ body }) => body.input);
    expect(most).toBe(2);
    expect(received[2]!.at - received[0]!.at).toBeGreaterThan(590);
    expect(Math.max(...inputs.map(({ length }) => length))).toBeLessThanOrEqual(4096);
    expect(
      inputs
        .filter((input) => input.length > 10)
        .sort((a, b) => b.length - a.length)
        .join(' '),
    ).toBe(long);
  });

  it('fails without the key in its message, keeps what was fetched, and resumes', async () => {
    let broken = true;
    const { url, received } = await serve((request, response) =>
      broken && request.body.input === 'Two.' ? refuse(response, 401, `Bad key ${KEY}`) : speak(request, response),
    );
    const demo = makeDemo(story('One.', 'Two. Three.'), openai(url, 'concurrency: 1'));
    await expect(demo.speak()).rejects.toMatchObject({
      exitCode: 1,
      message: 'OpenAI answered 401: Bad key ${OPENAI_API_KEY}',
    });
    expect([1, 2].map((n) => existsSync(demo.file(`audio/scene-${n}.wav`)))).toEqual([true, false]);
    broken = false;
    await demo.speak();
    expect(received.map(({ body }) => body.input)).toEqual(['One.', 'Two.', 'Two.', 'Three.']);
  });

  it('times out, uses a fallback only when one is set, and tries the real voice again', async () => {
    let stalled = true;
    const { url } = await serve((request, response) => (stalled ? response.write('..') : speak(request, response)));
    const demo = makeDemo(story('One.'), openai(url));
    await expect(demo.speak({ settings: { voice: { timeout: '100ms' } } })).rejects.toThrow('timed out after 0.1s');
    const isComplete = () => audioStage.plan(demo.open())[0]!.isComplete!();
    const [scene] = await demo.speak({ settings: { voice: { timeout: '100ms', fallback: 'builtin:kal16' } } });
    expect([scene!.method, isComplete()]).toEqual(['engine', false]);
    expect(demo.said.join()).toContain('fallback voice (builtin)');
    stalled = false;
    await demo.speak();
    expect(isComplete()).toBe(true);
  });

  it.each([
    [
      'a web page',
      (response: ServerResponse) => response.writeHead(200, { 'content-type': 'text/html' }).end('<p>Sign in'),
      'other than speech',
    ],
    ['nothing', (response: ServerResponse) => response.end(), 'no sound'],
    [
      'a wait of an hour',
      (response: ServerResponse) => refuse(response, 429, 'Later', { 'retry-after': '3600' }),
      '429: Later',
    ],
  ])('refuses %s at once', async (_name, answer, message) => {
    const { url, received } = await serve((_request, response) => answer(response));
    await expect(makeDemo(story('One.'), openai(url)).speak()).rejects.toThrow(message);
    expect(received).toHaveLength(1);
  });
});

describe('the Realtime API', () => {
  it('takes over by date, unless a setting or a compatible server says otherwise', () => {
    const [voice, after] = [{ provider: 'openai', speed: 1 }, Date.UTC(2027, 0, 6)];
    expect([apiFor(voice, after - 1), apiFor(voice, after)]).toEqual(['speech', 'realtime']);
    expect(apiFor({ ...voice, api: 'speech' }, after)).toBe('speech');
    expect(apiFor({ ...voice, baseUrl: 'http://localhost' }, after)).toBe('speech');
  });

  it('makes earlier speech stale when it takes over, but not that of a voice which it lacks', () => {
    vi.stubEnv('OPENAI_BASE_URL', '');
    const demos = ['marin', 'nova'].map((name) =>
      makeDemo(story('One.'), `voice: { provider: openai, name: ${name} }`),
    );
    const voicesOn = (day: string) => {
      vi.setSystemTime(day);
      return demos.map((demo) => audioStage.plan(demo.open())[0]!.inputs.voice);
    };
    const [before, after] = [voicesOn('2027-01-05'), voicesOn('2027-01-06')];
    expect(after.map((hash, i) => hash === before[i])).toEqual([false, true]);
  });

  it.each([
    [{ name: 'onyx', speed: 1 }, 'has no voice "onyx"'],
    [{ name: 'cedar', speed: 1.8 }, 'at most 1.5 times'],
  ])('says beforehand that it cannot speak as %j', (settings, lack) => {
    vi.stubEnv('OPENAI_BASE_URL', '');
    const voice = { provider: 'openai', ...settings };
    expect(provider.notices!(voice)).toEqual([expect.stringMatching(`2027-01-06.*${lack}`)]);
    expect(() => settled({ ...voice, api: 'realtime' }, 'en')).toThrow(lack);
  });

  it('speaks when the speech model is gone, and asks again when the model leaves the script', async () => {
    const { url, server } = await serve((_request, response) => refuse(response, 404, 'The model does not exist'));
    const sessions: { url?: string; key?: string; events: Received['body'][] }[] = [];
    new WebSocketServer({ server }).on('connection', (socket, request) => {
      const events: Received['body'][] = [];
      sessions.push({ url: request.url, key: request.headers.authorization, events });
      const send = (event: object) => socket.send(JSON.stringify(event));
      socket.on('message', (data: Buffer) => {
        events.push(JSON.parse(data.toString()));
        if (events.at(-1).type !== 'response.create') return;
        const transcript = sessions.length === 1 ? 'Sure! It costs five dollars.' : 'It costz five dollars.';
        const { pcm } = speechFor(transcript);
        for (const part of [pcm.subarray(0, 1001), pcm.subarray(1001)])
          send({ type: 'response.output_audio.delta', delta: part.toString('base64') });
        send({ type: 'response.output_audio_transcript.done', transcript });
        send({ type: 'response.done', response: { status: 'completed' } });
      });
    });
    const demo = makeDemo(story('It costs $5.'), openai(url, 'name: cedar'));
    const [scene] = await demo.speak();
    expect(demo.said.join()).toContain('near enough');
    expect(sessions).toHaveLength(2);
    expect(sessions[1]).toMatchObject({
      url: '/v1/realtime?model=gpt-realtime-2.1-mini',
      key: `Bearer ${KEY}`,
      events: [
        {
          session: {
            type: 'realtime',
            audio: { output: { voice: 'cedar', format: { type: 'audio/pcm', rate: 24_000 } } },
          },
        },
        { item: { content: [{ type: 'input_text', text: 'It costs $5.' }] } },
        { type: 'response.create' },
      ],
    });
    const truth = speechFor('It costs five dollars.').words;
    expect(Math.abs(scene!.durationMs - truth[3]!.endMs + truth[0]!.startMs)).toBeLessThan(150);
  });

  it('reports a refused connection', async () => {
    const { url } = await serve((_request, response) => refuse(response, 401, 'No such key'));
    await expect(makeDemo(story('One.'), openai(url, 'api: realtime')).speak()).rejects.toThrow('401: No such key');
  });

  it.each([
    ['forty invoices', 'Forty invoices!', 'same'],
    ['Just 40 left.', 'Just forty left.', 'same'],
    ['Twelve hundred dollars a year.', '$1,200 a year.', 'same'],
    ['Il reste quarante factures.', 'Il reste 40 factures.', 'same'],
    ['Il reste 40 factures.', 'Il reste quarante factures.', 'near'],
    ['Es kostet 25 €.', 'Es kostet fünfundzwanzig Euro.', 'near'],
    ['残りは40件です。', '残りは四十件です。', 'near'],
    ["I'm done, and we won't wait.", 'I am done, and we will not wait.', 'near'],
    ['It is ready.', 'It’s ready.', 'near'],
    ['Write SQL here.', 'Write sequel here.', 'near'],
    ['It runs on Kubernetes.', 'It runs on koo ber net eez.', 'near'],
    ['Pick a color.', 'Pick a colour.', 'near'],
    ['Fifty invoices.', 'Forty invoices.', 'other'],
    ['Just 50 left.', 'Just forty left.', 'other'],
    ['Delete five now.', 'Save 5 now.', 'other'],
    ['Sixteen are left.', 'Sixty are left.', 'other'],
    ['Forty', 'Forty invoices.', 'other'],
    ['Only $1,300.', 'Only $1,200.', 'other'],
    ['Il reste factures.', 'Il reste 40 factures.', 'other'],
    ["You can't undo it.", 'You can undo it.', 'other'],
    ['Now click Delete to finish.', 'Now click Save to finish.', 'other'],
    ['Sure! Go home.', 'Go home.', 'other'],
  ])('%j for %j: %s', (transcript, script, reading) => expect(compareReading(transcript, script)).toBe(reading));
});

describe('ElevenLabs', () => {
  it('finds a voice by name, passes neighbouring text, and folds character times into words', async () => {
    const { url, received } = await serve(({ url: path, body }, response) => {
      if (path.includes('next_page_token=2'))
        return response.end('{"voices":[{"voice_id":"id-2","name":"Sam - Warm"}]}');
      if (path.startsWith('/v2/voices')) return response.end('{"voices":[],"has_more":true,"next_page_token":"2"}');
      const { pcm, words } = speechFor(body.text);
      const characters = Array.from<string>(body.text);
      const wordAt = (i: number) => words[characters.slice(0, i).filter((each) => each === ' ').length]!;
      const alignment = {
        characters,
        character_start_times_seconds: characters.map((_, i) => wordAt(i).startMs / 1000),
        character_end_times_seconds: characters.map((_, i) => wordAt(i).endMs / 1000),
      };
      return response.end(JSON.stringify({ audio_base64: pcm.toString('base64'), alignment }));
    });
    const settings = `voice: { provider: elevenlabs, name: sam, baseUrl: "${url}", speed: 1.1 }\npronounce: { SQL: ess cue ell }`;
    const [scene] = await makeDemo(story('Only “$1,200” for SQL today. Go.'), settings).speak();
    expect(received.find(({ body }) => body.text === 'Go.')).toMatchObject({
      url: '/v1/text-to-speech/id-2/with-timestamps?output_format=pcm_24000',
      headers: { 'xi-api-key': KEY },
      body: { previous_text: 'Only “$1,200” for ess cue ell today.', voice_settings: { speed: 1.1 } },
    });
    const truth = speechFor('Only “$1,200” for ess cue ell today.').words;
    expect(scene!.method).toBe('engine');
    expect(scene!.words[3]!.word).toBe('SQL');
    expect(scene!.words[3]!.endMs - scene!.words[1]!.startMs).toBe(truth[5]!.endMs - truth[1]!.startMs);
  });

  const GEORGE = { voice_id: 'JBFqnCBsd6RMkjVDRZzb', name: 'George - Warm', category: 'premade' };
  const OWN = [
    { voice_id: 'clone', name: 'Me', category: 'cloned' },
    { voice_id: 'designed', name: 'Narrator', category: 'generated' },
  ];

  /** A demo that names no voice, and an account with these. */
  async function unnamed(voices: object[]) {
    const account = { voices };
    const speech = JSON.stringify({ audio_base64: speechFor('Hi.').pcm.toString('base64') });
    const { url, received } = await serve(({ url: path }, response) =>
      response.end(path.startsWith('/v2/voices') ? JSON.stringify(account) : speech),
    );
    const demo = makeDemo(story('One. Two.'), `voice: { provider: elevenlabs, baseUrl: "${url}" }`);
    const speak = async (text: string) => {
      writeFileSync(demo.file('narration.md'), story(text));
      const build = demo.open();
      await audioStage.run(build, audioStage.plan(build), () => undefined);
    };
    const speakers = () => received.flatMap(({ url: path }) => /text-to-speech\/(\w+)/.exec(path)?.[1] ?? []);
    return { account, demo, speak, speakers, url };
  }

  it("chooses one of the account's voices when none is named, and keeps to it", async () => {
    const { account, demo, speak, speakers } = await unnamed(OWN);
    await speak('One. Two.');
    expect(demo.said).toEqual([expect.stringContaining('"Narrator" speaks')]);
    account.voices = [GEORGE, ...OWN];
    await speak('One. Three.');
    expect(speakers()).toEqual(['designed', 'designed', 'designed']);
  });

  it('keeps speech from the old default voice fresh, and never mixes another voice into it', async () => {
    const { account, demo, speak, speakers, url } = await unnamed([...OWN, GEORGE]);
    await speak('One. Two.');
    expect(demo.said).toEqual([expect.stringContaining('expire on 2026-12-31')]);
    // As the first release left it.
    rmSync(demo.file('audio/.voice.json'));
    const voice = { provider: 'elevenlabs', speed: 1, name: GEORGE.voice_id, baseUrl: url };
    expect(audioStage.plan(demo.open())[0]!.inputs.voice).toBe(hashOf([[0, hashOf([voice, 'en', undefined])]]));
    account.voices = OWN;
    await speak('Two. One.');
    await expect(speak('One. Three.')).rejects.toThrow('no longer in the account');
    expect(speakers()).toEqual([GEORGE.voice_id, GEORGE.voice_id]);
  });

  it('says that a 402 may be about the voice', async () => {
    const detail = { code: 'paid_plan_required', message: 'Free users cannot use library voices via the API.' };
    const { url } = await serve((_request, response) => response.writeHead(402).end(JSON.stringify({ detail })));
    const demo = makeDemo(story('One.'), `voice: { provider: elevenlabs, name: ${'a'.repeat(20)}, baseUrl: "${url}" }`);
    await expect(demo.speak()).rejects.toMatchObject({ fix: expect.stringMatching(/paid plan.*voice\.name/) });
  });
});
