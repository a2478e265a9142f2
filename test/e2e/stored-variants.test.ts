import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { framesOf, pixelAt } from '../render/support.js';
import { REPO, makeProject } from '../support/project.js';
import { builtBy } from './support.js';

/** A page, a terminal and a spec with a helper, in three variants, as 0.1.0 stored them. Its server is gone. Never rebuild it. */
function storedProject() {
  const project = makeProject();
  cpSync(join(REPO, 'test/fixtures/released-1-variants'), project.root, { recursive: true });
  onTestFinished(project.remove);
  const staleTakes = async (env?: Record<string, string>) => {
    const { artifacts } = await project.ok(['status', 'd'], env);
    const takes = artifacts.filter(({ stage }) => stage === 'record');
    expect(takes).toHaveLength(8);
    return takes
      .filter(({ state }) => state !== 'fresh')
      .map(({ file }) => file.split('/').at(-2).replace(/\..*/, '.*'));
  };
  return { ...project, staleTakes };
}

it('speaks every variant in a new voice with the app off, and tracks its takes from then on', async () => {
  const project = storedProject();
  expect(await project.staleTakes()).toEqual([]);
  project.edit('demos/d/demo.yaml', /$/, 'voice: { name: rms }\nlanguage: en-GB\nformat: html\n');
  const { variants } = await project.ok(['generate', 'd'], { CUSTOMER: 'Acme' });
  expect(variants.map((each) => builtBy(each).record)).toEqual([undefined, undefined, undefined]);
  const size = { width: 320, height: 240 };
  const isSeen = (file: string, rgb: number[], at = { x: 200, y: 20 }) =>
    framesOf(project.path(`demos/d/recordings/${file}`), size).some((frame) =>
      pixelAt(frame, at, size.width).every((value, i) => Math.abs(value - rgb[i]!) < 30),
    );
  expect(['final.mp4', 'final.pro.mp4'].map((file) => [isSeen(file, [255, 0, 0]), isSeen(file, [0, 0, 255])])).toEqual([
    [true, false],
    [false, true],
  ]);
  expect(project.read('demos/d/recordings/index.html')).toContain('<html lang="en-GB"');

  await project.ok(['clean', 'd']);
  const { artifacts } = await project.ok(['status', 'd']);
  expect(artifacts.filter(({ state }) => !/fresh|source/.test(state))).toEqual([]);
  expect(await project.staleTakes({ CUSTOMER: 'Other' })).toEqual(['scene-3', 'scene-3.*', 'scene-3.*']);

  // Any other code cuts and draws it again, and keeps the voice and the takes.
  mkdirSync(project.path('next'));
  for (const name of ['dist', 'remotion', 'templates', 'package.json'])
    cpSync(join(REPO, name), project.path(`next/${name}`), { recursive: true });
  symlinkSync(join(REPO, 'node_modules'), project.path('next/node_modules'), 'junction');
  project.edit('next/dist/code-version.txt', /$/, 'newer');
  const next = execFileSync(process.execPath, ['next/dist/cli/main.js', 'status', 'd', '--json'], {
    cwd: project.root,
  });
  const stale = JSON.parse(next.toString()).artifacts.filter(({ state }) => state === 'stale');
  expect([...new Set(stale.map(({ stage, reason }) => `${stage}: ${reason}`))]).toEqual([
    'align: demofly changed',
    'assemble: demofly changed',
  ]);

  project.edit('demos/d/demo.yaml', 'allow: [CUSTOMER]\n', '');
  const { code, stderr } = await project.run(['push', 'd', '--to', 'public']);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/an entry was removed from allow/)]);
});

describe('an edit made along with the upgrade', () => {
  it.each([
    ['actions.yaml', 'echo ok', 'echo no', ['scene-2', 'scene-3', 'scene-3.*', 'scene-2.*', 'scene-3.*']],
    ['scenes/helpers.ts', 'Name', 'Other', ['scene-3', 'scene-3.*', 'scene-3.*']],
  ])('to %s is seen, by later scenes too', async (file, from, to, stale) => {
    const project = storedProject();
    project.edit(`demos/d/${file}`, from, to);
    expect(await project.staleTakes()).toEqual(stale);
  });
});
