import type { Group } from '../actions/group.js';
import type { Demo } from '../project/demo.js';
import type { DemoflyError } from '../util/errors.js';
import type { Reporter } from '../util/reporter.js';
import type { RunningApp } from './app.js';

/** `stills` keeps only each step's settled picture; `none` is a dry run, or a replay off camera. */
export type Pictures = 'all' | 'stills' | 'none';

/** A scene of an earlier take, whose own steps have not changed. */
export interface KeptScene {
  dir: string;
  index: number;
  /** Nothing before it has changed either. */
  trusted: boolean;
}

/** What one run of recording offers its recorders. */
export interface RecordRun {
  demo: Demo;
  reporter: Reporter;
  pictures: (group: Group) => Pictures;
  /** By scene id. A recorder that cannot keep scenes films them all. */
  keepable: (group: Group) => Record<string, KeptScene>;
  /** Takes are being made, as opposed to steps being tried. */
  recording: boolean;
  /** The variables that any of the demo's steps read, whichever groups are being recorded. */
  variables: string[];
  /** A folder for the recorders' own use, deleted at the end. */
  scratch: string;
  /** Where a group's files go: each scene as `<sceneId>.json`, a TakeScene with its `scale`, beside its images. */
  dirOf: (group: Group) => string;
  /** Starts the app on first use, and keeps it up to the end. */
  app: () => Promise<RunningApp>;
  /** Runs when all groups are done, however that goes. */
  defer: (cleanUp: () => Promise<void>) => void;
  /** Where other groups' scenes come just before one of this group's: resolves when they are over. */
  turnAfterOthers: (group: Group, sceneId: string) => Promise<unknown> | undefined;
  stepDone: (group: Group, call: number | undefined) => void;
  sceneDone: (group: Group, sceneId: string, kept?: boolean) => void;
  /** Every group must end in one of these three. */
  /** A scene that was not filmed turned out to differ, so the group has to be played again. */
  groupDiffers: (group: Group, trusted: boolean) => void;
  groupDone: (group: Group) => void;
  groupFailed: (group: Group, error: DemoflyError, call?: number) => void;
}

/** Records consecutive groups of one kind. One group's failure must not stop the next; throwing fails all that are left. */
export type Recorder = (groups: Group[], run: RecordRun) => Promise<void>;
