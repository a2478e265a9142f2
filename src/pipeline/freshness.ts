import { basename, dirname, join } from 'node:path';
import { portablePath, readOwnJson, writeJson } from '../util/files.js';
import { hashFile, hashOf } from '../util/hash.js';
import type { Artifact } from './stage.js';

/** One to a folder, so that copying or committing a folder carries along what it was built from. */
export const BUILT_FILE = '.built.json';

export interface Entry {
  hash: string;
  inputs: Record<string, string>;
  /** What its conditions noted. demofly 0.1.0 wrote none. */
  notes?: Record<string, unknown>;
  /** For a file that 0.1.0 built, the inputs that it stored. */
  released?: Record<string, string>;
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

export const readBuiltEntry = (file: string): Entry | undefined => readEntries(file)[basename(file)];

export function writeBuiltEntry(file: string, entry: Entry): void {
  const files = { ...readEntries(file), [basename(file)]: entry };
  writeJson(join(dirname(file), BUILT_FILE), { version: 1, files } satisfies BuiltFile);
}

/** Hashes of everything an artifact is made from. An input without a value is left out, so new settings stale nothing. */
export function hashInputs(
  { inputs, needs = [] }: Pick<Artifact, 'inputs' | 'needs'>,
  demoDir: string,
): Entry['inputs'] {
  const given = Object.entries(inputs).flatMap(([name, value]) => (value === undefined ? [] : [[name, hashOf(value)]]));
  return Object.fromEntries([
    ...given,
    ...needs.map((file) => [portablePath(demoDir, file), hashFile(file) ?? 'missing']),
  ]) as Entry['inputs'];
}

function listNames(names: string[]): string {
  return names.length > 3 ? `${names.slice(0, 3).join(', ')} and ${names.length - 3} more` : names.join(', ');
}

/** What has changed since an entry was written, if anything. */
export function findChange(artifact: Artifact, entry: Entry, demoDir: string, edited = false): string | undefined {
  const inputs = (!entry.notes && artifact.releasedInputs?.()) || artifact.inputs;
  const listChanged = (wanted: Artifact['inputs']): string[] => {
    const key = hashInputs({ ...artifact, inputs: wanted }, demoDir);
    return Object.keys({ ...key, ...entry.inputs }).filter((name) => key[name] !== entry.inputs[name]);
  };
  const changed = listChanged(inputs);
  if (changed.length > 0 && !(artifact.formerInputs && listChanged(artifact.formerInputs()).length === 0))
    return `${listNames(changed)} changed`;
  for (const [name, { whyUnmet, sparesEdits }] of Object.entries(artifact.conditions ?? {})) {
    const reason = edited && sparesEdits ? undefined : whyUnmet(entry.notes?.[name]);
    if (reason) return reason;
  }
  return undefined;
}

/** Whether an artifact can be used as it is, and if not, why. */
export function checkFreshness(artifact: Artifact, demoDir: string): Freshness {
  const hash = hashFile(artifact.file);
  if (hash === undefined) return { state: 'missing' };
  const entry = readBuiltEntry(artifact.file);
  const foreign = hash !== entry?.hash && !artifact.disposable;
  // Asked first, since it refuses a file that a later release wrote.
  const incomplete = artifact.isComplete?.() === false;
  if (!entry?.inputs) return { state: 'stale', reason: 'there is no record of what it was built from', foreign };
  if ((hash !== entry.hash && !artifact.isWhole?.()) || incomplete) {
    return { state: 'damaged', reason: 'it is incomplete or cannot be read', foreign };
  }
  const reason = findChange(artifact, entry, demoDir, hash !== entry.hash) ?? artifact.fallsShort?.();
  if (reason) return { state: 'stale', reason, foreign };
  return hash === entry.hash ? { state: 'fresh' } : { state: 'edited', foreign };
}

function takeNotes({ conditions = {} }: Artifact): Entry['notes'] {
  return Object.fromEntries(Object.entries(conditions).map(([name, { note }]) => [name, note()]));
}

/** Notes that an artifact has just been built from `inputs`. */
export function noteBuilt(artifact: Artifact, inputs: Entry['inputs']): void {
  writeBuiltEntry(artifact.file, { hash: hashFile(artifact.file)!, inputs, notes: takeNotes(artifact) });
}

/** A file that 0.1.0 built is taken to match today's sources in all that 0.1.0 did not note, and is tracked from now on. */
export function migrateEntry(artifact: Artifact, demoDir: string): void {
  const entry = readBuiltEntry(artifact.file);
  if (!entry || entry.notes || !artifact.releasedInputs || !isUsable(checkFreshness(artifact, demoDir))) return;
  const inputs = hashInputs({ ...artifact, inputs: artifact.formerInputs?.() ?? artifact.inputs }, demoDir);
  writeBuiltEntry(artifact.file, { hash: entry.hash, inputs, notes: takeNotes(artifact), released: entry.inputs });
}
