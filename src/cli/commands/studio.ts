import { InputError } from '../../util/errors.js';
import type { CommandSpec } from '../command.js';
import { defineDemoFlags, readDemoFlags, type DemoFlags } from '../demo-flags.js';

export default {
  summary: 'Open the demo in Remotion Studio, to work on your own React layer',
  group: 'Write and check',

  define(command) {
    command
      .argument('<name>', 'the demo')
      .option('--port <number>', 'serve on this port')
      .option('--no-open', 'do not open a browser');
    defineDemoFlags(command);
  },

  async run({ args: [name], flags, reporter }) {
    const [{ openDemo }, { loadBuild }, { loadCut }, { generate }, { checkStudio, startStudio }] = await Promise.all([
      import('../../project/demo.js'),
      import('../../pipeline/build.js'),
      import('../../pipeline/cut.js'),
      import('../../pipeline/generate.js'),
      import('../../render/remotion/studio.js'),
    ]);
    const port = flags.port === undefined ? undefined : Number(flags.port);
    if (port !== undefined && !(Number.isInteger(port) && port > 0 && port < 65_536))
      throw new InputError(`"${flags.port}" is not a port.`, { fix: 'Give a number from 1 to 65535.' });
    const options = readDemoFlags(flags);
    const demo = openDemo(name!, options);
    checkStudio(demo);
    await generate(name!, { ...options, until: 'align', reporter });
    const { url } = await startStudio(demo, loadCut(loadBuild(demo)), { reporter, port, open: flags.open });
    // Studio keeps this process alive after the address is printed.
    reporter.info('Remotion Studio is running; Ctrl-C stops it.');
    return { json: { ok: true, url }, text: url };
  },
} satisfies CommandSpec<DemoFlags & { port?: string; open?: boolean }>;
