import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve, sep } from 'node:path';
import { isFile } from './files.js';

const CODE = /\.([cm]?[jt]sx?|css)$/;
const ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs', '.json'];
/** `from 'x'`, `import 'x'`, `import('x')`, `require('x')`, `new URL('x')`, and CSS's `@import` and `url(x)`. */
const SPECIFIER = /\b(?:from|import|require|URL)\s*\(?\s*(['"`])([^'"`\n]+)\1|\burl\(\s*['"]?(\.[^'")\n]+)/g;

function withEnding(base: string): string | undefined {
  const asSource = ['ts', 'tsx'].map((ending) => base.replace(/jsx?$/, ending));
  const guesses = [base, join(base, 'index')].flatMap((stem) => ENDINGS.map((ending) => stem + ending));
  return [base, ...asSource, ...guesses].find(isFile);
}

/** Where the nearest tsconfig.json's `paths` or `baseUrl`, or package.json's `imports`, may send a bare specifier. */
function aliasTargets(from: string, specifier: string): string[] {
  try {
    if (specifier.startsWith('#')) return [createRequire(from).resolve(specifier)];
  } catch {
    // A tsconfig.json may know it.
  }
  const { getTsconfig, createPathsMatcher } = createRequire(import.meta.url)(
    'get-tsconfig',
  ) as typeof import('get-tsconfig');
  try {
    const config = getTsconfig(dirname(from)) ?? getTsconfig(dirname(from), 'jsconfig.json');
    return (config && createPathsMatcher(config)?.(specifier)) ?? [];
  } catch {
    // Whatever runs the code reports a broken config.
    return [];
  }
}

/** The user's own file that an import names. Undefined for a package, or for a file that is not there. */
export function resolveImport(from: string, specifier: string): string | undefined {
  if (specifier.startsWith('.')) return withEnding(resolve(dirname(from), specifier));
  if (/^(node:|demofly\b|@playwright\/)/.test(specifier)) return undefined;
  return aliasTargets(from, specifier)
    .map(withEnding)
    .find((file) => file && !file.includes(`${sep}node_modules${sep}`));
}

/** Read by pattern, so a file need not be valid. A mention in a comment counts too, which is the safe mistake. */
export function findSpecifiers(text: string): string[] {
  return [...text.matchAll(SPECIFIER)].map((match) => match[2] ?? match[3]!);
}

/** `entry`, then every file that it imports, directly or not, depth first. `specifiersIn` can narrow what is followed. */
export function walkImports(
  entry: string,
  specifiersIn: (text: string, file: string) => string[] = findSpecifiers,
): string[] {
  const found = new Set<string>();
  const visit = (file: string | undefined): void => {
    if (!file || found.has(file)) return;
    found.add(file);
    if (!CODE.test(file)) return;
    for (const specifier of specifiersIn(readFileSync(file, 'utf8'), file)) visit(resolveImport(file, specifier));
  };
  visit(entry);
  return [...found];
}
