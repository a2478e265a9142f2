import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { BrowserContext, Page, Request } from '@playwright/test';
import picomatch from 'picomatch';
import type { Demo } from '../../project/demo.js';
import { writeAtomic } from '../../util/files.js';
import { redact } from '../../util/secrets.js';
import { isRecord } from '../../util/validate.js';
import type { Job } from './job.js';

/** Requests of one kind that may have changed the app's data. */
export interface Write {
  /** Such as `POST /api/drafts` or `WebSocket /live`. The origin is given only when it is not the app's. */
  request: string;
  count: number;
}

/** Development servers talk to their own pages. */
const TOOLING = /^\/(?:_next\/(?:webpack-|turbopack-)?hmr|__nextjs|__vite|_nuxt\/|sockjs-node|__webpack)/;
const HEARTBEAT = /^(?:\d{1,2}(?:probe)?|p[io]ng|\{"(?:type|event)":"p[io]ng"[^]{0,200})$/i;

function isGraphQlRead(request: Request): boolean {
  try {
    const operations: unknown[] = [JSON.parse(request.postData() ?? '')].flat();
    return operations.every(
      (each) =>
        isRecord(each) &&
        typeof each.query === 'string' &&
        /^\s*(?:query\b|fragment\b|\{)/.test(each.query) &&
        !/\bmutation\b/.test(each.query),
    );
  } catch {
    return false;
  }
}

export const isWrite = (request: Request): boolean =>
  !/^(GET|HEAD|OPTIONS)$/.test(request.method()) &&
  !TOOLING.test(new URL(request.url()).pathname) &&
  !isGraphQlRead(request);

export const isSocketWrite = (url: string, message: string | Buffer): boolean =>
  !TOOLING.test(new URL(url).pathname) && !(typeof message === 'string' && HEARTBEAT.test(message));

/** Leaves out the query, which may hold a secret. */
export function describeRequest(method: string, address: string, appOrigin: string): string {
  const { origin, pathname } = new URL(address);
  return redact(`${method} ${origin.replace(/^ws/, 'http') === appOrigin ? '' : origin}${pathname}`);
}

/** Whether a mock answers a request, or `draft.allow` says that it only reads. */
export function isHarmless({ mocks = [], draft }: Demo['settings'], method: string, address: string): boolean {
  const { origin, pathname, search } = new URL(address);
  const mocked = mocks.filter((mock) => (mock.method?.toUpperCase() ?? method) === method && method !== 'WebSocket');
  return [...(draft.allow ?? []), ...mocked.map(({ url }) => url)].some((glob) =>
    [pathname, pathname + search].some((path) =>
      picomatch.isMatch(origin + path, glob.startsWith('/') ? `**${glob}` : glob, { dot: true }),
    ),
  );
}

type OnWrite = (method: string, address: string) => void;

export const isSigningIn = ({ login }: Job): boolean => login !== undefined && !existsSync(login.stateFile);

export function watchSocketWrites(context: BrowserContext, onWrite: OnWrite): void {
  const watch = (page: Page): unknown =>
    page.on('websocket', (socket) =>
      socket.on(
        'framesent',
        ({ payload }) => isSocketWrite(socket.url(), payload) && onWrite('WebSocket', socket.url()),
      ),
    );
  context.pages().forEach(watch);
  context.on('page', watch);
}

/** Tells of each request or message that may change the app's data, apart from logging in. */
export function watchWrites(context: BrowserContext, job: Job, onWrite: OnWrite): void {
  const tell: OnWrite = (method, address) => (isSigningIn(job) ? undefined : onWrite(method, address));
  context.on('request', (request) => isWrite(request) && tell(request.method(), request.url()));
  watchSocketWrites(context, tell);
}

export function countWrites(requests: string[]): Write[] {
  return [...new Set(requests)].map((request) => ({
    request,
    count: requests.filter((each) => each === request).length,
  }));
}

export function listWrites(writes: Write[]): string {
  const shown = writes.slice(0, 10).map(({ request, count }) => (count > 1 ? `${request} (${count} times)` : request));
  return shown.join(', ') + (writes.length > shown.length ? ` and ${writes.length - shown.length} more` : '');
}

const logFile = (tmp: string): string => join(tmp, 'writes.log');

/** Specs run in another process, so their writes come back through a file, which is there only while it is wanted. */
export function logWrites(context: BrowserContext, job: Job): void {
  const file = logFile(job.tmp);
  if (!existsSync(file)) return;
  watchWrites(context, job, (method, address) => {
    const { origin, pathname } = new URL(address);
    const entry = [method, origin + redact(pathname), new URL(job.url).origin];
    if (existsSync(file)) appendFileSync(file, `${JSON.stringify(entry)}\n`);
  });
}

/** Runs `work`, and then hands over the writes of every browser that it opened on the demo, even if it failed. */
export async function collectWrites<T>(
  demo: Demo,
  work: () => Promise<T>,
  onWrites: (requests: string[]) => void,
): Promise<T> {
  const file = logFile(demo.paths.tmp);
  writeAtomic(file, '');
  try {
    return await work();
  } finally {
    const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
    rmSync(file, { force: true });
    const entries = lines.map((line) => JSON.parse(line) as Parameters<typeof describeRequest>);
    onWrites(
      entries
        .filter(([method, address]) => !isHarmless(demo.settings, method, address))
        .map((entry) => describeRequest(...entry)),
    );
  }
}
