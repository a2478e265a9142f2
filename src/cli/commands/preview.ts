import { spawn } from 'node:child_process';
import { InputError } from '../../util/errors.js';
import type { CommandSpec } from '../command.js';
import { defineDemoFlags, readDemoFlags, type DemoFlags } from '../demo-flags.js';

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

/** The browser is the user's, so it outlives us; if there is none, the printed address will do. */
function openInBrowser(url: string): void {
  spawn(OPENERS[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}

export default {
  summary: 'Play and edit the demo in your browser, without rendering a video',
  group: 'Start here',

  define(command) {
    command
      .argument('<name>', 'the demo')
      .option('--port <number>', 'serve on this port of 127.0.0.1')
      .option('--no-open', 'do not open a browser');
    defineDemoFlags(command);
  },

  async run({ args: [name], flags, reporter }) {
    if (flags.port !== undefined && !(/^\d+$/.test(flags.port) && Number(flags.port) < 65_536))
      throw new InputError(`"${flags.port}" is not a port.`, { fix: 'Give a number up to 65535.' });
    const { preview } = await import('../../preview/index.js');
    const { url } = await preview(name!, { ...readDemoFlags(flags), port: Number(flags.port ?? 0), reporter });
    if (flags.open && process.stdout.isTTY && !flags.json) openInBrowser(url);
    // The server keeps this process alive after the address is printed.
    reporter.info('The preview is running; Ctrl-C stops it.');
    return { json: { ok: true, url }, text: url };
  },
} satisfies CommandSpec<DemoFlags & { port?: string; open?: boolean }>;
