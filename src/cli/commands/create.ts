import { shownPath } from '../../util/files.js';
import type { CommandSpec } from '../command.js';
import { ALLOW_WRITES_FLAG, MODEL_HELP, askAboutWrites, askYesOrNo, canAsk, draftOutcome } from '../draft-outcome.js';

interface Flags {
  url?: string;
  about?: string;
  persona?: string;
  model?: string;
  yes?: boolean;
  allowWrites?: boolean;
  build: boolean;
}

async function ask(file: string): Promise<boolean> {
  const { readText } = await import('../../util/text.js');
  process.stderr.write(
    `\n${readText(file).replace(/<!--[^]*?-->\s*/g, '')}\nYou can edit ${shownPath(file)} before you answer.\n`,
  );
  return askYesOrNo('Go on with this proposal?', true);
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
      .option(...ALLOW_WRITES_FLAG)
      .option('--no-build', 'stop once the source files are written');
  },

  async run({ args: [name], flags: { json, ...flags }, reporter }) {
    const { create } = await import('../../draft/create.js');
    const questions = canAsk(json) ? { confirm: ask, confirmWrites: askAboutWrites } : {};
    return draftOutcome(await create(name!, { ...flags, ...questions, reporter }), flags.dir);
  },
} satisfies CommandSpec<Flags>;
