import { existsSync, readFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Demo } from '../project/demo.js';
import { readOwnJson, writeAtomic, writeJson } from '../util/files.js';
import { hashOf } from '../util/hash.js';

/** Entries that no output uses are kept, newest first, up to this much, so that undoing an edit is quick. */
const SPARE_BYTES = 100_000_000;
const SEAL_LENGTH = hashOf(null).length;

/** Which entries each output was last made from. */
interface Uses {
  version: 1;
  outputs: Record<string, string[]>;
}

const cacheFolder = (demo: Demo): string => join(demo.paths.build, 'render');
const usesFile = (demo: Demo): string => join(demo.paths.build, 'render.json');

export function cacheFile(demo: Demo, name: string): string {
  return join(cacheFolder(demo), name);
}

/** Stores bytes with their hash, by which damage is noticed. */
export function writeEntry(file: string, data: Buffer): void {
  writeAtomic(file, Buffer.concat([data, Buffer.from(hashOf(data))]));
}

/** Undefined when the entry is missing or damaged. */
export function readEntry(file: string): Buffer | undefined {
  if (!existsSync(file)) return undefined;
  const sealed = readFileSync(file);
  const data = sealed.subarray(0, -SEAL_LENGTH);
  return sealed.subarray(-SEAL_LENGTH).toString() === hashOf(data) ? data : undefined;
}

function readUses(demo: Demo): Uses['outputs'] {
  const uses = readOwnJson<Uses>(usesFile(demo));
  const outputs = Object.entries((uses?.version === 1 && uses.outputs) || {});
  return Object.fromEntries(outputs.filter(([output]) => existsSync(join(demo.dir, 'recordings', output))));
}

/** Notes that a file in recordings/ was made from these entries. */
export function noteUse(demo: Demo, output: string, entries: string[]): void {
  const outputs = { ...readUses(demo), [basename(output)]: entries.map((file) => basename(file)) };
  writeJson(usesFile(demo), { version: 1, outputs } satisfies Uses);
}

/** The demo's cached video and sound: what the files now in recordings/ were made from, and the rest. */
export function listRenderCache(demo: Demo): { used: string[]; unused: string[] } {
  const inUse = new Set(Object.values(readUses(demo)).flat());
  const names = existsSync(cacheFolder(demo)) ? readdirSync(cacheFolder(demo)) : [];
  const files = (used: boolean): string[] =>
    names.filter((name) => inUse.has(name) === used).map((name) => cacheFile(demo, name));
  return { used: files(true), unused: files(false) };
}

export function trimRenderCache(demo: Demo, spareBytes = SPARE_BYTES): void {
  const spare = listRenderCache(demo).unused.map((file) => ({ file, stats: statSync(file) }));
  let bytes = 0;
  for (const { file, stats } of spare.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
    bytes += stats.size;
    if (bytes > spareBytes) rmSync(file, { force: true });
  }
}
