import type { Demo } from '../project/demo.js';
import type { TakeScene } from '../take/format.js';
import type { Location } from '../util/errors.js';
import { hashOf } from '../util/hash.js';

/** How a take names an entry of `mask`, which may itself spell out what it hides. */
export const maskId = (entry: string): string => hashOf(entry).slice(0, 8);

/** An entry in words that give nothing away: only a class, an id or a variable is quoted. */
export function describeMask(entry: string, index: number): string {
  return /^([.#][\w.#>\s-]+|\$\{\w+\})$/.test(entry) ? `The mask ${entry}` : `Entry ${index + 1} of \`mask\``;
}

/**
 * A warning for each mask that matched nothing in any scene. `scenes` holds the take of every browser and terminal scene
 * of the demo. One that is missing (undefined), or was recorded without that mask, may yet need it, so then none is given.
 */
export function unmatchedMaskWarnings(
  { settings, locate }: Pick<Demo, 'settings' | 'locate'>,
  scenes: (Pick<TakeScene, 'unmatchedMasks'> | undefined)[],
): { message: string; at?: Location }[] {
  return (settings.mask ?? []).flatMap((entry, index) => {
    if (scenes.length === 0 || !scenes.every((scene) => scene?.unmatchedMasks?.includes(maskId(entry)))) return [];
    const message = `${describeMask(entry, index)} matched nothing in any scene, so what it should cover may be in the video. Correct it or remove it. A text to cover goes between slashes: /like this/.`;
    return [{ message, at: locate(['mask', index]) }];
  });
}
