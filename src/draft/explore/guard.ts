import type { BrowserContext, Request } from '@playwright/test';
import type { Settings } from '../../project/settings/index.js';
import { isRecord } from '../../util/validate.js';

const words = (list: string): RegExp => new RegExp(`(?<!\\p{L})(?:${list})(?!\\p{L})`, 'iu');

const DESTRUCTIVE = words(
  '(?:log|sign)[ _-]?(?:out|off)|delete|remove|destroy|erase|wipe|purge|trash|revoke|deactivate|unsubscribe|terminate|close account|' +
    'abmelden|löschen|entfernen|(?:se )?déconne\\p{L}+|supprimer|cerrar sesión|salir|sair|eliminar|borrar|excluir|elimina|esci|выйти|удалить',
);
const UNSPACED = /ログアウト|削除|退出|注销|删除|로그아웃|삭제/;
const COMMITTING = words(
  'reset|clear|discard|archive|disable|disconnect|leave|cancel|drop|empty|ban|block|pay|buy|purchase|checkout|upgrade|send|publish|deploy|' +
    'approve|reject|merge|restart|stop|shut ?down|transfer|execute|run|mark|toggle|download|export|print|(?:log|sign)[ _-]?(?:in|up)|authori[sz]e',
);

const spaced = (text: string): string => text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');

/** Whether a name or an address speaks of logging out or deleting. */
export const isDestructive = (text: string): boolean => DESTRUCTIVE.test(spaced(text)) || UNSPACED.test(text);

/** Also what may commit to something: a careless app does that on a GET, which cannot be told from a read. */
export const isRisky = (text: string): boolean => isDestructive(text) || COMMITTING.test(spaced(text));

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

export interface GuardOptions {
  origin: string;
  settings: Settings;
  /** Lets writes through, short of deleting. */
  mayWrite: boolean;
  /** While true, the demo's own login steps are running and nothing is held back. */
  signingIn: () => boolean;
  onBlocked: (what: string) => void;
}

/** Keeps a browser context inside the app, and from changing anything. */
export async function guard(context: BrowserContext, options: GuardOptions): Promise<void> {
  const { origin, settings, mayWrite, signingIn, onBlocked } = options;
  const harmless = new WeakSet<Request>();
  const objection = (request: Request): string | undefined => {
    const url = new URL(request.url());
    const method = request.method();
    const leaves = request.isNavigationRequest() && url.origin !== origin;
    const isCall = /^(document|xhr|fetch|ping|other)$/.test(request.resourceType());
    const destroys = method === 'DELETE' || (isCall && isDestructive(url.pathname + url.search));
    const writes = !/^(GET|HEAD|OPTIONS)$/.test(method) && !mayWrite && !isGraphQlRead(request);
    if (!leaves && !destroys && !writes) return undefined;
    return `${method} ${url.origin === origin ? '' : url.origin}${url.pathname}`;
  };
  await context.route('**', async (route) => {
    const request = route.request();
    const what = signingIn() || harmless.has(request) ? undefined : objection(request);
    if (!what) return route.fallback();
    onBlocked(what);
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
  if (mayWrite) return;

  await context.routeWebSocket(/./, (socket) => {
    const server = socket.connectToServer();
    socket.onMessage((message) =>
      signingIn() ? server.send(message) : onBlocked(`WebSocket ${new URL(socket.url()).pathname}`),
    );
  });
  for (const glob of allowed.flatMap(({ url }) => allowedGlobs(url)))
    await context.routeWebSocket(glob, (socket) => void socket.connectToServer());
  // A service worker could replay a write later, out of the routes' sight.
  await context.addInitScript(
    'if (navigator.serviceWorker) navigator.serviceWorker.register = () => new Promise(() => {})',
  );
}
