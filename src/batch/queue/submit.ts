import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { findProject } from '../../project/demo.js';
import { messageOf } from '../../util/errors.js';
import { silentReporter } from '../../util/reporter.js';
import { seconds } from '../../util/units.js';
import type { DemoOutcome, GenerateAllOptions } from '../build-all.js';
import { QUEUE_NAME, connect, within } from './connection.js';
import { jobFor, type BuildJob } from './job.js';

const PATIENCE_MS = 300_000;
const ANSWER_MS = 60_000;
/** Finished jobs stay this long, so that a sender that lost its connection still finds them. */
const KEEP = { age: 86_400 };

type BuildQueue = Queue<BuildJob, DemoOutcome>;

const failed = (name: string, message: string, fix: string): DemoOutcome => ({
  name,
  status: 'failed',
  ms: 0,
  error: { message, fix },
});

/** Undefined while the job is waiting or under way. */
async function awaitOutcome(queue: BuildQueue, id: string, name: string): Promise<DemoOutcome | undefined> {
  const state = await queue.getJobState(id);
  if (state !== 'completed' && state !== 'failed' && state !== 'unknown') return undefined;
  const job = await queue.getJob(id);
  if (job && state === 'completed') return job.returnvalue;
  return failed(name, `The job failed: ${job?.failedReason ?? 'it is gone from Redis'}`, "See the workers' logs.");
}

/** Sends a job for each demo, and waits for them all. */
export async function submit(url: string, names: string[], options: GenerateAllOptions): Promise<DemoOutcome[]> {
  const { reporter = silentReporter, patienceMs = PATIENCE_MS } = options;
  const jobs = names.map((name) => ({
    name,
    data: jobFor(name, options),
    opts: { removeOnComplete: KEEP, removeOnFail: KEEP },
  }));
  const { bullmq, redis, host } = await connect(url, findProject(options).root);
  const queue: BuildQueue = new bullmq.Queue(QUEUE_NAME, { connection: redis });
  queue.on('error', () => undefined);
  const outcomes = new Map<string, DemoOutcome>();
  const progress = reporter.progress('Building');
  let gaveUp = {
    message: `No worker was connected for ${seconds(patienceMs)}.`,
    fix: 'Start one: demofly worker --queue <url>',
  };
  try {
    let pending = await within(ANSWER_MS, queue.addBulk(jobs));
    reporter.info(`Sent ${jobs.length} job${jobs.length === 1 ? '' : 's'} to ${host}.`);
    for (let seenAt = Date.now(), told = false; pending.length > 0 && Date.now() - seenAt < patienceMs;) {
      await sleep(100 + 3 * pending.length);
      const asked = Promise.all(pending.map(({ id, name }) => awaitOutcome(queue, id!, name)));
      for (const outcome of await within(ANSWER_MS, asked)) {
        if (!outcome) continue;
        outcomes.set(outcome.name, outcome);
        reporter.info(`${outcome.name}: ${outcome.status}${outcome.worker ? ` by ${outcome.worker}` : ''}`);
      }
      pending = pending.filter(({ name }) => !outcomes.has(name));
      progress.update(outcomes.size / jobs.length);
      if ((await within(ANSWER_MS, queue.getWorkersCount())) > 0) seenAt = Date.now();
      else if (!told && pending.length > 0) {
        reporter.info('Waiting for a worker.');
        told = true;
      }
    }
    // They would otherwise be built whenever a worker next starts, with nobody to hear of it.
    await within(ANSWER_MS, Promise.all(pending.map(({ id }) => queue.remove(id!))));
  } catch (error) {
    gaveUp = { message: `Redis at ${host} failed: ${messageOf(error)}.`, fix: 'Run again; finished work is kept.' };
  } finally {
    progress.done();
    redis.disconnect();
  }
  return names.map((name) => outcomes.get(name) ?? failed(name, gaveUp.message, gaveUp.fix));
}
