import { readFileSync, readdirSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import { REPO, makeProject } from '../support/project.js';

const project = makeProject();
const accepts = {};
afterAll(project.remove);

beforeAll(async () => {
  const { files } = await project.ok(['schema', '--write']);
  for (const name of ['settings', 'actions']) {
    const check = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(readFileSync(files[name], 'utf8')));
    accepts[name] = (yaml) => check(parse(yaml));
  }
});

it('accepts the files of every example', () => {
  const demos = readdirSync(join(REPO, 'demos')).filter((name) => existsSync(join(REPO, 'demos', name, 'demo.yaml')));
  expect(demos).toContain('tour');
  for (const name of demos) {
    const read = (file) => readFileSync(join(REPO, 'demos', name, file), 'utf8');
    expect(accepts.settings(read('demo.yaml')), name).toBe(true);
    expect(accepts.actions(read('actions.yaml')), name).toBe(true);
  }
});

it.each([
  ['actions', 'scene-1:\nscene-2: [{ click: [Save, { text: OK, within: { role: dialog } }] }]\nx-shared: 1', true],
  ['actions', 'scene-1: { card: Hello, transition: wipe }', true],
  [
    'actions',
    'scene-1: { clip: a.mp4, transition: cut }\nscene-2: { terminal: true, transition: cut, steps: [{ run: ls }] }',
    true,
  ],
  ['actions', 'scene-1: { steps: [{ clik: Save }] }', false],
  ['actions', 'scene-1: { steps: [{ click: { role: button, nmae: Save } }] }', false],
  ['actions', 'scene-1: { steps: [{ type: Name }] }', false],
  ['actions', 'tag-it: { start: / }', true],
  ['settings', 'login: { steps: [{ click: Sign in }] }', true],
  ['settings', 'login: { steps: [{ clik: Sign in }] }', false],
  ['settings', 'voice: { sped: 1 }', false],
  ['settings', 'persona: pirate', false],
])('%s: %j passes: %s', (name, yaml, passes) => {
  expect(accepts[name](yaml)).toBe(passes);
});

it('prints what it writes, and refuses an unknown name', async () => {
  const [printed, unknown] = await Promise.all([project.run(['schema', 'actions']), project.run(['schema', 'action'])]);
  expect(JSON.parse(printed.stdout)).toEqual(project.json('demos/.schemas/actions.json'));
  expect(unknown).toMatchObject({ code: 2, stderr: expect.stringContaining('Did you mean "actions"?') });
});
