import { expect, it } from 'vitest';
import type { SceneInput } from '../../src/edit/scene-input.js';
import { totalLength, splitIntoPieces } from '../../src/edit/pieces.js';

it('leaves a zoom that ends its scene the time to go in, be seen and come out', () => {
  const lengthWith = (box?: object) => {
    const zoom = { action: 'zoom', box, startMs: 0, hitMs: 33, doneMs: 33, endMs: 33 };
    const take = { steps: [zoom], pointer: [], loops: [], frames: [], continues: true, durationMs: 33 };
    return totalLength(splitIntoPieces({ take, plans: [{}], pace: { restMs: 650 } } as unknown as SceneInput));
  };
  expect(lengthWith({ x: 0, y: 0, width: 100, height: 50 })).toBeGreaterThan(2300);
  // `zoom: out` has no target.
  expect(lengthWith()).toBeLessThan(1200);
});
