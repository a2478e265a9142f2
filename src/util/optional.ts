import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DemoflyError } from './errors.js';
import { readOwnJson } from './files.js';

/**
 * The oldest version of each optional package that works. They are not declared as peers, because npm would then
 * refuse to install demofly beside an app's own copy, even if the feature is never used.
 */
const OLDEST: Record<string, string> = {
  '@huggingface/transformers': '3.5.1',
  bullmq: '5.0.0',
  ioredis: '5.0.0',
  'kokoro-js': '1.2.1',
  react: '18.0.0',
  'react-dom': '18.0.0',
  remotion: '4.0.541',
};

/** Where an optional package is installed: in the project, or else beside demofly. */
export function resolveOptional(name: string, projectRoot: string): string | undefined {
  for (const from of [join(projectRoot, 'package.json'), import.meta.url]) {
    try {
      return createRequire(from).resolve(name);
    } catch {
      // Try the next place.
    }
  }
  return undefined;
}

/** The version of the package that holds `entry`. Not every package exports its package.json. */
export function installedVersion(name: string, entry: string): string | undefined {
  for (let folder = dirname(entry); folder !== dirname(folder); folder = dirname(folder)) {
    const manifest = readOwnJson<{ name?: string; version?: string }>(join(folder, 'package.json'));
    if (manifest?.name === name && manifest.version) return manifest.version;
  }
  return undefined;
}

/** Throws if the package at `entry` is too old. `otherwise` is a way out for an app that cannot upgrade it. */
export function checkVersion(name: string, entry: string, purpose: string, otherwise?: string): void {
  const [oldest, version] = [OLDEST[name], installedVersion(name, entry)];
  if (!oldest || !version || version.localeCompare(oldest, 'en', { numeric: true }) >= 0) return;
  const apart = 'keep demofly.yaml and demos/ in a folder with a package.json of its own, and install it there';
  throw new DemoflyError(`${purpose} needs ${name} ${oldest} or later, and ${version} is installed.`, {
    fix: `Upgrade it. If the app needs that version, ${apart}.${otherwise ? ` ${otherwise}` : ''}`,
  });
}

/** Loads a heavy optional package when it is first needed. A missing one gives the command that installs it. */
export async function loadOptional<T>(
  name: string,
  projectRoot: string,
  purpose: string,
  install: string = name,
): Promise<T> {
  const file = resolveOptional(name, projectRoot);
  if (!file) {
    throw new DemoflyError(`${purpose} needs the package ${name}, which is not installed.`, {
      fix: `Run: npm install --save-dev ${install}`,
    });
  }
  checkVersion(name, file, purpose);
  return (await import(pathToFileURL(file).href)) as T;
}
