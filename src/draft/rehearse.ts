import { messageOf } from '../util/errors.js';
import type { OpenVisit, Visit } from './explore/visit.js';
import type { DraftScene, DraftStep } from './drafted-demo.js';

export interface Slip {
  scene: DraftScene;
  /** Absent when the scene's page did not open. */
  step?: DraftStep;
  /** The cause, and the nearest targets on the page. */
  message: string;
}

/** Plays scenes in the live app, without pictures. After a slip it goes on from the next scene that has a start. */
export async function rehearse(scenes: DraftScene[], open: OpenVisit): Promise<Slip[]> {
  const slips: Slip[] = [];
  let visit: Visit | undefined;
  let lost = false;
  for (const scene of scenes.filter(({ card }) => !card)) {
    if (lost && !scene.start) continue;
    let step: DraftStep | undefined;
    try {
      if (scene.start || !visit) visit = await open(scene.start);
      lost = false;
      for (step of [...(scene.setup ?? []), ...scene.steps]) {
        const [wrote] = await visit.perform(step);
        if (wrote) throw new Error(`This step led to ${wrote}, which a draft may not do.`);
      }
    } catch (error) {
      slips.push({ scene, step, message: messageOf(error) });
      lost = true;
    }
  }
  return slips;
}
