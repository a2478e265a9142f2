import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { NewScene } from '../../import/new-scenes.js';
import { toYaml } from '../../import/terminal-files.js';
import type { Demo } from '../../project/demo.js';
import { DEFAULT_GRID, terminalShell } from '../../project/settings/terminal.js';
import { planLaunch } from '../../scenes/terminal/launch.js';
import { Shell } from '../../scenes/terminal/shell.js';
import { DemoflyError, InputError } from '../../util/errors.js';
import { portablePath, readOwnJson, writeJson } from '../../util/files.js';
import type { Size } from '../../util/geometry.js';
import type { Reporter } from '../../util/reporter.js';
import { asLiteral } from '../../util/secrets.js';
import { addScenes, buildSession, existingScenes, openForRecording, sessionFolder } from '../demo-files.js';
import type { SessionOptions, SessionResult } from '../demo-files.js';
import { CONTINUED_OSC, CommandLog, type LoggedCommand } from './log.js';
import { relayKeys } from './relay.js';
import { Secrets } from './secrets.js';
import { commandsToScenes, isMistyped } from './steps.js';

export interface TerminalSessionOptions extends SessionOptions {
  shell?: string;
  /** The shell's working folder, or `temp` for an empty one. */
  folder?: string;
  /** Where the shell is shown. */
  output: NodeJS.WriteStream;
}

/** A session so far, with no secret in it. */
interface Draft {
  scenes: NewScene[];
  variables: string[];
  /** Variables whose values are on screen. */
  mask: string[];
}

const INTRODUCTION = `Recording this shell. Type \`exit\` to finish, and \`# A title\` to start a scene.
The commands are run again to make the video, so do only what can be done twice.`;

/** The flags, as a scene's `terminal` key holds them. */
function sceneOptions(
  demo: Demo,
  { shell, folder, cwd = '.' }: TerminalSessionOptions,
): Parameters<typeof planLaunch>[0]['options'] {
  const name = terminalShell.shell.safeParse(shell);
  if (!name.success)
    throw new InputError(`--shell cannot be "${shell}".`, { fix: 'Choose bash, zsh, fish, sh, pwsh or powershell.' });
  const path =
    folder === undefined || folder === 'temp' ? folder : portablePath(demo.project.root, resolve(cwd, folder));
  return { ...(name.data && { shell: name.data }), ...(path !== undefined && { cwd: asLiteral(path || '.') }) };
}

function secondPrompt(program: string): string {
  const signal = `\x1b]${CONTINUED_OSC};\x07`;
  return program.endsWith('bash') ? `\\[${signal}\\]> ` : program.endsWith('zsh') ? `%{${signal}%}> ` : `${signal}> `;
}

/** Gives the person a shell, and hands over the commands so far whenever one has ended. */
async function runSession(
  demo: Demo,
  options: TerminalSessionOptions,
  save: (commands: LoggedCommand[]) => void,
): Promise<void> {
  const { output, reporter } = options;
  const own = sceneOptions(demo, options);
  const settings = { ...demo.settings.terminal, ...own };
  const cleanUps: (() => Promise<unknown>)[] = [];
  const scene = { id: demo.name, options: own, require: [], locate: () => ({ file: demo.paths.settings }) };
  const launch = planLaunch(
    { options: settings, scenes: [scene] },
    { demo, defer: (work) => void cleanUps.push(work) },
  );
  // A shell that went by another width than the real terminal's would garble the line that is being edited.
  const size = (): Size =>
    output.columns && output.rows ? { width: output.columns, height: output.rows } : (settings.size ?? DEFAULT_GRID);
  reporter.info(INTRODUCTION);
  const shell = await Shell.start({
    ...launch,
    env: { ...launch.env, PS2: secondPrompt(launch.program) },
    size: size(),
    answered: output.isTTY && process.stdin.isTTY,
    onOutput: (data) => output.write(data),
  });
  const log: CommandLog = new CommandLog(shell.emulator, launch.env.DEMOFLY_PROMPT!, () => save(log.commands));
  const resize = (): void => shell.resize(size());
  output.on('resize', resize);
  try {
    const lost = await relayKeys(shell, log);
    output.write('\n');
    if (lost)
      reporter.warn(
        'Mouse input and some keys have no step, and were left out. Check that the video shows what you did.',
      );
  } finally {
    output.off('resize', resize);
    await shell.close();
    for (const work of cleanUps) await work();
  }
  save(log.commands);
  const mistyped = log.commands.filter(isMistyped).map(({ command }) => command.trim().split(' ')[0]);
  if (mistyped.length > 0) reporter.info(`Left out, as the shell did not know them: ${mistyped.join(', ')}`);
}

function writeDraft(demo: Demo, { scenes, variables, mask }: Draft, reporter: Reporter): SessionResult {
  const files = addScenes(demo, scenes, mask.length > 0 ? toYaml({ mask }) : '');
  if (mask.length > 0 && !files.includes(demo.paths.settings))
    reporter.warn(`A program shows ${mask.join(' and ')} as it is typed. Add it to \`mask\` in demo.yaml.`);
  if (variables.length > 0)
    reporter.info(`Secrets were not written down. Set these to record again: ${variables.join(', ')}`);
  return { ok: true, name: demo.name, files, variables };
}

/** Records what someone does in a shell as `run` steps, and builds the video. */
export async function recordTerminal(name: string, options: TerminalSessionOptions): Promise<SessionResult> {
  const { reporter } = options;
  const demo = openForRecording(name, options);
  const folder = sessionFolder(demo, 'terminal');
  const journal = join(folder, 'scenes.json');
  let draft = readOwnJson<Draft>(journal);
  const recovered = draft !== undefined;
  if (recovered)
    reporter.info('The last session was cut short. Its steps are written now; run this again to record more.');
  else {
    const secrets = new Secrets(demo.settings);
    const isNew = !existingScenes(demo);
    const own = sceneOptions(demo, options);
    const terminal = Object.keys(own).length > 0 ? own : isNew || 'new';
    await runSession(demo, options, (commands) => {
      const scenes = commandsToScenes(commands, secrets, terminal, isNew ? demo.name.replaceAll('-', ' ') : undefined);
      if (scenes.length === 0) return;
      draft = { scenes, variables: secrets.variables, mask: [...secrets.shown] };
      writeJson(journal, draft);
    });
  }
  if (!draft)
    throw new DemoflyError('No command was run, so nothing was written.', {
      fix: 'Run this again, and type a command before `exit`.',
    });
  const written = writeDraft(demo, draft, reporter);
  rmSync(folder, { recursive: true });
  // Nobody expects old commands to run again when they asked for a new shell.
  if (recovered) return written;
  return buildSession(
    written,
    options,
    'If a command fails because it has been run before, undo its work in the first scene’s `setup`. ',
  );
}
