import { InputError } from '../util/errors.js';
import { importCast } from './cast.js';
import type { Imported } from './imported.js';
import { importTape } from './tape.js';

/** Makes a demo's source files from a VHS tape or an asciicast recording. */
export async function importTerminal(file: string, options: { keep?: string; idle?: string }): Promise<Imported> {
  if (!/\.tape$/i.test(file)) return importCast(file, options);
  if (options.keep === undefined && options.idle === undefined) return importTape(file);
  throw new InputError('--keep and --idle do not apply to a .tape file.', {
    fix: 'Leave them out, and edit the steps in actions.yaml.',
  });
}
