import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { walkImports } from '../../util/imports.js';
import { readText } from '../../util/text.js';

export const SPEC_NAME = /\.spec\.[cm]?[jt]s$/;

export function specsIn(folder: string): string[] {
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => SPEC_NAME.test(name) && !name.startsWith('.'))
    .sort()
    .map((name) => join(folder, name));
}

/** The text of a file, and of the user's code and data that it imports, directly or not. */
export function codeBehind(file: string | undefined, specifiersIn?: (text: string) => string[]): string[] {
  const files = file ? walkImports(file, specifiersIn) : [];
  return files.filter((each) => /\.([cm]?[jt]sx?|json)$/.test(each)).map((each) => readText(each, Infinity));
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
