import { execFileSync } from 'node:child_process';
import { renameSync } from 'node:fs';
import { relative } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { globMatcher } from '../../src/batch/changed.js';
import { pickDemos, pickShard } from '../../src/batch/pick.js';
import { loadBuild } from '../../src/pipeline/build.js';
import { rebase } from '../../src/project/base-url.js';
import { openVariants } from '../../src/project/demo.js';
import { takeLabel } from '../../src/scenes/take-settings.js';
import { init } from '../../src/setup/init.js';
import { silentReporter } from '../../src/util/reporter.js';
import { makeProject } from '../support/project.js';
import { cardDemo, snapshot } from './support.js';

function project(files: Record<string, string>) {
  const made = makeProject(files);
  onTestFinished(made.remove);
  return made;
}

describe('variants', () => {
  const open = (settings: string, files = {}) =>
    openVariants('a', { cwd: project({ ...cardDemo('a', 'Hi.', settings), ...files }).root });

  it('makes a matrix whose variants share the places of what they have in common', () => {
    const demos = open(
      `variants:
  Theme: [light, dark]
  voice: [slt, builtin:rms]
  French: { lang: fr, captions: false }
voice: { name: slt }
`,
      { 'demos/a/narration.fr.md': '## Scene 1' },
    );
    expect(demos.map(({ dir, paths }) => relative(dir, paths.output('final', '.mp4')).slice(11))).toEqual([
      'final.mp4',
      'final.light-slt.mp4',
      'final.light-builtin-rms.mp4',
      'final.dark-slt.mp4',
      'final.dark-builtin-rms.mp4',
      'final.french.mp4',
    ]);
    const sharing = (files: string[]) => files.map((file) => files.indexOf(file));
    const labels = (kind: string) => demos.map((demo) => takeLabel(demo, { groups: [], order: [] }, { kind } as never));
    expect(sharing(labels('browser'))).toEqual([0, 0, 0, 3, 3, 0]);
    expect(sharing(labels('terminal'))).toEqual([0, 0, 0, 0, 0, 0]);
    expect(sharing(demos.map(({ paths }) => paths.audio('scene-1')))).toEqual([0, 0, 2, 0, 2, 5]);
    expect(sharing(demos.map((demo) => loadBuild(demo).demo.paths.decisions))).toEqual([0, 0, 2, 3, 4, 5]);
  });

  it('reads locales, viewports and roles', () => {
    const [, phone, wide] = open(
      `variants:
  locale: fr-FR
  viewport: { phone: iPhone 15, wide: 1600x900 }
  role:
    admin: { storageState: "\${ADMIN_STATE}" }
`,
      { 'demos/a/narration.fr.md': '' },
    );
    expect(phone).toMatchObject({ variant: 'fr-fr-phone-admin', lang: 'fr', settings: { device: 'iPhone 15' } });
    expect(wide!.settings).toMatchObject({
      locale: 'fr-FR',
      viewport: { width: 1600 },
      storageState: '${ADMIN_STATE}',
    });
  });

  it.each([
    ['variants:\n  theme:\n    - light\n    - drak', /cannot be "drak"/, 4],
    ['variants:\n  big:\n    captions: true\n    viewprt: 800x600', /Unknown key "viewprt"/, 4],
    ['variants:\n  role: [admin]', /does not say how it signs in/, 2],
    ['variants:\n  theme: [dark]\n  Dark: {}', /already a variant called "dark"/, 1],
    ['variants:\n  x: { lang: ../../x }', /not a language code/, 1],
  ])('says where %j is wrong', (settings, message, line) => {
    expect(() => open(settings)).toThrow(
      expect.objectContaining({ message: expect.stringMatching(message), at: expect.objectContaining({ line }) }),
    );
  });
});

it.each([
  ['http://localhost:3000/app?x=1', 'https://pr.test', 'https://pr.test/app?x=1'],
  ['localhost:3000/app', 'pr.test:81', 'http://pr.test:81/app'],
  ['${APP}/app', 'https://pr.test/', 'https://pr.test/app'],
  ['http://localhost:3000/app', 'https://pr.test/12/', 'https://pr.test/12/'],
  ['site/index.html', 'https://pr.test', 'https://pr.test/'],
])('opens %s on %s at %s', (url, base, expected) => expect(rebase(url, base)).toBe(expected));

