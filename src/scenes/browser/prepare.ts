import { validateHeaderName, validateHeaderValue } from 'node:http';
import { join } from 'node:path';
import { readSteps } from '../../actions/read.js';
import type { Demo } from '../../project/demo.js';
import { InputError } from '../../util/errors.js';
import { hashOf } from '../../util/hash.js';
import { expandVariables, mapStrings } from '../../util/secrets.js';
import type { RunningApp } from '../../record/app.js';
import { findBrowser } from '../../record/browser.js';
import { credentialsInUrl, withoutCredentials } from '../../record/credentials.js';
import { secretVariables } from '../../record/secret-variables.js';
import { takeSettings, type Job } from './job.js';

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

/** A browser drops a header that it will not send, with no word. */
function checkHeaders({ settings: { headers = {} }, locate }: Demo): void {
  for (const [name, value] of Object.entries(headers)) {
    const at = locate(['headers', name]);
    if (/^(host|connection|content-length|keep-alive|te|trailer|transfer-encoding|upgrade|proxy-.*)$/i.test(name))
      throw new InputError(`The ${name} header is the browser's own to set.`, { at, fix: 'Remove it.' });
    try {
      validateHeaderName(name);
      validateHeaderValue(name, expandVariables(value).trim());
    } catch {
      throw new InputError('This header cannot be sent.', {
        at,
        fix: 'Write it like `X-Tenant: acme`, with no spaces in its name, and its value in ASCII on one line.',
      });
    }
  }
}

function checkPosition({ settings: { permissions, geolocation }, locate }: Demo): void {
  if (!permissions?.includes('geolocation') || geolocation) return;
  throw new InputError('The page may ask where it is, but there is no position to give it.', {
    at: locate(['permissions']),
    fix: 'Add a line such as: geolocation: { latitude: 48.86, longitude: 2.35 }',
  });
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
  checkHeaders(demo);
  checkPosition(demo);
  const browser = findBrowser(settings.browser);
  const login = settings.login && {
    start: settings.login.start,
    steps: readSteps(settings.login.steps, ['login', 'steps'], demo.locate).map(({ step }) => step),
  };
  const { video, timeout, ignoreHttpsErrors, ffmpeg } = settings;
  return ({ url, served }) => ({
    dir: demo.dir,
    project: { root: demo.project.root },
    tmp: demo.paths.tmp,
    url: withoutCredentials(url),
    credentials: mapStrings(settings.httpCredentials, (text) => expandVariables(text)) ?? credentialsInUrl(url),
    served,
    declaredOrigin: /^https?:\/\/[^/?#]+/.exec(withoutCredentials(demo.declared?.url ?? ''))?.[0],
    browser,
    settings: { ...shaping, video, timeout, ignoreHttpsErrors, ffmpeg },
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
