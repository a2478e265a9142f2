import { Option } from 'commander';
import type { GenerateResult } from '../../pipeline/generate.js';
import { InputError } from '../../util/errors.js';
import { shownPath } from '../../util/files.js';
import { seconds } from '../../util/units.js';
import type { CommandSpec } from '../command.js';
import { defineDemoFlags, readDemoFlags, type DemoFlags } from '../demo-flags.js';
import { defineBatchFlags, parseDurationFlag, readPicking, type BatchFlags } from '../batch-flags.js';

const STOPS = ['assemble', 'align', 'record', 'timestamps', 'audio'] as const;

type Flags = DemoFlags &
  BatchFlags &
  Partial<Record<(typeof STOPS)[number] | 'video' | 'force', boolean>> &
  Partial<Record<'scene' | 'out' | 'queue' | 'patience', string>>;

function resultFiles({ video, outputs = [], durationMs = 0 }: GenerateResult): string[] {
  if (!video) return [];
  return [`${shownPath(video)} (${seconds(durationMs)})`, ...outputs.filter((file) => file !== video).map(shownPath)];
}

export default {
  summary: 'Build the video, redoing only what is missing or out of date',
  group: 'Start here',

  define(command) {
    command
      .argument('[name]', 'the demo')
      .option('--audio', 'stop after speaking')
      .option('--timestamps', 'stop after timing the words')
      .option('--record', 'stop after recording (also --video)')
      .addOption(new Option('--video').hideHelp())
      .option('--align', 'stop after fitting the recording to the voice')
      .option('--assemble', 'stop after rendering the video (the default)')
      .option('--force', 'build again even what is up to date; use it after the app has changed')
      .option('--scene <id>', 'with --force, --audio, --timestamps or --record: only this scene')
      .option('--no-audio', 'leave the sound track out')
      .option('--out <file>', 'also copy the video here');
    defineBatchFlags(defineDemoFlags(command))
      .option('--queue <url>', 'send the demos to `demofly worker`s, through this Redis server')
      .option('--patience <duration>', 'with --queue: how long to wait while no worker is connected (default: 5min)');
  },

  async run({ args: [name], flags, reporter }) {
    const { force, scene, out, queue } = flags;
    const until = STOPS.find((stop) => flags[stop] || (stop === 'record' && flags.video));
    const picking = readPicking(name, flags);
    const options = { ...readDemoFlags(flags), ...picking, until, force, audio: flags.audio !== false, reporter };
    if (name !== undefined && picking.changed === undefined && queue === undefined) {
      const result = await (await import('../../pipeline/generate.js')).generate(name, { ...options, scene, out });
      return { json: result, text: (result.variants ?? [result]).flatMap(resultFiles).join('\n') };
    }
    if (scene !== undefined || out !== undefined)
      throw new InputError('--scene and --out are for one demo, built here.', {
        fix: 'Drop --all, --changed or --queue.',
      });
    const [{ generateAll }, { summaryText }] = await Promise.all([
      import('../../batch/build-all.js'),
      import('../batch-text.js'),
    ]);
    const result = await generateAll(
      { ...options, queue, patienceMs: parseDurationFlag('--patience', flags.patience) },
      name,
    );
    const failed = result.demos.some(({ status }) => status === 'failed');
    return { json: result, text: summaryText(result), exitCode: failed ? 1 : result.ok ? 0 : 3 };
  },
} satisfies CommandSpec<Flags>;