it('gives every demo to one shard, evenly', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.string()), fc.integer({ min: 1, max: 9 }), (names, count) => {
      const shards = Array.from({ length: count }, (_, i) => pickShard(names, `${i + 1}/${count}`));
      expect(shards.flat().sort()).toEqual(names.toSorted());
      expect(shards[0]!.length - shards.at(-1)!.length).toBeLessThanOrEqual(1);
    }),
  );
  for (const bad of ['0/2', '3/2', '2', 'a/b']) expect(() => pickShard([], bad)).toThrow(/--shard/);
});

describe('--changed', () => {
  it.each([
    [['src/**/*.{ts,css}'], 'src/a/.b.css', true],
    [['./src/'], 'src/a/b.ts', true],
    [['src\\billing'], 'src/billing/b.ts', true],
    [['src'], 'srcs/b.ts', false],
    [['app/(shop)/[id]/**'], 'app/(shop)/[id]/page.tsx', true],
    [['src', '!**/*.test.ts'], 'src/a.test.ts', false],
    [['../ui/**'], '../ui/a.ts', true],
  ])('%j against %s is %s', (globs, path, expected) => expect(globMatcher(globs)(path)).toBe(expected));

  it('picks by what the branch changed, and leaves the working tree alone', async () => {
    const demos = {
      ...cardDemo('billing', 'Hi.', 'sources: src/billing/**'),
      ...cardDemo('search', 'Hi.', 'sources: [src/search]'),
      ...cardDemo('silent'),
      'src/billing/é x.js': 'one',
      'src/search/a.js': 'two',
    };
    const repo = project(Object.fromEntries(Object.entries(demos).map(([file, text]) => [`web/${file}`, text])));
    const git = (...args: string[]) =>
      execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], {
        cwd: repo.root,
        stdio: 'pipe',
      });
    const pick = (changed = 'main') => pickDemos(undefined, { cwd: repo.path('web'), changed }, silentReporter);
    await expect(pick()).rejects.toThrow(/needs a git repository/);
    git('init', '-b', 'main');
    git('add', '.');
    git('commit', '-m', 'First');
    git('branch', 'feature');
    repo.write('web/src/search/a.js', 'only on main');
    git('commit', '-am', 'Second');
    git('checkout', 'feature');
    repo.write('web/demos/search/script.md', 'built');
    expect(await pick()).toEqual([]);

    renameSync(repo.path('web/src/billing/é x.js'), repo.path('web/src/moved.js'));
    const before = snapshot(repo.path('web'));
    expect(await pick()).toEqual(['billing', 'silent']);
    expect(snapshot(repo.path('web'))).toEqual(before);
    repo.write('web/src/search/new.js', '');
    expect(await pick()).toEqual(['billing', 'search', 'silent']);
    await expect(pick('--output=x')).rejects.toThrow(/cannot compare/);
  });
});

it('writes a workflow at the top of the repository, and never over one', () => {
  const repo = project({ '.git/HEAD': '', 'web/demofly.yaml': '', 'web/pnpm-lock.yaml': '' });
  const file = '.github/workflows/demos.yml';
  expect(init({ cwd: repo.path('web'), ci: true }).created).toContain(repo.path(file));
  const { on, defaults, jobs } = parse(repo.read(file));
  expect(Object.keys(on)).toEqual(expect.arrayContaining(['pull_request', 'schedule']));
  expect(defaults.run['working-directory']).toBe('web');
  expect(JSON.stringify(jobs.check)).toMatch(/pnpm install.*demofly check .*--changed/);
  expect(JSON.stringify(jobs.rebuild)).toMatch(/web\/demos\/\*\/\.build\\n.*demofly generate .*--all/);
  repo.write(file, 'mine');
  expect(init({ cwd: repo.path('web'), ci: true }).kept).toContain(repo.path(file));
  expect(repo.read(file)).toBe('mine');
});
