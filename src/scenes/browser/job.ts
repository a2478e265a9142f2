import type { Step } from '../../actions/schema.js';
import { appSettings, browserSettings } from '../../project/settings/app.js';
import type { Settings } from '../../project/settings/index.js';
import type { KeptScene, Pictures } from '../../record/recorder.js';

/** They start the app or let a recording happen. Any other setting of the app or the browser shapes the session. */
const NOT_IN_SESSION = ['server', 'timeout', 'browser', 'ignoreHttpsErrors'] as const;

type TakeSettings = Omit<
  Pick<Settings, keyof typeof appSettings | keyof typeof browserSettings>,
  (typeof NOT_IN_SESSION)[number]
>;

export function takeSettings(settings: Settings): TakeSettings {
  const keys = Object.keys({ ...appSettings, ...browserSettings }).filter(
    (key) => !NOT_IN_SESSION.some((each) => each === key),
  );
  return Object.fromEntries(keys.map((key) => [key, settings[key as keyof Settings]])) as TakeSettings;
}

/** All that a browser session needs, as JSON: it is passed to the process that drives the browser. */
export interface Job {
  dir: string;
  project: { root: string };
  tmp: string;
  /** The app's address, variables filled in, credentials taken out and a folder already being served. */
  url: string;
  /** The `httpCredentials` setting with its variables filled in, or else those that `url` held. */
  credentials?: Settings['httpCredentials'];
  /** The address is a local server of ours, whose port means nothing to viewers. */
  served: boolean;
  /** Under --base-url, the origin that the demo's own addresses name. */
  declaredOrigin?: string;
  browser: string;
  settings: TakeSettings & Pick<Settings, 'video' | 'timeout' | 'ignoreHttpsErrors' | 'ffmpeg'>;
  /** Variables whose values must not be seen. */
  secrets: string[];
  login?: { start?: string; steps: Step[]; stateFile: string };
  pictures: Pictures;
  /** By the spec's file name. */
  groups: Record<string, GroupJob>;
}

export interface GroupJob {
  outDir: string;
  pictures: Pictures;
  /** For each scene that follows one of another group, the file that appears when its turn has come. */
  turnFiles: Record<string, string>;
  /** The scene to open at once, for a spec that leaves the naming to its file. */
  onlyScene?: string;
  /** The line of each `demo.*` step in the spec. */
  callLines: number[];
  /** The scenes that an earlier take may still serve for. */
  keep?: Record<string, KeptScene>;
}

/** A scene of actions.yaml, as JSON. */
export interface PlayedScene {
  id: string;
  start?: string;
  capture?: Settings['capture'];
  setup: Step[];
  steps: Step[];
}

export interface Failure {
  message: string;
  fix?: string;
  exitCode?: number;
  call?: number;
  /** Which of the login steps failed. */
  loginStep?: number;
  sceneId?: string;
  /** Where Playwright says it happened. */
  at?: { file: string; line: number };
}

/** What a session says as it goes. */
export type SessionEvent =
  | { type: 'step'; call?: number }
  | { type: 'scene'; sceneId: string; kept: boolean }
  /** A scene that was to be kept is not as its take shows it. */
  | { type: 'differs'; trusted: boolean }
  | { type: 'alive' }
  | { type: 'upload'; paths: string[] }
  | { type: 'warning'; message: string }
  | ({ type: 'failure' } & Failure);

/** Marks our lines among whatever else a spec prints. */
export const EVENT_PREFIX = '@@demofly ';
