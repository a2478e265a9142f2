import { InputError } from '../../util/errors.js';
import { shownPath } from '../../util/files.js';
import { seconds } from '../../util/units.js';
import type { CommandSpec, Invocation, Outcome } from '../command.js';
import { definePageFlags, openInBrowser, readPort, type PageFlags } from '../page-flags.js';

interface Flags extends PageFlags {
  url?: string;
  build: boolean;
  terminal?: boolean;
  shell?: string;
  cwd?: string;
  screen?: boolean;
  region?: string;
  duration?: string;
  model?: string;
}

/** The flags that belong to one thing that can be recorded. */
const OWN_FLAGS = {
  'a web page': ['url', 'port'],
  '--terminal': ['terminal', 'shell', 'cwd'],
  '--screen': ['screen', 'region', 'duration', 'model'],
} as const;

function refuseStrayFlags(flags: Flags): void {
  const chosen = flags.terminal ? '--terminal' : flags.screen ? '--screen' : 'a web page';
  for (const [owner, names] of Object.entries(OWN_FLAGS)) {
    const stray = owner !== chosen && names.find((name) => flags[name] !== undefined);
    if (stray)
      throw new InputError(`--${stray} does not go with ${chosen}.`, {
        fix: owner === `--${stray}` ? 'Record one after the other.' : `It is for ${owner}.`,
      });
  }
}

function outcome(result: { name: string; files: string[]; video?: string; durationMs?: number }): Outcome {
  const { name, files, video, durationMs = 0 } = result;
  const last = video ? `${shownPath(video)} (${seconds(durationMs)})` : `Next: demofly generate ${name}`;
  return { json: result, text: [...files.map(shownPath), last].join('\n') };
}

async function recordSession({ args: [name], flags, reporter }: Invocation<Flags>): Promise<Outcome> {
  const { cwd: folder, ...options } = { ...flags, reporter };
  if (flags.screen) return outcome(await (await import('../../session/screen/index.js')).recordScreen(name!, options));
  const { recordTerminal } = await import('../../session/terminal/index.js');
  return outcome(
    await recordTerminal(name!, { ...options, folder, output: flags.json ? process.stderr : process.stdout }),
  );
}

export default {
  summary: 'Click through your app once, and get a demo of it',
  group: 'Start here',

  define(command) {
    command.argument('<name>', 'the demo').option('--url <address>', 'the app: an address, an HTML file or a folder');
    definePageFlags(command).option('--no-build', 'stop once the source files are written');
    command
      .option('--terminal', 'record a shell session, in place of a web page')
      .option('--shell <name>', 'with --terminal: bash, zsh, fish, sh, pwsh or powershell')
      .option('--cwd <folder>', 'with --terminal: where the shell starts, or "temp" for an empty folder')
      .option('--screen', 'record the desktop, in place of a web page')
      .option('--region <box>', 'with --screen: the part to film, such as 1280x720+100+50')
      .option('--duration <time>', 'with --screen: stop after this long')
      .option('--model <name>', 'with --screen: a model that takes images, to name the steps and draft the words');
  },

  async run({ args, flags, reporter }) {
    refuseStrayFlags(flags);
    if (flags.terminal || flags.screen) return recordSession({ args, flags, reporter });
    const { url, dir, build } = flags;
    const port = readPort(flags);
    const onServing = (page: string): void => {
      // With --json, stdout is kept for the one document.
      if (flags.json) reporter.info(page);
      else process.stdout.write(`${page}\n`);
      reporter.info('Open that page, use the app, and press Finish. Ctrl-C stops; the steps are kept for next time.');
      openInBrowser(page, flags);
    };
    const { record } = await import('../../live/index.js');
    return outcome(await record(args[0]!, { url, dir, port, build, reporter, onServing }));
  },
} satisfies CommandSpec<Flags>;
