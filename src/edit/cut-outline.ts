import type { Outline } from '../take/outline.js';
import type { CutScene, CutStep } from './cut.js';

// Both give undefined for footage with no outline: a clip, or a take from an earlier release.

/** What was in view at a frame, counted from the start of the scene. While the page moves, its last settled state. */
export function outlineAtFrame({ shots, outlines }: CutScene, frame: number): Outline | undefined {
  return outlines?.[shots.findLast((shot) => shot.frame <= frame)?.outline ?? -1];
}

/** What was in view as a step began, or once the page had settled after it. */
export function outlineAtStep({ outlines }: CutScene, step: CutStep, when: 'before' | 'after'): Outline | undefined {
  return outlines?.[step.outline?.[when] ?? -1];
}
