import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseNarration } from '../../src/story/narration.js';
import { findPhrase } from '../../src/story/phrases.js';
import { wordsOf } from '../../src/story/words.js';
import { NO_MODEL, project, serveModel, type Turn } from './support.js';

const FILES = {
  'demos/a/demo.yaml': 'url: http://localhost:1\n',
  'demos/a/narration.md':
    '## Scene 1: Batch ⭐ HERO [target: 5s]\n<narration>[warmly] Start a batch, [pause: 0.5s] and give it a name.</narration>\n\n*(silence — 1s.)*\n',
  'demos/a/actions.yaml':
    'scene-1:\n  steps:\n    - { click: New, at: start a batch }\n    - { click: Name, at: a name }\n',
};
const reply = (text: string): Turn => ({
  json: {
    passages: [
      { id: 'scene-1', text: 'バッチ' },
      { id: 'scene-1/1', text },
    ],
  },
});
const GOOD = reply('[at: start a batch]バッチを始めて、[pause: 0.5s][at: a name]名前を付けます。');
const ARGS = ['translate', 'a', '--lang', 'ja'];

test('carries anchors into the translation, through a rate limit, a cut-off reply and lost or swapped marks', async () => {
  const model = await serveModel([
    { status: 429, error: { message: 'Slow down' }, headers: { 'retry-after': '0.3' } },
    { content: '{"passages":[', finish: 'length' },
    reply('[at: start a batch]バッチを始めて、名前を付けます。'),
    reply('[at: a name]名前を付けて、[at: start a batch]バッチを始めます。'),
    GOOD,
  ]);
  const p = project(FILES);
  await p.ok(ARGS, model.env);
  const [first, second] = model.received;
  expect(second!.at - first!.at).toBeGreaterThan(290);
  expect(JSON.parse(first!.body.messages[1].content).data.passages[1].text).toBe(
    '[warmly] [at: start a batch] Start a batch, [pause: 0.5s] and give it [at: a name] a name. [pause: 1s]',
  );
  const [scene] = parseNarration(p.read('demos/a/narration.ja.md'), 'ja').scenes;
  const words = wordsOf(scene!);
  expect(scene).toMatchObject({ title: 'バッチ', hero: true, targetMs: 5000 });
  expect(words[findPhrase(words, 'a name', 0)!.start]!.word).toMatch(/^名前/);
  expect((await p.ok(['status', 'a', '--lang', 'ja'])).next.action).toBe('run');

  expect(await p.ok(ARGS, model.env)).toMatchObject({ drafted: false });
  expect(model.received).toHaveLength(5);
});

test('falls back to JSON mode on a server without schemas', async () => {
  const model = await serveModel([
    { status: 400, error: { message: 'response_format json_schema is unavailable' } },
    GOOD,
  ]);
  await project(FILES).ok(ARGS, model.env);
  expect(model.received[1]!.body.response_format).toEqual({ type: 'json_object' });
});

test('spells out the schema to a server that ignores it, and warns when the prompt was cut', async () => {
  const model = await serveModel([
    { content: 'Sure, here is the translation.', promptTokens: 2048 },
    { content: `<think>{ hmm }</think>Here:\n\`\`\`json\n${JSON.stringify(GOOD.json)}\n\`\`\`` },
  ]);
  const p = project({
    ...FILES,
    'demos/a/narration.md': FILES['demos/a/narration.md'].replace(
      'Start a batch',
      `${'Go on. '.repeat(900)}Start a batch`,
    ),
  });
  const { code, stderr } = await p.run(ARGS, model.env);
  const spelt = model.received.map(({ body }) => /JSON Schema: .*passages/.test(body.messages.at(-1).content));
  expect([code, spelt, stderr]).toEqual([0, [false, true], expect.stringContaining('OLLAMA_CONTEXT_LENGTH')]);
});

test.each<[string, Turn, number]>([
  ['refused: Not this', { refusal: 'Not this.' }, 1],
  ['after 3 repairs', { content: 'Bonjour' }, 4],
  ['credit', { status: 429, error: { message: 'Quota', code: 'insufficient_quota' } }, 1],
  ['Run again later', { status: 429, error: { message: 'Busy' }, headers: { 'retry-after': '3600' } }, 1],
  ['Check OPENAI_API_KEY', { status: 401, error: { message: 'Incorrect key test-key-12345' } }, 1],
])('fails with "%s", and writes nothing', async (message, turn, requests) => {
  const model = await serveModel([turn]);
  const p = project(FILES);
  const { code, stderr } = await p.run(ARGS, model.env);
  expect([code, model.received.length, existsSync(p.path('demos/a/narration.ja.md'))]).toEqual([1, requests, false]);
  expect(stderr).toContain(message);
  expect(stderr + p.read('demos/a/.tmp/last-failure.json')).not.toContain('test-key');
});

test('without a model, waits for the file', async () => {
  expect((await project(FILES).run(ARGS, NO_MODEL)).code).toBe(3);
});
