import { dirname, join } from 'node:path';
import { saveSession } from '../scenes/browser/login.js';
import type { Demo } from '../project/demo.js';
import { lookForUserFile } from '../project/user-files.js';
import { portablePath } from '../util/files.js';
import type { LiveApp } from './live-app.js';

export const SIGNED_OUT = { message: 'The saved session is missing.', fix: 'Sign in again, and it is saved anew.' };
export const STILL_SIGNED_OUT = {
  message: 'With the saved session, the app still asks for a password.',
  fix: 'Sign in again. If the app keeps its session in sessionStorage or in memory, sign in as steps, and move those to setup.',
};

/** A saved session is not committed, so a colleague starts without it, and needs the app in order to sign in. */
export function withoutMissingSession(demo: Demo): Demo {
  const { storageState } = demo.settings;
  const isMissing = storageState !== undefined && !storageState.includes('${') && !lookForUserFile(demo, storageState);
  return isMissing ? { ...demo, settings: { ...demo.settings, storageState: undefined } } : demo;
}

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
