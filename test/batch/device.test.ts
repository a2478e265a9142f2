import { expect, onTestFinished, test } from 'vitest';
import { openDemo, openVariants } from '../../src/project/demo.js';
import { makeProject } from '../support/project.js';

test('a device keeps its own screen under a viewport that was set for everything else', () => {
  const project = makeProject({
    'demofly.yaml': 'url: http://localhost:3000\nviewport: 1440x900',
    'demos/phone/demo.yaml': 'device: iPhone 15',
    'demos/sized/demo.yaml': 'device: iPhone 15\nviewport: 390x800',
    'demos/both/demo.yaml': 'variants: { phone: { device: iPhone 15 } }',
  });
  onTestFinished(project.remove);
  const options = { cwd: project.root };
  expect(openDemo('phone', options).settings.viewport).toBeUndefined();
  expect(openDemo('sized', options).settings.viewport).toEqual({ width: 390, height: 800 });
  expect(openVariants('both', options).map(({ settings }) => settings.viewport?.width)).toEqual([1440, undefined]);
});
