import { existsSync } from 'node:fs';
import { afterAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { silentStory } from '../scenes/browser/support.js';
import { APP, SETTINGS, makeDemo } from './support.js';

describe('a step that cannot be done', () => {
  const project = makeDemo({
    'demos/d/app.html': `${APP}<a href=#>Open</a> <a href=#>Open</a> <button disabled>Send</button>`,
    'demos/d/narration.md': silentStory(4),
    'demos/d/actions.yaml': `scene-1:
  steps:
    - click: red
    - click: { role: button, name: gren }
    - click: blue
scene-2: { start: /, steps: [{ click: red }] }
scene-3: { start: /, steps: [{ click: Open }] }
scene-4: { start: /, steps: [{ click: Send }] }
`,
  });
  afterAll(project.remove);

  it('gives its line, targets to paste and evidence, and keeps the good scenes', async () => {
    const { code, json, stderr } = await project.run(['generate', 'd', '--json']);
    expect(code).toBe(1);
    expect(stderr).toMatch(/actions.yaml:4: Nothing visible matched button "gren"/);
    expect(parse(json.error.fix.split('\n')[1])).toEqual({ role: 'button', name: 'green' });
    expect(json.steps.map(({ status }: { status: string }) => status)).toEqual([
      'ok',
      'failed',
      'skipped',
      'ok',
      'failed',
      'failed',
    ]);
    expect(json.warnings[0]).toMatch(
      /actions.yaml:7: .*Open matches 2 elements[^]*\{ role: link, name: Open, nth: 1 \}/,
    );
    expect(json.warnings[1]).toMatch(/actions.yaml:8: .*Send is disabled/);
    expect(project.read('demos/d/.tmp/scene-1-failure.aria.yaml')).toMatch(/button "green"/);
    const kept = ['.tmp/scene-1-failure.png', 'recordings/scenes/scene-2/take.json', 'recordings/scenes/scene-1'];
    expect(kept.map((path) => existsSync(project.path(`demos/d/${path}`)))).toEqual([true, true, false]);
  });
});

describe('before a browser starts', () => {
  const cases: [string, Record<string, string>, Record<string, string>, number, RegExp][] = [
    [
      'the app is down',
      { 'demo.yaml': `url: http://127.0.0.1:9\n${SETTINGS}` },
      {},
      1,
      /demo.yaml:1: The app does not answer[^]*server:/,
    ],
    [
      'the server fails',
      { 'demo.yaml': `url: http://127.0.0.1:9\nserver: { command: "echo no luck; exit 3" }\n${SETTINGS}` },
      {},
      1,
      /demo.yaml:2: The server command stopped[^]*no luck/,
    ],
    [
      'the before command fails',
      { 'demo.yaml': `url: app.html\nbefore: exit 4\n${SETTINGS}` },
      {},
      1,
      /demo.yaml:2: The before command exited with 4/,
    ],
    [
      'a variable is unset',
      {
        'narration.md': '## Scene 1',
        'actions.yaml': 'scene-1:\n  steps:\n    - { type: Note, text: ${NOT_SET_ANYWHERE} }',
      },
      {},
      2,
      /actions.yaml:3: The environment variable NOT_SET_ANYWHERE is not set/,
    ],
    [
      'there is no browser',
      {},
      { PATH: '/nowhere', PLAYWRIGHT_BROWSERS_PATH: '/nowhere' },
      1,
      /No browser was found[^]*playwright install/,
    ],
    [
      'the narration is unclosed',
      { 'narration.md': '## Scene 1\n\n<narration>Hello' },
      {},
      2,
      /narration.md:3: .*<narration>/,
    ],
  ];
  it.each(process.platform === 'linux' ? cases : cases.filter(([, , env]) => !env.PATH))(
    '%s',
    async (_, files, env, exitCode, message) => {
      const project = makeDemo(
        Object.fromEntries(Object.entries(files).map(([name, text]) => [`demos/d/${name}`, text])),
      );
      const { code, stderr } = await project.run(['verify', 'd'], env);
      project.remove();
      expect(stderr).toMatch(message);
      expect(code).toBe(exitCode);
    },
  );

  it('exits with 3 for a missing source, and 2 for a bad flag or name', async () => {
    const project = makeDemo({ 'demos/new/demo.yaml': 'url: app.html' });
    const codes = await Promise.all(
      [
        ['generate', 'new'],
        ['generate', 'd', '--loud'],
        ['generate', '../d'],
        ['status', 'e'],
      ].map((args) => project.run([...args, '--json'])),
    );
    project.remove();
    expect(codes.map(({ code, json }) => [code, json.ok])).toEqual([
      [3, false],
      [2, false],
      [2, false],
      [2, false],
    ]);
  });
});

describe('setting up', () => {
  it("init keeps the user's files, and doctor tries the machine", async () => {
    const project = makeDemo({ 'demofly.yaml': 'persona: hype\n' });
    expect(await project.ok(['init'])).toMatchObject({ created: ['demos/.gitignore'], kept: ['demofly.yaml'] });
    expect(project.read('demofly.yaml')).toBe('persona: hype\n');
    const { code, json } = await project.run(['doctor', '--json'], { DEMOFLY_FFMPEG: '/nowhere' });
    project.remove();
    expect(code).toBe(1);
    expect(json.checks).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ name: 'browser', status: 'ok' }),
        expect.objectContaining({ name: 'ffmpeg', status: 'failed' }),
      ]),
    );
  });
});
