import { describe, expect, it } from 'vitest';
import { cutScene } from '../../src/edit/scene-cut.js';
import type { GraphicPlan, SceneInput } from '../../src/edit/scene-input.js';
import { solve } from '../../src/edit/solver.js';
import { readActions } from '../../src/scenes/read.js';
import { parseYaml } from '../../src/util/yaml.js';
import { spoken } from '../picture/support.js';

const read = (text: string) => readActions(parseYaml(text, 'actions.yaml'))[0]!;

describe('graphics in actions.yaml', () => {
  it('are taken out of the steps, which keep their lines', () => {
    const { steps, graphics } = read(
      'a:\n  - Lower third: Billing\n  - click: Save\n  - note: 2024\n    position: Top right\n  - arrow: Done\n    at: so',
    );
    expect(graphics).toMatchObject([
      { graphic: { lowerThird: 'Billing' }, stepsBefore: 0, stepsAfter: 2 },
      { graphic: { note: '2024', position: 'top-right' }, location: { line: 4 }, stepsBefore: 1 },
    ]);
    expect(steps).toMatchObject([
      { location: { line: 3 } },
      { step: { highlight: ['Done'], style: 'arrow' }, location: { line: 6 }, anchorLocation: { line: 7 } },
    ]);
  });

  it.each([
    ['a:\n  - note: Hi\n  - clik: Save', /Unknown step "clik"/, 3],
    ['a:\n  - click: Save\n    note: Saved', /both click and note/, 2],
    ['a:\n  - note: Hi\n    position: north', /cannot be "north"/, 3],
    ['a:\n  - blur: { x: 1, y: 2, width: 120%, height: 4 }', /"width" is not valid/, 2],
    ['a:\n  - blur:', /"blur" is missing/, 2],
    ['a:\n  setup:\n    - blur: Email', /off camera/, 3],
    ['a:\n  card: Hi\n  steps:\n    - blur: Email', /no page/, 4],
  ])('refuse %j', (text, message, line) => {
    expect(() => read(text)).toThrow(
      expect.objectContaining({ message: expect.stringMatching(message), at: expect.objectContaining({ line }) }),
    );
  });
});

describe('the time of a note', () => {
  const note = (more: Partial<GraphicPlan>): GraphicPlan => ({
    content: { kind: 'note', text: 'Saved' },
    step: 0,
    delaysStep: true,
    delayMs: 0,
    ...more,
  });
  function cut(graphics: GraphicPlan[], words: SceneInput['words'] = [], anchor?: GraphicPlan['anchor']) {
    const step = { action: 'click', target: '', startMs: 0, hitMs: 50, doneMs: 100, endMs: 200 } as const;
    const take = { sceneId: 'a', durationMs: 200, frames: [], steps: [step], pointer: [], loops: [] };
    const timing = { audioMs: words.at(-1)?.endMs ?? 0, pace: { restMs: 300 }, leadInMs: 0, offsetMs: 0 };
    const input = { take, plans: [{ anchor }], graphics, words, beatIds: ['1.1'], cursor: { x: 0, y: 0 }, ...timing };
    return cutScene(input as unknown as SceneInput, solve(input as unknown as SceneInput).decisions, 30);
  }

  it('is its word, and holds up neither the step on that word nor the voice', () => {
    const [words, anchor] = [spoken('Now we go and save it.'), { phrase: 'save', word: 4 }];
    const [bare, noted] = [cut([], words, anchor), cut([note({ anchor })], words, anchor)];
    expect(noted.graphics![0]!.startMs).toBe(noted.words[4]!.startMs);
    expect([noted.steps, noted.words]).toEqual([bare.steps, bare.words]);
    expect(noted.graphics![0]!.endMs - noted.graphics![0]!.startMs).toBeGreaterThan(1700);
  });

  it('with no narration is its turn, and the steps and the scene wait for it', () => {
    const { graphics, steps } = cut([
      note({}),
      note({ holdMs: 3000 }),
      note({ step: 1, delaysStep: false, holdMs: 4000 }),
    ]);
    const [first, second, last] = graphics!;
    expect(second!.startMs).toBe(first!.endMs);
    expect(steps[0]!.hitMs - second!.startMs).toSatisfy((ms: number) => ms > 2000 && ms < 3000);
    expect(last).toMatchObject({ startMs: steps[0]!.endMs, endMs: steps[0]!.endMs + 4000 });
  });
});
