import { basename, dirname, join } from 'node:path';
import { portablePath, readOwnJson, writeJson } from '../util/files.js';
import { hashFile, hashOf } from '../util/hash.js';
import type { Artifact } from './stage.js';

/** One to a folder, so that copying or committing a folder carries along what it was built from. */
export const BUILT_FILE = '.built.json';

interface Entry {
  hash: string;
  inputs: Record<string, string>;
}

interface BuiltFile {
  version: 1;
  files: Record<string, Entry>;
}

export interface Freshness {
  state: 'fresh' | 'edited' | 'missing' | 'stale' | 'damaged';
  reason?: string;
  /** The file is not as demofly left it, so it must be backed up before it is replaced. */
  foreign?: boolean;
}

export function isUsable({ state }: Freshness): boolean {
  return state === 'fresh' || state === 'edited';
}

function readEntries(file: string): BuiltFile['files'] {
  const built = readOwnJson<BuiltFile>(join(dirname(file), BUILT_FILE));
  return (built?.version === 1 && built.files) || {};
}

/** Hashes of everything an artifact is made from. An input without a value is left out, so new settings stale nothing. */
export function hashInputs({ inputs, needs = [] }: Artifact, demoDir: string): Entry['inputs'] {
  const given = Object.entries(inputs).flatMap(([name, value]) => (value === undefined ? [] : [[name, hashOf(value)]]));
  return Object.fromEntries([
    ...given,
    ...needs.map((file) => [portablePath(demoDir, file), hashFile(file) ?? 'missing']),
  ]) as Entry['inputs'];
}

function listNames(names: string[]): string {
  return names.length > 3 ? `${names.slice(0, 3).join(', ')} and ${names.length - 3} more` : names.join(', ');
}

/** Whether an artifact can be used as it is, and if not, why. */
export function checkFreshness(artifact: Artifact, demoDir: string): Freshness {
  const hash = hashFile(artifact.file);
  if (hash === undefined) return { state: 'missing' };
  const entry = readEntries(artifact.file)[basename(artifact.file)];
  const foreign = hash !== entry?.hash && !artifact.disposable;
  // Asked first, since it refuses a file that a later release wrote.
  const incomplete = artifact.isComplete?.() === false;
  if (!entry?.inputs) return { state: 'stale', reason: 'there is no record of what it was built from', foreign };
  if ((hash !== entry.hash && !artifact.isWhole?.()) || incomplete) {
    return { state: 'damaged', reason: 'it is incomplete or cannot be read', foreign };
  }
  const key = hashInputs(artifact, demoDir);
  const changed = [...new Set([...Object.keys(key), ...Object.keys(entry.inputs)])].filter(
    (name) => key[name] !== entry.inputs[name],
  );
  const reason = changed.length > 0 ? `${listNames(changed)} changed` : artifact.fallsShort?.();
  if (reason) return { state: 'stale', reason, foreign };
  return hash === entry.hash ? { state: 'fresh' } : { state: 'edited', foreign };
}

/** Notes that a file has just been built from `inputs`. */
export function noteBuilt(file: string, inputs: Entry['inputs']): void {
  const files = { ...readEntries(file), [basename(file)]: { hash: hashFile(file)!, inputs } };
  writeJson(join(dirname(file), BUILT_FILE), { version: 1, files } satisfies BuiltFile);
}
