import type * as z from 'zod';
import type { Group } from '../actions/group.js';
import type { SceneActions } from '../actions/read.js';
import type { CutScene, PlayedStretch } from '../edit/cut.js';
import type { Demo } from '../project/demo.js';
import type { Settings } from '../project/settings/index.js';
import type { Recorder } from '../record/recorder.js';
import type { Narration } from '../story/types.js';
import type { Take, TakeScene } from '../take/format.js';
import type { Reporter } from '../util/reporter.js';

/** JSON values with no absolute path or scene id. The names are shown to users, as in "stale: steps changed". */
export type NamedInputs = Record<string, unknown>;

/** What a demo's groups are made from. */
export interface Sources {
  demo: Demo;
  narration: Narration;
  /** All the scenes of actions.yaml, in the story's order. */
  scenes: SceneActions[];
  /** The scenes that actions.yaml or an earlier kind accounts for. */
  taken: string[];
  reporter: Reporter;
}

/** Everything besides the settings that one take depends on. */
export interface TakeInputs {
  /** What is done. Later scenes depend on this too. */
  steps: NamedInputs;
  /** What `steps` was while marks were part of a take, where that differs. */
  formerSteps?: () => NamedInputs;
  /** What only this take's own pictures depend on. */
  own?: NamedInputs;
  /** Files that are read while it is recorded. One that is absent still allows a new cut. */
  files?: () => string[];
  /** Variables that it reads, besides those of its group and its settings. */
  variables?: string[];
}

/** A scene's take, and the folder of its files. */
export interface StoredScene {
  take: TakeScene;
  dir: string;
}

export interface CutContext extends StoredScene {
  demo: Demo;
  reporter: Reporter;
  group: Group;
  /** The takes of all the group's scenes. */
  groupTakes: TakeScene[];
  /** Where the cut shows each stretch of the take. */
  played: PlayedStretch[];
}

/** One kind of scene. Nothing outside its folder needs to know how it is written, recorded or made stale. */
export interface SceneKind {
  name: string;
  /** How actions.yaml writes it: a scene with one of `keys` is of this kind. A scene with none is a web page. */
  form?: { keys: string[]; schema: z.ZodType };
  /** Checks the demo's scenes of this kind, and groups them. */
  groups(sources: Sources): Group[];

  /** The settings that its takes depend on. Variants that differ in one get takes of their own. */
  takeSettings(settings: Settings): NamedInputs;
  /** Those of them that change what its steps leave behind, so that later scenes of any kind depend on them. */
  lastingSettings: string[];
  /** With `before`, one of the group's scenes, `steps` leaves out that scene and the rest. */
  takeInputs(demo: Demo, group: Group, before?: string): TakeInputs;
  /** The same under the names and values that demofly 0.1.0 stored, by which its takes are still recognised. */
  releasedInputs(demo: Demo, group: Group): NamedInputs;
  /** Set where a smaller or slower video can be cut from the same take. Says why this take will not do. */
  shortfall?(take: Take, video: Settings['video']): string | undefined;

  /**
   * Set where the recorder can keep single scenes of a stale take. It gives a hash of one scene's own steps, if they can
   * be told from the others'.
   */
  hashSceneSteps?(group: Group, sceneId: string): string | undefined;

  /** Set where marks are no part of a take, and are placed on it from the sources. */
  marks?: {
    /** What the sources say of them. */
    inputs(group: Group): unknown;
    /** What a scene that has just been recorded must remember of its steps. */
    describeCalls(group: Group, sceneId: string): TakeScene['calls'];
    /** The scene with today's marks, or else why it has to be recorded again for them. */
    place(stored: StoredScene, group: Group): TakeScene | { needsApp: string };
  };

  loadRecorder(): Promise<Recorder>;
  /** `check` can play its steps again and compare them. */
  checkable: boolean;

  /** What `prepareTake` reads from the sources. */
  timingInputs?(groups: Group[]): NamedInputs;
  /** Changes a stored scene before it is cut. */
  prepareTake?(stored: StoredScene, group: Group): TakeScene;
  /** What `finishCut` reads from the sources. */
  lookInputs?(groups: Group[]): NamedInputs;
  /** Adds what the painter needs to a scene that has been cut. */
  finishCut?(cut: CutScene, context: CutContext): CutScene;
}
