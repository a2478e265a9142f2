import { shownPath } from '../../util/files.js';
import type { CommandSpec } from '../command.js';
import { MODEL_HELP, draftOutcome } from '../draft-outcome.js';

interface Flags {
  url?: string;
  about?: string;
  persona?: string;
  model?: string;
  yes?: boolean;
  build: boolean;
}

async function ask(file: string): Promise<boolean> {
  const [{ createInterface }, { readText }] = await Promise.all([
    import('node:readline'),
    import('../../util/text.js'),
  ]);
  process.stderr.write(
    `\n${readText(file).replace(/<!--[^]*?-->\s*/g, '')}\nYou can edit ${shownPath(file)} before you answer.\n`,
  );
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  prompt.on('SIGINT', () => process.kill(process.pid, 'SIGINT'));
  const answer = await new Promise<string>((resolve) => {
    prompt.on('close', () => resolve('no')).question('Go on with this proposal? [Y/n] ', resolve);
  });
  prompt.close();
  return /^(?:y|yes)?$/i.test(answer.trim());
}

export default {
  summary: 'Draft a demo of your app and build its video; run it again to carry on',
  group: 'Start here',

  define(command) {
    command
      .argument('<name>', 'the demo')
      .option('--url <address>', 'the app: an address, an HTML file or a folder')
      .option('--about <text>', 'what the demo should be about')
      .option('--persona <name>', "the video's manner and pace: keynote, standup or hype")
      .option('--model <name>', MODEL_HELP)
      .option('-y, --yes', 'approve the proposal without asking')
      .option('--no-build', 'stop once the source files are written');
  },

  async run({ args: [name], flags: { json, ...flags }, reporter }) {
    const { create } = await import('../../draft/create.js');
    const confirm = process.stdin.isTTY && process.stderr.isTTY && !json ? ask : undefined;
    return draftOutcome(await create(name!, { ...flags, confirm, reporter }), flags.dir);
  },
} satisfies CommandSpec<Flags>;
