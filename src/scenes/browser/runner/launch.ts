import type { ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { startChild } from '../../../util/children.js';
import type { Demo } from '../../../project/demo.js';
import { packageFile, writeJson } from '../../../util/files.js';
import { escapePattern } from '../../../util/patterns.js';
import { EVENT_PREFIX, type SessionEvent } from '../job.js';

export type RunnerEvent = { spec?: string } & (
  | SessionEvent
  | { type: 'error'; message: string; at?: { file: string; line: number } }
  | { type: 'end' }
  /** Nothing was run, since the specs could not be put in order. */
  | { type: 'unordered' }
  | { type: 'output'; text: string }
);

export interface Launch {
  config: string;
  specs: string[];
  /** The files that stand for packages which the specs import, so that they run with no node_modules of their own. */
  imports: Record<string, string>;
  env: Record<string, string>;
  scratch: string;
}

/** The project's own path aliases still apply, through the reference. */
function writeTsconfig(demo: Demo, { imports, scratch }: Launch): string {
  const paths = Object.fromEntries(Object.entries(imports).map(([name, file]) => [name, [file]]));
  const own = [demo.dir, demo.project.demosDir, demo.project.root]
    .map((folder) => join(folder, 'tsconfig.json'))
    .find((file) => existsSync(file));
  const file = join(scratch, 'tsconfig.json');
  writeJson(file, { compilerOptions: { allowJs: true, paths }, references: own ? [{ path: own }] : [] });
  return file;
}

/** Playwright takes patterns, not paths. */
function patternFor(spec: string): string {
  return `${[basename(dirname(spec)), basename(spec)].map((name) => `[\\\\/]${escapePattern(name)}`).join('')}$`;
}

/** Starts demofly's own Playwright Test on some specs, once each and in order, and passes on what it says. */
export function launchPlaywright(demo: Demo, launch: Launch, onEvent: (event: RunnerEvent) => void): ChildProcess {
  const cli = join(dirname(createRequire(import.meta.url).resolve('@playwright/test/package.json')), 'cli.js');
  const flags = [
    `--config=${launch.config}`,
    `--tsconfig=${writeTsconfig(demo, launch)}`,
    `--reporter=${packageFile('dist/scenes/browser/runner/reporter.cjs')}`,
    `--output=${join(launch.scratch, 'output')}`,
    // A trace would hold secrets.
    ...'--retries=0 --workers=1 --repeat-each=1 --trace=off'.split(' '),
  ];
  const env = {
    ...process.env,
    ...launch.env,
    DEMOFLY_EVENT_PREFIX: EVENT_PREFIX,
    DEMOFLY_SPEC_ORDER: JSON.stringify(launch.specs.map((spec) => basename(spec))),
    PLAYWRIGHT_NO_COPY_PROMPT: '1',
    FORCE_COLOR: '0',
  };
  return startRunner(demo, [cli, 'test', ...flags, ...launch.specs.map(patternFor)], env, onEvent);
}

/** Starts a Node program that drives a browser, and passes on what it says. */
export function startRunner(
  demo: Demo,
  args: string[],
  env: NodeJS.ProcessEnv,
  onEvent: (event: RunnerEvent) => void,
  stdin: 'ignore' | 'pipe' = 'ignore',
): ChildProcess {
  // One malloc arena and a small young heap, which workers inherit, keep frame buffers from piling up.
  const child = startChild(process.execPath, ['--max-semi-space-size=2', ...args], {
    cwd: demo.project.root,
    env: { MALLOC_ARENA_MAX: '1', ...env },
    stdio: [stdin, 'pipe', 'pipe'],
  });
  createInterface({ input: child.stdout! }).on('line', (line) => {
    const start = line.indexOf(EVENT_PREFIX);
    onEvent(
      start < 0 ? { type: 'output', text: line } : (JSON.parse(line.slice(start + EVENT_PREFIX.length)) as RunnerEvent),
    );
  });
  return child;
}
