import { existsSync, rmSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { NO_MODEL, project, serveApp } from './support.js';

const SMALL = 'viewport: 640x360\nvideo: { size: 426x240, fps: 10 }\nlook: plain\nmask: [.private]\n';

test('with no key, goes from an address to a video, by way of an edited proposal, and changes no data', async () => {
  const app = await serveApp();
  const p = project({
    'demofly.yaml': SMALL,
    'package.json': '{"dependencies":{"next":"15"}}',
    'app/(shop)/orders/[id]/page.tsx': '',
  });
  const first = await p.run(['create', 'First Look', '--url', app.url, '--json'], NO_MODEL);
  expect(first.code).toBe(3);
  expect(first.json).toMatchObject({
    phase: 'proposed',
    next: { action: 'approve', command: 'demofly approve first-look' },
  });

  const context = p.read('demos/context.md');
  expect(context.split('\n').length).toBeLessThan(60);
  for (const fact of [
    'Larder — Stock and orders',
    'Next.js',
    '/orders/:id',
    'Suppliers',
    'POST /api/recipes',
    'Open orders 14',
  ])
    expect(context).toContain(fact);
  const file = 'demos/first-look/proposal.md';
  expect(p.read(file).match(/⭐.*/g)).toHaveLength(1);
  expect(p.read(file)).toMatch(/New recipe ⭐ HERO/);
  expect(p.read('demos/first-look/.tmp/survey.json')).not.toContain('Imogen');

  p.edit(file, /(?<=Problem:\*\* ).*/, 'And lunch starts in an hour.');
  p.edit(file, 'Scene 2: Recipes', 'Scene 2: The menu');
  const edited = p.read(file);
  expect((await p.run(['create', 'first-look'], NO_MODEL)).code).toBe(3);
  const done = await p.ok(['approve', 'first-look'], NO_MODEL);
  expect(done).toMatchObject({
    phase: 'assembled',
    drafted: ['demos/first-look/narration.md', 'demos/first-look/actions.yaml'],
  });
  expect(p.read(file)).toBe(edited);

  const spoken = p.read('demos/first-look/recordings/final.srt').replace(/\s+/g, ' ');
  for (const words of ['14 open orders', 'lunch starts', 'costed to the gram', 'before six'])
    expect(spoken).toContain(words);
  expect(p.read('demos/first-look/narration.md')).toContain('Scene 2: The menu');
  expect(p.read('demos/first-look/narration.md')).not.toMatch(/lorem|Imogen|\[pause: 99/i);
  expect(done.durationMs).toBeLessThan(70_000);
  expect((await p.ok(['lint', 'first-look'])).findings).toEqual([]);
  // The recording is not guarded, so the page's own beacon arrives then; no step wrote anything.
  expect(app.touched.filter((each) => each !== 'POST /api/seen')).toEqual([]);

  for (const name of ['demo.yaml', 'actions.yaml']) {
    const path = `demos/first-look/${name}`;
    const schema = /^# yaml-language-server: \$schema=(.+)/.exec(p.read(path))![1]!;
    expect(existsSync(resolve(dirname(p.path(path)), schema))).toBe(true);
  }
  expect((await p.ok(['create', 'first-look'], NO_MODEL)).drafted).toEqual([]);
});

test("fits steps to a person's own narration, and asks for no proposal", async () => {
  const app = await serveApp();
  const narration =
    '## Scene 2: Why\n<narration>Three low items, again.</narration>\n## Scene 5: How\n<narration>Your recipes know. Start a new recipe, name it, and save recipe costs.</narration>\n';
  const p = project({ 'demos/mine/narration.md': narration, 'demos/mine/demo.yaml': `url: ${app.url}\n${SMALL}` });
  await p.ok(['create', 'mine', '--no-build'], NO_MODEL);
  expect(parse(p.read('demos/mine/actions.yaml'))).toMatchObject({
    'scene-2': { start: '/', steps: [{ highlight: { name: 'Low items' }, at: 'low items' }] },
    'scene-5': {
      steps: [
        { click: { name: 'Recipes' } },
        { click: { name: 'New recipe' } },
        { type: { name: 'Name' } },
        { highlight: { name: 'Save recipe' } },
      ],
    },
  });
  expect(p.read('demos/mine/narration.md')).toBe(narration);
  expect(existsSync(p.path('demos/mine/proposal.md'))).toBe(false);
  expect(app.touched).toEqual([]);
});

test('status alone leads from settings to actions, with templates that work', async () => {
  const p = project({ 'demos/a/demo.yaml': '' });
  const seen: string[] = [];
  for (let { next } = await p.ok(['status', 'a']); next.action !== 'run'; { next } = await p.ok(['status', 'a'])) {
    seen.push(`${next.action} ${next.file}`);
    expect(next.rules.length).toBeGreaterThan(2);
    if (next.action !== 'approve') p.write(next.file, next.template);
    else await p.ok([...next.command.split(' ').slice(1), '--no-draft']);
    if (seen.length > 5) break;
  }
  expect(seen).toEqual(
    ['fix demo.yaml', 'write proposal.md', 'approve proposal.md', 'write narration.md', 'write actions.yaml'].map(
      (each) => each.replace(' ', ' demos/a/'),
    ),
  );
  p.edit('demos/a/actions.yaml', 'start a batch', 'begin a batch');
  expect((await p.ok(['status', 'a'])).next).toMatchObject({
    action: 'fix',
    fix: expect.stringContaining('start a batch'),
    rules: expect.any(Array),
  });

  rmSync(p.path('demos/a/actions.yaml'));
  rmSync(p.path('demos/a/narration.md'));
  p.edit('demos/a/proposal.md', 'Bookkeepers', 'Owners');
  expect((await p.ok(['status', 'a'])).next.action).toBe('approve');
});

test('a mistaken command writes nothing', async () => {
  const p = project();
  for (const flags of [[], ['--url', 'no such place'], ['--url', 'http://localhost:1', '--persona', 'hyper']])
    expect((await p.run(['create', 'a', ...flags], NO_MODEL)).code).toBe(2);
  expect(existsSync(p.path('demos'))).toBe(false);
});
