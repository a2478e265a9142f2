import { readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Demo } from '../../project/demo.js';
import { portablePath, readOwnJson, writeJson } from '../../util/files.js';
import { hashFile } from '../../util/hash.js';

/** Images or clips that are made with an output, and whose names are known only from the cut. Paths are from the demo's folder. */
interface Companions {
  version: 1;
  files: Record<string, { bytes: number; hash?: string }>;
}

/** An output in a folder of its own is known by that folder, since its name may be another's too. */
function listFile(demo: Demo, output: string): string {
  const name = portablePath(dirname(demo.paths.output('final', '')), output).split('/')[0];
  return join(demo.paths.build, 'images', `${name}.json`);
}

const fileSize = (file: string): number => statSync(file, { throwIfNoEntry: false })?.size ?? -1;

function listed(demo: Demo, output: string): Companions['files'] {
  const list = readOwnJson<Companions>(listFile(demo, output));
  return list?.version === 1 ? list.files : {};
}

/** An image of another size is a user's edit if it ends as a PNG does, and truncated if not. */
export function extraImagesAreWhole(demo: Demo, output: string): boolean {
  return Object.entries(listed(demo, output)).every(([path, { bytes }]) => {
    const file = join(demo.dir, path);
    return fileSize(file) === bytes || (fileSize(file) > 0 && readFileSync(file).subarray(-12).includes('IEND'));
  });
}

/** Those that are there, but not as demofly left them. */
export function alteredExtraImages(demo: Demo, output: string): string[] {
  return Object.entries(listed(demo, output)).flatMap(([path, { hash }]) =>
    (hashFile(join(demo.dir, path)) ?? hash) === hash ? [] : [join(demo.dir, path)],
  );
}

/** Notes an output's images, and removes those of its last build that it no longer has and that nobody has edited. */
export function noteExtraImages(demo: Demo, output: string, files: string[]): void {
  const before = listed(demo, output);
  if (files.length === 0 && Object.keys(before).length === 0) return;
  const now = Object.fromEntries(
    files.map((file) => [portablePath(demo.dir, file), { bytes: fileSize(file), hash: hashFile(file) }]),
  );
  for (const [path, { hash }] of Object.entries(before)) {
    if (!(path in now) && hashFile(join(demo.dir, path)) === hash) rmSync(join(demo.dir, path), { force: true });
  }
  writeJson(listFile(demo, output), { version: 1, files: now } satisfies Companions);
}

export function listExtraImages(demo: Demo, output: string): string[] {
  return Object.keys(listed(demo, output)).map((path) => join(demo.dir, path));
}
