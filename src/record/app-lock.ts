import { AsyncLocalStorage } from 'node:async_hooks';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { Demo, Project } from '../project/demo.js';
import { writeNew } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import { withLock } from '../util/lock.js';
import type { Reporter } from '../util/reporter.js';
import { expandVariables, variablesIn } from '../util/secrets.js';

/** The lock that the current work is under, which it may ask for again. */
const held = new AsyncLocalStorage<string>();

/** Scratch files that belong to no one demo. Git-ignored. */
export function sharedScratch({ demosDir }: Project): string {
  writeNew(join(demosDir, '.tmp', '.gitignore'), '*\n');
  return join(demosDir, '.tmp');
}

/** The host and port of an app. Every machine has a loopback of its own. */
function appAddress(written: string): string {
  const url = variablesIn(written).every((name) => name in process.env) ? expandVariables(written) : written;
  const host = /^(?:https?:\/\/)?(?:[^/]*@)?([^/?#]*)/i.exec(url.trim())![1]!.toLowerCase();
  return host.replace(/^(localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1\])(?=:|$)/, () => `${hostname()} loopback`);
}

/**
 * Demos that start or seed the same app take turns with it, in this process or another: otherwise the first to finish
 * would stop the server under the second.
 */
export function withAppLock<T>(demo: Demo, reporter: Reporter, work: () => Promise<T>): Promise<T> {
  const { url, server, before } = demo.settings;
  if (!url || !(server ?? before)) return work();
  const folder = join(sharedScratch(demo.project), 'apps', hashOf(appAddress(url)));
  if (held.getStore() === folder) return work();
  const onWait = (): void => reporter.info('Waiting for another run to finish with the app.');
  return withLock(folder, onWait, () => held.run(folder, work));
}
