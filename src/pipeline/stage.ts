import type { Build } from './build.js';

export type StageName = 'audio' | 'timestamps' | 'script' | 'specs' | 'record' | 'timing' | 'align' | 'assemble';

/** Something about the machine or the environment that is noted when a file is built, and must still hold later. */
export interface Condition {
  /** A JSON value with no secret in it. */
  note: () => unknown;
  /** Why the file will no longer do, if so. `noted` is undefined if it was built before such notes were kept. */
  whyUnmet: (noted: unknown) => string | undefined;
  /** It is not reason enough to replace a file that the user has edited. */
  sparesEdits?: boolean;
}

/** One file that a stage builds. */
export interface Artifact {
  /** Absolute. */
  file: string;
  /** The scenes it belongs to; absent when it covers the whole demo. */
  sceneIds?: string[];
  /**
   * Everything its content depends on, as JSON values with no absolute paths. The keys are shown to users, as in
   * "stale: voice changed".
   */
  inputs: Record<string, unknown>;
  /** The same as demofly 0.1.0 named and stored them, where that differs. A file that it built is judged by these. */
  releasedInputs?: () => Record<string, unknown>;
  /** The same as later releases stored them, while marks were part of a take. A file that matches these is fresh too. */
  formerInputs?: () => Record<string, unknown>;
  /** What it depends on that a hash of the sources cannot compare. Each has a name of its own. */
  conditions?: Record<string, Condition>;
  /** Built files it is made from. It is stale when their bytes change. */
  needs?: string[];
  /**
   * Asked when the file is not as demofly left it. True means a user's edit, which is kept; false means damage, which
   * is rebuilt. Without it, any difference counts as damage. Either way the old file is backed up before it is replaced.
   */
  isWhole?: () => boolean;
  /** Asked on every run: false when files that belong with it are missing or truncated. */
  isComplete?: () => boolean;
  /** Asked when its inputs are unchanged: why it will still not do, if so. */
  fallsShort?: () => string | undefined;
  /** Asked when it is missing or stale: another file that holds the same, and that `prepare` will put in its place. */
  keptAs?: () => string | undefined;
  /** It can hold no work of the user's, so it is never backed up. */
  disposable?: boolean;
}

/** A function from files to files. */
export interface Stage {
  name: StageName;
  /** What the stage is responsible for. Quick, writes nothing, and reads no built file: earlier stages may not have run. */
  plan(build: Build): Artifact[];
  /** Puts files that can be used again where the plan expects them. */
  prepare?(build: Build): void;
  /**
   * Builds `todo`, each file atomically, calling `built` after each so that it is kept if a later one fails. What is
   * passed to `note` is added to the run's result. Nothing of a forced artifact may be used again.
   */
  run(
    build: Build,
    todo: Artifact[],
    built: (artifact: Artifact) => void,
    note: (facts: object) => void,
    isForced: (artifact: Artifact) => boolean,
  ): Promise<void>;
}
