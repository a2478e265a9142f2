import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, extname, resolve } from 'node:path';

export function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** What may follow a program's name. Windows runs a file only if PATHEXT lists its extension. */
function endingsFor(program: string): string[] {
  if (process.platform !== 'win32') return [''];
  const listed = (process.env.PATHEXT || '.COM;.EXE;.BAT;.CMD').toLowerCase().split(';').filter(Boolean);
  return extname(program) ? ['', ...listed] : listed;
}

/** Every file that a program's name could mean, in the order of PATH. A name with a folder starts from `cwd`. */
export function whichAll(program: string, path: string = process.env.PATH ?? '', cwd = '.'): string[] {
  const folders = /[\\/]/.test(program) ? [''] : path.split(delimiter).filter(Boolean);
  return folders
    .map((folder) => folder.replace(/^"(.*)"$/, '$1'))
    .flatMap((folder) => endingsFor(program).map((ending) => resolve(cwd, folder, program + ending)))
    .filter(isExecutable);
}

/** The full path of a program on PATH. */
export const which = (program: string, path?: string, cwd?: string): string | undefined =>
  whichAll(program, path, cwd)[0];
