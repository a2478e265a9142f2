import { basename, dirname, join } from 'node:path';
import { portablePath, readOwnJson, writeJson } from '../util/files.js';
import { hashFile, hashOf } from '../util/hash.js';
import type { Artifact } from './stage.js';

/** One to a folder, so that copying or committing a folder carries along what it was built from. */
export const LEDGER_FILE = '.built.json';

interface Entry {
  hash: string;
  inputs: Record<string, string>;
}

interface LedgerFile {
  version: 1;
  files: Record<string, Entry>;
}

export interface Verdict {
  state: 'fresh' | 'edited' | 'missing' | 'stale' | 'damaged';
  reason?: string;
  /** The file is not as demofly left it, so it must be backed up before it is replaced. */
  foreign?: boolean;
}

export function isUsable({ state }: Verdict): boolean {
  return state === 'fresh' || state === 'edited';
}

function readLedger(file: string): LedgerFile['files'] {
  const ledger = readOwnJson<LedgerFile>(join(dirname(file), LEDGER_FILE));
  return (ledger?.version === 1 && ledger.files) || {};
}

/** Hashes of everything an artifact is made from. An input without a value is left out, so new settings stale nothing. */
export function keyOf({ inputs, needs = [] }: Artifact, demoDir: string): Entry['inputs'] {
  const given = Object.entries(inputs).flatMap(([name, value]) => (value === undefined ? [] : [[name, hashOf(value)]]));
  return Object.fromEntries([
    ...given,
    ...needs.map((file) => [portablePath(demoDir, file), hashFile(file) ?? 'missing']),
  ]) as Entry['inputs'];
}

function listOf(names: string[]): string {
  return names.length > 3 ? `${names.slice(0, 3).join(', ')} and ${names.length - 3} more` : names.join(', ');
}

/** Whether an artifact can be used as it is, and if not, why. */
export function judge(artifact: Artifact, demoDir: string): Verdict {
  const hash = hashFile(artifact.file);
  if (hash === undefined) return { state: 'missing' };
  const entry = readLedger(artifact.file)[basename(artifact.file)];
  const foreign = hash !== entry?.hash && !artifact.disposable;
  // Asked first, since it refuses a file that a later release wrote.
  const incomplete = artifact.isComplete?.() === false;
  if (!entry?.inputs) return { state: 'stale', reason: 'there is no record of what it was built from', foreign };
  if ((hash !== entry.hash && !artifact.isWhole?.()) || incomplete) {
    return { state: 'damaged', reason: 'it is incomplete or cannot be read', foreign };
  }
  const key = keyOf(artifact, demoDir);
  const changed = [...new Set([...Object.keys(key), ...Object.keys(entry.inputs)])].filter(
    (name) => key[name] !== entry.inputs[name],
  );
  const reason = changed.length > 0 ? `${listOf(changed)} changed` : artifact.fallsShort?.();
  if (reason) return { state: 'stale', reason, foreign };
  return hash === entry.hash ? { state: 'fresh' } : { state: 'edited', foreign };
}

/** Notes that a file has just been built from `inputs`. */
export function enter(file: string, inputs: Entry['inputs']): void {
  const files = { ...readLedger(file), [basename(file)]: { hash: hashFile(file)!, inputs } };
  writeJson(join(dirname(file), LEDGER_FILE), { version: 1, files } satisfies LedgerFile);
}
