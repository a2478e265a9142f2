import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Demo } from '../../project/demo.js';
import { InputError } from '../../util/errors.js';
import { shownPath } from '../../util/files.js';
import type { TextRole } from '../../picture/typeface.js';

const MAX_MEGABYTES = 50;

/** How the files start, read as Latin-1. */
const SIGNATURES = {
  image: ['\x89PNG', '\xff\xd8\xff', 'RIFF'],
  font: ['\0\x01\0\0', 'OTTO', 'true', 'ttcf', 'wOFF', 'wOF2'],
};

/** A file named under `brand`, looked for beside the settings file that names it. */
export function brandFile(demo: Demo, key: 'logo' | 'font' | 'headingFont'): string | undefined {
  const written = demo.settings.brand?.[key];
  if (written === undefined) return undefined;
  const at = demo.locate(['brand', key]);
  const file = resolve(at ? dirname(at.file) : demo.dir, written.replaceAll('\\', '/'));
  const kinds = key === 'logo' ? 'a PNG, JPEG, WebP or SVG' : 'a TTF, OTF, WOFF or WOFF2';
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) {
    throw new InputError(`brand.${key}: there is no file ${shownPath(file)}.`, {
      at,
      fix: `Give the path of ${kinds} file, from the folder of this settings file.`,
    });
  }
  if (stats.size > MAX_MEGABYTES * 1e6)
    throw new InputError(`brand.${key}: ${shownPath(file)} is over ${MAX_MEGABYTES} MB.`, {
      at,
      fix: 'Use a smaller file.',
    });
  const head = readFileSync(file).toString('latin1', 0, 4096);
  const known = SIGNATURES[key === 'logo' ? 'image' : 'font'].some((signature) => head.startsWith(signature));
  if (!known && !(key === 'logo' && head.includes('<svg')))
    throw new InputError(`brand.${key}: ${shownPath(file)} is not ${kinds} file.`, { at, fix: `Save it as ${kinds}.` });
  return file;
}

export function brandFont(demo: Demo, role: TextRole): string | undefined {
  return (role === 'heading' ? brandFile(demo, 'headingFont') : undefined) ?? brandFile(demo, 'font');
}
