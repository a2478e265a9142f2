import { dirname, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { settingsSchema } from '../../project/settings/index.js';
import { nearestDevice, playwrightDevices } from '../devices.js';
import { NoEquivalent } from '../flow.js';
import { findFile } from '../uploads.js';
import type { Browsing, Session } from './session.js';
import { asData, hasVariable, holdsUnknown, isData, type Data } from './values.js';

/** Lists one property of an object in the source. */
export type SkipSetting = (object: Data, key: string, reason: string) => void;

export const ONLY_FOR_TESTS = 'It only steers the test runner.';
const RUNNER_OPTIONS = ['headless', 'trace', 'video', 'screenshot', 'recordVideo', 'recordHar', 'navigationTimeout'];
/** Options that demo.yaml has as they are, and its names for them. */
const NAMES = new Map(
  Object.entries({
    locale: 'locale',
    timezoneId: 'timezone',
    colorScheme: 'colorScheme',
    ignoreHTTPSErrors: 'ignoreHttpsErrors',
    geolocation: 'geolocation',
    permissions: 'permissions',
    userAgent: 'userAgent',
    device: 'device',
  }),
);
/** Values that ask for what a demo does anyway. */
const AS_RECORDED: Data = {
  acceptDownloads: true,
  browserName: 'chromium',
  defaultBrowserType: 'chromium',
  deviceScaleFactor: 1,
  javaScriptEnabled: true,
  offline: false,
  isMobile: false,
  hasTouch: false,
  actionTimeout: 0,
};

/** The names that Playwright gives a meaning in `use`. Any other is a fixture of the project's own. */
export const OPTION_NAMES = new Set([
  ...RUNNER_OPTIONS,
  ...NAMES.keys(),
  ...Object.keys(AS_RECORDED),
  ...'baseURL testIdAttribute viewport storageState httpCredentials extraHTTPHeaders contextOptions'.split(' '),
  ...'bypassCSP channel clientCertificates connectOptions launchOptions proxy serviceWorkers'.split(' '),
]);

function setChecked(session: Session, name: string, value: unknown): void {
  const schema = settingsSchema.shape[name as keyof typeof settingsSchema.shape];
  if (!schema.safeParse(value).success) throw new NoEquivalent(`\`${name}\` in demo.yaml does not take this value.`);
  session.set(name, value);
}

/** The file holds a signed-in session, so it stays where it is and is not copied into the demo. */
function findStorageState(
  { file, configDir, surroundings: { cwd, root } }: Browsing,
  value: unknown,
): string | undefined {
  if (isData(value) && Object.values(value).flat().length === 0) return undefined;
  if (typeof value !== 'string')
    throw new NoEquivalent('Save it to a file, and name that as `storageState` in demo.yaml.');
  if (hasVariable(value)) return value;
  const found = findFile(value, [configDir ?? cwd, cwd, root, dirname(file)]);
  if (found) return relative(root, found).replaceAll('\\', '/');
  throw new NoEquivalent(
    `The demo starts signed out, as there is no "${value}" yet. Make it, and name it as \`storageState\` in demo.yaml.`,
  );
}

/** Carries one of Playwright's options over to demo.yaml. */
function applyOption(browsing: Browsing, session: Session, key: string, value: unknown): void {
  const { flow } = browsing;
  const fields = asData(value);
  if (RUNNER_OPTIONS.includes(key)) throw new NoEquivalent(ONLY_FOR_TESTS);
  if (holdsUnknown(value)) throw new NoEquivalent('It is worked out when the tests run. Set it in demo.yaml.');
  if (key === 'baseURL' && typeof value === 'string')
    session.set('url', (session.baseUrl = flow.concealAddress(value)));
  else if (key === 'testIdAttribute' && typeof value === 'string' && !hasVariable(value))
    session.testIdAttribute = value;
  else if (key === 'viewport') setChecked(session, key, `${String(fields.width)}x${String(fields.height)}`);
  else if (key === 'storageState') session.set(key, findStorageState(browsing, value));
  else if (key === 'actionTimeout' && Number(value) > 10_000) setChecked(session, 'timeout', `${Number(value)}ms`);
  else if (key === 'actionTimeout') throw new NoEquivalent('A step has ten seconds or more to find its target.');
  else if (key === 'extraHTTPHeaders' && Object.values(fields).every((each) => typeof each === 'string'))
    setChecked(session, 'headers', flow.concealValues(fields as Record<string, string>));
  else if (key === 'httpCredentials' && typeof fields.password === 'string') {
    setChecked(session, key, { username: fields.username, password: flow.conceal(fields.password, [], 'password') });
    if (fields.origin) throw new NoEquivalent("They were carried over, but go to the app's origin only.");
  } else if (NAMES.has(key)) setChecked(session, NAMES.get(key)!, value);
  else if (/browser|channel/i.test(key))
    throw new NoEquivalent('A demo is recorded in Chromium, or the Chrome that `browser` names.');
  else if (key === 'deviceScaleFactor') throw new NoEquivalent("The video's size sets the scale.");
  else
    throw new NoEquivalent(
      /isMobile|hasTouch/.test(key) ? 'It comes with `device` in demo.yaml.' : 'A demo has no such setting.',
    );
}

/** Carries a context's options over to demo.yaml, and lists those that it does not have. */
export function applyOptions(browsing: Browsing, session: Session, options: Data, skip: SkipSetting): void {
  const { width = 1280, height = 720 } = asData(options.viewport);
  const named = typeof options.device === 'string' ? (playwrightDevices()[options.device] as unknown) : undefined;
  const usual = { ...AS_RECORDED, ...asData(named) };
  if (options.isMobile === true && !usual.isMobile) {
    session.set('device', nearestDevice({ width: Number(width), height: Number(height) }));
    Object.assign(usual, { isMobile: true, hasTouch: true, device: options.device, viewport: undefined });
  }
  session.touch = usual.hasTouch === true;
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined || isDeepStrictEqual(value, usual[key])) continue;
    try {
      applyOption(browsing, session, key, value);
    } catch (error) {
      if (!(error instanceof NoEquivalent)) throw error;
      skip(options, key, error.message);
    }
  }
  if (asData(named).defaultBrowserType !== 'chromium' && named && !usual.isMobile)
    skip(options, 'device', 'A demo is recorded in Chromium, with this user agent.');
}

