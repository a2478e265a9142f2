import { InputError } from '../util/errors.js';
import { keepSecret } from '../util/secrets.js';

const ORIGIN = /^(?:https?:\/\/[^/?#]*|\$\{\w+\}|localhost(?::\d+)?|[\w.-]+:\d+)(?=[/?#]|$)/i;

export function parseBaseUrl(written: string): URL {
  const text = written.trim();
  const url = /^(localhost|[\w.-]+:\d+)(?![\w.-])/i.test(text) ? `http://${text}` : text;
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new InputError('--base-url is not a web address.', { fix: 'Write it like https://pr-12.example.com.' });
  }
  const parsed = new URL(url);
  keepSecret('BASE_URL_PASSWORD', parsed.password);
  return parsed;
}

/** The demo's `url` on another deployment. Its own path is kept, unless the deployment's address has one. */
export function rebase(url: string | undefined, baseUrl: string): string {
  const base = parseBaseUrl(baseUrl);
  const href = base.href.replaceAll('${', () => '$${');
  const bare = base.pathname === '/' && !base.search && !base.hash;
  const origin = ORIGIN.exec(url?.trim() ?? '')?.[0];
  return bare && origin ? href.slice(0, -1) + url!.trim().slice(origin.length) : href;
}
