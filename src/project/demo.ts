import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../util/errors.js';
import { shownPath } from '../util/files.js';
import { LIMITS } from '../util/limits.js';
import { slugify } from '../util/names.js';
import { didYouMean, nearest } from '../util/suggest.js';
import { rebase } from './base-url.js';
import { demoPaths, variantPaths, type DemoPaths } from './paths.js';
import { loadSettings, type LoadedSettings, type Settings, type SettingsInput } from './settings/index.js';
import { DEFAULT_VARIANT, listVariants, voiceLabels, type Variant } from './variants.js';

export interface ProjectOptions {
  /** Where to start looking for the project; the working folder by default. */
  cwd?: string;
  /** The folder that holds the demos, in place of `demos/` or `demofly/`. */
  dir?: string;
}

export interface Project {
  root: string;
  demosDir: string;
  settingsFile: string;
}

export interface DemoOptions extends ProjectOptions {
  /** Settings for this run only, over the demo's own. */
  settings?: SettingsInput;
  /** Tells the story from `narration.<lang>.md`. */
  lang?: string;
  /** One of the demo's `variants`, or `default` for the demo itself. */
  variant?: string;
  /** Another deployment of the app, opened in place of `url`. */
  baseUrl?: string;
}

/** One demo, as one run sees it. */
export interface Demo extends LoadedSettings {
  name: string;
  dir: string;
  project: Project;
  paths: DemoPaths;
  lang?: string;
  variant?: string;
  /** The settings that a base URL stands in for. Takes go by these. */
  declared?: Pick<Settings, 'url' | 'server'>;
  /** For a variant, the demo's own settings. */
  base?: Settings;
}

const DEMO_FILES = [
  'demo.yaml',
  'narration.md',
  'transcript.md',
  'proposal.md',
  'actions.yaml',
  'scenes',
  'recordings',
];

function isDemo(dir: string): boolean {
  return DEMO_FILES.some((file) => existsSync(join(dir, file)));
}

function demosIn(demosDir: string): string[] {
  if (!existsSync(demosDir)) return [];
  return readdirSync(demosDir)
    .filter((name) => !name.startsWith('.') && isDemo(join(demosDir, name)))
    .sort();
}

function findDemosDir(root: string): string {
  const plugin = join(root, 'demofly');
  return !existsSync(join(root, 'demos')) && existsSync(plugin) && !existsSync(join(plugin, 'package.json'))
    ? plugin
    : join(root, 'demos');
}

/** The nearest folder at or above `cwd` that holds demos, without leaving the repository. */
export function findProject({ cwd = process.cwd(), dir }: ProjectOptions = {}): Project {
  let root = resolve(cwd);
  for (let folder = root; ; folder = dirname(folder)) {
    if (existsSync(join(folder, 'demofly.yaml')) || demosIn(findDemosDir(folder)).length > 0) {
      root = folder;
      break;
    }
    if (existsSync(join(folder, '.git')) || dirname(folder) === folder) break;
  }
  return { root, demosDir: dir ? resolve(cwd, dir) : findDemosDir(root), settingsFile: join(root, 'demofly.yaml') };
}

export function listDemoNames(project: Project): string[] {
  return demosIn(project.demosDir);
}

/** Kebab-case in any script. Paths are refused, so a name cannot leave the demos folder. */
export function demoName(written: string): string {
  const name = written
    .normalize('NFC')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1-$2')
    .toLowerCase()
    .replace(/['’]/g, '')
    .replace(/[^\p{L}\p{N}\p{M}]+/gu, '-')
    .replace(/^-|-$/g, '');
  if (/[/\\]|\.\./.test(written) || !name || name.length > LIMITS.nameLength) {
    throw new InputError(`"${written}" cannot be a demo's name.`, {
      fix: `Use up to ${LIMITS.nameLength} letters, digits and hyphens, and --dir to choose the folder.`,
    });
  }
  return name;
}

/** The folder of a demo, whether or not it exists yet. */
export function demoDir(written: string, project: Project): string {
  const names = listDemoNames(project);
  // Shell completion gives `demos/tour/`.
  const completed = names.find((name) => name === written || resolve(written) === join(project.demosDir, name));
  return join(project.demosDir, completed ?? demoName(written));
}

function variantNamed(written: string | undefined, base: LoadedSettings, dir: string): Variant | undefined {
  if (written === undefined || slugify(written) === DEFAULT_VARIANT) return undefined;
  const variants = listVariants(base, dir);
  const variant = variants.find(({ name }) => name === slugify(written));
  if (variant) return variant;
  throw new InputError(`${basename(dir)} has no variant "${written}".`, {
    at: base.locate(['variants']),
    fix: didYouMean(written, [DEFAULT_VARIANT, ...variants.map(({ name }) => name)]),
  });
}

function deployedAt(demo: Demo, baseUrl: string): Demo {
  const { url, server } = demo.settings;
  return {
    ...demo,
    declared: { url, server },
    settings: { ...demo.settings, url: rebase(url, baseUrl), server: undefined },
  };
}

/** Opens an existing demo and reads its settings. */
export function openDemo(written: string, options: DemoOptions = {}): Demo {
  const project = findProject(options);
  const dir = demoDir(written, project);
  const name = basename(dir);
  if (!isDemo(dir)) {
    const guess = nearest(name, listDemoNames(project));
    throw new InputError(`There is no demo "${name}" in ${shownPath(project.demosDir)}.`, {
      fix: guess ? `Did you mean "${guess}"?` : `Start it with: demofly create ${name} --url <your app>`,
    });
  }
  const load = (variant?: Variant): LoadedSettings =>
    loadSettings([project.settingsFile, demoPaths(dir).settings], options.settings, variant?.layers);
  const base = load();
  const variant = variantNamed(options.variant, base, dir);
  const loaded = variant ? load(variant) : base;
  const lang = options.lang ?? variant?.lang;
  if (lang !== undefined && !/^[a-z]{2,3}(-[a-z0-9]{2,8})*$/i.test(lang)) {
    throw new InputError(`"${lang}" is not a language code.`, {
      at: options.lang === undefined ? base.locate(['variants']) : undefined,
      fix: 'Write it like fr, ja or pt-BR.',
    });
  }
  const demo: Demo = { name, dir, project, paths: demoPaths(dir, lang), lang, ...loaded };
  if (variant) {
    const suffix = options.lang ? `${options.lang}.${variant.name}` : variant.name;
    demo.paths = variantPaths(dir, demo.paths, suffix, voiceLabels(loaded.settings, base.settings));
    demo.base = base.settings;
    demo.variant = variant.name;
  }
  return options.baseUrl === undefined ? demo : deployedAt(demo, options.baseUrl);
}

/** The demo and each of its variants, or those of them that are named. */
export function openVariants(written: string, options: DemoOptions = {}, names?: string[]): Demo[] {
  const demo = openDemo(written, { ...options, variant: undefined });
  const all = [DEFAULT_VARIANT, ...listVariants(demo, demo.dir).map(({ name }) => name)];
  const wanted = names?.length ? names : options.variant === undefined ? all : [options.variant];
  return [...new Set(wanted.map(slugify))].map((variant) =>
    variant === DEFAULT_VARIANT ? demo : openDemo(written, { ...options, variant }),
  );
}
