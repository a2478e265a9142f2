import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { packageFile, portablePath } from '../util/files.js';
import { walkImports } from '../util/imports.js';

/**
 * A page, by address: its markup, styles and fonts, and the modules that it imports. `page` names its folder in both
 * templates/ and src/. Every page has the preview's styles under its own.
 */
export function pageFiles(page: 'preview' | 'live' = 'preview'): Map<string, string> {
  const files = new Map<string, string>();
  for (const folder of new Set(['templates/preview', `templates/${page}`]))
    for (const name of readdirSync(packageFile(folder)))
      files.set(name === 'index.html' ? '/' : `/${name}`, packageFile(`${folder}/${name}`));
  const { resolve } = createRequire(import.meta.url);
  for (const weight of [400, 600])
    files.set(`/inter-${weight}.woff2`, resolve(`@fontsource/inter/files/inter-latin-${weight}-normal.woff2`));

  for (const file of walkImports(packageFile(`dist/${page}/client/main.js`)))
    files.set(`/modules/${portablePath(packageFile('dist'), file)}`, file);
  return files;
}
