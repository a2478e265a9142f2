import { readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { UserImage } from '../../edit/cut.js';
import type { TextRole } from '../../picture/typeface.js';
import type { Watermark } from '../../picture/types.js';
import type { Demo } from '../../project/demo.js';
import { findUserFile } from '../../project/user-files.js';
import { InputError, type Location } from '../../util/errors.js';
import { portablePath, shownPath } from '../../util/files.js';
import { hashFile } from '../../util/hash.js';
import { oneLine } from '../../util/text.js';

const MAX_MEGABYTES = 50;

/** How the files start, read as Latin-1. */
const SIGNATURES = {
  image: ['\x89PNG', '\xff\xd8\xff', 'RIFF'],
  font: ['\0\x01\0\0', 'OTTO', 'true', 'ttcf', 'wOFF', 'wOF2'],
};

const KINDS = { image: 'a PNG, JPEG, WebP or SVG', font: 'a TTF, OTF, WOFF or WOFF2' };

/** Finds a file that the sources name under `setting`, and checks that it is what it should be. */
function findLookFile(
  demo: Demo,
  written: string,
  at: Location | undefined,
  setting: string,
  kind: keyof typeof KINDS,
): string {
  const file = findUserFile(demo, written, at, { first: at && dirname(at.file), setting });
  if (statSync(file).size > MAX_MEGABYTES * 1e6)
    throw new InputError(`${setting}: ${shownPath(file)} is over ${MAX_MEGABYTES} MB.`, {
      at,
      fix: 'Use a smaller file.',
    });
  const head = readFileSync(file).toString('latin1', 0, 4096);
  if (SIGNATURES[kind].some((signature) => head.startsWith(signature))) return file;
  if (kind === 'image' && head.includes('<svg')) return file;
  throw new InputError(`${setting}: ${shownPath(file)} is not ${KINDS[kind]} file.`, {
    at,
    fix: `Save it as ${KINDS[kind]}.`,
  });
}

export function findImage(demo: Demo, written: string, at: Location | undefined, setting: string): UserImage {
  const file = findLookFile(demo, written, at, setting, 'image');
  return { file: portablePath(demo.dir, file), hash: hashFile(file)! };
}

/** A file named under `brand`. */
export function brandFile(demo: Demo, key: 'logo' | 'font' | 'headingFont'): string | undefined {
  const written = demo.settings.brand?.[key];
  if (written === undefined) return undefined;
  return findLookFile(demo, written, demo.locate(['brand', key]), `brand.${key}`, key === 'logo' ? 'image' : 'font');
}

export function brandWatermark(demo: Demo): Watermark | undefined {
  const { watermark, logo } = demo.settings.brand ?? {};
  if (!watermark) return undefined;
  const { image = logo, text, position: place = 'bottom-right', opacity = 0.85 } = watermark;
  if (text !== undefined) return { text: oneLine(text), place, opacity };
  const at = demo.locate(['brand', watermark.image ? 'watermark' : 'logo']) ?? demo.locate(['brand', 'watermark']);
  if (image !== undefined) return { image: findImage(demo, image, at, 'brand.watermark'), place, opacity };
  throw new InputError('brand.watermark has nothing to show.', {
    at,
    fix: 'Give it an image file or some text, or set brand.logo.',
  });
}

export function brandFont(demo: Demo, role: TextRole): string | undefined {
  return (role === 'heading' ? brandFile(demo, 'headingFont') : undefined) ?? brandFile(demo, 'font');
}
