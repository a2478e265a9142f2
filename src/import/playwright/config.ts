import { dirname, relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import { settingsSchema } from '../../project/settings/index.js';
import { playwrightConfigIn } from '../../scenes/legacy/specs.js';
import { ONLY_FOR_TESTS, type SkipSetting } from './options.js';
import { UNKNOWN } from './scope.js';
import type { Browsing } from './session.js';
import {
  UNKNOWN_REST,
  asData,
  holdsUnknown,
  isData,
  mergeInto,
  setProperty,
  whereWritten,
  type Data,
} from './values.js';

const SETS_UP = 'What it sets up is not done. Write it as `login` or `before` in demo.yaml.';
const UNREAD = 'It is worked out when the tests run, so its settings are not carried over.';

/** The nearest Playwright config above a test. */
export function findConfig(file: string): string | undefined {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    const config = playwrightConfigIn(folder);
    if (config) return config;
  }
  return undefined;
}

function matches(patterns: unknown, file: string): boolean {
  const path = file.replaceAll('\\', '/');
  return [patterns].flat().some((pattern) => {
    if (pattern instanceof RegExp) return path.search(pattern) >= 0;
    if (typeof pattern !== 'string') return false;
    return picomatch.isMatch(path, pattern.startsWith('**/') ? pattern : `**/${pattern}`, { dot: true, nocase: true });
  });
}

/** Of the projects that would run the file, the first in Chromium. */
function chooseProject(config: Data, projects: Data[], file: string, folder: string): Data | undefined {
  const running = projects.filter((project) => {
    const { testDir, testMatch, testIgnore } = { ...config, ...project };
    const isOutside = typeof testDir === 'string' && relative(resolve(folder, testDir), file).startsWith('..');
    return !isOutside && (testMatch === undefined || matches(testMatch, file)) && !matches(testIgnore, file);
  });
  const choices = running.length > 0 ? running : projects.filter(({ testMatch }) => testMatch === undefined);
  const isChromium = ({ use }: Data): boolean =>
    (asData(use).browserName ?? asData(use).defaultBrowserType ?? 'chromium') === 'chromium';
  return choices.find(isChromium) ?? choices[0];
}

/** `webServer` as demo.yaml's `server`. Returns the address that it serves. */
function carryServer({ flow, surroundings, configDir }: Browsing, config: Data, skip: SkipSetting): unknown {
  const [first, second] = [config.webServer].flat();
  const { command, cwd = '.', env, timeout, url, port } = asData(first);
  const address = typeof port === 'number' ? `http://localhost:${port}` : url;
  const server = {
    command,
    cwd:
      (typeof cwd === 'string' && relative(surroundings.root, resolve(configDir!, cwd)).replaceAll('\\', '/')) ||
      undefined,
    env,
    timeout: typeof timeout === 'number' ? `${timeout}ms` : undefined,
  };
  const isValid = !holdsUnknown([command, cwd, env]) && settingsSchema.shape.server.safeParse(server).success;
  if (surroundings.url !== undefined) skip(config, 'webServer', 'The app is at the address that --url gave.');
  else if (second !== undefined || !isValid) skip(config, 'webServer', 'Write it as one `server` in demo.yaml.');
  else {
    const values = Object.entries(asData(env)).map(([name, value]) => [name, String(value)] as const);
    flow.settings.server = { ...server, env: isData(env) ? flow.concealValues(Object.fromEntries(values)) : undefined };
    const others = Object.keys(asData(first)).filter((key) => !/^(command|cwd|env|timeout|url|port)$/.test(key));
    for (const key of others) skip(asData(first), key, ONLY_FOR_TESTS);
  }
  return typeof address === 'string' ? address.replace(/(?<=\/\/[^/]+)\/.*/, '') : undefined;
}

/** The `use` that holds for the imported file. The config's other settings are carried over or listed. */
export function readConfig(browsing: Browsing, config: Data, skip: SkipSetting): Data {
  const projects = Array.isArray(config.projects) ? config.projects.filter(isData) : [];
  const project = chooseProject(config, projects, browsing.file, browsing.configDir!) ?? {};
  const use: Data = {};
  for (const part of [config, project]) {
    for (const [key, value] of Object.entries(part)) {
      if (value === undefined || (key === 'name' && part === project) || key === 'webServer') continue;
      if (key === UNKNOWN_REST || (/^(use|projects)$/.test(key) && [value].flat().includes(UNKNOWN)))
        skip(part, key, UNREAD);
      else if (key === 'use') mergeInto(use, [asData(value)]);
      else if (key !== 'projects') skip(part, key, /^(globalSetup|dependencies)$/.test(key) ? SETS_UP : ONLY_FOR_TESTS);
    }
  }
  const used = typeof project.name === 'string' ? `those of "${project.name}"` : 'those of one project';
  for (const other of projects.filter((each) => each !== project))
    skip(other, 'name' in other ? 'name' : (Object.keys(other)[0] ?? ''), `A demo has one set of settings, ${used}.`);
  const served = config.webServer ? carryServer(browsing, config, skip) : undefined;
  if (served !== undefined && use.baseURL === undefined)
    setProperty(use, 'baseURL', served, whereWritten(config, 'webServer'));
  return use;
}
