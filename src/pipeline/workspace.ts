import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Demo } from '../project/demo.js';
import { DemoflyError, WaitingError, messageOf } from '../util/errors.js';
import { portablePath, readOwnJson, writeJson, writeNew } from '../util/files.js';
import { withLock } from '../util/lock.js';
import type { Reporter } from '../util/reporter.js';
import { mapStrings, redact } from '../util/secrets.js';

/** What went wrong in a demo's last run, kept for whoever picks it up. */
export interface LastFailure {
  message: string;
  file?: string;
  line?: number;
  fix?: string;
}

const failureFile = (demo: Demo): string => join(demo.paths.tmp, 'last-failure.json');

export function lastFailure(demo: Demo): LastFailure | undefined {
  return readOwnJson<LastFailure>(failureFile(demo));
}

export function describeFailure(demo: Pick<Demo, 'project'>, error: unknown): LastFailure {
  const { at, fix } = error instanceof DemoflyError ? error : ({} as Partial<DemoflyError>);
  return mapStrings(
    { message: messageOf(error), file: at && portablePath(demo.project.root, at.file), line: at?.line, fix },
    redact,
  );
}

/** Removes what a killed run left half-written. */
function sweep({ dir, paths }: Demo): void {
  for (const folder of [paths.tmp, join(dir, 'recordings'), join(dir, 'audio')].filter((each) => existsSync(each))) {
    for (const name of readdirSync(folder)) {
      if (name.startsWith(folder === paths.tmp ? 'run-' : '.partial-'))
        rmSync(join(folder, name), { recursive: true, force: true });
    }
  }
}

/** Runs `work` while no other run has the demo. */
export function withDemoLock<T>({ name, paths }: Demo, reporter: Reporter, work: () => Promise<T>): Promise<T> {
  writeNew(join(paths.tmp, '.gitignore'), '*\n');
  const onWait = (pid: string): void => reporter.info(`Waiting for another run on ${name} (process ${pid}).`);
  return withLock(join(paths.tmp, 'lock'), onWait, work);
}

/** Builds under that lock, and keeps a note of how it ended. */
export function withWorkspace<T>(demo: Demo, reporter: Reporter, work: () => Promise<T>): Promise<T> {
  return withDemoLock(demo, reporter, async () => {
    writeNew(join(demo.paths.build, '.gitignore'), '*\n');
    sweep(demo);
    try {
      const result = await work();
      rmSync(failureFile(demo), { force: true });
      return result;
    } catch (error) {
      try {
        if (!(error instanceof WaitingError)) writeJson(failureFile(demo), describeFailure(demo, error));
      } catch {
        // On a full disk the first error is the one to report.
      }
      throw error;
    }
  });
}
