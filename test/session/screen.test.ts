import { expect, test } from 'vitest';
import { loggedSteps, type InputEvent } from '../../src/import/video/logged-steps.js';
import { followPointer } from '../../src/scenes/media/pointer-log.js';
import { parseRegion, screenInput } from '../../src/session/screen/devices.js';

test('each system gets its own device, and its own way to say the region', () => {
  const args = (platform: NodeJS.Platform) =>
    screenInput({ platform, region: parseRegion('640x360+10+20'), display: ':1', showPointer: true }).join(' ');
  expect(args('linux')).toMatch(/^-f x11grab .*-video_size 640x360 -i :1\+10,20$/);
  expect(args('win32')).toMatch(/^-f gdigrab .*-offset_x 10 -offset_y 20 -video_size 640x360 -i desktop$/);
  expect(args('darwin')).toMatch(
    /^-f avfoundation .*-capture_cursor 1 .*-i Capture screen 0:none -vf crop=640:360:10:20$/,
  );
  expect(() => parseRegion('640')).toThrow('--region cannot be');
});

test('logged input becomes steps, and a slow result a wait', () => {
  const at = (ms: number, kind: InputEvent['kind'], x = 50, key?: string) => ({ ms, kind, x, y: 50, key });
  const click = (ms: number, x?: number) => [at(ms, 'down', x), at(ms + 60, 'up', x)];
  const events = [
    ...click(1000),
    ...click(1200),
    // This one only puts the caret in a field.
    ...click(2000, 200),
    at(2500, 'key'),
    at(2700, 'key'),
    at(3000, 'key', 50, 'Enter'),
    at(8000, 'down'),
    at(8500, 'up', 300),
    at(9000, 'wheel'),
    at(9200, 'wheel'),
    ...click(9900, -40),
  ];
  const frames = [{ ms: 6000, patches: [{ x: 0, y: 0, width: 300, height: 200, balance: 1, faint: false }] }];
  const steps = loggedSteps(events, { size: { width: 640, height: 360 }, endMs: 10_000, frames });
  expect(steps.map(({ action, ms }) => `${action} ${ms}`)).toEqual([
    'dblclick 1000',
    'type 2500',
    'press 3000',
    'wait 5966',
    'drag 8000',
    'scroll 9000',
  ]);
});

test('the cursor follows the log during a step, and not between steps', () => {
  const events = [
    [0, 'move', 1],
    [500, 'move', 2],
    [1000, 'down', 2],
    [1300, 'move', 3],
    [1320, 'up', 3],
    [3000, 'move', 4],
  ] as const;
  const step = { action: 'drag', target: '', startMs: 999, hitMs: 1000, doneMs: 1320, endMs: 1400 } as const;
  const entries = followPointer(
    events.map(([ms, kind, x]) => ({ ms, kind, x, y: 0 })),
    [step],
  );
  expect(entries.map(({ kind, ms, x }) => `${kind} ${ms} ${x}`)).toEqual([
    'arrive 999 2',
    'down 1000 2',
    'move 1260 2',
    'move 1300 3',
    'up 1320 3',
  ]);
});
