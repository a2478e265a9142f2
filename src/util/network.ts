// Every request to another machine starts here. Node 20's own fetch ignores proxies, and gives up after 300 s.
import type { Duplex } from 'node:stream';
import { unescape } from 'node:querystring';
import type { Dispatcher } from 'undici';
import { DemoflyError, messageOf } from './errors.js';
import { findProxy, isSecure } from './proxy.js';
import { redact } from './secrets.js';

/** The caller's signal is the only time limit. */
const NO_LIMITS = { headersTimeout: 0, bodyTimeout: 0 };

let dispatcher: Dispatcher | undefined;

function proxyHeaders({ username, password }: URL): Record<string, string> {
  const credentials = Buffer.from(unescape(`${username}:${password}`)).toString('base64');
  return username ? { 'proxy-authorization': `Basic ${credentials}` } : {};
}

/** `fetch`, through the proxy that the environment names. */
export async function fetchOutside(input: string | URL | Request, init?: RequestInit): Promise<Response> {
  const { Agent, Pool, ProxyAgent, fetch } = await import('undici');
  // Chosen for each host, since a redirect may lead to one that NO_PROXY names.
  dispatcher ??= new Agent({
    factory(origin) {
      const proxy = findProxy(new URL(origin));
      if (!proxy) return new Pool(origin, NO_LIMITS);
      const factory = (to: string | URL, options: object): Dispatcher => new Pool(to, { ...options, ...NO_LIMITS });
      // Most proxies open tunnels to port 443 only, so plain HTTP is handed to them as it is.
      return new ProxyAgent({ uri: proxy.origin, headers: proxyHeaders(proxy), proxyTunnel: false, factory });
    },
  });
  // Requests and answers are Node's own classes, which are what other libraries expect.
  const request = new Request(input, init);
  const { body, status, statusText, headers } = await fetch(request.url, {
    method: request.method,
    headers: [...request.headers],
    body: request.body && (await request.arrayBuffer()),
    redirect: request.redirect,
    signal: init?.signal,
    dispatcher,
  }).catch((error: Error) => {
    throw error.cause instanceof DemoflyError ? error.cause : error;
  });
  return new Response(body as ReadableStream | null, { status, statusText, headers: [...headers] });
}

/** A connection to an address through its proxy, for a WebSocket; undefined when it has no proxy. */
export async function openTunnel(url: URL, signal: AbortSignal): Promise<Duplex | undefined> {
  const proxy = findProxy(url);
  if (!proxy) return undefined;
  const [{ Client }, tls] = await Promise.all([import('undici'), import('node:tls')]);
  const path = `${url.hostname}:${url.port || (isSecure(url) ? 443 : 80)}`;
  const client = new Client(proxy.origin);
  const { socket, statusCode } = await client
    .connect({ path, signal, headers: { host: path, ...proxyHeaders(proxy) } })
    .finally(() => void client.close());
  if (statusCode !== 200) {
    socket.destroy();
    throw new Error(`the proxy answered ${statusCode}`);
  }
  return isSecure(url) ? tls.connect({ socket, servername: url.hostname }) : socket;
}

/** Why a connection failed, naming the proxy that it went through. */
export function explainNetworkError(error: unknown, url: string): string {
  let cause = error;
  while (cause instanceof Error && cause.cause) cause = cause.cause;
  // A name with several addresses fails once for each, and has no message of its own.
  const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
  const proxy = URL.canParse(url) ? findProxy(new URL(url)) : undefined;
  return redact(proxy ? `${reason} (through the proxy ${proxy.host})` : reason);
}

/** Lets a library that downloads with the global `fetch` use the proxy, for as long as `work` takes. */
export async function withProxiedFetch<T>(work: () => Promise<T>): Promise<T> {
  const own = globalThis.fetch;
  const hasProxy = Object.entries(process.env).some(([name, value]) => value && /^https?_proxy$/i.test(name));
  if (!hasProxy || own === fetchOutside) return work();
  globalThis.fetch = fetchOutside;
  try {
    return await work();
  } finally {
    globalThis.fetch = own;
  }
}
