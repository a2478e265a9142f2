import type { CommandSpec } from '../command.js';
import { parseConcurrency, parseDurationFlag } from '../batch-flags.js';

export default {
  summary: 'Wait for jobs from `generate --queue`, and build them',
  group: 'Share and scale',

  define(command) {
    command
      .requiredOption('--queue <url>', 'the Redis server, such as redis://localhost:6379')
      .option('--concurrency <n>', 'how many demos to build at once (default: 1)')
      .option('--lease <duration>', 'how long a worker may be unresponsive before it loses its job (default: 30s)')
      .option('--allow-base-url', 'accept jobs with --base-url; that address receives the login of each demo');
  },

  async run({ flags: { dir, queue, concurrency, lease, allowBaseUrl }, reporter }) {
    const options = { concurrency: parseConcurrency(concurrency), leaseMs: parseDurationFlag('--lease', lease) };
    const { startWorker } = await import('../../batch/queue/worker.js');
    await startWorker({ ...options, dir, queue, allowBaseUrl, reporter });
    // Its connection keeps the process alive until a signal ends it.
    return { json: { ok: true, pid: process.pid }, text: '' };
  },
} satisfies CommandSpec<{ queue: string; concurrency?: string; lease?: string; allowBaseUrl?: boolean }>;
