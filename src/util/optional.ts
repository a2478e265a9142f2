import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DemoflyError } from './errors.js';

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
  return (await import(pathToFileURL(file).href)) as T;
}
