import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, BrowserContext, BrowserContextOptions, LaunchOptions, Route } from '@playwright/test';
import { findUserFile } from '../../project/user-files.js';
import { InputError } from '../../util/errors.js';
import { expandVariables, mapStrings } from '../../util/secrets.js';
import { nearest } from '../../util/suggest.js';
import { launchOptions } from '../../record/browser.js';
import { LIKENESS_STYLE } from './in-page/desktop/style.js';
import { desktopUserAgent, editRequests } from './requests.js';
import { inPageScript } from './in-page/index.js';
import type { Display } from './capture/tab.js';
import type { Job } from './job.js';
import { logWrites } from './writes.js';
import { Privacy } from '../../record/privacy.js';
import { DEFAULT_VIEWPORT, captureScale } from '../../take/quality.js';

export type Devices = Record<string, BrowserContextOptions>;

function findDevice(name: string | undefined, devices: Devices): BrowserContextOptions {
  if (name === undefined) return {};
  const found = Object.keys(devices).find((key) => key.toLowerCase() === name.trim().toLowerCase());
  if (found) return devices[found]!;
  const guess = nearest(name, Object.keys(devices));
  throw new InputError(`Unknown device "${name}".`, {
    fix: guess ? `Did you mean "${guess}"?` : 'Use a Playwright device name, such as iPhone 15 or Pixel 7.',
  });
}

export function chooseDisplay({ settings, pictures }: Pick<Job, 'settings' | 'pictures'>, devices: Devices): Display {
  const device = findDevice(settings.device, devices);
  const touch = device.hasTouch ?? false;
  // A phone is shown without the browser's bars, so the page gets the whole screen.
  const viewport =
    settings.viewport ?? (device.isMobile ? device.screen : undefined) ?? device.viewport ?? DEFAULT_VIEWPORT;
  return {
    viewport,
    touch,
    mobile: device.isMobile ?? false,
    scale: pictures === 'none' ? 1 : captureScale(viewport, settings.video.size, touch),
  };
}

/** How the browser for a job starts. */
export function launchOptionsFor(job: Job, devices: Devices): LaunchOptions & { args: string[] } {
  return {
    ...launchOptions(job.browser, chooseDisplay(job, devices).scale),
    ...(job.settings.scrollbars && { ignoreDefaultArgs: ['--hide-scrollbars'] }),
  };
}

async function addMocks(context: BrowserContext, job: Job): Promise<void> {
  const { har, mocks = [] } = mapStrings({ har: job.settings.har, mocks: job.settings.mocks }, (text) =>
    expandVariables(text),
  );
  if (har) await context.routeFromHAR(findUserFile(job, har), { notFound: 'fallback' });
  // Playwright asks the last route first, and the first mock in the file should win.
  for (const { url, method, status, json, body, file, headers, delay } of mocks.toReversed()) {
    const path = file && findUserFile(job, file);
    const answer = async (route: Route): Promise<void> => {
      if (method && method.toUpperCase() !== route.request().method()) return route.fallback();
      await sleep(delay ?? 0);
      await route.fulfill({ status, json, body, path, headers }).catch(() => undefined);
    };
    const glob = url.startsWith('/') ? `**${url}` : url;
    for (const pattern of [glob, `${glob}?**`]) await context.route(pattern, answer);
  }
}

/** A folder is served on another port each time, so what a saved session stored for one of them moves to today's. */
function savedSession({ served, url }: Job, file: string | undefined): BrowserContextOptions['storageState'] {
  if (!file || !served) return file;
  const moved = (key: string, value: unknown): unknown =>
    key === 'origin' && /^http:\/\/127\.0\.0\.1:\d+$/.test(String(value)) ? new URL(url).origin : value;
  return JSON.parse(readFileSync(file, 'utf8'), moved) as BrowserContextOptions['storageState'];
}

/**
 * A browser context with the demo's device, session, mocks and clock. `configuredUserAgent` is the one in the user's
 * Playwright config, which the default here must not replace.
 */
export async function openContext(
  browser: Browser,
  job: Job,
  devices: Devices,
  configuredUserAgent?: string,
): Promise<BrowserContext> {
  const { settings, login, credentials } = job;
  const { origin } = new URL(job.url);
  const { permissions = [], geolocation } = settings;
  const { viewport, scale, touch, mobile } = chooseDisplay(job, devices);
  const given = settings.storageState && findUserFile(job, expandVariables(settings.storageState));
  const options: BrowserContextOptions = {
    baseURL: job.url,
    viewport,
    deviceScaleFactor: scale,
    hasTouch: touch,
    isMobile: mobile,
    userAgent:
      settings.userAgent ??
      findDevice(settings.device, devices).userAgent ??
      configuredUserAgent ??
      (await desktopUserAgent(browser)),
    httpCredentials: credentials && { ...credentials, origin },
    geolocation,
    colorScheme: settings.colorScheme,
    locale: settings.locale,
    timezoneId: settings.timezone,
    ignoreHTTPSErrors: settings.ignoreHttpsErrors,
    storageState: savedSession(job, login && existsSync(login.stateFile) ? login.stateFile : given),
    // A service worker would answer before a mock could.
    serviceWorkers: settings.mocks || settings.har ? 'block' : undefined,
  };
  const context = await browser.newContext(
    Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
  );
  context.setDefaultTimeout(Math.max(settings.timeout, 10_000));
  await context.grantPermissions([
    'clipboard-read',
    'clipboard-write',
    ...permissions,
    ...(geolocation ? ['geolocation'] : []),
  ]);
  await context.addInitScript(
    inPageScript({
      date: settings.date,
      likenessStyle: LIKENESS_STYLE,
      notifications: permissions.includes('notifications'),
      ...new Privacy(settings, job.secrets, credentials).inPageConfig(),
    }),
  );
  await editRequests(
    context,
    origin,
    mapStrings(settings.headers ?? {}, (text) => expandVariables(text).trim()),
  );
  await addMocks(context, job);
  logWrites(context, job);
  return context;
}
