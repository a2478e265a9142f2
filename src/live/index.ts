import { readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { devices } from '@playwright/test';
import { urlSetting } from '../draft/scaffold.js';
import { generate, type GenerateResult } from '../pipeline/generate.js';
import { describeFailure } from '../pipeline/workspace.js';
import { demoDir, findProject, listDemoNames, type Demo, type ProjectOptions } from '../project/demo.js';
import { sharedScratch } from '../record/app-lock.js';
import { chooseDisplay } from '../scenes/browser/context.js';
import { DemoflyError, InputError } from '../util/errors.js';
import { shownPath } from '../util/files.js';
import { withLock } from '../util/lock.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { nearest } from '../util/suggest.js';
import { readJournal, type Journal } from './journal.js';
import { PageServer } from './server.js';
import { RecordSession } from './session.js';
import { demoWith, startJournal } from './sources/read.js';

/** A larger video is not sent to the page, which only says where it is. */
const LARGEST_SHOWN_BYTES = 50_000_000;

export interface RecordOptions extends ProjectOptions {
  /** The app: an address, an HTML file or a folder. By default, the demo's or the project's `url`. */
  url?: string;
  /** Any free one, by default. */
  port?: number;
  /** False stops once the source files are written. */
  build?: boolean;
  reporter?: Reporter;
  /** Given the page's address, once the app answers. */
  onServing?: (url: string) => void;
}

export interface RecordResult extends Pick<GenerateResult, 'ok' | 'name' | 'video' | 'durationMs'> {
  /** The source files. */
  files: string[];
  /** Those that stand in for secrets that were typed. Set them before the next recording. */
  variables: string[];
}

/** Picks up an unfinished recording, or starts one from whatever the demo has. Nothing is written yet. */
function prepare(written: string, options: RecordOptions, reporter: Reporter): { demo: Demo; journal: Journal } {
  const project = findProject(options);
  const dir = demoDir(written, project);
  const unfinished = readJournal(dir);
  const saved = demoWith(project, dir, {});
  const given = options.url === undefined ? undefined : urlSetting(options.url, project, options.cwd);
  const isOwn = saved.locate(['url'])?.file === saved.paths.settings;
  const url = given ?? (isOwn ? undefined : unfinished?.settings.url);
  if (!url && !saved.settings.url) {
    const guess = nearest(
      basename(dir),
      listDemoNames(project).filter((name) => name !== basename(dir)),
    );
    throw new InputError(`There is no app to record for "${basename(dir)}".`, {
      fix: `${guess ? `Did you mean "${guess}"? Otherwise add` : 'Add'} --url, such as --url http://localhost:3000.`,
    });
  }
  if (isOwn && url && url !== saved.settings.url)
    reporter.warn('--url is used for this run only, and `url` stays as it is.', saved.locate(['url']));
  const settings = { ...unfinished?.settings, url };
  const demo = demoWith(project, dir, settings);
  if (unfinished) reporter.info('Carrying on with the recording that was not finished.');
  return { demo, journal: unfinished ? { ...unfinished, settings } : startJournal(demo, settings) };
}

/** Recording the takes replays every step in a fresh browser, which is the proof that they work. */
async function build(
  demo: Demo,
  url: string | undefined,
  session: RecordSession,
  options: RecordOptions,
): Promise<GenerateResult> {
  const { cwd, dir, reporter: log = silentReporter } = options;
  const reporter: Reporter = {
    info: (message) => log.info(message),
    warn: (message, at) => log.warn(message, at),
    progress(label) {
      const task = log.progress(label);
      const update = (fraction: number, note?: string): void => {
        task.update(fraction, note);
        session.update({ activity: `${label}…`, progress: Math.round(fraction * 100) / 100 });
      };
      return { update, done: () => task.done() };
    },
  };
  session.update({ phase: 'building', activity: 'Replaying the steps…', problem: undefined });
  try {
    return await generate(demo.name, { cwd, dir, settings: { url }, reporter });
  } catch (error) {
    log.info(
      `The source files are written. \`demofly record ${demo.name}\` replays as far as they work, and records on from there.`,
    );
    throw error;
  }
}

/** Serves a page on which someone uses the app, and makes a demo of what they do. It ends when they press Finish. */
export async function record(name: string, options: RecordOptions = {}): Promise<RecordResult> {
  const { port = 0, reporter = silentReporter, onServing } = options;
  const { demo, journal } = prepare(name, options, reporter);
  const server = new PageServer(chooseDisplay({ settings: demo.settings, pictures: 'none' }, devices).viewport);
  const session = new RecordSession(demo, journal, server, reporter);
  server.onMessage = (message) => session.receive(message);
  const refuse = (pid: string): never => {
    throw new DemoflyError(`${demo.name} is being recorded already, by process ${pid}.`, {
      fix: 'Finish or stop that one first.',
    });
  };
  const address = await server.listen(port);
  try {
    const lock = join(sharedScratch(demo.project), 'recording', demo.name);
    const files = await withLock(lock, refuse, () => session.run(() => onServing?.(address)));
    if (session.state.repeatsWrites)
      reporter.warn(
        'These steps save data in the app, and each replay saves it again. A `before` command can reset it.',
      );
    const variables = session.secrets.names;
    for (const variable of variables)
      reporter.info(
        `What you typed for \${${variable}} is in no file. Set ${variable} to record or check this demo again.`,
      );
    const { video, durationMs } =
      options.build === false
        ? ({} as Partial<GenerateResult>)
        : await build(demo, journal.settings.url, session, options);
    const activity = video
      ? `To polish it: demofly preview ${demo.name}`
      : `To build it: demofly generate ${demo.name}`;
    session.update({
      phase: 'done',
      activity,
      video: video && shownPath(video),
      progress: undefined,
      problem: undefined,
    });
    if (video?.endsWith('.mp4') && statSync(video).size < LARGEST_SHOWN_BYTES) server.showVideo(readFileSync(video));
    return { ok: true, name: demo.name, files, variables, video, durationMs };
  } catch (error) {
    session.update({
      phase: 'failed',
      activity: undefined,
      progress: undefined,
      problem: describeFailure(demo, error),
    });
    throw error;
  } finally {
    await server.stop();
  }
}
