import type { Command } from 'commander';
import type { Picking } from '../batch/pick.js';
import { parseBaseUrl } from '../project/base-url.js';
import { InputError } from '../util/errors.js';
import { parseDuration } from '../util/units.js';
import { BASE_URL_FLAG } from './demo-flags.js';

/** Flags of the commands that work on many demos. */
export interface BatchFlags {
  all?: boolean;
  changed?: string;
  shard?: string;
  concurrency?: string;
  variant?: string;
  baseUrl?: string;
}

export function defineBatchFlags(command: Command): Command {
  return command
    .option('--all', 'every demo')
    .option('--changed <ref>', 'only the demos affected by changes since this git ref')
    .option('--shard <i/n>', 'with --all: split the demos between machines; 2/4 is the second of four')
    .option('--concurrency <n>', 'with --all: how many demos at once')
    .option(...BASE_URL_FLAG);
}

export function parseConcurrency(written: string | undefined): number | undefined {
  if (written === undefined) return undefined;
  if (/^\d+$/.test(written) && Number(written) >= 1 && Number(written) <= 64) return Number(written);
  throw new InputError(`--concurrency cannot be "${written}".`, { fix: 'Give a whole number from 1 to 64.' });
}

export function parseDurationFlag(flag: string, written: string | undefined): number | undefined {
  const ms = written === undefined ? undefined : parseDuration(written);
  if (typeof ms === 'string') throw new InputError(`${flag}: ${ms}`);
  if (ms === undefined || (ms >= 1000 && ms <= 86_400_000)) return ms;
  throw new InputError(`${flag} cannot be "${written}".`, { fix: 'Give a time between a second and a day.' });
}

/** Checks that a name or a way to pick demos was given. */
export function readPicking(
  name: string | undefined,
  flags: BatchFlags,
): Picking & { concurrency?: number; variant: undefined } {
  const { all, changed, shard, variant, baseUrl } = flags;
  if (name !== undefined && (all || shard !== undefined))
    throw new InputError(`${all ? '--all' : '--shard'} does not go with a demo's name.`, {
      fix: 'Drop one of the two.',
    });
  if (name === undefined && !all && changed === undefined)
    throw new InputError('Which demo?', { fix: 'Give its name, or --all. `demofly list` shows them.' });
  if (baseUrl !== undefined) parseBaseUrl(baseUrl);
  const variants = variant?.split(',').map((each) => each.trim());
  return { changed, shard, variants, variant: undefined, concurrency: parseConcurrency(flags.concurrency) };
}
