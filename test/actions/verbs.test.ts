import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { planGuide } from '../../src/render/formats/guide.js';
import { readSpec } from '../../src/scenes/browser/spec/reader.js';
import { writeSpec } from '../../src/scenes/browser/spec/writer.js';
import { readActions } from '../../src/scenes/read.js';
import { VERBS, valueTypes } from '../../src/take/verbs.js';
import { parseYaml } from '../../src/util/yaml.js';
import { cutOf, isDark, paintCut, sceneOf, type Act } from '../picture/support.js';
import { REPO } from '../support/project.js';

const specFor = (...steps: string[]) =>
  writeSpec(readActions(parseYaml(`scene-1: [${steps.map((step) => `{ ${step} }`).join(', ')}]`, 'actions.yaml')));

it.each([
  ['drag: A, position: { x: 1, y: 2 }, at: go, to: B', "drag('A', 'B', { at: 'go', position: { x: 1, y: 2 } })"],
  ['drag: A, by: { x: 1, y: 2 }, at: go', "drag('A', { by: { x: 1, y: 2 }, at: 'go' })"],
  ['click: A, modifiers: [cmd, shift], at: go', "click('A', { modifiers: ['Meta', 'Shift'], at: 'go' })"],
  ['select-text: A, within: { css: p }, at: go', "selectText('A', { within: page.locator('p'), at: 'go' })"],
  ['wheel: A, by: -300px, at: go', "wheel('A', -300, { at: 'go' })"],
  ['slide: A, value: 0, at: go', "slide('A', 0, { at: 'go' })"],
  ['history: Back, at: go', "history('back', { at: 'go' })"],
])('%s is written as a call whose phrase can be read back', (step, call) => {
  const spec = specFor(step);
  expect(spec).toContain(`await demo.${call};`);
  expect(readSpec(spec, 'spec.ts').calls).toMatchObject([{ literal: { at: 'go' }, computed: false }]);
});

it.each([
  ['drag: A', /Say where it goes/],
  ['drag: A, to: B, by: { x: 1, y: 1 }', /remove `to`/],
  ['swipe: A', /Add `direction`/],
  ['click: A, modifiers: [Shfit]', /Shift/],
  ['wheel: A, by: 0', /distance/],
])('%s is refused', (step, fix) => {
  expect(() => specFor(step)).toThrow(expect.objectContaining({ fix: expect.stringMatching(fix) }));
});

it.each(['docs/actions.md', 'templates/skill/references/formats.md'])('%s names every verb and key', (file) => {
  const text = readFileSync(join(REPO, file), 'utf8');
  for (const key of VERBS.flatMap((verb) => Object.keys(valueTypes(verb))))
    expect(text).toMatch(new RegExp(`\`${key}[\`:]`));
});

it('the guide words each gesture', () => {
  const acts: Partial<Act>[] = [
    { action: 'click', target: 'button "Last"', keys: 'ControlOrMeta+Shift' },
    { action: 'write', target: 'hello' },
    { action: 'paste', target: 'Notes', keys: 'ControlOrMeta+v' },
    { action: 'swipe', target: 'left' },
    { action: 'slide', target: 'Volume', detail: '80' },
    { action: 'history', target: 'back', keys: 'back' },
  ];
  const scene = sceneOf(
    {},
    acts.map((act, index) => ({ ...act, index, hitMs: index * 500 }) as Act),
  );
  expect(planGuide(cutOf(scene))[0].steps.map(({ instruction }) => instruction)).toEqual([
    'Hold Ctrl/Cmd+Shift and click “Last”',
    'Type “hello”',
    'Paste into “Notes”',
    'Swipe left',
    'Slide “Volume” to 80',
    'Use the browser’s back button',
  ]);
});

it('held keys are in the badge from before the click', () => {
  const badge = (keys?: string) =>
    paintCut(cutOf(sceneOf({}, [{ action: 'click', hitMs: 1000, keys }])), { cursorSize: 0 })
      .at(900)
      .find(isDark, { x: 200, y: 300, width: 560, height: 170 }).count;
  expect(badge('Shift')).toBeGreaterThan(500);
  expect(badge()).toBe(0);
});
