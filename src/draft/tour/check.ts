import { resolveAnchors } from '../../actions/anchors.js';
import { formatTarget } from '../../actions/targets.js';
import type { Demo } from '../../project/demo.js';
import { DemoflyError } from '../../util/errors.js';
import type { Reporter } from '../../util/reporter.js';
import type { Narration } from '../../story/types.js';
import { wordsOf } from '../../story/words.js';
import { withVisits } from '../explore/visit.js';
import { rehearse, type Slip } from '../rehearse.js';
import type { DraftScene } from '../drafted-demo.js';

/** Every mend takes something away, so this comes to an end. */
function mend({ scene, step, message }: Slip, reporter: Reporter): void {
  const index = step ? scene.steps.indexOf(step) : -1;
  const looks = step?.verb === 'highlight' || step?.verb === 'scroll';
  if (scene.afresh && (!looks || index === 0)) return void Object.assign(scene, scene.afresh, { afresh: undefined });
  const [cause = ''] = message.split('\n');
  if (!step || index < 0) {
    throw new DemoflyError(`The way to ${scene.id} no longer works: ${cause}`, {
      fix: 'Run again to explore the app afresh, or take the scene out of proposal.md.',
    });
  }
  // What follows a failed click would be looking at the wrong screen.
  scene.steps.splice(index, looks ? 1 : Infinity);
  reporter.warn(
    `${scene.id}: left out "${step.verb}: ${formatTarget(step.on)}"${looks ? '' : ' and what followed'}. ${cause}`,
  );
}

/** Tries a tour in the live app with writes blocked, and mends it until all that is left works. */
export function checkTour(demo: Demo, scenes: DraftScene[], reporter: Reporter): Promise<void> {
  return withVisits(demo, reporter, async (open) => {
    for (let slips = await rehearse(scenes, open); slips.length > 0; slips = await rehearse(scenes, open))
      for (const slip of slips) mend(slip, reporter);
  });
}

/** A label may not survive being spoken. Its step then simply follows the one before. */
export function dropLostAnchors(scenes: DraftScene[], narration: Narration): void {
  for (const [i, { id, steps }] of scenes.entries()) {
    const words = wordsOf(narration.scenes[i]!);
    for (const [n, step] of steps.entries()) {
      try {
        resolveAnchors(steps.slice(0, n + 1), id, words);
      } catch {
        steps[n] = { ...step, at: undefined };
      }
    }
  }
}
