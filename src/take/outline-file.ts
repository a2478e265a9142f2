import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { writeAtomic } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import type { TakeScene, TakeStep } from './format.js';
import type { Outline } from './outline.js';

/** A scene's outlines, which its frames point into. Undefined for a take that has none, or whose file is damaged. */
export function readOutlines(dir: string, { outlines }: Pick<TakeScene, 'outlines'>): Outline[] | undefined {
  if (!outlines) return undefined;
  try {
    return JSON.parse(brotliDecompressSync(readFileSync(join(dir, outlines))).toString()) as Outline[];
  } catch {
    return undefined;
  }
}

/** Stores outlines, each given as JSON, and returns the file's name. The window is wide, since most repeat each other. */
export function writeOutlines(dir: string, outlines: string[]): string {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 6, [constants.BROTLI_PARAM_LGWIN]: 22 };
  const bytes = brotliCompressSync(`[${outlines.join()}]`, { params });
  const name = `${hashOf(bytes)}.outlines.br`;
  writeAtomic(join(dir, name), bytes);
  return name;
}

/** Gives the outline in which a step's target was found: the one before it, unless the step brings its target into view. */
export function readStepOutlines(dir: string, scene: TakeScene): (step: TakeStep) => Outline | undefined {
  const outlines = readOutlines(dir, scene) ?? [];
  return ({ action, startMs, endMs }) => {
    const ms = action === 'wait' || action === 'scroll' ? endMs : startMs;
    return outlines[scene.frames.findLast((frame) => frame.ms <= ms && frame.outline !== undefined)?.outline ?? -1];
  };
}
