import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { readText } from '../../util/text.js';

export const SPEC_NAME = /\.spec\.[cm]?[jt]s$/;
const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.[^'"\n]*)['"]/g;

export function specsIn(folder: string): string[] {
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => SPEC_NAME.test(name) && !name.startsWith('.'))
    .sort()
    .map((name) => join(folder, name));
}

export function resolveImport(from: string, specifier: string): string | undefined {
  const base = resolve(dirname(from), specifier);
  const candidates = [
    base,
    base.replace(/js$/, 'ts'),
    ...['.ts', '.js', '/index.ts', '/index.js'].map((ending) => base + ending),
  ];
  return candidates.find((file) => existsSync(file) && statSync(file).isFile());
}

/** The text of a file, and of the user's code and data that it imports, directly or not. */
export function codeBehind(file: string | undefined, seen: Set<string> = new Set()): string[] {
  if (!file || seen.has(file) || !/\.([cm]?[jt]sx?|json)$/.test(file)) return [];
  seen.add(file);
  const text = readText(file, Infinity);
  const imported = [...text.matchAll(RELATIVE_IMPORT)].map((match) => resolveImport(file, match[1]!));
  return [text, ...imported.flatMap((each) => codeBehind(each, seen))];
}

/** A plain Playwright spec that logs the Demofly plugin's markers, and has no use for the `demo` fixture. */
export function isPluginSpec(file: string): boolean {
  if (/\bdemo\.scene\(/.test(readText(file))) return false;
  const code = codeBehind(file).join('\n');
  return /DEMOFLY(\||['"`])/.test(code) && !/['"]demofly\/test['"]/.test(code);
}

/** The plugin's specs: one for each group of scenes or, in an older demo, one for them all. */
export function pluginSpecsIn(dir: string): string[] {
  const perGroup = specsIn(join(dir, 'scenes')).filter(isPluginSpec);
  return perGroup.length > 0 ? perGroup : specsIn(dir).filter(isPluginSpec);
}

export function playwrightConfigIn(dir: string): string | undefined {
  return ['ts', 'js', 'mts', 'mjs', 'cts', 'cjs']
    .map((ending) => join(dir, `playwright.config.${ending}`))
    .find((file) => existsSync(file));
}
