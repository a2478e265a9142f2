import type { ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { finish, stopChild } from '../../../util/children.js';
import type { Demo } from '../../../project/demo.js';
import { packageFile, writeAtomic } from '../../../util/files.js';
import type { Job, PlayedScene } from '../job.js';
import { launchPlaywright, startRunner, type RunnerEvent } from './launch.js';

/** How long a spec may go without a step making progress. */
const STALL_MS = Number(process.env.DEMOFLY_STALL_MS ?? 180_000);
const LONGEST_RUN_MS = 12 * 3_600_000;

/** Our Playwright Test as one file that both kinds of module can import. */
function writePlaywrightEntry(scratch: string): string {
  const real = JSON.stringify(createRequire(import.meta.url).resolve('@playwright/test'));
  const names =
    'test, expect, defineConfig, devices, chromium, firefox, webkit, request, selectors, errors, mergeTests, mergeExpects';
  const file = join(scratch, 'playwright-test.cjs');
  // Node finds the names that an ES module may import by reading the second line, which never runs.
  writeAtomic(file, `module.exports = require(${real});\n0 && (module.exports = { ${names} });\n`);
  return file;
}

type Listener = (event: RunnerEvent) => void;

/** Resolves with what went wrong with the runner itself, if anything. */
async function supervise(start: (onEvent: Listener) => ChildProcess, onEvent: Listener): Promise<string> {
  let stalled = false;
  const child = start((event) => {
    if (event.type !== 'output') watchdog.refresh();
    onEvent(event);
  });
  const watchdog = setTimeout(() => {
    stalled = true;
    void stopChild(child, 0);
  }, STALL_MS);
  const { stderr, signal } = await finish(child, LONGEST_RUN_MS).finally(() => clearTimeout(watchdog));
  if (stalled) return `The spec made no progress for ${STALL_MS / 1000}s, so it was stopped.`;
  return signal ? `Playwright was killed by ${signal}.` : stderr;
}

/** Runs the job's specs under Playwright Test. */
export function runSpecs(demo: Demo, job: Job, scratch: string, onEvent: Listener): Promise<string> {
  const launch = {
    config: demo.paths.playwrightConfig,
    specs: Object.keys(job.groups).map((name) => join(demo.paths.scenes, name)),
    imports: { 'demofly/test': packageFile('dist/test.cjs'), '@playwright/test': writePlaywrightEntry(scratch) },
    env: { DEMOFLY_JOB: JSON.stringify(job) },
    scratch,
  };
  return supervise((listener) => launchPlaywright(demo, launch, listener), onEvent);
}

/** Plays the scenes that each of the job's specs was built from. */
export function runSteps(
  demo: Demo,
  job: Job,
  specs: Record<string, PlayedScene[]>,
  onEvent: Listener,
): Promise<string> {
  const program = packageFile('dist/scenes/browser/runner/steps-worker.js');
  return supervise((listener) => {
    const child = startRunner(demo, [program], process.env, listener, 'pipe');
    child.stdin!.end(JSON.stringify({ job, specs }));
    return child;
  }, onEvent);
}
