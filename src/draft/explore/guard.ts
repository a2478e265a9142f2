import type { BrowserContext, Request } from '@playwright/test';
import type { Settings } from '../../project/settings/index.js';
import { describeRequest, isHarmless, isSocketWrite, isWrite, watchSocketWrites } from '../../scenes/browser/writes.js';
import type { OwnRecords } from './own-records.js';

const words = (list: string): RegExp => new RegExp(`(?<!\\p{L})(?:${list})(?!\\p{L})`, 'iu');

const LOGGING_OUT = words(
  '(?:log|sign)[ _-]?(?:out|off)|abmelden|(?:se )?déconne\\p{L}+|cerrar sesión|salir|sair|esci|выйти',
);
const DELETING = words(
  'delete|remove|destroy|erase|wipe|purge|trash|revoke|deactivate|unsubscribe|terminate|close account|' +
    'löschen|entfernen|supprimer|eliminar|borrar|excluir|elimina|удалить',
);
const COMMITTING = words(
  'reset|clear|discard|archive|disable|disconnect|leave|cancel|drop|empty|ban|block|pay|buy|purchase|checkout|upgrade|send|publish|deploy|' +
    'approve|reject|merge|restart|stop|shut ?down|transfer|execute|run|mark|toggle|download|export|print|(?:log|sign)[ _-]?(?:in|up)|authori[sz]e',
);

const spaced = (text: string): string => text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');

export const isLoggingOut = (text: string): boolean =>
  LOGGING_OUT.test(spaced(text)) || /ログアウト|退出|注销|로그아웃/.test(text);

/** Whether a name or an address speaks of logging out or deleting. */
export const isDestructive = (text: string): boolean =>
  isLoggingOut(text) || DELETING.test(spaced(text)) || /削除|删除|삭제/.test(text);

/** Also what may commit to something: a careless app does that on a GET, which cannot be told from a read. */
export const isRisky = (text: string): boolean => isDestructive(text) || COMMITTING.test(spaced(text));

/** Why a request was held back. Only a `write` or a `message` could be agreed to. */
export type Objection = 'write' | 'message' | 'beacon' | 'forbidden';

export interface GuardOptions {
  origin: string;
  settings: Settings;
  /** Lets writes through and is told of each. They may delete only what is in `own`. */
  onWrite?: (what: string) => void;
  own: OwnRecords;
  /** While true, the demo's own login steps are running and nothing is held back. */
  signingIn: () => boolean;
  onBlocked: (what: string, why: Objection) => void;
}

/** An iframe's own document, which may come from anywhere without the page leaving the app. */
function isEmbedded(request: Request): boolean {
  try {
    return request.frame().parentFrame() !== null;
  } catch {
    // A new tab has no frame yet.
    return false;
  }
}

/** Keeps a browser context inside the app, and from changing anything that it may not. */
export async function guard(context: BrowserContext, options: GuardOptions): Promise<void> {
  const { origin, settings, onWrite, own, signingIn, onBlocked } = options;
  const harmless = new WeakSet<Request>();
  const objection = async (request: Request): Promise<Objection | undefined> => {
    const url = new URL(request.url());
    if (request.isNavigationRequest() && url.origin !== origin && !isEmbedded(request)) return 'forbidden';
    const isCall = /^(document|xhr|fetch|ping|other)$/.test(request.resourceType());
    const destroys = request.method() === 'DELETE' || (isCall && isDestructive(url.pathname + url.search));
    if (destroys && (!onWrite || isLoggingOut(url.pathname) || !(await own.holdsAll(request)))) return 'forbidden';
    if (!destroys && !isWrite(request)) return undefined;
    if (!onWrite) return request.resourceType() === 'ping' ? 'beacon' : 'write';
    onWrite(describeRequest(request.method(), request.url(), origin));
    return undefined;
  };
  await context.route('**', async (route) => {
    const request = route.request();
    const why = signingIn() || harmless.has(request) ? undefined : await objection(request);
    if (!why) return route.fallback().catch(() => undefined);
    onBlocked(describeRequest(request.method(), request.url(), origin), why);
    // An aborted navigation leaves the page as it was, with no error page.
    await route.abort('aborted').catch(() => undefined);
  });

  // Later routes are asked first. A mock answers by itself, so what it matches never reaches the app.
  const allowed = (settings.draft.allow ?? []).map((url) => ({ url, method: undefined }));
  const allowedGlobs = (url: string): string[] =>
    ['', '?**'].map((end) => `${url.startsWith('/') ? '**' : ''}${url}${end}`);
  for (const { url, method } of [...allowed, ...(settings.mocks ?? [])]) {
    for (const glob of allowedGlobs(url)) {
      await context.route(glob, (route) => {
        if (!method || method.toUpperCase() === route.request().method()) harmless.add(route.request());
        return route.fallback();
      });
    }
  }
  // A service worker could replay a write later, out of the routes' sight.
  await context.addInitScript(
    'if (navigator.serviceWorker) navigator.serviceWorker.register = () => new Promise(() => {})',
  );
  if (onWrite) {
    context.on('response', (response) => own.learnFrom(response));
    return watchSocketWrites(context, (method, url) => {
      if (!signingIn() && !isHarmless(settings, method, url)) onWrite(describeRequest(method, url, origin));
    });
  }

  await context.routeWebSocket(/./, (socket) => {
    const server = socket.connectToServer();
    socket.onMessage((message) =>
      signingIn() || !isSocketWrite(socket.url(), message)
        ? server.send(message)
        : onBlocked(describeRequest('WebSocket', socket.url(), origin), 'message'),
    );
  });
  for (const glob of allowed.flatMap(({ url }) => allowedGlobs(url)))
    await context.routeWebSocket(glob, (socket) => void socket.connectToServer());
}
