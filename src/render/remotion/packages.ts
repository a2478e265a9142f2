import type { Demo } from '../../project/demo.js';
import { DemoflyError } from '../../util/errors.js';
import { packageFile, readOwnJson } from '../../util/files.js';
import { resolveOptional } from '../../util/optional.js';

const RENDER_PACKAGES = ['remotion', '@remotion/renderer', '@remotion/bundler', 'react', 'react-dom'];

const versionIn = (manifest?: string): string | undefined =>
  manifest && readOwnJson<{ version: string }>(manifest)?.version;

/** Finds each package's entry file, or says how to install all that are missing. */
export function findRemotion(
  demo: Demo,
  purpose = 'The remotion renderer',
  more: string[] = [],
): Record<string, string> {
  const { root } = demo.project;
  const found = [...RENDER_PACKAGES, ...more].map((name) => [name, resolveOptional(name, root)] as const);
  const missing = found.filter(([, file]) => !file).map(([name]) => name);
  if (missing.length === 0) return Object.fromEntries(found) as Record<string, string>;
  // Remotion's packages work together only at one exact version.
  const own = readOwnJson<{ devDependencies: { remotion: string } }>(packageFile('package.json'))!;
  const version = versionIn(resolveOptional('remotion/package.json', root)) ?? own.devDependencies.remotion;
  const wanted = missing.map((name) => (name.includes('remotion') ? `${name}@${version}` : name));
  throw new DemoflyError(`${purpose} needs packages that are not installed: ${missing.join(', ')}.`, {
    fix: `Run: npm install --save-dev --save-exact ${wanted.join(' ')}`,
  });
}
