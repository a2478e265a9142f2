import { statfsSync } from 'node:fs';
import { findProject, type Project, type ProjectOptions } from '../project/demo.js';
import { DemoflyError, messageOf } from '../util/errors.js';
import { findFfmpeg, packagedFfmpeg, runFfmpeg } from '../util/ffmpeg.js';
import { checkVersion, resolveOptional } from '../util/optional.js';
import { which } from '../util/which.js';
import { loadSettings, type Settings } from '../project/settings/index.js';
import { findBrowser, launchOptions } from '../record/browser.js';
import { runTrial, type Check, type Trial } from './checks.js';

export interface DoctorOptions extends ProjectOptions {
  /** Also sends one tiny request to each voice, model and bucket in the settings. */
  live?: boolean;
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
  const about = (await runFfmpeg(path, ['-version'])).toString();
  const version = /version (\S+)/.exec(about)?.[1];
  const trial = '-f lavfi -i color=s=64x64:d=0.1 -f lavfi -i sine=d=0.1 -c:v libx264 -c:a aac -f null -';
  await runFfmpeg(path, trial.split(' '), undefined, 30_000).catch(() => {
    throw new DemoflyError(`${path} cannot encode H.264 and AAC.`, {
      fix: 'Install a build with libx264, and set DEMOFLY_FFMPEG to it.',
    });
  });
  if (path !== packagedFfmpeg()) return `${version} at ${path}`;
  // The build for Apple's processors differs from the others.
  const licence = /--enable-nonfree/.test(about) ? 'GPLv3 with non-free parts' : 'GPLv3';
  const passedOver = !setting && !process.env.DEMOFLY_FFMPEG && which('ffmpeg');
  const year = /\(c\) \d+-(\d+)/.exec(about)?.[1];
  return `the packaged build, from ${year} and under ${licence}, at ${path}${passedOver ? `; ${passedOver} lacks libx264` : ''}`;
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
export async function doctor({ live, ...options }: DoctorOptions = {}): Promise<Check[]> {
  const project = findProject(options);
  let settings: Partial<Settings> = {};
  const trials: Record<string, Trial['run']> = {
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
  for (const [name, run] of Object.entries(trials)) checks.push(await runTrial({ name, run }));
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
  return [
    ...checks,
    ...optional.map((check) => (check.name === 'remotion' ? remotionFits(check, project.root) : check)),
    ...(live ? await tryServices(project, options) : []),
  ];
}

/** An app's own React or Remotion may be too old for that renderer, which matters only if it is chosen. */
function remotionFits(check: Check, root: string): Check {
  try {
    for (const name of ['react', 'remotion']) {
      const entry = resolveOptional(name, root);
      if (entry) checkVersion(name, entry, 'optional; it');
    }
    return check;
  } catch (error) {
    return { ...check, status: 'absent', detail: messageOf(error), fix: (error as DemoflyError).fix };
  }
}

async function tryServices(project: Project, options: ProjectOptions): Promise<Check[]> {
  const trials = (await import('./live.js')).liveTrials(project, options);
  if (trials.length === 0) return [{ name: 'services', status: 'absent', detail: 'none is configured' }];
  const checks: Check[] = [];
  // One at a time, to stay within the smallest plan's limits.
  for (const trial of trials) checks.push(await runTrial(trial));
  return checks;
}
