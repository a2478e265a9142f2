import type { Response } from '@playwright/test';
import { withoutCredentials } from '../../../record/credentials.js';
import { DemoflyError, messageOf } from '../../../util/errors.js';
import type { Box } from '../../../util/geometry.js';
import type { StepTarget, Subject } from '../fixture.js';
import type { SessionContext, StepContext } from './context.js';

const COMMIT = { waitUntil: 'commit', timeout: 45_000 } as const;
const CREDENTIALS_FIX = 'Check `httpCredentials` and `headers`; they go only to the origin in `url`.';

async function arriveAt(
  { capture, downloads }: SessionContext,
  url: string,
  going: Promise<Response | null>,
): Promise<void> {
  const response = await going.catch((error: unknown) => {
    const message = messageOf(error);
    if (/Download is starting/.test(message)) downloads.refuseAsPage(url);
    // The app sent the page elsewhere first.
    if (/ERR_ABORTED|interrupted by another navigation|Download is starting/.test(message)) return null;
    throw new DemoflyError(`${url} could not be opened (${/net::\w+/.exec(message)?.[0] ?? 'no answer'}).`, {
      fix: /_AUTH_/.test(message) ? CREDENTIALS_FIX : 'Check the address, and that the app is running.',
    });
  });
  await capture.tabs.arrive();
  if (!response || response.status() < 400) return;
  const fix = response.status() === 401 ? ` ${CREDENTIALS_FIX}` : '';
  capture.warn(`${url} answered with status ${response.status()}.${fix}`);
}

/** Opens an address, relative to the app's, in the tab in front. */
export async function navigate(context: SessionContext, address = ''): Promise<void> {
  const { capture, job } = context;
  // For a single HTML file, `/` is that file.
  const { href, origin } = new URL(job.served && address === '/' ? '' : address, job.url);
  const url =
    origin === job.declaredOrigin ? href.replace(origin, new URL(job.url).origin) : address === '' ? job.url : href;
  // A page cannot fetch() while its address holds credentials, so it is opened again: the browser remembers them.
  for (const each of new Set([url, withoutCredentials(url)]))
    await arriveAt(context, withoutCredentials(url), capture.tabs.active.page.goto(each, COMMIT));
}

export async function goto(context: StepContext, address: string): Promise<void> {
  context.begin();
  context.hit();
  await navigate(context, address);
  await context.capture.tick({ force: true });
}

export async function history(context: StepContext, way: Subject<'history'>): Promise<void> {
  const { capture } = context;
  const { page, cdp } = capture.tabs.active;
  const { currentIndex, entries } = await cdp.send('Page.getNavigationHistory');
  const entry = entries[currentIndex + { back: -1, forward: 1, reload: 0 }[way]];
  if (!entry || entry.url === 'about:blank') {
    throw new DemoflyError(`This tab has no page to go ${way} to.`, {
      fix: 'A scene with `start`, or a new tab, begins with no history. Use `goto`.',
    });
  }
  context.begin();
  context.hit();
  const method = ({ back: 'goBack', forward: 'goForward', reload: 'reload' } as const)[way];
  await arriveAt(context, entry.url, page[method](COMMIT));
  await capture.tick({ force: true });
}

async function findBox(context: StepContext, target: StepTarget | undefined): Promise<Box | undefined> {
  return target === undefined
    ? undefined
    : (await context.finder.reach(target, { intent: 'look', timeoutMs: context.timeoutMs })).box;
}

/** Highlight, zoom and screenshot only note where something is: the picture is drawn later. */
export async function mark(context: StepContext, target?: StepTarget, cropTo?: StepTarget): Promise<void> {
  await findBox(context, cropTo);
  const box = await findBox(context, target);
  context.begin(box, await findBox(context, cropTo));
  context.hit();
  if (context.capture.log) context.capture.log.nowMs += context.capture.frameMs;
}
