import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { findBrowser } from '../dist/record/browser.js';
import { APPS } from './apps.mjs';
import { ARGO_NOTES, installArgo } from './argo/project.mjs';
import { benchFraming, galleryDemos } from './framing.mjs';
import { GALLERY_APPS, benchGallery } from './gallery.mjs';
import { benchLong } from './long.mjs';
import { execute } from './measure.mjs';
import { benchPicture } from './picture.mjs';
import { ROWS, benchSpeed } from './speed.mjs';
import { CLI, note } from './workspace.mjs';

const ARGO_ROWS = Object.keys(ROWS).filter((id) => id !== 'remotion');

function someOf(flag, known, what) {
  const description = `${what ? `${what}: ` : ''}any of ${known.join(',')}`;
  return new Option(flag.includes(' ') ? flag : `${flag} <list>`, description)
    .default(known, 'all')
    .argParser((list) => {
      const chosen = list.split(',');
      if (chosen.every((name) => known.includes(name))) return chosen;
      throw new InvalidArgumentError(`Choose from ${known.join(', ')}.`);
    });
}

function wholeNumber(text) {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number above 0.');
}

const options = new Command('npm run bench --')
  .description('Prints Markdown tables on stdout, and progress on stderr.')
  .addOption(someOf('--apps', Object.keys(APPS)))
  .addOption(someOf('--rows', [...Object.keys(ROWS), 'picture', 'framing']))
  .option('--no-argo', 'leave Argo out')
  .option('--runs <n>', 'how many runs to take the median of', wholeNumber, 3)
  .addOption(someOf('--once', Object.keys(ROWS), 'rows to run only once').default([], 'none'))
  .addOption(someOf('--argo-rows', ARGO_ROWS, 'rows to run Argo on, once each'))
  .addOption(someOf('--gallery [list]', GALLERY_APPS, 'instead, cold runs of the gallery').default(undefined))
  .option('--gallery-dir <folder>', 'where the gallery is installed, as for `npm run gallery -- --dir`')
  .option('--cli <file>', "time another build's dist/cli/main.js in the speed tables")
  .option('--long', 'instead, build the example ten times over: 40 scenes, about 10 minutes of video')
  .option('--rounds <n>', 'with --long, how many times over', wholeNumber, 10)
  .option('--work <folder>', 'keep installs and videos here, instead of in a temporary folder')
  .parse()
  .opts();

const given = (path) => path && resolve(process.env.INIT_CWD ?? '.', path);
const cli = given(options.cli) ?? CLI;
const work = given(options.work) ?? mkdtempSync(join(tmpdir(), 'demofly-bench-'));
mkdirSync(work, { recursive: true });
if (!options.work) process.on('exit', () => rmSync(work, { recursive: true, force: true }));

async function describeMachine() {
  const version = async (program, flag) =>
    /\d+\.[\d.]+/.exec((await execute(program, [flag])).stdout)?.[0] ?? 'unknown';
  const browser = process.platform === 'win32' ? '' : `, Chromium ${await version(findBrowser(), '--version')}`;
  console.log(
    `${availableParallelism()} cores of ${cpus()[0].model}, ${process.platform}, Node ${process.versions.node}${browser}, ` +
      `ffmpeg ${await version('ffmpeg', '-version')}. Load average at the start: ${loadavg()[0].toFixed(1)}.\n`,
  );
}

async function benchApp(name, argo) {
  const app = await APPS[name](work);
  const context = { ...options, cli, argo, folder: mkdtempSync(join(work, `${name}-`)) };
  try {
    if (options.long) return await benchLong(app, context);
    if (options.rows.includes('picture')) await benchPicture(app, context);
    await benchSpeed(app, context);
  } finally {
    app.stop();
  }
}

async function benchApps() {
  const argo = !options.long && options.argo ? await installArgo(work) : undefined;
  for (const name of options.long ? ['example'] : options.apps) await benchApp(name, argo);
  if (argo) console.log(ARGO_NOTES);
}

try {
  await describeMachine();
  const gallery = options.gallery === true ? GALLERY_APPS : options.gallery;
  const galleryDir = given(options.galleryDir) ?? join(tmpdir(), 'demofly-gallery');
  await (gallery ? benchGallery(gallery, galleryDir, cli) : benchApps());
  if (options.rows.includes('framing') && !options.long) {
    const demos = galleryDemos(galleryDir);
    if (demos.length > 0) benchFraming(demos);
    else note('run `npm run gallery` first to measure its framing too');
  }
} catch (error) {
  note(error.message);
  process.exit(1);
}
