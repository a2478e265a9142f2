import { rmSync, utimesSync } from 'node:fs';
import { stringify } from 'yaml';
import { afterAll, afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { STEP_SCHEMAS, sceneSchema } from '../../src/actions/schema.js';
import { settingsSchema } from '../../src/project/settings/index.js';
import { SHELL_VERBS, TERMINAL_STEPS } from '../../src/scenes/terminal/schema.js';
import { isKind } from '../../src/take/verbs.js';
import { makeProject } from '../support/project.js';
import { CUT, MARK_ROWS, SCENE_ROWS, SETTING_ROWS, STEP_ROWS, TERMINAL_STEP_ROWS } from './stale-rows.js';
import { pretendBuilt } from './support.js';

const project = makeProject();
afterAll(project.remove);
afterEach(() => void vi.unstubAllEnvs());

const SETTINGS = { url: 'http://localhost:1', server: { command: 'serve' }, format: ['gif', 'html'] };
const ACTIONS = {
  page: {},
  shell: { terminal: true, steps: [{ run: 'ls' }] },
  later: { start: '/' },
  card: { card: 'A' },
  image: { image: 'a.svg' },
  alone: { start: '/', independent: true },
};
const STORY =
  '## Page\n<narration>Open the app.</narration>\n## Shell\n<narration>Run this.</narration>\n## Later\n## Card\n## Image\n## Alone\n';

function write(file: string, content: string | object) {
  project.write(`demos/d/${file}`, typeof content === 'string' ? content : stringify(content));
  // A file that is newer than the run is taken for its output.
  utimesSync(project.path(`demos/d/${file}`), 1, 1);
}
const writeScene = (id: string, more: object) =>
  write('actions.yaml', { ...ACTIONS, [id]: { ...ACTIONS[id], ...more } });
const sorted = (names: string[]) => names.toSorted();

beforeEach(() => {
  rmSync(project.path('demos'), { recursive: true, force: true });
  const files = {
    'demo.yaml': SETTINGS,
    'actions.yaml': ACTIONS,
    'narration.md': STORY,
    'a.txt': 'a',
    'b.txt': 'b',
    'a.svg': '<svg/>',
    'a.woff2': 'wOF2',
  };
  for (const [file, content] of Object.entries(files)) write(file, content);
});

function leaves(schema, path: string[] = []): string[] {
  const object = [schema, ...(schema.anyOf ?? [])].find(({ properties }) => properties);
  return object
    ? Object.entries(object.properties).flatMap(([key, inner]) => leaves(inner, [...path, key]))
    : [path.join('.')];
}

const withValue = (into, [key, ...rest]: string[], value: unknown) => ({
  ...into,
  [key!]: rest.length > 0 ? withValue(into?.[key!], rest, value) : value,
});

describe('a setting', () => {
  it('has a row, whichever it is', () => {
    const all = leaves(z.toJSONSchema(settingsSchema, { io: 'input', unrepresentable: 'any' }));
    const rows = Object.keys(SETTING_ROWS);
    expect(all.filter((path) => !rows.some((row) => `${path}.`.startsWith(`${row}.`)))).toEqual([]);
  });

  it.each(Object.entries(SETTING_ROWS))('%s', (path, [value, stale, given]) => {
    write('demo.yaml', { ...SETTINGS, ...given });
    const findStale = pretendBuilt(project);
    write('demo.yaml', withValue({ ...SETTINGS, ...given }, path.split('.'), value));
    expect(findStale()).toEqual(sorted(stale));
  });
});

describe.each([
  ['page', STEP_SCHEMAS, STEP_ROWS],
  ['shell', Object.fromEntries(SHELL_VERBS.map((verb) => [verb, TERMINAL_STEPS[verb]])), TERMINAL_STEP_ROWS],
] as const)('a step in the %s', (scene, schemas: Record<string, z.ZodObject>, usual) => {
  const fields = Object.entries(schemas).flatMap(([verb, { shape }]) => Object.keys(shape).map((key) => [verb, key]));

  it.each(fields)('%s: %s', (verb, key) => {
    const rows = scene === 'page' && isKind({ action: verb }, 'mark') ? { ...usual, ...MARK_ROWS } : usual;
    expect(rows[key], 'its row in stale-rows.ts').toBeDefined();
    const [from, to, stale] = rows[key];
    const { shape } = schemas[verb];
    const required = Object.keys(shape).filter((each) => !shape[each].safeParse(undefined).success);
    // Some verbs need one of their optional keys.
    const step = [[], ...Object.keys(shape).map((each) => [each])]
      .map((more) => Object.fromEntries([...required, ...more, key].map((each) => [each, rows[each]?.[0]])))
      .find((each) => schemas[verb].safeParse(each).success);
    writeScene(scene, { steps: [{ ...step, [key]: from }] });
    const findStale = pretendBuilt(project);
    writeScene(scene, { steps: [{ ...step, [key]: to }] });
    expect(findStale()).toEqual(sorted(stale));
  });
});

it.each(Object.keys(sceneSchema.shape))("a scene's %s", (key) => {
  const [scene, from, to, stale] = SCENE_ROWS[key]!;
  writeScene(scene, { [key]: from });
  const findStale = pretendBuilt(project);
  writeScene(scene, { [key]: to });
  expect(findStale()).toEqual(sorted(stale));
});

describe('a spec of the user’s own', () => {
  const HELPER = "export const go = (demo) => demo.highlight('A', { at: 'open', label: 'One' });";
  const spec = (head: string, body = '') =>
    `import { test } from 'demofly/test';\n${head}\ntest('t', async ({ demo, page }) => { await demo.scene('later', { start: '/' }); ${body} });`;

  it.each([
    ['export *', "import { go } from './all';", { 'scenes/all.ts': "export * from './helper';" }],
    ['require', "const { go } = require('./helper');", {}],
    ['import()', "const load = () => import('./helper.js');", {}],
    [
      'a path alias',
      "import { go } from '@demo/helper';",
      { 'tsconfig.json': '{ /* */ "compilerOptions": { "paths": { "@demo/*": ["./scenes/*"] } } }' },
    ],
  ])('depends on a file behind %s, phrases and labels included', (_, head, files) => {
    for (const [file, text] of Object.entries({
      ...files,
      'scenes/later.spec.ts': spec(head),
      'scenes/helper.ts': HELPER,
    }))
      write(file, text);
    const findStale = pretendBuilt(project);
    write('scenes/helper.ts', `// A comment.\n${HELPER}`);
    expect(findStale()).toEqual([]);
    for (const [from, to] of [
      ["'A'", "'B'"],
      ['open', 'app'],
      ['One', 'Two'],
    ]) {
      write('scenes/helper.ts', HELPER.replace(from, to));
      expect(findStale()).toEqual(['later']);
    }
  });

  it.each([
    "await demo.upload('File', 'a.txt');",
    "await page.setInputFiles('input', join(__dirname, '..', 'a.txt'));",
  ])('depends on the file in %s', (body) => {
    write('scenes/later.spec.ts', spec('', body));
    const findStale = pretendBuilt(project);
    write('a.txt', 'other');
    expect(findStale()).toEqual(['later']);
  });
});

describe('the environment', () => {
  it('a new value of a variable counts and is not stored, and an unset one allows a new cut', () => {
    writeScene('page', { steps: [{ type: 'Name', text: '${CUSTOMER}' }] });
    vi.stubEnv('CUSTOMER', 'Alpha-Corp');
    const findStale = pretendBuilt(project);
    expect([findStale(), findStale.noted]).toEqual([[], expect.not.stringContaining('Alpha')]);
    vi.stubEnv('CUSTOMER', 'Bravo-Ltd');
    expect(findStale()).toEqual(['later', 'page', 'shell']);
    vi.stubEnv('CUSTOMER', undefined);
    expect(findStale()).toEqual([]);
  });

  it('the content of a saved session counts, and its absence does not', () => {
    write('demo.yaml', { ...SETTINGS, storageState: 'a.txt' });
    const findStale = pretendBuilt(project);
    write('a.txt', 'another user');
    expect(findStale()).toEqual(['alone', 'later', 'page', 'shell']);
    rmSync(project.path('demos/d/a.txt'));
    expect(findStale()).toEqual([]);
  });

  it('allowing more changes nothing', () => {
    const findStale = pretendBuilt(project);
    write('demo.yaml', { ...SETTINGS, allow: 'CUSTOMER' });
    expect(findStale()).toEqual([]);
  });

  it('a take of another deployment serves only runs on that deployment', () => {
    const [preview, other] = [{ baseUrl: 'http://localhost:8' }, { baseUrl: 'http://localhost:9' }];
    expect(pretendBuilt(project)(preview)).toEqual([]);
    const findStale = pretendBuilt(project, preview);
    const live = ['alone', 'later', 'page', 'shell'];
    expect([findStale(preview), findStale(other), findStale()]).toEqual([[], live, live]);
  });
});

describe('the order of scenes', () => {
  const takes = (stale: string[]) => stale.filter((name) => name.split('.')[0]! in ACTIONS);

  it('a terminal inside a page’s scenes depends only on those before it', () => {
    writeScene('later', { start: undefined, steps: [{ click: 'A' }] });
    const findStale = pretendBuilt(project);
    writeScene('later', { start: undefined, steps: [{ click: { role: 'link' } }] });
    expect(takes(findStale())).toEqual(['page']);
  });

  it('moving a scene counts, unless it is a card or an image', () => {
    const findStale = pretendBuilt(project);
    write('narration.md', `## Image\n## Card\n${STORY.replace('## Card\n## Image\n', '')}`);
    expect(takes(findStale())).toEqual([]);
    write(
      'narration.md',
      `## Later\n${STORY.replace('## Later\n', '')}`.replace('## Page', '## Alone\n## Page').replace(/## Alone\n$/, ''),
    );
    expect(takes(findStale())).toEqual(expect.arrayContaining(['later', 'shell']));
  });

  it.each([
    [{ server: { env: { PLAN: 'pro' } } }, ['alone', 'later', 'page', 'shell']],
    [{ terminal: { speed: '10ms' } }, ['shell']],
    [{ terminal: { cwd: 'temp' } }, ['later', 'shell']],
    [{ terminal: { theme: 'nord' } }, []],
    [{ colorScheme: 'dark' }, ['alone', 'later', 'page']],
  ])('the variant %j has takes of its own for %j, and makes no shared one stale', (pro, own) => {
    write('demo.yaml', { ...SETTINGS, variants: { pro } });
    expect(takes(pretendBuilt(project)({ variant: 'pro' }))).toEqual(
      own.map((id) => expect.stringMatching(`^${id}\\.`)),
    );
  });
});

it.each(['page', 'shell', 'card', 'image'])('a note in the %s needs only a new cut', (scene) => {
  const steps = ACTIONS[scene].steps ?? [];
  const findStale = pretendBuilt(project);
  writeScene(scene, { steps: [{ note: 'Hello' }, ...steps, { overlay: 'a.svg' }, { lowerThird: 'Billing' }] });
  expect(findStale()).toEqual(sorted(CUT));
});
