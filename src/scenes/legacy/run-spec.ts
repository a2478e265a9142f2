import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { playwrightConfigIn } from './specs.js';
import { finish } from '../../util/children.js';
import type { Demo } from '../../project/demo.js';
import { DemoflyError, type Location } from '../../util/errors.js';
import { packageFile, writeAtomic } from '../../util/files.js';
import { launchPlaywright } from '../browser/runner/launch.js';
import type { PluginEvent, PluginJob } from './events.js';

const LONGEST_RUN_MS = 30 * 60_000;
const SKIPPED = 'The test was skipped.';

/** The demo's own Playwright config, or one with the plugin's defaults. */
function configFor({ dir, settings }: Demo, scratch: string): string {
  const own = playwrightConfigIn(dir);
  if (own) return own;
  const file = join(scratch, 'playwright.config.cjs');
  const use = { viewport: settings.viewport ?? { width: 1280, height: 800 }, actionTimeout: settings.timeout };
  writeAtomic(file, `module.exports = ${JSON.stringify({ testDir: dir, timeout: 600_000, use })};\n`);
  return file;
}

/** Runs one of the plugin's specs, unchanged, and returns what was seen and logged, in order. */
export async function runSpec(demo: Demo, spec: string, job: PluginJob): Promise<PluginEvent[]> {
  mkdirSync(job.dir, { recursive: true });
  const launch = {
    config: configFor(demo, job.dir),
    specs: [spec],
    imports: { '@playwright/test': packageFile('dist/scenes/legacy/wrapper.cjs') },
    env: { DEMOFLY_PLUGIN_JOB: JSON.stringify(job) },
    scratch: job.dir,
  };
  let failure: { message: string; at?: Location } | undefined;
  const child = launchPlaywright(demo, launch, (event) => {
    if (event.type === 'error' && event.message !== SKIPPED) failure ??= event;
  });
  const { code, timedOut, stderr } = await finish(child, LONGEST_RUN_MS);
  if (timedOut) failure = { message: `The spec was stopped after ${LONGEST_RUN_MS / 60_000} minutes.` };
  if (failure || code !== 0) {
    const message = stripVTControlCharacters(failure?.message ?? (stderr || 'Playwright did not run this spec.'));
    throw new DemoflyError(message.slice(0, 2000).trim(), {
      at: failure?.at?.file.startsWith(demo.project.root) ? failure.at : { file: spec },
      fix: message.includes('ERR_CONNECTION_REFUSED')
        ? 'Start the app, or give `url` and `server` in demo.yaml.'
        : 'Correct the spec and run again; finished scenes are kept.',
    });
  }
  const log = join(job.dir, 'events.jsonl');
  const lines = existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : [];
  return lines.map((line) => JSON.parse(line) as PluginEvent).sort((a, b) => a.ms - b.ms);
}
