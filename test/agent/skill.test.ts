import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import { installSkill } from '../../src/agent/skill.js';
import { hashOf } from '../../src/util/hash.js';
import { REPO, makeProject } from '../support/project.js';

const project = makeProject();
afterAll(project.remove);

it('installs a skill whose header and links hold', async () => {
  await project.ok(['skill', 'install']);
  for (const folder of ['.claude/skills/demofly', '.agents/skills/demofly']) {
    const text = project.read(`${folder}/SKILL.md`);
    expect(parse(/^---\n([^]*?)\n---\n/.exec(text)[1])).toEqual({
      name: 'demofly',
      description: expect.stringMatching(/^.{50,1024}$/),
    });
    const links = [...text.matchAll(/\]\((.*?)\)/g)].map(([, link]) => existsSync(project.path(`${folder}/${link}`)));
    expect(links).toEqual([true, true]);
  }
});

it('updates its own old files and keeps edited ones', () => {
  const install = () => installSkill({ cwd: project.root, agents: ['Cursor'] }).map(({ state }) => state);
  const file = '.cursor/skills/demofly/SKILL.md';
  expect(install()).toEqual(['written', 'written', 'written']);
  const current = project.read(file);
  project.write(file, current.replaceAll('\n', '\r\n'));
  expect(install()[0]).toBe('unchanged');
  project.write(file, `Old advice\n\n<!-- demofly:${hashOf('Old advice\n')} -->\n`);
  expect([install()[0], project.read(file)]).toEqual(['updated', current]);
  for (const edited of [current.replace('Workflow', 'Our workflow'), `${current}Our own rule.\n`, 'Ours.']) {
    project.write(file, edited);
    expect([install()[0], project.read(file)]).toEqual(['kept', edited]);
  }
});

it('installs at home on request', async () => {
  const home = project.path('home');
  await project.ok(['skill', 'install', '--global', '--agent', 'copilot'], { HOME: home, USERPROFILE: home });
  expect(project.read('home/.copilot/skills/demofly/SKILL.md')).toContain('name: demofly');
});

it('teaches with an example that passes lint', async () => {
  const guide = readFileSync(join(REPO, 'templates/skill/references/formats.md'), 'utf8');
  for (const [, file, text] of guide.matchAll(/^## (\w+\.\w+)\n\n```\w+\n([^]*?)```/gm))
    project.write(`demos/taught/${file}`, text);
  expect(project.read('demos/taught/actions.yaml')).toContain('one-order');
  expect((await project.ok(['lint', 'taught'])).findings).toEqual([]);
});
