import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { packageFile, portablePath } from '../util/files.js';
import { walkImports } from '../util/imports.js';

/** The page itself, by address: its markup, styles and fonts, and the modules that it imports, the painter among them. */
export function pageFiles(): Map<string, string> {
  const files = new Map<string, string>();
  for (const name of readdirSync(packageFile('templates/preview')))
    files.set(name === 'index.html' ? '/' : `/${name}`, packageFile(`templates/preview/${name}`));
  const { resolve } = createRequire(import.meta.url);
  for (const weight of [400, 600])
    files.set(`/inter-${weight}.woff2`, resolve(`@fontsource/inter/files/inter-latin-${weight}-normal.woff2`));

  for (const file of walkImports(packageFile('dist/preview/client/main.js')))
    files.set(`/modules/${portablePath(packageFile('dist'), file)}`, file);
  return files;
}
