import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { codeVersion } from '../../../util/code-version.js';
import { readOwnJson, writeJson } from '../../../util/files.js';
import { hashOf } from '../../../util/hash.js';
import { readSpec, type SpecFacts } from './reader.js';

interface StoredFacts {
  key: string;
  facts: Omit<SpecFacts, 'fingerprint' | 'releasedFingerprint'>;
  /** By the scene before which each ends; the one of the whole spec is under ''. */
  fingerprints: Record<string, string>;
}

/** `readSpec`, remembered in a demo's scratch folder: loading the parser is a third of a run that has nothing to do. */
export function readSpecCached(tmp: string, text: string, file: string): SpecFacts {
  const [cache, key] = [join(tmp, 'specs', `${basename(file)}.json`), hashOf([codeVersion(), text])];
  const stored = readOwnJson<StoredFacts>(cache);
  if (stored?.key === key) {
    return {
      ...stored.facts,
      fingerprint: (before, withMarks) =>
        (withMarks ? undefined : stored.fingerprints[before ?? '']) ??
        readSpec(text, file).fingerprint(before, withMarks),
      releasedFingerprint: () => readSpec(text, file).releasedFingerprint(),
    };
  }
  const facts = readSpec(text, file);
  const ends = ['', ...facts.scenes.map(({ id }) => id)];
  try {
    // Only a build makes that folder, so a command that just looks leaves a new demo as it is.
    if (existsSync(tmp)) {
      const fingerprints = Object.fromEntries(ends.map((id) => [id, facts.fingerprint(id || undefined)]));
      writeJson(cache, { key, facts, fingerprints } satisfies StoredFacts);
    }
  } catch {
    // On a disk that cannot be written, the spec is parsed every time.
  }
  return facts;
}
