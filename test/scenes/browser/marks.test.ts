import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import type { Group } from '../../../src/actions/group.js';
import { describeCalls, placeMarks } from '../../../src/scenes/browser/marks.js';
import type { TakeScene } from '../../../src/take/format.js';
import { writeOutlines } from '../../../src/take/outline-file.js';

const dir = mkdtempSync(join(tmpdir(), 'demofly-'));
afterAll(() => rmSync(dir, { recursive: true }));

const box = (y: number) => ({ x: 0, y, width: 50, height: 20 });
const outline = (...names: string[]) =>
  JSON.stringify({
    words: [],
    elements: names.map((name, i) => ({ tag: 'a', role: 'link', name, box: box(i * 30) })),
    outOfView: { named: {}, selectors: [] },
  });
const group = (written: string) =>
  ({
    steps: written.split(', ').map((each) => {
      const [verb, name] = each.split(' ') as [string, string];
      return { action: verb, subject: name, sceneId: 's', offCamera: false, parsed: { verb, [verb]: [name] } };
    }),
  }) as unknown as Group;
const step = (action: string, target: string, startMs: number, endMs: number, more: object) => ({
  action,
  target,
  startMs,
  hitMs: startMs + 1,
  doneMs: startMs + 1,
  endMs,
  ...more,
});

// A click that starts a spinner, then a highlight that had to be scrolled to, then another click.
const take = {
  sceneId: 's',
  viewport: { width: 400, height: 300 },
  durationMs: 1000,
  outlines: writeOutlines(dir, [outline('A', 'B'), outline('B', 'A'), outline('Far', 'Near')]),
  calls: describeCalls(group('click A, highlight Far, click Near'), 's'),
  frames: [0, 100, 200, 300, 600, 900].map((ms) => ({ ms, base: `at ${ms}`, outline: { 0: 0, 100: 1, 600: 2 }[ms] })),
  loops: [{ startMs: 100, endMs: 300, seamless: true }],
  pointer: [0, 700].map((ms) => ({ ms, kind: 'arrive' })),
  steps: [
    step('click', 'A', 0, 100, { call: 0 }),
    step('scroll', 'Far', 300, 600, { added: true }),
    step('highlight', 'Far', 600, 700, { call: 1, box: box(1) }),
    step('click', 'Near', 700, 1000, { call: 2 }),
  ],
} as unknown as TakeScene;
const place = (written: string) => placeMarks({ take, dir }, group(written)) as TakeScene;

it('places each mark in the picture of its moment, and renumbers the other steps', () => {
  const { steps, pointer } = place('zoom B, click A, zoom B, zoom Far, highlight Near, click Near');
  expect(steps.map(({ action, call, box: at }) => [action, call, at?.y])).toEqual([
    ['zoom', 0, 30],
    ['click', 1, undefined],
    ['zoom', 2, 0],
    ['scroll', undefined, undefined],
    ['zoom', 3, 1],
    ['highlight', 4, 30],
    ['click', 5, undefined],
  ]);
  expect(steps.every(({ startMs }, i) => startMs >= (steps[i - 1]?.endMs ?? 0))).toBe(true);
  expect(pointer.map(({ ms }) => ms)).toEqual([steps[1]!.startMs, steps[6]!.startMs]);
});

it('keeps a spinner turning before and after a new mark', () => {
  const { frames, loops, steps } = place('click A, zoom B, highlight Far, click Near');
  const shown = loops.map(({ startMs, endMs }) =>
    frames
      .filter(({ ms }) => ms > startMs && ms <= endMs)
      .map(({ base }) => base)
      .join(),
  );
  expect(shown).toEqual(['at 200,at 300', 'at 200,at 300']);
  expect([loops[0]!.endMs, loops[1]!.startMs, loops[1]!.endMs]).toEqual([
    steps[1]!.startMs,
    steps[1]!.endMs,
    steps[2]!.startMs,
  ]);
});

it.each([
  ['click A, click Near', /was scrolled/],
  ['click A, click Near, highlight Far', /was scrolled/],
  ['zoom Far, click A, highlight Far, click Near', /not in view/],
  ['click A, highlight Far, click Near, zoom Near', /had not settled/],
])('needs the app for %s', (written, why) => {
  expect(place(written)).toEqual({ needsApp: expect.stringMatching(why) });
});
