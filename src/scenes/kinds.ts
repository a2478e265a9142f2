import type { SceneKind } from '../actions/group.js';
import { mediaKind } from './media/kind.js';
import { terminalKind } from './terminal/groups.js';

/** Every kind of scene that is not a web page or a card. */
export const SCENE_KINDS: SceneKind[] = [terminalKind, mediaKind];
