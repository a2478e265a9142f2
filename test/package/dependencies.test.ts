import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { findRemotion } from '../../src/render/remotion/packages.js';
import { loadOptional } from '../../src/util/optional.js';
import { REPO, makeProject } from '../support/project.js';

const read = (file: string) => JSON.parse(readFileSync(join(REPO, file), 'utf8'));
const locked = Object.entries<{ dev?: boolean; os?: string[]; cpu?: string[]; peerDependencies?: object }>(
  read('package-lock.json').packages,
).filter(([, { dev }]) => !dev);

test.each([
  ['linux', 'x64'],
  ['darwin', 'arm64'],
  ['win32', 'x64'],
])('an install on %s %s is 90 packages or fewer, demofly included', (system, processor) => {
  const installed = locked.filter(
    ([, { os = [system], cpu = [processor] }]) => os.includes(system) && cpu.includes(processor),
  );
  expect(installed.length).toBeGreaterThan(30);
  expect(installed.length).toBeLessThanOrEqual(90);
});

test("no peer of ours can clash with an app's own packages", () => {
  expect(read('package.json').peerDependencies).toBeUndefined();
});

function appWith(versions: Record<string, string>) {
  const files = Object.entries(versions).flatMap(([name, version]) => [
    [`node_modules/${name}/package.json`, JSON.stringify({ name, version, exports: './lib/main.js' })],
    [`node_modules/${name}/lib/main.js`, 'exports.loaded = true;'],
  ]);
  const app = makeProject(Object.fromEntries(files));
  onTestFinished(app.remove);
  return { project: { root: app.root } };
}

test('a version is checked when its feature is used', async () => {
  const { root } = appWith({ bullmq: '4.18.0', ioredis: '10.0.0' }).project;
  await expect(loadOptional('bullmq', root, 'A queue')).rejects.toThrow(
    'A queue needs bullmq 5.0.0 or later, and 4.18.0 is',
  );
  expect(await loadOptional('ioredis', root, 'A queue')).toMatchObject({ loaded: true });
  expect(() => findRemotion(appWith({ react: '17.0.2' }))).toThrow('react 18.0.0 or later');
  expect(() => findRemotion(appWith({ remotion: '4.0.99' }))).toThrow('remotion 4.0.541 or later');
  expect(() => findRemotion(appWith({ remotion: '4.0.900' }))).toThrow('at the same version as remotion, 4.0.900');
});