/** A call on a page or a context that changes a setting. False if it is some other call. */
export function changeSetting(
  browsing: Browsing,
  session: Session,
  method: string,
  [first, second]: unknown[],
): boolean {
  const apply = (key: string, value = first): void => applyOption(browsing, session, key, value);
  if (method === 'setViewportSize') apply('viewport');
  else if (method === 'setGeolocation') apply('geolocation');
  else if (method === 'setExtraHTTPHeaders') apply('extraHTTPHeaders');
  else if (method === 'setDefaultTimeout') apply('actionTimeout');
  else if (method === 'emulateMedia') for (const [key, value] of Object.entries(asData(first))) apply(key, value);
  else if (method === 'grantPermissions' && Array.isArray(first)) {
    const granted = (session.settings.permissions ?? []) as unknown[];
    // A page may always use the clipboard.
    const more = first.filter((each) => !String(each).startsWith('clipboard') && !granted.includes(each));
    if (more.length > 0) apply('permissions', [...granted, ...more]);
    if (more.length > 0 && asData(second).origin !== undefined) browsing.note('A demo grants it to every origin.');
  } else if (/^clock\.(install|setFixedTime|setSystemTime)$/.test(method)) {
    const time = asData(first).time ?? first;
    setChecked(session, 'date', time instanceof Date ? time.toJSON() : time);
    if (method.endsWith('FixedTime')) browsing.note("The page's clock starts at this time, and runs on.");
  } else return false;
  return true;
}
