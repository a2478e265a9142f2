import { unmatchedMaskWarnings } from '../record/masks.js';
import { readTake } from '../take/files.js';
import type { Build } from './build.js';
import { isCheckable } from './references.js';
import { takeDir } from './takes.js';

/** Said on every run, since a mask that covers nothing stays a risk when the takes are reused. */
export function warnOfUnmatchedMasks(build: Build): void {
  const { demo, reporter } = build;
  if (!demo.settings.mask?.length) return;
  const groups = build.actions().groups.filter(isCheckable);
  const takes = groups.flatMap((group) => {
    const { scenes = [] } = readTake(takeDir(build, group)) ?? {};
    return group.sceneIds.map((id) => scenes.find(({ sceneId }) => sceneId === id));
  });
  for (const { message, at } of unmatchedMaskWarnings(demo, takes)) reporter.warn(message, at);
}
