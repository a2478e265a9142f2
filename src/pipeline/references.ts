import { existsSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Group } from '../actions/group.js';
import { REFERENCE_FILE } from '../record/reference.js';
import { findKind } from '../scenes/kinds.js';
import { hasAllFiles } from '../take/files.js';
import type { Build } from './build.js';
import { takeDir } from './takes.js';

/** Whether its steps can be played again and compared. Clips and recordings made elsewhere cannot. */
export const isCheckable = (group: Group): boolean => findKind(group).checkable;

export function referenceDir(build: Build, group: Group): string {
  return join(build.demo.paths.references, basename(takeDir(build, group)));
}

/** Called before a take is replaced, so that a killed run never leaves the old pictures standing for the new take. */
export function forgetReference(build: Build, group: Group): void {
  rmSync(join(referenceDir(build, group), REFERENCE_FILE), { force: true });
}

export async function writeMissingReferences(build: Build): Promise<void> {
  for (const group of build.actions().groups.filter(isCheckable)) {
    const [take, dir] = [takeDir(build, group), referenceDir(build, group)];
    if (existsSync(join(dir, REFERENCE_FILE)) || !hasAllFiles(take)) continue;
    await (await import('../scenes/reference-pictures.js')).writeReference(take, dir);
  }
}
