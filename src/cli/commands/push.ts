import type { CommandSpec } from '../command.js';
import { defineDemoFlags, readDemoFlags, type DemoFlags } from '../demo-flags.js';

type Flags = DemoFlags &
  Partial<Record<'to' | 'endpoint' | 'region' | 'url', string> & Record<'audio' | 'dryRun' | 'force', boolean>>;

export default {
  summary: 'Publish the video and its player to S3-compatible storage or a folder',
  group: 'Share and scale',

  define(command) {
    command
      .argument('<name>', 'the demo')
      .option('--to <place>', 's3://bucket/prefix, or a folder')
      .option('--endpoint <url>', 'the address of storage other than AWS')
      .option('--region <name>', "the bucket's region")
      .option('--url <url>', 'the public address at which --to is served')
      .option('--dry-run', 'list the files and send nothing')
      .option('--force', 'in a folder, replace files that demofly did not put there')
      .option('--base-url <url>', 'give this if the video was recorded with --base-url')
      .option('--no-audio', 'give this if the video was made with --no-audio');
    defineDemoFlags(command);
  },

  async run({ args: [name], flags, reporter }) {
    const { push } = await import('../../publish/push.js');
    const { to, endpoint, region, url, audio, force, dryRun = false } = flags;
    const options = readDemoFlags(flags);
    const settings = { ...options.settings, push: { to, endpoint, region, url } };
    const published = await push(name!, { ...options, settings, audio, force, dryRun, reporter });
    reporter.info(`${dryRun ? 'Would push' : 'Pushed'} ${published.files.map(({ path }) => path).join(', ')}`);
    const addresses = [published.url, published.interactive].filter(Boolean).join('\n');
    return { json: { ok: true, dryRun, ...published }, text: `${addresses}\n\n${published.markdown}` };
  },
} satisfies CommandSpec<Flags>;
