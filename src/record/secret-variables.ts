import type { Demo } from '../project/demo.js';
import { appSettings, browserSettings } from '../project/settings/app.js';
import { variablesIn } from '../util/secrets.js';

/** Every variable that reaches the app is a secret, except those in its address. */
export function secretVariables({ settings }: Demo, inSteps: string[]): string[] {
  const { url, server, allow: _allow, browser: _browser, ...rest } = settings;
  const reaching = Object.entries(rest).filter(([key]) => key in appSettings || key in browserSettings);
  const inAddress = variablesIn(url?.replace(/\/\/[^/]*@|[?#].*/g, ''));
  return [...new Set([...variablesIn([url, reaching, server?.env]), ...inSteps])].filter(
    (name) => !inAddress.includes(name),
  );
}
