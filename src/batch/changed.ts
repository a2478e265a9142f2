import { execFile } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { join, posix } from 'node:path';
import { promisify } from 'node:util';
import picomatch from 'picomatch';
import { findProject, listDemoNames, openVariants, type DemoOptions, type Project } from '../project/demo.js';
import { InputError, codeOf } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import type { Reporter } from '../util/reporter.js';

const GIT_TIMEOUT_MS = 120_000;
/** What a run leaves in a demo's folder, which is no change although git has not been told to ignore it. */
const BUILT = /^(audio|recordings|reference|backups|scenes)\/|^\.|^script[^/]*\.md$|^playwright\.config\.ts$/;

async function git(cwd: string, args: string[], cause: string, fix: string): Promise<string> {
  const env = { ...process.env, GIT_OPTIONAL_LOCKS: '0' };
  try {
    return (await promisify(execFile)('git', args, { cwd, env, maxBuffer: 2 ** 28, timeout: GIT_TIMEOUT_MS })).stdout;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw new InputError('--changed needs git.', { fix: 'Install it, or use --all.' });
    const said = (error as { stderr?: string }).stderr?.trim().split('\n')[0];
    throw new InputError(said ? `${cause}\n  git: ${said}` : cause, { fix, cause: error });
  }
}

/** What differs between the working tree and the commit where it parted from `ref`, from the project's root. */
async function changesSince({ root }: Project, ref: string): Promise<{ tracked: string[]; untracked: string[] }> {
  const outside = ['--changed needs a git repository.', 'Run it in one, or use --all.'] as const;
  const top = (await git(root, ['rev-parse', '--show-toplevel'], ...outside)).replace(/\r?\n$/, '');
  const unknown = [
    `git cannot compare this checkout with "${ref}".`,
    'Check the name. A shallow clone needs its history: git fetch --unshallow, or fetch-depth: 0.',
  ] as const;
  const base = (await git(top, ['merge-base', '--end-of-options', ref, 'HEAD'], ...unknown)).trim();
  const here = realpathSync(root);
  const list = async (...args: string[]): Promise<string[]> =>
    (await git(top, args, ...unknown))
      .split('\0')
      .filter(Boolean)
      .map((path) => portablePath(here, join(top, path)));
  return {
    tracked: await list('diff', '--name-only', '--no-renames', '-z', base, '--'),
    untracked: await list('ls-files', '--others', '--exclude-standard', '-z'),
  };
}

/** A folder stands for everything in it, and a glob that starts with `!` takes files out. */
export function globMatcher(globs: string[]): (path: string) => boolean {
  const compile = (negated: boolean): ((path: string) => boolean) => {
    const own = globs
      .filter((glob) => glob.startsWith('!') === negated)
      .map((glob) => posix.normalize(glob.replace(/^!?\/?/, '').replace(/\\(?=[\w*])/g, '/')).replace(/\/$/, ''))
      .map((glob) => (glob === '.' ? '**' : glob));
    const matches = picomatch([...own, ...own.map((glob) => `${glob}/**`)], { dot: true });
    // A route such as app/(shop)/[id] is a name as much as a pattern.
    const named = own.map((glob) => `${glob.replace(/\/\*\*$/, '')}/`);
    return (path) => matches(path) || named.some((name) => `${path}/`.startsWith(name));
  };
  const [wanted, unwanted] = [compile(false), compile(true)];
  const onlyNegated = globs.every((glob) => glob.startsWith('!'));
  return (path) => (onlyNegated || wanted(path)) && !unwanted(path);
}

/** Undefined when the demo does not say, or its settings cannot be read. */
function sourceGlobs(name: string, options: DemoOptions): string[][] | undefined {
  try {
    const lists = openVariants(name, options).map(({ settings }) => settings.sources);
    return lists.every((list) => list !== undefined) ? lists : undefined;
  } catch {
    return undefined;
  }
}

/** The demos that the changes since `ref` may have left behind. It only reads from git. */
export async function changedDemos(
  names: string[],
  ref: string,
  options: DemoOptions,
  reporter: Reporter,
): Promise<string[]> {
  const project = findProject(options);
  const { tracked, untracked } = await changesSince(project, ref);
  const fromRoot = (path: string): string => portablePath(project.root, path);
  const folders = listDemoNames(project).map((name) => `${fromRoot(join(project.demosDir, name))}/`);
  const owningDemo = (path: string): string | undefined => folders.find((folder) => path.startsWith(folder));
  const isBuilt = (path: string): boolean => BUILT.test(owningDemo(path) ? path.slice(owningDemo(path)!.length) : '');
  const changes = [...tracked, ...untracked.filter((path) => !isBuilt(path))];
  return names.filter((name) => {
    const own = `${fromRoot(join(project.demosDir, name))}/`;
    const matchers = sourceGlobs(name, options)?.flatMap((globs) => (globs.length > 0 ? [globMatcher(globs)] : []));
    const shows = (path: string): boolean => matchers?.some((matches) => matches(path)) ?? !owningDemo(path);
    const cause = changes.find(
      (path) => path.startsWith(own) || path === fromRoot(project.settingsFile) || shows(path),
    );
    if (cause) reporter.info(`${name}: ${cause} changed${matchers ? '' : ', and it declares no sources'}.`);
    return cause !== undefined;
  });
}
