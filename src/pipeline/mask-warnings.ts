import { unmatchedMaskWarnings } from '../record/masks.js';
import type { Build } from './build.js';
import { isCheckable } from './references.js';
import { readStoredScenes } from './scene-input.js';

/** Said on every run, since a mask that covers nothing stays a risk when the takes are reused. */
export function warnOfUnmatchedMasks(build: Build): void {
  const { demo, reporter } = build;
  if (!demo.settings.mask?.length) return;
  const groups = build.actions().groups.filter(isCheckable);
  const stored = readStoredScenes(build, groups);
  const takes = groups.flatMap(({ sceneIds }) => sceneIds.map((id) => stored.get(id)?.take));
  for (const { message, at } of unmatchedMaskWarnings(demo, takes)) reporter.warn(message, at);
}
