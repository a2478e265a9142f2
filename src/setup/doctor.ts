import { statfsSync } from 'node:fs';
import { findProject, type ProjectOptions } from '../project/demo.js';
import { DemoflyError, messageOf } from '../util/errors.js';
import { findFfmpeg, runFfmpeg } from '../util/ffmpeg.js';
import { resolveOptional } from '../util/optional.js';
import { loadSettings, type Settings } from '../project/settings/index.js';
import { findBrowser, launchOptions } from '../record/browser.js';

export interface Check {
  name: string;
  /** Only `failed` stops a video being made; `absent` is something optional. */
  status: 'ok' | 'failed' | 'absent';
  detail: string;
  fix?: string;
}

const MIN_FREE_BYTES = 1e9;

async function browserWorks(setting?: string): Promise<string> {
  const path = findBrowser(setting);
  const { chromium } = await import('@playwright/test');
  const browser = await chromium.launch({ ...launchOptions(path), timeout: 30_000 }).catch((error: unknown) => {
    throw new DemoflyError(`${path} does not start: ${messageOf(error).split('\n')[0]}`, {
      fix: 'On Linux, add its libraries with: npx playwright install-deps chromium. Or set DEMOFLY_BROWSER to another.',
    });
  });
  try {
    await (await browser.newPage()).screenshot();
    return `${browser.version()} at ${path}`;
  } finally {
    await browser.close();
  }
}

async function ffmpegWorks(setting?: string): Promise<string> {
  const path = findFfmpeg(setting);
  const version = /version (\S+)/.exec((await runFfmpeg(path, ['-version'])).toString())?.[1];
  const trial = '-f lavfi -i color=s=64x64:d=0.1 -f lavfi -i sine=d=0.1 -c:v libx264 -c:a aac -f null -';
  await runFfmpeg(path, trial.split(' '), undefined, 30_000).catch(() => {
    throw new DemoflyError(`${path} cannot encode H.264 and AAC.`, {
      fix: 'Install a build with libx264, and set DEMOFLY_FFMPEG to it.',
    });
  });
  return `${version} at ${path}`;
}

async function painterWorks(): Promise<string> {
  const [{ createCanvas }, { default: sharp }] = await Promise.all([import('@napi-rs/canvas'), import('sharp')]);
  await sharp(createCanvas(8, 8).toBuffer('image/png')).raw().toBuffer();
  return 'Skia and libvips load';
}

function enoughDisk(folder: string): string {
  const { bavail, bsize } = statfsSync(folder);
  const free = `${((bavail * bsize) / 1e9).toFixed(1)} GB free`;
  if (bavail * bsize < MIN_FREE_BYTES) throw new DemoflyError(`Only ${free}.`, { fix: 'Free at least 1 GB.' });
  return free;
}

function nodeIsNew(): string {
  if (Number.parseInt(process.versions.node, 10) < 20)
    throw new DemoflyError(`${process.version} is too old.`, { fix: 'Install Node 20 or later.' });
  return process.version;
}

/** Tries each thing that a video needs, and says which optional parts are there. */
export async function doctor(options: ProjectOptions = {}): Promise<Check[]> {
  const project = findProject(options);
  let settings: Partial<Settings> = {};
  const trials: Record<string, () => Promise<string> | string> = {
    node: nodeIsNew,
    settings() {
      ({ settings } = loadSettings([project.settingsFile]));
      return 'can be read';
    },
    browser: () => browserWorks(settings.browser),
    ffmpeg: () => ffmpegWorks(settings.ffmpeg),
    painter: painterWorks,
    disk: () => enoughDisk(project.root),
  };
  const checks: Check[] = [];
  for (const [name, trial] of Object.entries(trials)) {
    try {
      checks.push({ name, status: 'ok', detail: await trial() });
    } catch (error) {
      checks.push({
        name,
        status: 'failed',
        detail: messageOf(error),
        fix: (error as DemoflyError).fix ?? 'Reinstall demofly on this machine.',
      });
    }
  }
  const { isKokoroInstalled } = await import('../voice/install.js');
  const extras = [
    ['natural voice', isKokoroInstalled(project), 'demofly voices install kokoro'],
    [
      'remotion',
      resolveOptional('@remotion/renderer', project.root),
      'npm install --save-dev remotion @remotion/renderer @remotion/bundler react react-dom',
    ],
    ['terminal', resolveOptional('@lydell/node-pty', project.root), 'npm install --save-dev @lydell/node-pty'],
  ] as const;
  const optional = extras.map(([name, there, fix]): Check =>
    there ? { name, status: 'ok', detail: 'installed' } : { name, status: 'absent', detail: 'optional', fix },
  );
  return [...checks, ...optional];
}
