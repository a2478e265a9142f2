import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { decodeWav, encodeWav } from '../../src/audio/wav.js';
import { measureLoudness } from '../../src/audio/loudness.js';
import { loadBuild } from '../../src/pipeline/build.js';
import { plannedScenes } from '../../src/pipeline/stages/audio.js';
import { Editor } from '../../src/preview/edits/editor.js';
import { sourceRevision } from '../../src/preview/edits/source-file.js';
import { Uploads } from '../../src/preview/uploads.js';
import { openDemo } from '../../src/project/demo.js';
import { isRecorded } from '../../src/voice/scene-state.js';
import { SHOP } from '../agent/shop.js';
import { makeProject } from '../support/project.js';
import { CLIPS, RATE, concat } from '../voice/word-times/support.js';

const [NARRATION, ACTIONS, SETTINGS, FRENCH] = ['narration.md', 'actions.yaml', 'demo.yaml', 'narration.fr.md'].map(
  (name) => `demos/shop/${name}`,
);
const uploads = new Uploads();
let project;
afterEach(() => project.remove());
afterAll(() => uploads.clear());

function open(files = {}, options = {}) {
  project = makeProject({ ...SHOP, ...files });
  const demo = () => openDemo('shop', { cwd: project.root, ...options });
  const editor = new Editor(uploads);
  const revision = sourceRevision(demo());
  return { demo, ask: (request) => editor.apply({ revision, ...request }, demo) };
}

function upload(bytes) {
  const headers = { 'content-type': 'application/octet-stream', 'content-length': bytes.length };
  return uploads.receive(Object.assign(Readable.from([Buffer.from(bytes)]), { headers }));
}

describe('a setting', () => {
  it.each([
    ['look: plain   # why\n', 'look', 'studio', 'look: studio   # why\n'],
    ['url: a\n\n# end\n', 'brand.color', '#112233', 'url: a\nbrand:\n  color: "#112233"\n\n# end\n'],
    ["Brand: { Color: '#fff' } # ours\n", 'brand.color', '#112233', "Brand: { Color: '#112233' } # ours\n"],
    ['brand: # ours\nurl: a\n', 'brand.color', '#112233', 'brand: # ours\n  color: "#112233"\nurl: a\n'],
    ['brand:\n    color: "#fff" # ours\nurl: a\n', 'brand.color', undefined, '# ours\nurl: a\n'],
    ['brand: { color: "#fff", background: "#000" }', 'brand.color', undefined, 'brand: { background: "#000" }'],
    [
      'brand:\n  background:\n    - "#fff" # top\n',
      'brand.background',
      '#000000',
      'brand:\n  background: "#000000"\n    # top\n',
    ],
    ['# nothing yet', 'captions', false, '# nothing yet\ncaptions: false\n'],
    ['```yaml\r\nurl: a\r\n```\r\n', 'preset', 'paper', '```yaml\r\nurl: a\r\npreset: paper\r\n```\r\n'],
    ['cursor_size: 1\n', 'cursorSize', 1.5, 'cursor_size: 1.5\n'],
    ['url: a\n', 'address', '${HOME}: #1', 'url: a\naddress: "$${HOME}: #1"\n'],
    ['music: a.mp3 # calm\n', 'music.volume', -6, 'music: { file: a.mp3, volume: -6 } # calm\n'],
    ['music: false\n', 'music.file', 'a.mp3', 'music: a.mp3\n'],
    ['url: a\nmusic:\n  file: a.mp3\n  duck: 3\n', 'music.file', '', 'url: a\n'],
  ])('is saved in %j as it is laid out', async (before, key, value, after) => {
    const { ask } = open({ [SETTINGS]: before, 'demos/shop/a.mp3': '' });
    await ask({ kind: 'set', key, value });
    expect(project.read(SETTINGS)).toBe(after);
    await ask({ kind: 'undo' });
    expect(project.read(SETTINGS)).toBe(before);
  });

  it.each([
    [{ key: 'before', value: 'echo' }, /cannot be changed from here/],
    [{ key: 'preset', value: 'neon' }, /neon/],
    [{ key: 'brand.logo', value: '../../x.png' }, /no file/],
    [{ key: 'brand.color' }, /every demo/],
    [{ key: 'transition', value: 'cube' }, /by a flag/],
  ])('is refused as %j', async (request, cause) => {
    const { ask } = open({ 'demofly.yaml': 'brand: { color: "#123456" }' }, { settings: { transition: 'wipe' } });
    await expect(ask({ kind: 'set', ...request })).rejects.toThrow(cause);
    expect(project.read(SETTINGS)).toBe(SHOP[SETTINGS]);
  });

  it("follows the page's own last edit, but not someone else's", async () => {
    const { ask } = open();
    await ask({ kind: 'set', key: 'look', value: 'studio' });
    await ask({ kind: 'set', key: 'captions', value: true });
    project.edit(SETTINGS, 'hype', 'keynote');
    await expect(ask({ kind: 'set', key: 'look', value: 'plain' })).rejects.toThrow(/have changed/);
  });

  it('takes an upload that can be read, beside any file of that name', async () => {
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';
    const { ask } = open({ 'demos/shop/assets/our-logo.svg': 'mine' });
    const send = async (key, name, bytes) => ask({ kind: 'set-file', key, name, upload: await upload(bytes) });
    await expect(send('brand.logo', 'a.png', 'text')).rejects.toThrow(/cannot be read/);
    await expect(send('brand.font', 'a.ttf', 'text')).rejects.toThrow(/cannot be read/);
    await expect(send('brand.logo', 'a.html', svg)).rejects.toThrow(/kind of file/);
    await send('brand.logo', '../Our Logo.SVG', svg);
    expect(project.read(SETTINGS)).toBe(`${SHOP[SETTINGS]}brand:\n  logo: assets/our-logo-2.svg\n`);
    expect(['', '-2'].map((end) => project.read(`demos/shop/assets/our-logo${end}.svg`))).toEqual(['mine', svg]);
  });
});

