import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { extname, join, parse } from 'node:path';
import { soundInput } from '../../audio/read.js';
import type { Demo } from '../../project/demo.js';
import { InputError } from '../../util/errors.js';
import { findFfmpeg, runFfmpeg } from '../../util/ffmpeg.js';
import { slugify } from '../../util/names.js';
import type { Addition } from './source-file.js';

const IMAGES = ['.png', '.jpg', '.jpeg', '.webp', '.svg'];
const FONTS = ['.ttf', '.otf', '.woff', '.woff2'];
const SOUNDS = ['.mp3', '.wav', '.m4a', '.flac', '.ogg'];
const MOST_MEGABYTES = { sound: 200, other: 50 };
/** Where in a demo's folder its files are looked for. Uploads go to the first. */
const FOLDERS = ['assets', 'brand', 'music', ''];

/** How the names of the files that each setting takes end. */
export const ASSET_ENDINGS: Record<string, string[]> = {
  'brand.logo': IMAGES,
  'brand.font': FONTS,
  'brand.headingFont': FONTS,
  'music.file': SOUNDS,
};

/** The demo's files that would do for a setting, as they are written in it. */
export function listAssets({ dir }: Demo, key: string): string[] {
  return FOLDERS.flatMap((folder) =>
    (statSync(join(dir, folder), { throwIfNoEntry: false })?.isDirectory() ? readdirSync(join(dir, folder)) : [])
      .filter((name) => !name.startsWith('.') && ASSET_ENDINGS[key]!.includes(extname(name).toLowerCase()))
      .map((name) => (folder ? `${folder}/${name}` : name)),
  );
}

async function isReadable(demo: Demo, endings: string[], file: string, bytes: Buffer): Promise<boolean> {
  if (endings === FONTS) return 'characterSet' in (await import('fontkit')).create(bytes);
  if (endings === IMAGES) {
    const image = (await import('sharp')).default(bytes);
    await image.stats();
    return IMAGES.includes(`.${(await image.metadata()).format}`);
  }
  const start = await runFfmpeg(findFfmpeg(demo.settings.ffmpeg), [...soundInput(file), '-t', '1', '-f', 's16le', '-']);
  return start.length > 0;
}

/** Checks an upload, and finds it a place in the demo that takes no other file's. `name` is that place, as written. */
export async function readAsset(
  demo: Demo,
  { key, name: given }: { key: string; name: string },
  upload: string,
): Promise<Addition & { name: string }> {
  const endings = Object.hasOwn(ASSET_ENDINGS, key) ? ASSET_ENDINGS[key]! : [];
  const ending = extname(given).toLowerCase();
  const fix = `Choose a file that ends in ${endings.join(', ')}.`;
  if (!endings.includes(ending)) throw new InputError(`"${given}" is not the kind of file for this.`, { fix });
  const limit = MOST_MEGABYTES[endings === SOUNDS ? 'sound' : 'other'];
  if (statSync(upload).size > limit * 1e6)
    throw new InputError(`"${given}" is over ${limit} MB.`, { fix: 'Use a smaller file.' });
  const bytes = readFileSync(upload);
  if (!(await isReadable(demo, endings, upload, bytes).catch(() => false)))
    throw new InputError(`"${given}" cannot be read.`, { fix: `Export it again as ${endings.join(', ')}.` });

  const stem = slugify(parse(given).name).slice(0, 60) || 'file';
  for (let count = 1; ; count++) {
    const name = `${FOLDERS[0]}/${stem}${count > 1 ? `-${count}` : ''}${ending}`;
    const file = join(demo.dir, name);
    if (!existsSync(file) || bytes.equals(readFileSync(file))) return { name, file, bytes };
  }
}
