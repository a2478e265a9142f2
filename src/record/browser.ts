import { readdirSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { DemoflyError, InputError } from '../util/errors.js';
import { isExecutable, which } from '../util/which.js';

function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** Headless shells that Playwright downloaded, newest first. */
function downloaded(): string[] {
  const caches: Record<string, string | undefined> = {
    darwin: join(homedir(), 'Library/Caches'),
    win32: process.env.LOCALAPPDATA,
  };
  const cache = caches[process.platform] ?? process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
  return listFolder(process.env.PLAYWRIGHT_BROWSERS_PATH ?? join(cache, 'ms-playwright'))
    .filter((folder) => basename(folder).startsWith('chromium_headless_shell-'))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
    .flatMap(listFolder)
    .flatMap(listFolder)
    .filter((file) => /^(chrome-headless-shell|headless_shell)(\.exe)?$/.test(basename(file)));
}

/** Debian's commands are wrapper scripts, and killing one leaves the browser running. */
function unwrapped(command: string): string {
  const real = join(dirname(dirname(realpathSync(command))), 'lib/chromium', basename(command));
  return isExecutable(real) ? real : command;
}

function installed(): string[] {
  const commands = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'microsoft-edge'];
  const mac = ['Google Chrome', 'Chromium', 'Microsoft Edge'].map(
    (app) => `/Applications/${app}.app/Contents/MacOS/${app}`,
  );
  const windows = [process.env.PROGRAMFILES, process.env['PROGRAMFILES(X86)'], process.env.LOCALAPPDATA].flatMap(
    (folder) =>
      folder
        ? [join(folder, 'Google/Chrome/Application/chrome.exe'), join(folder, 'Microsoft/Edge/Application/msedge.exe')]
        : [],
  );
  return [...commands.flatMap((command) => which(command) ?? []), ...mac, ...windows];
}

/** The Chromium to record with: the setting or DEMOFLY_BROWSER, then a headless shell (the quickest), then any Chrome. */
export function findBrowser(setting?: string): string {
  const chosen = setting ?? process.env.DEMOFLY_BROWSER;
  if (chosen) {
    const file = isExecutable(chosen) ? chosen : which(chosen);
    if (file) return unwrapped(file);
    throw new InputError(`There is no browser at ${chosen}.`, {
      fix: 'Correct or remove the browser setting or DEMOFLY_BROWSER.',
    });
  }
  const found = [...downloaded(), which('chromium-headless-shell'), ...installed()].find(
    (file) => file && isExecutable(file),
  );
  if (found) return unwrapped(found);
  throw new DemoflyError('No browser was found.', {
    fix: 'Install Chrome, or run: npx playwright install chromium-headless-shell (on Debian: apt install chromium-headless-shell)',
  });
}

/** How every recording browser starts. `scale` is device pixels to the CSS pixel. */
export function launchOptions(
  executablePath: string,
  scale = 1,
): { executablePath: string; headless: true; args: string[] } {
  const args = [
    `--force-device-scale-factor=${scale}`,
    // Text must keep its place and colour when it is captured at another scale.
    '--font-render-hinting=none',
    '--disable-lcd-text',
    // Motion that runs outside the page's thread would follow the real clock.
    '--disable-threaded-animation',
    '--disable-smooth-scrolling',
    // One process for all frames, so that one stopped clock holds them all.
    '--disable-site-isolation-trials',
    '--disable-gpu',
    '--autoplay-policy=no-user-gesture-required',
  ];
  return { executablePath, headless: true, args };
}
