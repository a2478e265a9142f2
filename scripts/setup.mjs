// Gets whatever a fresh clone lacks. With --tests, also what only the tests and the benchmark need.
import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, existsSync, mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureDependencies } from './dependencies.mjs';
import { ROOT, WINDOWS, aptInstall, fail, npm, onPath, run, say } from './system.mjs';

const require = createRequire(import.meta.url);

function checkNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 9)) fail(`demofly needs Node 20.9 or later; this is ${process.version}.`);
}

/** Asks demofly itself, in a new process each time so that no earlier answer is remembered. */
function foundBrowser() {
  const script = `const { findBrowser } = await import('./dist/record/browser.js');
    try { console.log(findBrowser()); } catch {}`;
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  // A broken build is not a missing browser, and no download would mend it.
  if (status !== 0) fail(`the built demofly does not load.\n${stderr}`);
  return stdout.trim();
}

/** On Linux a downloaded browser may lack system libraries. Elsewhere `--version` can open a window. */
function starts(browser) {
  if (!browser) return false;
  return process.platform !== 'linux' || spawnSync(browser, ['--version'], { timeout: 20_000 }).status === 0;
}

function downloadBrowser() {
  say("no Chrome or Chromium is installed; downloading Playwright's");
  const env = { PLAYWRIGHT_DOWNLOAD_CONNECTION_TIMEOUT: process.env.PLAYWRIGHT_DOWNLOAD_CONNECTION_TIMEOUT ?? '6000' };
  const cli = require.resolve('@playwright/test/cli');
  // Playwright prints a stack trace for each address that it tries, so its output is held back.
  const { status, stdout, stderr } = spawnSync(process.execPath, [cli, 'install', '--only-shell', 'chromium'], {
    env: { ...process.env, ...env },
    encoding: 'utf8',
    timeout: 600_000,
  });
  const reason = /Error: (.{1,100})/.exec(stderr + stdout)?.[1] ?? 'no answer';
  if (status !== 0) say(`Playwright's download is out of reach (${reason})`);
  else if (!starts(foundBrowser()) && onPath('apt-get') && (process.getuid() === 0 || process.stdin.isTTY)) {
    run(process.execPath, [cli, 'install-deps', 'chromium']);
  }
}

function ensureBrowser() {
  const browser = foundBrowser();
  if (starts(browser)) return;
  if (process.env.DEMOFLY_BROWSER)
    fail(`DEMOFLY_BROWSER is ${process.env.DEMOFLY_BROWSER}, which does not start. Correct or unset it.`);
  downloadBrowser();
  if (starts(foundBrowser())) return;
  aptInstall(['chromium-headless-shell', 'fonts-liberation']);
  if (starts(foundBrowser())) return;
  fail('no browser could be installed. Install Chrome or Chromium, or set DEMOFLY_BROWSER to one, and run this again.');
}

/** npm scripts have node_modules/.bin on their PATH. */
function addToPath(program, file) {
  const copy = join(ROOT, 'node_modules/.bin', WINDOWS ? `${program}.exe` : program);
  copyFileSync(file, copy);
  chmodSync(copy, 0o755);
}

/** demofly brings its own ffmpeg, but the tests call ffmpeg and ffprobe by name. */
function ensureFfmpeg() {
  if (onPath('ffmpeg') && onPath('ffprobe')) return;
  aptInstall(['ffmpeg']);
  if (!onPath('ffmpeg')) addToPath('ffmpeg', require('@ffmpeg-installer/ffmpeg').path);
  if (onPath('ffprobe')) return;
  say('installing ffprobe from npm');
  const folder = mkdtempSync(join(tmpdir(), 'demofly-ffprobe-'));
  const installed = npm(['install', '--prefix', '.', '--ignore-scripts', '@ffprobe-installer/ffprobe@2.1.2'], {
    cwd: folder,
  });
  if (installed) addToPath('ffprobe', require(join(folder, 'node_modules/@ffprobe-installer/ffprobe')).path);
  rmSync(folder, { recursive: true, force: true });
  if (!installed) fail('ffprobe could not be installed. Install ffmpeg (brew install ffmpeg, winget install ffmpeg).');
}

function ensureTestPackages() {
  const folder = join(ROOT, 'test/debian-packages');
  const lists = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.txt')) : [];
  const names = lists.flatMap(
    (list) => readFileSync(join(folder, list), 'utf8').replace(/#.*/g, '').match(/\S+/g) ?? [],
  );
  const absent = aptInstall([...new Set(names)]);
  if (absent.length === 0) return;
  say(`some tests need these Debian packages, which could not be installed here: ${absent.join(', ')}.`);
  say("Install this system's equivalents if those tests fail.");
}

checkNode();
ensureDependencies();
if (!run(process.execPath, ['scripts/build.mjs', '--noCheck'])) fail('the build failed.');
ensureBrowser();
if (process.argv.includes('--tests')) {
  ensureFfmpeg();
  ensureTestPackages();
}
