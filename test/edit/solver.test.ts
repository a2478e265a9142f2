import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { CutWord } from '../../src/edit/cut.js';
import { editsVoice } from '../../src/edit/decisions.js';
import type { SceneInput, StepPlan } from '../../src/edit/scene-input.js';
import { readLoops } from '../../src/edit/loops.js';
import { cutScene } from '../../src/edit/scene-cut.js';
import { solve } from '../../src/edit/solver.js';
import { TimeMap } from '../../src/edit/time-map.js';
import type { TakeScene } from '../../src/take/format.js';

const ms = (min: number, max: number) => fc.integer({ min, max });
const stepShape = fc.record({
  action: fc.constantFrom('click', 'type', 'scroll', 'wait', 'watch', 'highlight', 'dialog' as const),
  lengths: fc.tuple(ms(33, 400), ms(0, 3000), ms(0, 2000)),
  loopMs: fc.oneof(fc.constant(0), ms(300, 2000)),
  seamless: fc.boolean(),
  skipWords: fc.option(ms(0, 6)),
  x: ms(0, 1280),
});
const wordShape = fc.record({
  length: ms(60, 600),
  gap: fc.oneof(fc.constant(0), ms(1, 900)),
  breakAfter: fc.constantFrom(undefined, undefined, 'clause' as const, 'sentence' as const),
});

const inputs = fc
  .record({
    steps: fc.array(stepShape, { maxLength: 8 }),
    said: fc.array(wordShape, { maxLength: 30, size: 'medium' }),
    hero: fc.boolean(),
    leadInMs: ms(-300, 900),
    keyMs: fc.constantFrom(25, 35, 45),
    offsetMs: ms(0, 99_999),
  })
  .map(({ steps, said, hero, leadInMs, keyMs, offsetMs }): SceneInput => {
    let audioMs = 0;
    const words = said.map(({ length, gap, breakAfter }, i): CutWord => {
      audioMs += length + gap;
      return {
        word: `w${i}`,
        beatId: i < 9 ? '1.1' : '1.2',
        startMs: audioMs - gap - length,
        endMs: audioMs - gap,
        breakAfter,
      };
    });
    const take: TakeScene = {
      sceneId: 'scene-1',
      viewport: { width: 1280, height: 720 },
      continues: false,
      durationMs: 0,
      frames: [],
      steps: [],
      pointer: [],
      loops: [],
    };
    let word = -1;
    const plans = steps.map(({ action, lengths: [pre, act, post], loopMs, seamless, skipWords, x }): StepPlan => {
      const startMs = take.durationMs;
      const hitMs = startMs + pre * (action === 'wait' ? 40 : 1);
      const endMs = hitMs + act + post;
      take.steps.push({
        action,
        target: 't',
        startMs,
        hitMs,
        doneMs: hitMs + act,
        endMs,
        waits: action === 'wait' ? [{ startMs, endMs: hitMs }] : undefined,
      } as TakeScene['steps'][0]);
      const at = { x, y: 300, shape: 'hand' as const };
      if (action === 'click')
        take.pointer.push(
          { ...at, kind: 'arrive', ms: startMs },
          { ...at, kind: 'down', ms: hitMs },
          { ...at, kind: 'up', ms: hitMs },
        );
      if (loopMs) take.loops.push({ startMs: endMs, endMs: endMs + loopMs, seamless });
      take.durationMs = endMs + loopMs;
      if (skipWords === null || word + 1 + skipWords >= words.length) return {};
      return { anchor: { phrase: 'p', word: (word += 1 + skipWords) } };
    });
    const changes = [0, ...take.steps.map(({ hitMs }) => hitMs)];
    take.frames = changes.map((at, i) => ({ ms: at, base: `after-${i}` }));
    const pace = { keyMs, restMs: 650 };
    return {
      take,
      plans,
      words,
      audioMs,
      beatIds: ['1.1', '1.2'],
      hero,
      last: false,
      pace,
      travelMs: 800,
      leadInMs,
      cursor: { x: 0, y: 0 },
      offsetMs,
    };
  });

const forAll =
  (check: (input: SceneInput, solution: ReturnType<typeof solve>, cut: ReturnType<typeof cutScene>) => void) => () =>
    fc.assert(
      fc.property(inputs, (input) => {
        const solution = solve(input);
        check(input, solution, cutScene(input, solution.decisions, 30));
      }),
    );

