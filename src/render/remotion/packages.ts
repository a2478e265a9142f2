import type { Demo } from '../../project/demo.js';
import { DemoflyError } from '../../util/errors.js';
import { packageFile, readOwnJson } from '../../util/files.js';
import { checkVersion, installedVersion, resolveOptional } from '../../util/optional.js';

const RENDER_PACKAGES = ['remotion', '@remotion/renderer', '@remotion/bundler', 'react', 'react-dom'];

const NATIVE = 'The native renderer needs none of these packages.';

/** Finds each package's entry file, or says how to install all that are missing. */
export function findRemotion(
  demo: Demo,
  purpose = 'The remotion renderer',
  more: string[] = [],
): Record<string, string> {
  const { root } = demo.project;
  const found = [...RENDER_PACKAGES, ...more].map((name) => [name, resolveOptional(name, root)] as const);
  const present = found.filter((entry): entry is [string, string] => entry[1] !== undefined);
  for (const [name, file] of present) checkVersion(name, file, purpose, NATIVE);
  // Remotion's packages work together only at one exact version.
  const versions = new Map(present.map(([name, file]) => [name, installedVersion(name, file)]));
  const own = readOwnJson<{ devDependencies: { remotion: string } }>(packageFile('package.json'))!;
  const version = versions.get('remotion') ?? own.devDependencies.remotion;
  const missing = found.map(([name]) => name).filter((name) => !versions.has(name));
  const odd = [...versions.keys()].filter((name) => name.startsWith('@remotion/') && versions.get(name) !== version);
  if (missing.length + odd.length === 0) return Object.fromEntries(present);
  const wanted = [...missing, ...odd].map((name) => (name.includes('remotion') ? `${name}@${version}` : name));
  const cause =
    missing.length > 0
      ? `packages that are not installed: ${missing.join(', ')}`
      : `${odd.join(' and ')} at the same version as remotion, ${version}`;
  throw new DemoflyError(`${purpose} needs ${cause}.`, {
    fix: `Run: npm install --save-dev --save-exact ${wanted.join(' ')}`,
  });
}
