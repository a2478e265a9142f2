import { cpSync, existsSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { makeProject } from '../support/project.js';
import { SMALL, builtIn, cardDemo, ffmpeg, filesIn, snapshot, statuses, story } from './support.js';

const SOURCES = {
  'demofly.yaml': SMALL,
  ...cardDemo('alpha', 'Hello.', 'variants:\n  low: { voice: { name: rms } }\n  same: { timeout: 5s }\n'),
  ...cardDemo('broken', 'Hello.', 'persona: dull'),
  ...cardDemo('gamma'),
  'demos/idea/demo.yaml': '',
};
const project = makeProject(SOURCES);
afterAll(project.remove);

it('builds every demo it can, and says how each one went', async () => {
  const first = await project.run(['generate', '--all', '--concurrency', '2', '--json']);
  expect(first.code).toBe(1);
  expect(statuses(first.json)).toEqual({ alpha: 'built', broken: 'failed', gamma: 'built', idea: 'waiting' });
  expect(first.json.demos[1].error).toMatchObject({ file: 'demos/broken/demo.yaml', line: 1 });
  const sound = (name: string) => ffmpeg('-i', project.path(`demos/alpha/recordings/${name}.mp4`), '-f', 's16le', '-');
  expect(sound('final.same').equals(sound('final'))).toBe(true);
  expect(sound('final.low').equals(sound('final'))).toBe(false);
  // The variant that looks the same encoded nothing of its own.
  const { outputs } = project.json('demos/alpha/.build/render.json');
  expect(outputs['final.same.mp4']).toEqual(outputs['final.mp4']);

  const shard = await project.run(['generate', '--all', '--shard', '1/2']);
  expect(shard.code).toBe(0);
  expect(shard.stdout).toMatch(/^reused +alpha .*\nreused +gamma .*\n\nDemos: 2 reused\n$/);
});

it('reuses a restored cache in a fresh checkout at another path', async () => {
  const clone = makeProject(SOURCES, 'another place ');
  onTestFinished(clone.remove);
  for (const folder of ['.build', 'audio', 'recordings'])
    cpSync(project.path(`demos/alpha/${folder}`), clone.path(`demos/alpha/${folder}`), { recursive: true });
  for (const [i, file] of filesIn(clone.root).entries()) {
    expect(readFileSync(clone.path(file)).includes(project.root), file).toBe(false);
    utimesSync(clone.path(file), 1e9 - i, 1e9 - i);
  }
  expect(statuses(await clone.ok(['generate', '--all', '--shard', '1/4']))).toEqual({ alpha: 'reused' });
});

it("cleans what nothing refers to, and none of the user's files", async () => {
  const demo = project.path('demos/alpha');
  project.write('demos/alpha/demo.yaml', '');
  project.write('demos/alpha/narration.md', story('Goodbye.'));
  await project.ok(['generate', 'alpha']);
  rmSync(project.path('demos/alpha/recordings/final.same.mp4'));
  const mine = ['audio/mine.wav', 'recordings/scenes/scene-9/video.txt', 'reference/scene-9/notes.md'];
  for (const file of [...mine, '.tmp/old/page.png']) project.write(`demos/alpha/${file}`, 'mine');
  const before = snapshot(demo);

  const planned = await project.ok(['clean', '--dry-run']);
  expect(snapshot(demo)).toEqual(before);
  const cleaned = await project.ok(['clean']);
  expect(cleaned.removed).toEqual(planned.removed);
  expect(new Set(cleaned.removed.map(({ kind }: { kind: string }) => kind))).toEqual(
    new Set(['scratch', 'audio', 'render cache', 'speech cache']),
  );
  const left = filesIn(demo);
  expect(left).toEqual(expect.arrayContaining([...mine, 'recordings/final.low.mp4']));
  expect(left.filter((file) => file.includes('audio/voice-'))).toEqual([]);
  expect(left.filter((file) => file.endsWith('.speech'))).toHaveLength(1);
  expect(existsSync(project.path('demos/alpha/.tmp/old'))).toBe(false);
  const again = await project.ok(['generate', 'alpha']);
  expect([builtIn(again, 'audio'), builtIn(again, 'assemble')]).toEqual([[], []]);
});

it('keeps speech that a flag chose the voice of', async () => {
  await project.ok(['generate', 'gamma', '--audio', '--voice', 'rms']);
  expect((await project.ok(['clean', 'gamma'])).removed).toEqual([]);
});
