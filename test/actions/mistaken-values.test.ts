import { afterAll, afterEach, expect, it, vi } from 'vitest';
import { readActions } from '../../src/scenes/read.js';
import { loadBuild } from '../../src/pipeline/build.js';
import { cutInputs } from '../../src/pipeline/cut.js';
import { openDemo } from '../../src/project/demo.js';
import { startApp } from '../../src/record/app.js';
import { InputError } from '../../src/util/errors.js';
import { silentReporter } from '../../src/util/reporter.js';
import { parseYaml } from '../../src/util/yaml.js';
import { makeProject } from '../support/project.js';

const project = makeProject();
afterAll(project.remove);
afterEach(() => vi.unstubAllEnvs());

function outcome(scene: string) {
  try {
    const [warning] = readActions(parseYaml(`scene-1:\n  ${scene}\n`, 'actions.yaml'))[0]!.warnings!;
    return warning ? `warns ${warning.at!.line} ${warning.fix}` : 'quiet';
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `stops ${error.at!.line} ${error.fix}`;
  }
}

function demoWith(settings: string, actions = 'scene-1:', story = '## Scene 1') {
  project.write('demos/d/demo.yaml', settings);
  project.write('demos/d/actions.yaml', actions);
  project.write('demos/d/narration.md', story);
  return openDemo('d', { cwd: project.root });
}

it.each([
  ['- wait: 2000', /^stops 2 .*watch: 2000ms.*wait: \{ text: '2000' \}/],
  ['- wait: 1.5', /^stops 2 .*watch: 1.5s/],
  ['- Wait: 2 seconds', /^stops 2 .*watch: 2 seconds/],
  ['- wait: 404', /^warns 2 /],
  ['- wait: networkidle', /^warns 2 /],
  ['- scroll: "1200"', /^stops 2 .*scroll: 1200px/],
  ['- scroll: 1,200', /^stops 2 .*scroll: 1200px/],
  ['- scroll: "2024"', /^warns 2 /],
  ['- scroll: down', /^stops 2 .*scroll: 600/],
  ['- scroll: to top', /^stops 2 .*scroll: -600/],
  ['- scroll: Top', /^warns 2 /],
  ['- zoom: in', /^stops 2 .*scale/],
  ['- goto: localhost:3000/a', /^stops 2 Write http:\/\/localhost:3000\/a/],
  ['start: www.example.test/app', /^stops 2 Write https:\/\/www.example.test\/app/],
  ['start: example.com', /^warns 2 /],
  ['{ terminal: true, steps: [wait: 2000] }', /^warns 2 .*watch/],
  ['[wait: { text: 2000 }, scroll: 1200, scroll: -3px, scroll: Downloads, zoom: out, goto: app.html]', /^quiet/],
])('%s', (scene, expected) => expect(outcome(scene)).toMatch(expected));

it('refuses a day that does not exist', () => {
  for (const date of ['2026-02-30', '2026-02-29', '2026-04-31T09:00:00Z'])
    expect(() => demoWith(`look: plain\ndate: ${date}`)).toThrow(
      expect.objectContaining({ at: expect.objectContaining({ line: 2 }), fix: 'That month has no such day.' }),
    );
  expect(demoWith('date: 2028-02-29T23:30:00-08:00').settings.date).toBe('2028-02-29T23:30:00-08:00');
});

it('suggests the scheme for an address without one', async () => {
  await expect(startApp(demoWith('url: www.example.test/app'), silentReporter)).rejects.toMatchObject({
    at: { line: 1 },
    fix: 'Write url: https://www.example.test/app',
  });
});

it('fills in variables on cards and labels, for the cut alone', () => {
  const actions = 'scene-1:\n  card: For ${WHO} $${X}\nscene-2:\n  - highlight: Total\n    label: Hi ${WHO}\n';
  const demo = demoWith('url: a.html', actions, '## Scene 1\n## Scene 2');
  expect(() => loadBuild(demo).actions()).toThrow(
    expect.objectContaining({ at: expect.objectContaining({ line: 2 }) }),
  );
  const [first, second] = ['Alpha', 'Beta'].map((name) => {
    vi.stubEnv('WHO', name);
    const build = loadBuild(demo);
    return { shown: JSON.stringify(cutInputs(build).effects), take: build.actions().groups[0]!.inputs };
  });
  expect(first!.shown).toMatch(/For Alpha \$\{X\}.*Hi Alpha/);
  expect(second!.shown).toMatch(/For Beta.*Hi Beta/);
  expect(second!.take).toEqual(first!.take);
});

it("reports each source's warnings with its line", async () => {
  demoWith(
    'url: a.html\nabout: Our #team',
    'scene-1:\n  - wait: 404\n  - click: Order #12',
    '## Scene 1\n<narration>[Name] is here.</narration>',
  );
  const { stderr } = await project.run(['lint', 'd']);
  for (const place of ['demo.yaml:2', 'narration.md:2', 'actions.yaml:2', 'actions.yaml:3'])
    expect(stderr).toContain(`warning: demos/d/${place}: `);
});
