import type { CommandSpec } from '../command.js';
import { defineDemoFlags, readDemoFlags, type DemoFlags } from '../demo-flags.js';
import { definePageFlags, openInBrowser, readPort, type PageFlags } from '../page-flags.js';

export default {
  summary: 'Play and edit the demo in your browser, without rendering a video',
  group: 'Start here',

  define(command) {
    defineDemoFlags(definePageFlags(command.argument('<name>', 'the demo')));
  },

  async run({ args: [name], flags, reporter }) {
    const port = readPort(flags);
    const { preview } = await import('../../preview/index.js');
    const { url } = await preview(name!, { ...readDemoFlags(flags), port, reporter });
    openInBrowser(url, flags);
    // The server keeps this process alive after the address is printed.
    reporter.info('The preview is running; Ctrl-C stops it.');
    return { json: { ok: true, url }, text: url };
  },
} satisfies CommandSpec<DemoFlags & PageFlags>;
