import { afterAll, expect, test } from 'vitest';
import { makeProject } from '../support/project.js';
import { importCode } from './flow-support.js';

const project = makeProject({ 'dog.png': 'picture' });
afterAll(project.remove);
const imported = (steps: object[]) => importCode(project, JSON.stringify({ steps }), 'json');
const on = (selector: string, type = 'click', more = {}) => ({ type, selectors: [[selector]], ...more });

test('a recording from a phone keeps its device, scrolling, files and gestures', async () => {
  const { steps, settings, listed } = await imported([
    { type: 'setViewport', width: 390, height: 844, deviceScaleFactor: 3, isMobile: true, hasTouch: true },
    { type: 'scroll', y: 800 },
    on('#next', 'click', { assertedEvents: [{ type: 'navigation' }] }),
    { type: 'scroll', y: 300 },
    on('#list', 'scroll', { y: 50 }),
    on('#list', 'scroll', { x: 10, y: 70 }),
    on('#row', 'click', { duration: 800 }),
    on('#photo'),
    on('#photo', 'change', { value: 'C:\\fakepath\\dog.png' }),
    on('#photo'),
    on('#photo', 'change', { value: 'C:\\fakepath\\cat.png' }),
    on('aria/Volume[role="slider"]'),
    on('aria/Volume[role="slider"]', 'change', { value: '7' }),
  ]);
  expect(settings).toMatchObject({ device: 'iPhone 12', viewport: { width: 390, height: 844 } });
  expect(steps).toMatchObject([
    { scroll: 800 },
    { click: [{ css: '#next' }] },
    { scroll: 300 },
    { wheel: [{ css: '#list' }], by: 50 },
    { by: { x: 10, y: 20 } },
    { longpress: [{ css: '#row' }], duration: 800 },
    { upload: [{ css: '#photo' }], file: ['files/dog.png'] },
    { slide: [{ role: 'slider', name: 'Volume' }], value: 7 },
  ]);
  expect(listed).toEqual([expect.stringContaining('cat.png')]);
});

test('a key is taken for part of typing only in the field that changes', async () => {
  const { steps } = await imported([
    { type: 'keyDown', key: 'Shift' },
    on('#row', 'click', { frame: [1], offsetX: 4, offsetY: 9 }),
    { type: 'keyUp', key: 'Shift' },
    { type: 'keyDown', key: '/' },
    ...['pe', 'pears', 'plums'].map((value) => on('#find', 'change', { value })),
  ]);
  expect(steps).toMatchObject([
    {
      click: [{ css: '#row', frame: ['iframe, frame >> nth=1'] }, { css: '#row' }],
      modifiers: ['Shift'],
      position: { x: 4, y: 9 },
    },
    { press: '/' },
    { text: 'pears' },
    { text: 'plums' },
  ]);
});
