import { readFileSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import { packageFile } from '../util/files.js';

const IMPORT = /^(?:import|export) (?:[^;'"]* from )?['"](\.[^'"]+)['"]/gm;

/** The page itself, by address: its markup, styles and fonts, and the modules that it imports, the painter among them. */
export function pageFiles(): Map<string, string> {
  const files = new Map<string, string>();
  for (const name of readdirSync(packageFile('templates/preview')))
    files.set(name === 'index.html' ? '/' : `/${name}`, packageFile(`templates/preview/${name}`));
  const { resolve } = createRequire(import.meta.url);
  for (const weight of [400, 600])
    files.set(`/inter-${weight}.woff2`, resolve(`@fontsource/inter/files/inter-latin-${weight}-normal.woff2`));

  const modules = new Set(['preview/client/main.js']);
  for (const module of modules) {
    const file = packageFile(`dist/${module}`);
    files.set(`/modules/${module}`, file);
    for (const [, path] of readFileSync(file, 'utf8').matchAll(IMPORT)) modules.add(posix.join(module, '..', path!));
  }
  return files;
}
