import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import type { TakeScene } from './format.js';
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