describe('the solver', () => {
  it(
    'puts the frame in which each anchored step shows within one frame of its word',
    forAll(({ plans, leadInMs }, _, { words, shots }) => {
      for (const [i, { anchor }] of plans.entries()) {
        const first = shots.find(({ image }) => Number(image.base.slice('after-'.length)) > i)!;
        if (anchor)
          expect(Math.abs((first.frame * 1000) / 30 - words[anchor.word]!.startMs - leadInMs)).toBeLessThan(1000 / 30);
      }
    }),
  );

  it(
    'never runs time backwards, except to repeat a loop',
    forAll(({ take, offsetMs }, { decisions }, { steps, moves }) => {
      const map = new TimeMap(
        take.durationMs,
        take.loops,
        decisions.filter((each) => !editsVoice(each) && each.editType !== 'no_change'),
        offsetMs,
      );
      for (let at = 0, before = 0; at < map.lengthMs; at += 97) {
        const { takeMs } = map.momentAt(at);
        if (takeMs < before && !take.loops.some(({ startMs, endMs }) => startMs <= takeMs && before <= endMs))
          expect.fail(`back from ${before} to ${takeMs}`);
        before = takeMs;
      }
      for (const times of [
        steps.flatMap((step) => [step.startMs, step.hitMs, step.doneMs, step.endMs]),
        moves.flatMap((move) => [move.startMs, move.endMs]),
      ]) {
        expect(times).toEqual(times.toSorted((a, b) => a - b));
      }
    }),
  );

  it(
    'keeps actions within the speed limits, the hero never faster and a watch as it happened',
    forAll(({ take, plans, hero, offsetMs }, { decisions }) => {
      for (const { editType, segmentStartMs, segmentEndMs, targetDurationMs, confidence } of decisions) {
        expect(confidence).toBeGreaterThanOrEqual(0.7);
        if (editType !== 'speed_video' && editType !== 'slow_video') continue;
        const [from, to] = [segmentStartMs - offsetMs, segmentEndMs - offsetMs];
        const step = take.steps.find(({ startMs, endMs }) => startMs <= from && to <= endMs)!;
        if (step.action === 'wait' && to <= step.hitMs) continue;
        expect(step.action === 'watch' && from >= step.hitMs && to <= step.doneMs).toBe(false);
        expect((to - from) / targetDurationMs).toBeLessThanOrEqual(hero ? 1 : 1.5);
        const next = take.steps.findIndex(
          (each, i) => each.hitMs >= to && (each.action !== 'wait' || plans[i]!.anchor),
        );
        const isProgress = take.steps[next]?.action === 'wait' && (step.action === 'wait' || from >= step.doneMs);
        if (!isProgress) expect(targetDurationMs / (to - from)).toBeLessThanOrEqual(1.33);
      }
    }),
  );

  it(
    'plays all of the voice once, in order, with no word split or cut off',
    forAll(({ words, audioMs }, _, { clips, frames }) => {
      expect(clips.map(({ fromMs }) => fromMs).concat(audioMs)).toEqual([0, ...clips.map(({ toMs }) => toMs)]);
      const times = [
        0,
        ...clips.flatMap(({ fromMs, toMs, atMs }) => [atMs, atMs + toMs - fromMs]),
        (frames * 1000) / 30,
      ];
      expect(times).toEqual(times.toSorted((a, b) => a - b));
      for (const { startMs, endMs } of words)
        expect(clips.some(({ fromMs, toMs }) => fromMs <= startMs && endMs <= toMs)).toBe(true);
    }),
  );

  it(
    'pads at the nearest break, and inside a clause only when there is none since the last anchor',
    forAll(({ words, plans }, { pads }) => {
      for (const { word, step, midClause } of pads.filter((pad) => pad.step !== undefined)) {
        const previous = plans.slice(0, step).findLast(({ anchor }) => anchor)?.anchor!.word ?? -1;
        const breaks = words
          .map((_, i) => i)
          .filter((i) => i > previous && i <= plans[step!]!.anchor!.word && (i === 0 || words[i - 1]!.breakAfter));
        expect([word, Boolean(midClause)]).toEqual([breaks.at(-1) ?? plans[step!]!.anchor!.word, breaks.length === 0]);
      }
    }),
  );

  it(
    'has the cursor on its target before each press',
    forAll((_, __, { moves, presses }) => {
      for (const { x, downMs } of presses) expect(moves.findLast(({ endMs }) => endMs <= downMs)!.to.x).toBe(x);
    }),
  );
});

describe('holding the picture', () => {
  const hold = {
    beatId: '1.1',
    editType: 'freeze_frame',
    segmentStartMs: 100,
    segmentEndMs: 600,
    targetDurationMs: 10_000,
    rationale: '',
    confidence: 1,
  } as const;

  it('keeps a moving page moving', () => {
    const map = new TimeMap(700, [{ startMs: 100, endMs: 600, seamless: true }], [hold], 0);
    expect([200, 5200, 9350].map((at) => map.momentAt(at).takeMs)).toEqual([200, 200, 350]);
  });

  it('dissolves where a region with no period joins up, and never takes the rest back', () => {
    const regions = [{ x: 0, y: 0, width: 20, height: 20 }];
    const map = new TimeMap(700, [{ startMs: 100, endMs: 600, seamless: false, regions }], [hold], 0);
    const { takeMs, under } = map.momentAt(100 + 1000 / 3 + 50).repeat!;
    expect([takeMs, under!.takeMs, under!.opacity].map((value) => Number(value.toFixed(1)))).toEqual([150, 483.3, 0.3]);
    expect([200, 500, 900, 9000].map((at) => map.momentAt(at).takeMs)).toEqual([200, 500, 600, 600]);
  });

  it('repeats only the spinner of a take that does not say what repeats', () => {
    const dot = { x: 40, y: 100, width: 24, height: 24 };
    const loopOf = (changed: (i: number) => typeof dot) => {
      const frames = Array.from({ length: 60 }, (_, i) => ({ ms: i * 33.3, base: `${i}`, changed: changed(i) }));
      const take = {
        frames,
        steps: [{ startMs: 0, endMs: 2500 }],
        loops: [{ startMs: 0, endMs: 2000, seamless: true }],
      };
      return readLoops(take as TakeScene)[0]!.regions;
    };
    expect(loopOf((i) => (i % 21 === 20 ? { ...dot, width: i * 15, height: 140 } : dot))).toEqual([dot]);
    expect(loopOf((i) => ({ ...dot, x: i * 20 }))).toEqual([]);
    expect(loopOf((i) => ({ ...dot, width: 100 + i * 10 }))).toEqual([]);
  });
});
