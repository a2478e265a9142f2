import type { Group } from '../actions/group.js';
import { browserKind } from './browser/kind.js';
import type { NamedInputs, SceneKind } from './kind.js';
import { legacyKind } from './legacy/kind.js';
import { mediaKind } from './media/kind.js';
import { terminalKind } from './terminal/kind.js';

/** Every kind of scene but the card, which has no take. The plugin's layout is last: it gets the scenes that are left. */
export const SCENE_KINDS: SceneKind[] = [browserKind, terminalKind, mediaKind, legacyKind];

export function findKind(group: Group): SceneKind {
  return SCENE_KINDS.find(({ name }) => name === group.kind)!;
}

/** What all the kinds give for one purpose, each from its own groups. */
export function inputsFromKinds(purpose: 'timingInputs' | 'lookInputs', groups: Group[]): NamedInputs {
  const each = SCENE_KINDS.map((kind) => kind[purpose]?.(groups.filter((group) => group.kind === kind.name)));
  return Object.assign({}, ...each) as NamedInputs;
}
