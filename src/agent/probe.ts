import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { findProject, listDemoNames, openDemo, type Demo, type ProjectOptions } from '../project/demo.js';
import { DemoflyError, InputError, messageOf, type Location } from '../util/errors.js';
import { demoPaths } from '../project/paths.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { expandVariables, variablesIn } from '../util/secrets.js';
import { loadSettings } from '../project/settings/index.js';
import { withSessions } from '../scenes/browser/in-process.js';
import type { Session } from '../scenes/browser/session.js';
import { performStep } from '../scenes/browser/steps/perform.js';
import {
  countWrites,
  describeRequest,
  isHarmless,
  listWrites,
  watchWrites,
  type Write,
} from '../scenes/browser/writes.js';
import { look, type Look, type ProbedElement } from './look.js';
import { OPENING, routeTo, type RouteScene, type Moment } from './route.js';

export interface ProbeOptions extends ProjectOptions, Partial<Moment> {
  /** Also headings, regions and text, which can be highlighted, scrolled to or waited for. */
  all?: boolean;
  reporter?: Reporter;
}

export interface ProbeResult {
  ok: true;
  /** The moment that was looked at, in words. */
  at: string;
  url: string;
  title: string;
  elements: ProbedElement[];
  /** How many more are on the page that no target tells apart. */
  omitted: number;
  /** What opening the page and replaying the steps wrote to the app. */
  writes: Write[];
}

const urlOrigin = (url = ''): string | undefined => /^https?:\/\/[^/?#]+/i.exec(url)?.[0].toLowerCase();

const APP_ONLY = ['login', 'server', 'before', 'storageState', 'httpCredentials', 'headers'];

/** A stand-in demo for an address. The project's login, credentials and commands are for its own app, and go to no other. */
function demoAt(address: string, options: ProjectOptions): Demo {
  const project = findProject(options);
  const { settings, locate: written } = loadSettings([project.settingsFile]);
  const ours = urlOrigin(address) !== undefined && urlOrigin(address) === urlOrigin(settings.url);
  const withheld = ours ? {} : Object.fromEntries(APP_ONLY.map((key) => [key, undefined]));
  return {
    name: 'probe',
    dir: resolve(options.cwd ?? '.'),
    project,
    paths: { ...demoPaths(project.demosDir), settings: address },
    settings: { ...settings, ...withheld, url: address },
    locate: (path) => (path[0] === 'url' ? undefined : written(path)),
  };
}

function isAddress(subject: string, options: ProjectOptions): boolean {
  const project = findProject(options);
  const path = resolve(options.cwd ?? '.', subject);
  if (listDemoNames(project).some((name) => name === subject || path === resolve(project.demosDir, name))) return false;
  return /[:/\\.]|^localhost$/.test(subject) || existsSync(path);
}

/** A session's errors carry their fix on the lines after the first. */
function blamed(error: unknown, at?: Location): DemoflyError {
  if (error instanceof DemoflyError) return error;
  const [message = '', ...fix] = messageOf(error).split('\n');
  return new DemoflyError(message, { at, fix: fix.join('\n') });
}

async function replay({ demo }: Session, legs: RouteScene[]): Promise<void> {
  const perform = async (steps: RouteScene['steps']): Promise<void> => {
    for (const { step, location } of steps)
      await performStep(demo, step).catch((error: unknown) => Promise.reject(blamed(error, location)));
  };
  for (const { id, start, capture, setup, steps, location } of legs) {
    const opening = { start: start && expandVariables(start, location), capture };
    await demo
      .scene(id, { ...opening, setup: setup.length > 0 ? () => perform(setup) : undefined })
      .catch((error: unknown) => Promise.reject(blamed(error, location)));
    await perform(steps);
  }
}

/** Lists what a step could act on: at an address, on a demo's first page, or at some point in one of its scenes. */
export async function probe(subject: string, options: ProbeOptions = {}): Promise<ProbeResult> {
  const { scene, end, step, all = false, reporter = silentReporter } = options;
  const address = isAddress(subject, options);
  if (scene === undefined && (end || step !== undefined))
    throw new InputError('--end and --step are points in a scene.', { fix: 'Add --scene, such as --scene 2.' });
  if (scene !== undefined && address)
    throw new InputError('An address has no scenes.', { fix: "Give the demo's name, or drop --scene." });
  const demo = address ? demoAt(subject, options) : openDemo(subject, { cwd: options.cwd, dir: options.dir });
  const { legs, at } = scene === undefined ? OPENING : routeTo(demo, { scene, end, step });
  return withSessions(demo, reporter, variablesIn(legs), async (open) => {
    const session = await open();
    const { job } = session.context;
    const written: string[] = [];
    watchWrites(session.demo.page.context(), job, (method, url) => {
      if (!isHarmless(demo.settings, method, url)) written.push(describeRequest(method, url, new URL(job.url).origin));
    });
    try {
      await replay(session, legs);
      let seen!: Look;
      await session.exclusive(async () => {
        seen = await look(session, (listed) => listed.filter(({ interactive }) => all || interactive));
      });
      const elements = seen.elements.map((element) => ({ ...element, box: undefined }));
      return { ok: true, at, ...seen, elements, writes: countWrites(written) };
    } finally {
      if (written.length > 0) reporter.info(`This wrote to the app: ${listWrites(countWrites(written))}.`);
    }
  });
}
