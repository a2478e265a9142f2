import { dirname, join } from 'node:path';
import { saveSession } from '../scenes/browser/login.js';
import type { Demo } from '../project/demo.js';
import { portablePath } from '../util/files.js';
import type { LiveApp } from './live-app.js';

/** Saves the browser's session where git ignores it, and gives the `storageState` setting for it, if one is needed. */
export async function keepSignedIn({ name, dir }: Demo, app: LiveApp): Promise<string | undefined> {
  // A demo with `login` steps uses their session for as long as it works.
  const own = app.context.job.login?.stateFile;
  const file = own ?? join(dirname(dir), '.auth', `${name}.json`);
  await saveSession(app.page.context(), file);
  return own ? undefined : portablePath(dir, file);
}

/** Where signing in has led, without the query, which often holds a code that works once. */
export function landingAddress({ address }: LiveApp): string | undefined {
  const [, path, route = ''] = /^(\/[^?#]*)(?:\?[^#]*)?(#\/[^?=]*)?/.exec(address) ?? [];
  return path && path + route;
}

export async function asksForPassword({ page }: LiveApp): Promise<boolean> {
  return (await page.locator('input[type=password]:visible').count()) > 0;
}
