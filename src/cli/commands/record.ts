import { shownPath } from '../../util/files.js';
import { seconds } from '../../util/units.js';
import type { CommandSpec } from '../command.js';
import { definePageFlags, openInBrowser, readPort, type PageFlags } from '../page-flags.js';

interface Flags extends PageFlags {
  url?: string;
  build: boolean;
}

export default {
  summary: 'Click through your app once, and get a demo of it',
  group: 'Start here',

  define(command) {
    command.argument('<name>', 'the demo').option('--url <address>', 'the app: an address, an HTML file or a folder');
    definePageFlags(command).option('--no-build', 'stop once the source files are written');
  },

  async run({ args: [name], flags, reporter }) {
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
    const result = await record(name!, { url, dir, port, build, reporter, onServing });
    const { files, video, durationMs = 0 } = result;
    const last = video ? `${shownPath(video)} (${seconds(durationMs)})` : `Next: demofly generate ${result.name}`;
    return { json: result, text: [...files.map(shownPath), last].join('\n') };
  },
} satisfies CommandSpec<Flags>;
