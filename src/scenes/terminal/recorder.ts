import { join } from 'node:path';
import type { Group } from '../../actions/group.js';
import { LeakError, Privacy } from '../../record/privacy.js';
import type { RecordRun, Recorder } from '../../record/recorder.js';
import { secretVariables } from '../../record/secret-variables.js';
import { DemoflyError, InputError, type Location } from '../../util/errors.js';
import { portablePath, writeAtomic } from '../../util/files.js';
import { readVariable, splitVariables, variablesIn } from '../../util/secrets.js';
import { ScreenCapture } from './capture.js';
import type { TerminalScene, TerminalSource } from './groups.js';
import { planLaunch } from './launch.js';
import { Playback } from './playback.js';
import { Shell } from './shell.js';
import { CommandFailure, TerminalSteps } from './steps.js';
import { TakeWriter } from './take-writer.js';

const START_MS = 20_000;
const COMMAND_MS = 60_000;
const SHOWN_LINES = 8;

/** How far a group has got, for its error. */
interface GroupProgress {
  sceneId: string;
  call?: number;
  screen?: () => string;
}

/** Every variable that the steps name must be set, unless the shell or the scene sets it. */
function checkVariables({ scenes, options }: TerminalSource): void {
  const steps = scenes.flatMap((scene) => scene.steps);
  const commands = steps.map(({ step }) => (step.verb === 'run' ? step.run : '')).join('\n');
  const isOwn = (name: string): boolean =>
    name in (options.env ?? {}) ||
    name === 'DEMOFLY_ROOT' ||
    new RegExp(`\\b${name}=|\\b(for|read|set)\\b[^;\\n$]* ${name}\\b`).test(commands);
  for (const { step, written } of steps) {
    const { at: _at, label: _label, ...acted } = step as Record<string, unknown>;
    for (const name of variablesIn(acted))
      if (step.verb !== 'run' || !isOwn(name)) readVariable(name, written.location);
  }
}

function finishScene(group: Group, scene: TerminalScene, writer: TakeWriter, run: RecordRun): void {
  if (run.pictures(group) !== 'none') writer.save(run.dirOf(group), scene.id !== group.sceneIds[0]);
  run.sceneDone(group, scene.id);
}

function playCast(group: Group<TerminalSource>, privacy: Privacy, run: RecordRun, progress: GroupProgress): void {
  const scene = group.source.scenes[0]!;
  const playback = new Playback(scene, privacy);
  progress.screen = () => playback.writer.describe(playback.emulator.screen());
  for (const [call, placed] of scene.steps.entries()) {
    progress.call = call;
    playback.perform(placed, call);
    run.stepDone(group, call);
  }
  finishScene(group, scene, playback.writer, run);
}

/** Lets what was done off camera finish, then starts filming. A `setup` leaves only the prompt on the screen. */
async function startCapture(capture: ScreenCapture, afterSetup: boolean): Promise<void> {
  const { shell, writer } = capture;
  if (capture.rolling) return;
  if (shell.atPrompt) await capture.prompt(0);
  else if (await capture.until(() => shell.atPrompt || capture.quietMs > 1000, 3000)) await capture.settle();
  if (afterSetup && shell.atPrompt) shell.emulator.terminal.clear();
  capture.rolling = true;
  // The step before keeps its last picture.
  const before = writer.steps.at(-1);
  if (before) before.endMs = ++writer.nowMs;
  capture.shoot();
}

async function runShell(
  group: Group<TerminalSource>,
  privacy: Privacy,
  run: RecordRun,
  progress: GroupProgress,
): Promise<void> {
  const { settings } = run.demo;
  const launch = planLaunch(group.source, run);
  checkVariables(group.source);
  const shell = await Shell.start(launch);
  run.defer(() => shell.close());
  let keep = false;
  try {
    const writer = new TakeWriter(launch.size, privacy);
    const capture = new ScreenCapture(shell, writer);
    const timeouts = { commandMs: settings.terminal?.timeout ?? COMMAND_MS, targetMs: settings.timeout };
    // The shell fills in a command's variables, so that their values stay text and off the screen.
    const spell = (command: string): string =>
      splitVariables(command)
        .map((part) => (typeof part === 'string' ? part : launch.variable(part.variable)))
        .join('');
    const runner = new TerminalSteps(capture, timeouts, spell);
    progress.screen = () => writer.describe(shell.emulator.screen());
    if (!(await capture.prompt(START_MS)) || shell.exited)
      throw new DemoflyError('The shell did not show its prompt.', { fix: 'Check `shell` and `env`.' });
    shell.emulator.terminal.clear();

    const all = group.source.scenes.flatMap(({ steps }) => steps);
    for (const scene of group.source.scenes) {
      progress.sceneId = scene.id;
      writer.begin(scene.id);
      if (capture.rolling && !scene.steps[0]?.written.offCamera) capture.shoot();
      let afterSetup = false;
      for (const placed of scene.steps) {
        const call = (progress.call = all.indexOf(placed));
        if (afterSetup && !placed.setup && placed.written.offCamera && shell.atPrompt) shell.emulator.terminal.clear();
        if (placed.written.offCamera) capture.rolling = false;
        else await startCapture(capture, afterSetup);
        await runner.perform(placed, call, all.slice(call + 1).find(({ step }) => step.verb !== 'zoom')?.step);
        afterSetup = placed.setup;
        run.stepDone(group, call);
      }
      if (writer.isEmpty) await startCapture(capture, afterSetup);
      // The last command gets a moment to fail, and one that tidies up off camera gets longer.
      if (scene === group.source.scenes.at(-1)) await capture.until(() => shell.atPrompt, capture.rolling ? 300 : 3000);
      runner.checkStatus();
      finishScene(group, scene, writer, run);
    }
    keep = group.keepsRunning === true;
  } finally {
    const shown = progress.screen?.();
    progress.screen = () => shown ?? '';
    if (!keep) await shell.close();
  }
}

/** Adds the step's place and what the screen showed. */
function explain(
  error: DemoflyError,
  at: Location,
  { sceneId, screen }: GroupProgress,
  { demo }: RecordRun,
): DemoflyError {
  const shown = error instanceof LeakError ? undefined : screen?.();
  const Kind = error instanceof InputError ? InputError : DemoflyError;
  if (!shown) return new Kind(error.message, { at: error.at ?? at, fix: error.fix });
  const file = join(demo.paths.tmp, `${sceneId}-failure.txt`);
  writeAtomic(file, `${shown}\n`);
  const tail = shown
    .split('\n')
    .slice(-SHOWN_LINES)
    .map((line) => `\n  ${line}`);
  return new Kind(error.message + tail.join(''), {
    at: error.at ?? at,
    fix: `${error.fix}\nThe screen at that moment: ${portablePath(demo.project.root, file)}`,
  });
}

export const recordInTerminal: Recorder = async (groups, run) => {
  for (const group of groups as Group<TerminalSource>[]) {
    const progress: GroupProgress = { sceneId: group.sceneIds[0]! };
    try {
      const privacy = new Privacy(run.demo.settings, secretVariables(run.demo, group.variables));
      if (group.source.scenes[0]!.cast) playCast(group, privacy, run, progress);
      else await runShell(group, privacy, run, progress);
    } catch (error) {
      if (!(error instanceof DemoflyError)) throw error;
      const call = error instanceof CommandFailure ? error.call : progress.call;
      run.groupFailed(group, explain(error, group.steps[call ?? -1]?.location ?? group.location, progress, run), call);
      continue;
    }
    run.groupDone(group);
  }
};