it.each([
  ['', 'format: ["9:16"]\n', ''],
  ['format: gif # docs\n', 'format: ["9:16", gif] # docs\n', 'format: [gif] # docs\n'],
  ['format: [gif, "9:16"]\n', 'format: ["9:16", mp4, gif]\n', 'format: [mp4, "9:16", gif]\n'],
])('switches the aspect of %j and back, losing no format', async (before, tall, wide) => {
  const { ask } = open({ [SETTINGS]: SHOP[SETTINGS] + before });
  await ask({ kind: 'aspect', aspect: '9:16' });
  expect(project.read(SETTINGS)).toBe(SHOP[SETTINGS] + tall);
  await ask({ kind: 'aspect', aspect: '16:9' });
  expect(project.read(SETTINGS)).toBe(SHOP[SETTINGS] + wide);
});

describe('a scene', () => {
  it.each([
    ['  # first\n  - click: A\n', '  steps:\n    # first\n    - click: A\n  transition: cube\n'],
    ['- click: A\n', '  steps:\n  - click: A\n  transition: cube\n'],
    ['  Transition: wipe # why\n', '  Transition: cube # why\n'],
    ['', '  transition: cube\n'],
  ])('written %j gets a transition', async (before, after) => {
    const start = 'scene-1: { start: / }\nScene 2:\n';
    await open({ [ACTIONS]: start + before }).ask({ kind: 'transition', sceneId: 'scene-2', transition: 'cube' });
    expect(project.read(ACTIONS)).toBe(start + after);
  });

  it('that is a card is added in every language, reworded and removed', async () => {
    const french = '## Scene 1\n\n<narration>Vide.</narration>\n\n## Scene 2\n\n## Notes\n\nÀ relire.\n';
    const { ask, demo } = open({ [FRENCH]: french });
    await ask({ kind: 'add-card', sceneId: 'scene-1', card: { kind: 'title', title: 'Friday', subtitle: '' } });
    await ask({ kind: 'add-card', sceneId: 'scene-2', card: { kind: 'closing', title: 'Bye', subtitle: 'a.example' } });
    await ask({ kind: 'edit-card', sceneId: 'title-card', card: { subtitle: 'Save: 50% #1, ${HOME}' } });
    const build = loadBuild(demo());
    expect(build.actions().scenes.map(({ id, card }) => [id, card?.subtitle])).toEqual([
      ['title-card', 'Save: 50% #1, ${HOME}'],
      ['scene-1', undefined],
      ['scene-2', undefined],
      ['closing-card', 'a.example'],
    ]);
    expect(project.read(FRENCH)).toMatch(/^## Title card\n[^]*## Closing card\n\n.*\n\n## Notes/);
    for (const sceneId of ['title-card', 'closing-card']) await ask({ kind: 'remove-card', sceneId });
    expect([NARRATION, ACTIONS, FRENCH].map(project.read)).toEqual([SHOP[NARRATION], SHOP[ACTIONS], french]);
  });

  it('spells a short card out only when it must', async () => {
    const { ask } = open({ [ACTIONS]: 'scene-1:\n  card: Hi, you # hello\nscene-2: { start: / }\n' });
    await ask({ kind: 'edit-card', sceneId: 'scene-1', card: { subtitle: 'Again' } });
    expect(project.read(ACTIONS)).toContain('card: { title: "Hi, you", subtitle: Again } # hello');
    await expect(ask({ kind: 'edit-card', sceneId: 'scene-1', card: { title: '' } })).rejects.toThrow(/needs a title/);
  });
});

describe('a reading', () => {
  /** Quiet speech, with a room's hiss around it and the click of the button at each end. */
  function inRoom(speech) {
    const samples = concat([new Float32Array(2 * RATE), speech.map((each) => each / 4), new Float32Array(2 * RATE)]);
    samples.forEach((_, i) => (samples[i] += 0.001 * Math.sin(i * i)));
    for (const at of [RATE / 4, samples.length - RATE / 4])
      for (let i = 0; i < RATE / 50; i++) samples[at + i] += 0.5 * Math.sin(i);
    return encodeWav({ samples, sampleRate: RATE });
  }
  const read = async (ask, speech) =>
    ask({
      kind: 'add-reading',
      sceneId: 'scene-1',
      upload: await upload(inRoom(speech)),
      container: 'webm',
      camera: false,
    });
  const saved = (name = 'scene-1.wav') => readFileSync(project.path(`demos/shop/voice/${name}`));

  it('is trimmed and levelled, stands for its scene alone, and loses no earlier one', async () => {
    const { ask, demo } = open({ 'demos/shop/voice/Scene 1.mp3': 'by hand' });
    const whoReads = () => plannedScenes(loadBuild(demo())).map(({ plan }) => isRecorded(plan));
    expect(whoReads()).toEqual([false, false]);
    await read(ask, CLIPS[1].samples);
    const first = saved();
    const sound = decodeWav(first);
    expect(Math.abs(sound.samples.length / sound.sampleRate - CLIPS[1].samples.length / RATE)).toBeLessThan(0.35);
    expect(measureLoudness(sound)).toBeCloseTo(-16, 0);
    expect(whoReads()).toEqual([true, false]);
    expect(project.read(SETTINGS)).toBe(`${SHOP[SETTINGS]}ownVoice: true\n`);

    await expect(read(ask, new Float32Array(RATE))).rejects.toThrow(/No speech/);
    await read(ask, CLIPS[4].samples);
    const second = saved();
    await ask({ kind: 'undo' });
    expect(saved().equals(first)).toBe(true);
    await ask({ kind: 'use-reading', sceneId: 'scene-1' });
    expect(existsSync(project.path('demos/shop/voice/scene-1.wav'))).toBe(false);
    const earlier = readdirSync(project.path('demos/shop/voice/earlier')).map((name) => saved(`earlier/${name}`));
    for (const bytes of [Buffer.from('by hand'), first, second])
      expect(earlier.some((each) => each.equals(bytes))).toBe(true);
  });
});
