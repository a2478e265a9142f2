import { readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { TextRole } from '../../picture/typeface.js';
import type { Demo } from '../../project/demo.js';
import { findUserFile } from '../../project/user-files.js';
import { InputError } from '../../util/errors.js';
import { shownPath } from '../../util/files.js';

const MAX_MEGABYTES = 50;

/** How the files start, read as Latin-1. */
const SIGNATURES = {
  image: ['\x89PNG', '\xff\xd8\xff', 'RIFF'],
  font: ['\0\x01\0\0', 'OTTO', 'true', 'ttcf', 'wOFF', 'wOF2'],
};

/** A file named under `brand`. */
export function brandFile(demo: Demo, key: 'logo' | 'font' | 'headingFont'): string | undefined {
  const written = demo.settings.brand?.[key];
  if (written === undefined) return undefined;
  const at = demo.locate(['brand', key]);
  const file = findUserFile(demo, written, at, { first: at && dirname(at.file), setting: `brand.${key}` });
  const kinds = key === 'logo' ? 'a PNG, JPEG, WebP or SVG' : 'a TTF, OTF, WOFF or WOFF2';
  if (statSync(file).size > MAX_MEGABYTES * 1e6)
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
