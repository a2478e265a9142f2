import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { DEFAULT_GRID } from '../../project/settings/terminal.js';
import { findUserFile } from '../../project/user-files.js';
import type { RecordRun } from '../../record/recorder.js';
import { DemoflyError } from '../../util/errors.js';
import { expandVariables } from '../../util/secrets.js';
import { which } from '../../util/which.js';
import type { TerminalScene, TerminalSource } from './groups.js';
import type { ShellOptions } from './shell.js';
import { shellCommand, type ShellCommand } from './shells.js';

const WINDOWS = process.platform === 'win32';
/** What describes the terminal or the CI job that demofly runs in, and would change how programs draw. */
const OUTSIDE =
  /^(CI|NO_COLOR|FORCE_COLOR|COLUMNS|LINES|TERM_PROGRAM\w*|TERMCAP|TMUX\w*|STY|ENV|PS\d|PROMPT\w*|RPROMPT)$/;

type LaunchSource = Pick<TerminalSource, 'options'> & {
  scenes: Pick<TerminalScene, 'id' | 'options' | 'require' | 'locate'>[];
};
type LaunchRun = Pick<RecordRun, 'demo' | 'defer'>;

function workingFolder({ options, scenes }: LaunchSource, { demo, defer }: LaunchRun): string {
  if (options.cwd === 'temp') {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'demo-')));
    defer(async () => rmSync(folder, { recursive: true, force: true }));
    return folder;
  }
  const at = scenes[0]!.options.cwd ? scenes[0]!.locate(['terminal', 'cwd']) : demo.locate(['terminal', 'cwd']);
  const path = expandVariables(options.cwd ?? '.', at);
  return findUserFile(demo, path, at, { first: demo.project.root, kind: 'folder' });
}

/** Works out how a group's shell starts, and checks that it and the programs that the scenes require are there. */
export function planLaunch(source: LaunchSource, run: LaunchRun): ShellOptions & Pick<ShellCommand, 'variable'> {
  const { shell = WINDOWS ? 'powershell' : 'bash', prompt = '$', size = DEFAULT_GRID, env: own = {} } = source.options;
  const first = source.scenes[0]!;
  const projectRoot = run.demo.project.root;
  const cwd = workingFolder(source, run);
  const launch = shellCommand(shell, prompt && `${prompt.trimEnd()} `);
  const { LC_ALL, LC_CTYPE, LANG, PATH = '' } = process.env;
  const inherited = Object.entries(process.env).filter(([name]) => !OUTSIDE.test(name) && !/^path$/i.test(name));
  const env: Record<string, string> = {
    ...(Object.fromEntries(inherited) as Record<string, string>),
    PATH: `${join(projectRoot, 'node_modules', '.bin')}${delimiter}${PATH}`,
    TERM: 'xterm-256color',
    COLORTERM: 'truecolor',
    DEMOFLY_ROOT: projectRoot,
    ...(!/utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || '') && {
      LC_ALL: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8',
    }),
    ...launch.env,
  };
  for (const [name, value] of Object.entries(own))
    env[name] = expandVariables(value, first.locate(['terminal', 'env', name]));
  for (const scene of source.scenes) {
    const missing = scene.require.filter((name) => !which(name, env.PATH!, cwd));
    if (missing.length === 0) continue;
    throw new DemoflyError(`${scene.id} requires ${missing.join(' and ')}, which is not installed.`, {
      at: scene.locate(['require']),
      fix: 'Install it, or add its folder to PATH.',
    });
  }
  const program = which(shell, `${env.PATH}${delimiter}${PATH}`, cwd);
  if (!program) {
    throw new DemoflyError(`The shell ${shell} is not installed.`, {
      at: run.demo.locate(['terminal', 'shell']) ?? first.locate(['terminal', 'shell']),
      fix: 'Install it, or choose another with `shell`.',
    });
  }
  const { theme = 'dark' } = source.options;
  const light = typeof theme === 'string' ? /light|latte/.test(theme) : /^#..[9a-f]/.test(theme.background ?? '');
  return { ...launch, light, program, env, cwd, size, projectRoot };
}
