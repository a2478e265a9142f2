import type { Location } from '../util/errors.js';
import { sceneNumber } from '../util/names.js';
import type { WrittenStep } from './written-step.js';

/** Scenes that are recorded together, into one take. */
export interface Group<Source = unknown> {
  /** The name of its kind of scene. */
  kind: string;
  /** Its first scene's id, or for numbered scenes a range such as `scene-3-4`. */
  id: string;
  sceneIds: string[];
  /** Where the user wrote it. */
  location: Location;
  /** One for each step, in the order written. A take's steps refer to them by index. */
  steps: WrittenStep[];
  /** The environment variables that its steps read. */
  variables: string[];
  /** It runs against the app or the machine: it may show what earlier scenes did, and later ones may show what it did. */
  live: boolean;
  /** The user says that it shows nothing of what earlier scenes did. */
  independent?: boolean;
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

/** A scene of actions.yaml that is not a web page, as it was written, less the keys that all scenes share. */
export interface WrittenScene {
  id: string;
  kind: string;
  independent?: boolean;
  value: Record<string, unknown>;
  /** Finds a path within the scene. */
  locate: (path: readonly PropertyKey[]) => Location;
}
