import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, rmdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { demoName, findProject, type Project, type ProjectOptions } from '../project/demo.js';
import { settingsSchema, type Settings } from '../project/settings/index.js';
import { InputError, type Location } from '../util/errors.js';
import { isFile, shownPath, writeAtomic } from '../util/files.js';
import { rename } from '../util/rename.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { expandVariables, mapStrings } from '../util/secrets.js';
import { validate, valueAt } from '../util/validate.js';
import { readYaml } from '../util/yaml.js';
import type { Imported, Unconverted } from './imported.js';

export interface ImportOptions extends ProjectOptions {
  /** The new demo's name; by default, the file's. */
  name?: string;
  /** Tests and Recorder files: where the app is, in place of the address they open. */
  url?: string;
  /**
   * Videos: times such as `3s Save; 0:07 Send`, a file of them, or the Demofly plugin's timing.json. Without them the
   * steps are found from the picture. With `none`, the video plays as it is.
   */
  markers?: string;
  /** Videos without markers: a model that takes images, to name the steps and draft the words. */
  model?: string;
  reporter?: Reporter;
  /** Terminal recordings: the stretches to keep. */
  keep?: string;
  /** Terminal recordings: the longest pause to keep. */
  idle?: string;
}

export interface ImportResult {
  ok: true;
  name: string;
  dir: string;
  /** What was written, from the demo's folder. */
  files: string[];
  /** What has no equivalent, and so is not in the demo. */
  unconverted: Unconverted[];
  /** Environment variables to set before recording. */
  variables: string[];
}

type Flag = 'url' | 'markers' | 'model' | 'keep' | 'idle';

interface Importer {
  ending: RegExp;
  flags: Flag[];
  read: (file: string, options: ImportOptions & { name: string; cwd: string; project: Project }) => Promise<Imported>;
}

/** Read by themselves, since an import needs none of the variables that the project's other settings may name. */
function readVideoSettings({ settingsFile }: Project): Settings {
  const source = existsSync(settingsFile) ? readYaml(settingsFile) : undefined;
  const locate = (path: readonly PropertyKey[]): Location | undefined => source?.locate(path);
  const written = { ffmpeg: valueAt(source?.value, ['ffmpeg']), draft: valueAt(source?.value, ['draft']) };
  const expanded = mapStrings(written, (text, path) => expandVariables(text, locate(path)));
  return validate(settingsSchema, expanded, locate);
}

const IMPORTERS: Importer[] = [
  {
    ending: /^\.([cm]?[jt]sx?|json)$/,
    flags: ['url'],
    async read(file, { name, cwd, url, project }) {
      const flow = /\.json$/i.test(file)
        ? (await import('./recorder/file.js')).readDevTools(file, cwd)
        : (await import('./playwright/reader.js')).readPlaywright(file, { cwd, root: project.root, url });
      return (await import('./flow-files.js')).flowToFiles(flow, file, name, url);
    },
  },
  {
    ending: /^\.(mp4|m4v|mov|webm|mkv|avi|gif)$/,
    flags: ['markers', 'model'],
    async read(file, options) {
      const { reporter = silentReporter, project } = options;
      const { importRecording } = await import('./recording.js');
      return importRecording(file, { ...options, reporter, settings: readVideoSettings(project) });
    },
  },
  {
    ending: /^\.(tape|cast)$/,
    flags: ['keep', 'idle'],
    read: async (file, { keep, idle }) => (await import('./terminal.js')).importTerminal(file, { keep, idle }),
  },
];

function importerFor(file: string, options: ImportOptions): Importer {
  if (!isFile(file)) throw new InputError('There is no such file.', { at: { file }, fix: 'Check the path.' });
  const importer = IMPORTERS.find(({ ending }) => ending.test(extname(file).toLowerCase()));
  if (!importer) {
    throw new InputError('This kind of file cannot be imported.', {
      at: { file },
      fix: 'Give a Playwright test (.ts, .js), a DevTools Recorder file (.json), a video, a .tape or a .cast.',
    });
  }
  const stray = IMPORTERS.flatMap(({ flags }) => flags).find(
    (flag) => options[flag] !== undefined && !importer.flags.includes(flag),
  );
  if (stray) throw new InputError(`--${stray} does not apply to a ${extname(file)} file.`, { fix: 'Leave it out.' });
  return importer;
}

/** The demo appears whole or not at all. */
function install(dir: string, { files, copies = {} }: Imported): void {
  mkdirSync(dirname(dir), { recursive: true });
  const scratch = mkdtempSync(join(dirname(dir), '.import-'));
  const draft = join(scratch, 'demo');
  try {
    for (const [path, content] of Object.entries(files)) writeAtomic(join(draft, path), content);
    for (const [path, from] of Object.entries(copies)) {
      mkdirSync(dirname(join(draft, path)), { recursive: true });
      copyFileSync(from, join(draft, path));
    }
    if (existsSync(dir)) rmdirSync(dir);
    rename(draft, dir);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Makes a new demo from a Playwright test, a DevTools Recorder file, a screen recording, a VHS tape or an asciicast. */
export async function importDemo(path: string, options: ImportOptions = {}): Promise<ImportResult> {
  const { cwd = process.cwd() } = options;
  const file = resolve(cwd, path);
  const importer = importerFor(file, options);
  const name = demoName(options.name ?? basename(file).replace(/(\.spec|\.test)?\.\w+$/, ''));
  const project = findProject(options);
  const dir = join(project.demosDir, name);
  if (existsSync(dir) && (!statSync(dir).isDirectory() || readdirSync(dir).length > 0))
    throw new InputError(`${shownPath(dir)} already exists.`, { fix: 'Choose another --name, or move that one away.' });
  const imported = await importer.read(file, { ...options, name, cwd, project });
  install(dir, imported);
  const { files, copies, unconverted, variables = [] } = imported;
  return { ok: true, name, dir, files: Object.keys({ ...files, ...copies }), unconverted, variables };
}
