import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import type { CutWord } from '../../src/edit/cut.js';
import { cutScene } from '../../src/edit/scene-cut.js';
import type { SceneInput } from '../../src/edit/scene-input.js';
import { solve } from '../../src/edit/solver.js';
import { buildTimeline } from '../../src/picture/index.js';
import { splitIntoChunks } from '../../src/render/chunks.js';
import { resolveStyle } from '../../src/render/look/style.js';
import { BUTTON, cutOf, makeDemo } from './support.js';

const { project, scene, open } = makeDemo('look: studio');
afterAll(project.remove);

/** Three sentences of ten words, the last two with a click each. The first is drawn out by `extraMs`. */
function tellStory(extraMs: number) {
  const words = Array.from({ length: 30 }, (_, i): CutWord => {
    const startMs = i * 317 + Math.floor(i / 10) * 450 + (i > 4 ? extraMs : 0);
    return {
      word: `w${i}`,
      beatId: '1.1',
      startMs,
      endMs: startMs + 317,
      breakAfter: i % 10 === 9 ? 'sentence' : undefined,
    };
  });
  const clicks = [0, 1].map((i) => ({ ms: i * 600, x: 480 - i * 300, y: 85 + i * 200, shape: 'hand' as const }));
  const input: SceneInput = {
    take: {
      sceneId: 'scene-1',
      viewport: { width: 640, height: 360 },
      continues: false,
      durationMs: 1200,
      frames: Array.from({ length: 36 }, (_, i) => ({ ms: (i * 1000) / 30, base: `${i}.png`, changed: BUTTON })),
      steps: clicks.map(({ ms }) => ({
        action: 'click',
        target: 'Send',
        box: BUTTON,
        startMs: ms,
        hitMs: ms + 100,
        doneMs: ms + 150,
        endMs: ms + 600,
      })),
      pointer: clicks.flatMap((at) => [
        { ...at, kind: 'arrive' as const },
        { ...at, kind: 'down' as const, ms: at.ms + 100 },
        { ...at, kind: 'up' as const, ms: at.ms + 150 },
      ]),
      loops: [],
    },
    plans: [16, 23].map((word) => ({ anchor: { phrase: `w${word}`, word } })),
    words,
    audioMs: words.at(-1)!.endMs,
    beatIds: ['1.1'],
    hero: false,
    last: false,
    pace: { keyMs: 35, restMs: 650 },
    travelMs: 800,
    leadInMs: 200,
    cursor: { x: 300, y: 40 },
    offsetMs: 0,
  };
  const { clips: _clips, ...edit } = cutScene(input, solve(input).decisions, 30);
  const style = resolveStyle(open(), { width: 640, height: 360 });
  return splitIntoChunks(buildTimeline(cutOf([scene(1, edit)]), style));
}

test('the sentences after a reworded one keep their chunks, however far they move', () => {
  const before = tellStory(0);
  expect(before.map(({ frames }) => frames.length > 25)).toEqual([false, true, true]);
  const property = fc.property(fc.integer({ min: 50, max: 2000 }), (extraMs) => {
    const kept = tellStory(extraMs).map(({ hash }, index) => hash === before[index]!.hash);
    expect(kept).toEqual([false, true, true]);
  });
  fc.assert(property, { numRuns: 15, seed: 1 });
});
