import type { Location } from '../util/errors.js';
import { expandVariables } from '../util/secrets.js';

export interface Credentials {
  username: string;
  password: string;
}

/** The address without its `user:password@`. */
export const withoutCredentials = (url: string): string => url.replace(/(?<=^https?:\/\/)[^/?#]*@/i, '');

/** Fills in an address's variables. A password may hold `/`, `#` or `?`, which would otherwise end the host. */
export function expandUrl(written: string, at?: Location): string {
  const [, scheme = '', credentials = '', rest = written] = /^(\s*https?:\/\/)([^/?#]*@)(.*)$/is.exec(written) ?? [];
  return scheme + expandVariables(credentials, at).replace(/[/?#\\]/g, encodeURIComponent) + expandVariables(rest, at);
}

function decoded(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll('%', ''), 'hex').toString());
}

export function credentialsInUrl(url: string): Credentials | undefined {
  const { username, password } = new URL(url);
  return username || password ? { username: decoded(username), password: decoded(password) } : undefined;
}

/**
 * What must not be seen of the credentials and headers, even when they are written out in demo.yaml. A password such as
 * "admin" would match ordinary text, so it counts only together with its user name.
 */
export function secretsSent(
  credentials: Credentials | undefined,
  headers: Record<string, string>,
): { name: string; kind: string; value: string }[] {
  const passwords = credentials ? [credentials.password, `${credentials.username}:${credentials.password}`] : [];
  const tokens = Object.entries(headers)
    .filter(([name]) => /auth|token|key|secret|cookie|pass|session|signature/i.test(name))
    .map(([name, value]) => ({
      name: 'HEADER',
      kind: `the value of the ${name} header`,
      value: value.replace(/^(Bearer|Basic|Token) +/i, ''),
    }));
  return [...passwords.map((value) => ({ name: 'HTTP_PASSWORD', kind: 'the HTTP password', value })), ...tokens].filter(
    ({ value }) => !/^\p{L}{0,11}:?$/u.test(value),
  );
}
