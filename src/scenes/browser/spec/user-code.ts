import { existsSync } from 'node:fs';
import type { DemoPaths } from '../../../project/paths.js';
import { hashFile } from '../../../util/hash.js';
import { findSpecifiers, resolveImport, walkImports } from '../../../util/imports.js';
import { readText } from '../../../util/text.js';
import { isUsersCode } from './files.js';
import { readSpec, type SpecFacts } from './reader.js';

const SCRIPT = /\.[cm]?[jt]s$/;

/** One of the user's files that a spec or the config imports. */
export interface UserCode extends Pick<SpecFacts, 'paths' | 'variables' | 'plainVariables'> {
  file: string;
  hash: string;
}

function readUserCode(file: string): UserCode[] {
  const asData = (): UserCode[] => [{ file, hash: hashFile(file)!, paths: [], variables: [], plainVariables: [] }];
  if (!SCRIPT.test(file)) return asData();
  if (!isUsersCode(file)) return [];
  try {
    const facts = readSpec(readText(file), file);
    // A helper's phrases and labels are known only from the take, so they count as part of it.
    return [{ ...facts, file, hash: facts.wholeFingerprint }];
  } catch {
    // Playwright reads more syntax than we do, and reports what it cannot.
    return asData();
  }
}

/** All that a spec imports, directly or not. The spec itself need not have been written yet. */
export function importedCode(spec: string, text: string): UserCode[] {
  const entries = findSpecifiers(text).flatMap((specifier) => resolveImport(spec, specifier) ?? []);
  return [...new Set(entries.flatMap((entry) => walkImports(entry)))]
    .filter((file) => file !== spec)
    .flatMap(readUserCode);
}

export function configCode({ playwrightConfig }: DemoPaths): UserCode[] {
  return existsSync(playwrightConfig) ? walkImports(playwrightConfig).flatMap(readUserCode) : [];
}

/** What demofly 0.1.0 stored of the same code: it followed only relative `import` statements. */
export function releasedCode(from: string, imports: string[]): string[] {
  const isRead = (file: string): boolean => SCRIPT.test(file) && isUsersCode(file);
  const statements = (text: string, file: string): string[] => (isRead(file) ? readSpec(text, file).imports : []);
  const files = imports
    .flatMap((specifier) => resolveImport(from, specifier) ?? [])
    .flatMap((entry) => walkImports(entry, statements));
  return [...new Set(files)].flatMap((file) =>
    isRead(file) ? [readSpec(readText(file), file).releasedFingerprint()] : SCRIPT.test(file) ? [] : [hashFile(file)!],
  );
}
