import type * as z from 'zod';
import type { Demo } from '../project/demo.js';
import type { Narration } from '../story/types.js';
import type { Location } from '../util/errors.js';
import { sceneNumber } from '../util/names.js';
import type { WrittenStep } from './written-step.js';

/** Scenes that are recorded together, into one take. */
export interface Group<Source = unknown> {
  /** Names its recorder. */
  kind: 'browser' | 'terminal' | 'media' | 'plugin';
  /** Its first scene's id, or for numbered scenes a range such as `scene-3-4`. */
  id: string;
  sceneIds: string[];
  /** Where the user wrote it. */
  location: Location;
  /** One for each step, in the order written. A take's steps refer to them by index. */
  steps: WrittenStep[];
  /** The environment variables that its steps read. */
  variables: string[];
  /** What its take depends on. A browser take also depends on the app's settings. */
  inputs: Record<string, unknown>;
  /** It starts something that later groups use, so it is replayed whenever one of them is recorded. */
  keepsRunning?: boolean;
  /** What its recorder works from. */
  source: Source;
}

export function groupId(sceneIds: string[]): string {
  const [first, last] = [sceneIds[0]!, sceneIds.at(-1)!];
  const isRange = first !== last && sceneNumber(first) !== undefined && sceneNumber(last) !== undefined;
  return isRange ? `${first}-${sceneNumber(last)}` : first;
}

/** A scene of actions.yaml that is not a web page, as it was written, less its `transition`. */
export interface WrittenScene {
  id: string;
  value: Record<string, unknown>;
  /** Finds a path within the scene. */
  locate: (path: readonly PropertyKey[]) => Location;
}

/** A kind of scene besides web pages and cards. */
export interface SceneKind {
  /** A scene with one of these keys is of this kind. */
  keys: string[];
  /** A whole scene, for JSON Schema. */
  schema: z.ZodType;
  /** Checks the demo's scenes of this kind, which come in the story's order, and groups them. */
  groups(demo: Demo, scenes: WrittenScene[], narration: Narration): Group[];
}
