import { hostname } from 'node:os';
import { describeFailure } from '../../pipeline/workspace.js';
import { findProject, listDemoNames, type ProjectOptions } from '../../project/demo.js';
import { InputError, messageOf } from '../../util/errors.js';
import { shownPath } from '../../util/files.js';
import { silentReporter, type Reporter } from '../../util/reporter.js';
import type { SettingsInput } from '../../project/settings/index.js';
import { seconds } from '../../util/units.js';
import { buildDemo, type DemoOutcome } from '../build-all.js';
import { reporterFor } from '../each.js';
import { QUEUE_NAME, connect } from './connection.js';
import { readJob } from './job.js';

const LEASE_MS = 30_000;
/** A job that has outlived this many workers is probably what kills them. */
const MOST_TAKEOVERS = 3;

export interface WorkerOptions extends ProjectOptions {
  /** A Redis URL. */
  queue: string;
  /** Jobs at once; 1 by default. */
  concurrency?: number;
  /** How long a silent worker keeps its job before another takes over. */
  leaseMs?: number;
  /** Lets jobs choose the deployment, which then receives whatever the demo logs in with. */
  allowBaseUrl?: boolean;
  reporter?: Reporter;
}

export interface RunningWorker {
  /** Finishes the jobs under way, and takes no more. */
  close(): Promise<void>;
}

async function perform(data: unknown, worker: WorkerOptions, reporter: Reporter): Promise<DemoOutcome> {
  const { name, options } = readJob(data);
  const { cwd, dir } = worker;
  if (!listDemoNames(findProject(worker)).includes(name))
    throw new InputError(`This worker's project has no demo "${name}".`, {
      fix: 'Start workers in the shared project.',
    });
  if (options.baseUrl !== undefined && !worker.allowBaseUrl)
    throw new InputError('This worker does not take a base URL from a job.', {
      fix: 'Start it with --allow-base-url.',
    });
  reporter.info('started');
  const outcome = await buildDemo(name, {
    ...options,
    settings: options.settings as SettingsInput,
    cwd,
    dir,
    reporter,
  });
  reporter.info(`${outcome.status} in ${seconds(outcome.ms)}`);
  return outcome;
}

/**
 * Builds the demos that `generate --all --queue` asks for. A job may run twice, when its worker dies or falls silent;
 * the demo's lock and its ledgers make the second run do only what the first left undone.
 */
export async function startWorker(options: WorkerOptions): Promise<RunningWorker> {
  const { reporter = silentReporter, concurrency = 1, leaseMs = LEASE_MS } = options;
  const project = findProject(options);
  const { bullmq, redis, host } = await connect(options.queue, project.root);
  const name = `${hostname()}/${process.pid}`;
  const worker = new bullmq.Worker<unknown, DemoOutcome>(
    QUEUE_NAME,
    async (job) => {
      const own = reporterFor(job.name, reporter);
      const outcome = await perform(job.data, options, own).catch((thrown: unknown): DemoOutcome => {
        own.info(`refused: ${messageOf(thrown)}`);
        return { name: job.name, status: 'failed', ms: 0, error: describeFailure({ project }, thrown) };
      });
      return { ...outcome, worker: name };
    },
    {
      connection: redis,
      concurrency,
      lockDuration: leaseMs,
      stalledInterval: leaseMs / 2,
      maxStalledCount: MOST_TAKEOVERS,
    },
  );
  worker.on('error', (error) => reporter.warn(`Redis at ${host}: ${error.message || 'no connection'}`));
  await worker.waitUntilReady();
  reporter.info(`Worker ${name} is waiting for jobs from ${host}, for the demos in ${shownPath(project.demosDir)}.`);
  return {
    async close() {
      await worker.close();
      redis.disconnect();
    },
  };
}
