import type { Settings } from '../../project/settings/index.js';
import type { Step } from '../../actions/schema.js';
import type { Demo } from '../../project/demo.js';
import { variablesIn } from '../../util/secrets.js';

/** The settings that shape a take. */
export const TAKE_SETTINGS = [
  'url',
  'before',
  'login',
  'storageState',
  'httpCredentials',
  'headers',
  'mocks',
  'har',
  'hide',
  'mask',
  'allow',
  'viewport',
  'device',
  'colorScheme',
  'locale',
  'timezone',
  'date',
  'permissions',
  'geolocation',
  'userAgent',
  'scrollbars',
  'capture',
] as const;

export function takeSettings(settings: Settings): Pick<Settings, (typeof TAKE_SETTINGS)[number]> {
  return Object.fromEntries(TAKE_SETTINGS.map((key) => [key, settings[key]])) as ReturnType<typeof takeSettings>;
}

/** All that a browser session needs, as JSON: it is passed to Playwright Test's worker in the environment. */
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
  settings: ReturnType<typeof takeSettings> & Pick<Settings, 'video' | 'timeout' | 'ignoreHttpsErrors'>;
  /** Variables whose values must not be seen. */
  secrets: string[];
  login?: { start?: string; steps: Step[]; stateFile: string };
  /** `stills` keeps only each step's settled picture; `none` is a dry run. */
  pictures: 'all' | 'stills' | 'none';
  /** By the spec's file name. */
  groups: Record<string, GroupJob>;
}

export interface GroupJob {
  outDir: string;
  /** The scene to open at once, for a spec that leaves the naming to its file. */
  onlyScene?: string;
  /** The line of each `demo.*` step in the spec. */
  callLines: number[];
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
  | { type: 'scene'; sceneId: string }
  | { type: 'alive' }
  | { type: 'warning'; message: string }
  | ({ type: 'failure' } & Failure);

/** Marks our lines among whatever else a spec prints. */
export const EVENT_PREFIX = '@@demofly ';

/** Every variable that reaches the app is a secret, except those in its address. */
export function secretVariables({ settings }: Demo, inSteps: string[]): string[] {
  const { url, allow: _allow, ...rest } = takeSettings(settings);
  const inAddress = variablesIn(url?.replace(/\/\/[^/]*@|[?#].*/g, ''));
  return [...new Set([...variablesIn([url, rest, settings.server?.env]), ...inSteps])].filter(
    (name) => !inAddress.includes(name),
  );
}
