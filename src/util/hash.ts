import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { codeOf } from './errors.js';

const LENGTH = 20;

function sortKeys(_key: string, value: unknown): unknown {
  if (value === null || typeof value !== 'object' || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A short hash of bytes, or of any JSON value whatever the order of its keys. */
export function hashOf(value: unknown): string {
  const data = value instanceof Uint8Array ? value : JSON.stringify(value ?? null, sortKeys);
  return createHash('sha256').update(data).digest('hex').slice(0, LENGTH);
}

/** The hash of a file's bytes, or undefined if there is no such file. */
export function hashFile(file: string): string | undefined {
  let descriptor: number;
  try {
    descriptor = openSync(file, 'r');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
  try {
    const hash = createHash('sha256');
    const chunk = Buffer.allocUnsafe(1 << 18);
    for (let read: number; (read = readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, read));
    return hash.digest('hex').slice(0, LENGTH);
  } finally {
    closeSync(descriptor);
  }
}
