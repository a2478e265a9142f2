import { statSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { basename, extname, join, resolve } from 'node:path';
import { InputError } from '../util/errors.js';
import { produce } from '../util/files.js';
import type { Build } from './build.js';
import type { Stage } from './stage.js';
import { assembleStage } from './stages/assemble.js';

const isFolder = (out: string): boolean =>
  statSync(out, { throwIfNoEntry: false })?.isDirectory() === true || /[\\/]$/.test(out);

/** Copies the video to where --out says. */
export async function copyOut(outputs: string[], out: string): Promise<string> {
  const folder = isFolder(out);
  const source = folder ? outputs[0]! : outputs.find((file) => extname(file) === extname(out).toLowerCase())!;
  const target = resolve(folder ? join(out, basename(source)) : out);
  await produce(target, (draft) => copyFile(source, draft));
  return target;
}

export function checkOut(build: Build, stages: Stage[], out: string): void {
  if (!stages.includes(assembleStage))
    throw new InputError('--out needs a video, and this run stops before one is made.', {
      fix: 'Drop one of the two flags.',
    });
  const endings = assembleStage.plan(build).map(({ file }) => extname(file));
  if (isFolder(out) || endings.includes(extname(out).toLowerCase())) return;
  throw new InputError(`--out ${out} does not match the format being made.`, {
    fix: `End it with ${endings[0]}, or choose another with --format.`,
  });
}
