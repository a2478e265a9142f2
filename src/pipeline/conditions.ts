// What a built file depends on outside the sources. See `Condition`.
import { randomBytes, scryptSync } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Demo } from '../project/demo.js';
import { codeVersion } from '../util/code-version.js';
import { isFile, portablePath } from '../util/files.js';
import { hashFile, hashOf } from '../util/hash.js';
import { expandVariables, redact, variablesIn } from '../util/secrets.js';
import type { Condition } from './stage.js';

type Hashes = Record<string, string>;

export const sameCode: Condition = {
  note: codeVersion,
  whyUnmet: (noted) => (noted === codeVersion() ? undefined : 'demofly changed'),
  sparesEdits: true,
};

const SALT = randomBytes(12).toString('hex');
const slowHashes = new Map<string, string>();

/** Takes are shared and committed, and a value may be a password, so guessing it must be slow. */
function slowHash(value: string, salt: string): string {
  const key = `${salt} ${value}`;
  if (!slowHashes.has(key)) slowHashes.set(key, `${salt}:${scryptSync(value, salt, 16).toString('hex')}`);
  return slowHashes.get(key)!;
}

/** A variable that is set must have the value that it had. One that is unset allows a new cut with no secrets at hand. */
export function sameVariables(names: string[]): Condition {
  return {
    note: () =>
      Object.fromEntries(
        names.flatMap((name) => (name in process.env ? [[name, slowHash(process.env[name]!, SALT)]] : [])),
      ),
    whyUnmet(noted = {}) {
      const changed = Object.entries(noted as Hashes).find(
        ([name, hash]) => name in process.env && slowHash(process.env[name]!, hash.split(':')[0]!) !== hash,
      );
      return changed && `\${${changed[0]}} changed`;
    },
  };
}

/** A file that is present must have the content that it had. One that the recording itself writes is no input. */
export function sameFiles(dir: string, listFiles: () => string[]): Condition {
  const since = Date.now();
  const isInput = (file: string): boolean => statSync(file).mtimeMs <= since;
  return {
    note: () =>
      Object.fromEntries(
        listFiles()
          .filter(isInput)
          .map((file) => [redact(portablePath(dir, file)), hashFile(file)]),
      ),
    whyUnmet(noted = {}) {
      const changed = Object.entries(noted as Hashes).find(([path, hash]) => {
        const file = variablesIn(path).every((name) => name in process.env) && resolve(dir, expandVariables(path));
        return file && isFile(file) && hashFile(file) !== hash;
      });
      return changed && `${basename(changed[0])} changed`;
    },
  };
}

/** A take may show whatever was allowed when it was made. Allowing more changes nothing. */
export function stillAllowed(allow: string[] = []): Condition {
  const hashes = allow.map((entry) => hashOf(entry));
  return {
    note: () => hashes,
    whyUnmet: (noted = []) =>
      (noted as string[]).every((hash) => hashes.includes(hash)) ? undefined : 'an entry was removed from allow',
  };
}

/** A take of another deployment serves only runs that name that deployment. A take of `url` serves them all. */
export function sameDeployment({ declared, settings: { url } }: Demo): Condition {
  const address = (written = ''): string =>
    redact(
      written
        .replace(/\/\/[^/]*@/, '//')
        .replace(/[?#].*/, '')
        .replace(/\/$/, ''),
    );
  const elsewhere = declared && address(url) !== address(declared.url) ? address(url) : undefined;
  return {
    note: () => elsewhere,
    whyUnmet: (noted) =>
      noted === undefined || noted === elsewhere ? undefined : `it was recorded with --base-url, at ${noted as string}`,
  };
}

/** For a file that was made without something that it wanted: it is stale once what the machine offers has changed. */
export function untilAvailable(what: string, wasLacking: () => boolean, offered: () => unknown): Condition {
  return {
    note: () => (wasLacking() ? hashOf(offered()) : false),
    whyUnmet(noted = wasLacking() && hashOf(undefined)) {
      return noted === false || noted === hashOf(offered()) ? undefined : `${what} changed`;
    },
  };
}
