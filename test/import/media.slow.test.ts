import { writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import type { Stretch } from '../../src/scenes/media/clip.js';
import { visibleChange } from '../../src/scenes/media/difference.js';
import { afterBlank, cutStretch } from '../../src/scenes/media/scene.js';
import { generate } from '../../src/pipeline/generate.js';
import { makeProject } from '../support/project.js';
import { SMALL, builtIn, colourVideo, coloursIn, speechOnsets, syncErrors } from './support.js';

const project = makeProject({ 'demofly.yaml': SMALL });
afterAll(project.remove);
// Like a screen recorder, it writes no frame while nothing changes.
colourVideo(
  project.path('screen.mp4'),
  20,
  [
    [0, 'red'],
    [1, 'lime'],
    [16, 'blue'],
    [19.8, 'yellow'],
  ],
  ['mpdecimate'],
);

const story = (...scenes: string[]) =>
  scenes.map((words, i) => `## Scene ${i + 1}\n<narration>${words}</narration>\n`).join('\n');

test('a recording is cut so that each marker lands on its word, between an image and a clip', async () => {
  const magenta = sharp({ create: { width: 800, height: 450, channels: 3, background: '#f0f' } });
  project.write('demos/a/slide.png', await magenta.png().toBuffer());
  project.write(
    'demos/a/narration.md',
    story('Hello.', 'It is red. [pause: 1.5s] Go green. [pause: 1s] Dive into blue.', 'Bye.'),
  );
  project.write(
    'demos/a/actions.yaml',
    `scene-1: { image: slide.png }
scene-2:
  clip: screen.mp4
  to: 18s
  transition: cut
  markers:
    - { time: 1s, at: go green, position: { x: 20, y: 20 } }
    - { time: 0:16, at: dive into }
scene-3: { clip: screen.mp4, from: 0.4s, to: 1.5s, transition: cut }
`,
  );
  const { video, durationMs } = await project.ok(['generate', 'a']);

  const seen = coloursIn(video);
  expect(seen.map(({ colour }) => colour)).toEqual(['magenta', 'red', 'lime', 'blue', 'red', 'lime']);
  for (const error of syncErrors(video, ['lime', 'blue'])) expect(error).toBeLessThan(100);
  expect(speechOnsets(video).length).toBeGreaterThan(2);
  // The fifteen still seconds cost neither time nor frames.
  expect(durationMs).toBeLessThan(12_000);
  expect(project.json('demos/a/recordings/scenes/scene-2/take.json').scenes[0].frames).toHaveLength(3);

  project.edit('demos/a/actions.yaml', 'dive into', 'blue');
  const again = await project.ok(['generate', 'a', '--align']);
  expect(builtIn(again, 'record')).toEqual([]);
  expect(builtIn(again, 'align')).not.toEqual([]);
});

test('importing a video with markers gives a demo that builds', async () => {
  await project.ok(['import', 'screen.mp4', '--name', 'b', '--markers', '1,0s Turn it green, 0:16']);
  await generate('b', { cwd: project.root, until: 'align' });
  const points = project.json('demos/b/recordings/alignment.json').beats[0].syncPoints;
  expect(points).toMatchObject([
    { phraseText: 'turn it green', videoMs: 1000 },
    { phraseText: 'step 2', videoMs: 16_000 },
  ]);
});

test.each([
  ['clip: screen.mp4\n  from: 18s\n  markers:\n    - time: 30s', /after the recording ends/, 5],
  ['clip: screen.mp4\n  markers:\n    - time: 3s\n    - time: 2s', /earlier than the one above/, 5],
  ['clip: screen.mp4\n  markers:\n    - time: 3', /no unit/, 4],
  ['clip: screen.mp4\n  to: 1s\n  markers:\n    - { time: 0, position: { x: 900, y: 9 } }', /320x180/, 5],
  ['clip: screen.mp4\n  from: 40s', /after the recording ends/, 1],
  ['clip: gone.mp4', /no file "gone.mp4"/, 2],
  ['clip: broken.mp4', /cannot be read as a video/, undefined],
  ['image: broken.mp4', /cannot be read as an image/, undefined],
])('%j is refused', async (scene, message, line) => {
  writeFileSync(project.path('broken.mp4'), 'not a video');
  project.write('demos/bad/narration.md', story('Hi.'));
  project.write('demos/bad/actions.yaml', `scene-1:\n  ${scene}\n`);
  const error = await generate('bad', { cwd: project.root, until: 'record' }).catch((thrown) => thrown);
  expect(`${error.message} ${error.fix}`).toMatch(message);
  expect([error.exitCode, error.at.line]).toEqual([2, line]);
});

describe('sharing footage among steps', () => {
  const moving = (from: number, to: number, width = 600) =>
    Array.from({ length: (to - from) / 50 + 1 }, (_, i) => ({
      ms: from + i * 50,
      base: 'x',
      changed: { x: 0, y: 0, width, height: 30 },
    }));
  const scene = (frames: ReturnType<typeof moving>, times: number[]) => {
    const marks = times.map((ms) => ({ action: 'click' as const, target: '', ms }));
    const stretch: Stretch = { sceneId: 'scene-1', fromMs: 0, marks, paced: false };
    const viewport = { width: 640, height: 360 };
    return cutStretch({ viewport, frames: [{ ms: 0, base: 'x' }, ...frames], endMs: 20_000 }, stretch, false);
  };

  test('an approach leads up to its click, and a slow answer is a wait', () => {
    const { steps } = scene([...moving(2500, 3200), ...moving(8000, 8300)], [3000]);
    expect(steps).toMatchObject([{ startMs: 2499, hitMs: 3000, endMs: 8300, waits: [{ startMs: 3200, endMs: 7999 }] }]);
  });

  test('a scene opens on a loaded page, not an empty tab', () => {
    const frames = [{ ms: 0, base: 'x', blank: true }, ...moving(300, 600), ...moving(3000, 3100)];
    const stretch: Stretch = { sceneId: 'scene-1', fromMs: 0, marks: [], paced: false };
    expect(afterBlank({ viewport: { width: 640, height: 360 }, frames, endMs: 5000 }, stretch).fromMs).toBe(600);
  });

  test('a spinner loops while it is held, and a caret is not motion', () => {
    expect(scene(moving(1000, 6000, 30), [1000, 6000]).loops).toMatchObject([{ startMs: 4799, endMs: 5999 }]);
    expect(scene(moving(1000, 6000, 8), [1000]).steps[0]!.endMs).toBe(1000);
  });

  test("a faint change is seen, and a codec's noise is not", () => {
    const picture = (value: (i: number) => number) => ({
      width: 16,
      height: 8,
      data: Buffer.from(Array.from({ length: 384 }, (_, i) => value(i))),
    });
    const grey = picture(() => 200);
    expect(
      visibleChange(
        grey,
        picture((i) => (i % 2 ? 208 : 192)),
      ),
    ).toBeUndefined();
    expect(
      visibleChange(
        grey,
        picture((i) => (i % 48 < 24 ? 200 : 206)),
      ),
    ).toEqual({ x: 8, y: 0, width: 8, height: 8 });
  });
});
