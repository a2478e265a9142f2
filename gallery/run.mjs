// Builds a narrated demo of each real app in gallery/apps, in a scratch folder. docs/gallery.md has the flags.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT, npm } from '../scripts/system.mjs';
import { writeContactSheet, writeIndex } from './sheets.mjs';

const APPS = join(ROOT, 'gallery/apps');
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    dir: { type: 'string', default: join(tmpdir(), 'demofly-gallery') },
    checks: { type: 'string', default: '3' },
    resume: { type: 'boolean', default: false },
    'install-only': { type: 'boolean', default: false },
  },
});
const scratch = resolve(flags.dir);
if (!/^\d+$/.test(flags.checks)) throw new Error(`--checks takes a whole number, not "${flags.checks}".`);

/** Copies the app and its demo, and installs its packages unless they are there. */
function install(name) {
  const folder = join(scratch, name);
  cpSync(join(APPS, name), folder, { recursive: true });
  const [wanted, stamp] = [readFileSync(join(folder, 'package.json'), 'utf8'), join(folder, 'node_modules/.installed')];
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
    if (!npm(['install', '--ignore-scripts'], { cwd: folder })) throw new Error('npm install failed.');
    mkdirSync(join(folder, 'node_modules'), { recursive: true });
    writeFileSync(stamp, wanted);
  }
  if (!npm(['run', '--silent', '--if-present', 'build'], { cwd: folder })) throw new Error('The app did not build.');
  return folder;
}

function demofly(folder, ...args) {
  const began = performance.now();
  const options = { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'], encoding: 'utf8', maxBuffer: 1 << 26 };
  const { status, stdout } = spawnSync(process.execPath, [join(ROOT, 'dist/cli/main.js'), ...args, '--json'], options);
  return { passed: status === 0, seconds: (performance.now() - began) / 1000, ...JSON.parse(stdout || '{}') };
}

function buildDemo(name) {
  const folder = install(name);
  if (flags['install-only']) return { name, passed: true, summary: 'installed' };
  const built = demofly(folder, 'generate', name, ...(flags.resume ? [] : ['--force']));
  if (!built.passed) throw new Error(built.error?.message ?? 'generate failed.');
  writeContactSheet(built.video, built.durationMs, join(scratch, `${name}.jpg`));
  const reports = Array.from({ length: Number(flags.checks) }, (_, i) => join(folder, `check-${i + 1}`));
  const failed = reports.filter((report) => !demofly(folder, 'check', name, '--report', report).passed);
  const summary = [
    `${(built.durationMs / 1000).toFixed(0)} s of video in ${built.seconds.toFixed(0)} s`,
    `check passed ${reports.length - failed.length} of ${reports.length} times`,
    ...failed.map((report) => `see ${join(report, 'report.html')}`),
  ].join('; ');
  return { name, passed: failed.length === 0, summary };
}

const known = readdirSync(APPS);
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) throw new Error(`There is no app "${unknown}". Use one of: ${known.join(', ')}.`);

const results = (positionals.length > 0 ? positionals : known).map((name) => {
  try {
    return buildDemo(name);
  } catch (error) {
    return { name, passed: false, summary: error.message };
  }
});
for (const { name, passed, summary } of results) console.log(`${passed ? 'ok    ' : 'FAILED'} ${name}: ${summary}`);
console.log(writeIndex(scratch, known));
process.exitCode = results.every(({ passed }) => passed) ? 0 : 1;
