import { renameSync } from 'node:fs';
import { DemoflyError, codeOf } from './errors.js';

/** A virus scanner lets go of a new file within moments. A player does not, so there is no use in waiting longer. */
const WAITS_MS = [20, 50, 100, 200, 400, 800, 1500];

/** Another program has the file open, and Windows will not replace it. */
export class FileInUseError extends DemoflyError {}

const isHeld = (error: unknown): boolean =>
  ['EPERM', 'EBUSY', ...(process.platform === 'win32' ? ['EACCES'] : [])].includes(codeOf(error) ?? '');

/** Runs `replace`, which renames something onto `file`, and tries again while another program holds either. */
export function replaceWhenFree(file: string, replace: () => void): void {
  for (let attempt = 0; ; attempt++) {
    try {
      return replace();
    } catch (error) {
      if (!isHeld(error)) throw error;
      if (attempt === WAITS_MS.length) {
        throw new FileInUseError(`${file} cannot be replaced (${codeOf(error)}): another program may have it open.`, {
          fix: 'Close the player, or whatever else has it open, and run again.',
          cause: error,
        });
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, WAITS_MS[attempt]);
    }
  }
}

/** Renames a file or folder, with patience for Windows. */
export const rename = (from: string, to: string): void => replaceWhenFree(to, () => renameSync(from, to));
