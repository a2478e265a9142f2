import { BlockList, isIP } from 'node:net';
import { InputError } from './errors.js';
import { keepSecret } from './secrets.js';

/** The variable that is set, in either letter case. As in curl, lower case comes first. */
function firstSet(...names: string[]): string | undefined {
  return names.flatMap((name) => [name.toLowerCase(), name]).find((name) => process.env[name]?.trim());
}

const bare = (host: string): string => host.replace(/^\[|\]$/g, '');
const family = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

function isInRange(host: string, range: string): boolean {
  const [address = '', bits] = range.split('/');
  const list = new BlockList();
  try {
    list.addSubnet(bare(address), Number(bits), family(bare(address)));
  } catch {
    return false;
  }
  return list.check(host, family(host));
}

/** Whether an entry of NO_PROXY covers an address: `*`, a domain with all below it, `host:port`, or an IP range. */
function covers(entry: string, url: URL): boolean {
  const host = bare(url.hostname);
  if (entry === '*' || entry === host) return true;
  if (entry.includes('/')) return isInRange(host, entry);
  const [, name = '', port] = /^(?:\*?\.)?(.*?)(?::(\d+))?$/.exec(entry) ?? [];
  if (port && port !== (url.port || (isSecure(url) ? '443' : '80'))) return false;
  return name !== '' && (host === bare(name) || host.endsWith(`.${name}`));
}

export const isSecure = ({ protocol }: URL): boolean => protocol === 'https:' || protocol === 'wss:';

/** A proxy elsewhere could never reach this machine's own servers. */
const LOOPBACK = ['localhost', '127.0.0.0/8', '::1', '0.0.0.0'];

/** The proxy that the environment names for an address, if any. */
export function findProxy(url: URL): URL | undefined {
  const name = firstSet(...(isSecure(url) ? ['HTTPS_PROXY'] : []), 'HTTP_PROXY');
  const exceptions = (process.env[firstSet('NO_PROXY') ?? ''] ?? '').toLowerCase().split(/[\s,]+/);
  if (!name || [...LOOPBACK, ...exceptions].some((entry) => covers(entry, url))) return undefined;
  const written = process.env[name]!.trim();
  const address = written.includes('://') ? written : `http://${written}`;
  if (!/^https?:/i.test(address) || !URL.canParse(address)) {
    throw new InputError(`${name} is not the address of an HTTP proxy.`, {
      fix: `Write it like http://proxy.example:8080, or add ${url.hostname} to NO_PROXY.`,
    });
  }
  const proxy = new URL(address);
  if (proxy.password) keepSecret('PROXY_PASSWORD', proxy.password);
  return proxy;
}
