import type { Group } from '../actions/group.js';
import type { SceneActions } from '../actions/read.js';
import type { Location } from '../util/errors.js';
import { expandVariables, mapStrings } from '../util/secrets.js';

const filled = <T>(value: T, at?: Location): T => mapStrings(value, (text) => expandVariables(text, at));

/**
 * Fills in the `${VARIABLES}` of actions.yaml's cards, labels and notes. They are drawn at the cut, so their values reach no
 * spec or take.
 */
export function fillShownVariables(scenes: SceneActions[], groups: Group[], actionsFile: string): void {
  for (const scene of scenes) if (scene.card) scene.card = filled(scene.card, scene.cardLocation);
  for (const each of scenes.flatMap(({ graphics }) => graphics)) {
    // A phrase is matched as it is written, and a blur's target is never drawn.
    const { at, ...shown } = each.graphic;
    if (shown.verb !== 'blur') each.graphic = { ...filled(shown, each.location), at };
  }
  for (const step of groups.flatMap(({ steps }) => steps)) {
    if (step.label && step.location?.file === actionsFile) step.label = filled(step.label, step.location);
  }
}
