import { join } from 'node:path';
import { readSteps } from '../../actions/read.js';
import type { Demo } from '../../project/demo.js';
import { InputError } from '../../util/errors.js';
import { hashOf } from '../../util/hash.js';
import { expandVariables, mapStrings } from '../../util/secrets.js';
import type { RunningApp } from '../../record/app.js';
import { findBrowser } from '../../record/browser.js';
import { secretVariables, takeSettings, type Job } from './job.js';

function checkRegion({ settings: { locale, timezone }, locate }: Demo): void {
  for (const [key, example, args] of [
    ['locale', 'en-GB', [locale]],
    ['timezone', 'Europe/Paris', [undefined, { timeZone: timezone }]],
  ] as const) {
    try {
      Intl.DateTimeFormat(args[0], args[1]);
    } catch {
      throw new InputError(`"${key}" is not one that browsers know.`, {
        at: locate([key]),
        fix: `Write it like ${example}.`,
      });
    }
  }
}

/**
 * Checks all that can be checked before the app or a browser starts, and returns a function that makes the job once
 * the app is up.
 */
export function prepareJob(
  demo: Demo,
  pictures: Job['pictures'],
  stepVariables: string[] = [],
): (app: RunningApp) => Job {
  const { settings } = demo;
  const shaping = takeSettings(settings);
  // Commands are checked when they run, against their own environment.
  mapStrings({ ...shaping, before: undefined }, (text, path) => expandVariables(text, demo.locate(path)));
  checkRegion(demo);
  const browser = findBrowser(settings.browser);
  const login = settings.login && {
    start: settings.login.start,
    steps: readSteps(settings.login.steps, ['login', 'steps'], demo.locate).map(({ step }) => step),
  };
  const { video, timeout, ignoreHttpsErrors } = settings;
  return ({ url, served }) => ({
    dir: demo.dir,
    project: { root: demo.project.root },
    tmp: demo.paths.tmp,
    url,
    served,
    declaredOrigin: /^https?:\/\/[^/?#]+/.exec(demo.declared?.url ?? '')?.[0],
    browser,
    settings: { ...shaping, video, timeout, ignoreHttpsErrors },
    secrets: secretVariables(demo, stepVariables),
    // Demos that log in to the same app in the same way share a session.
    login: login && {
      ...login,
      stateFile: join(demo.project.demosDir, '.auth', `${hashOf([new URL(url).origin, login])}.json`),
    },
    pictures,
    groups: {},
  });
}
