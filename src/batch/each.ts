import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { silentReporter, type Reporter } from '../util/reporter.js';

/** One demo keeps about two cores busy. */
const CORES_PER_DEMO = 2;

/** Says which demo each line is about. */
export function reporterFor(name: string, reporter: Reporter): Reporter {
  return {
    info: (message) => reporter.info(`${name}: ${message}`),
    warn: (message, at) => reporter.warn(at ? message : `${name}: ${message}`, at),
    progress: (label) => reporter.progress(`${name}: ${label}`),
  };
}

/** Runs `work` on a few demos at a time. The results are in the order of `names`. */
export function forEachDemo<T>(
  names: string[],
  options: { concurrency?: number; reporter?: Reporter },
  work: (name: string, reporter: Reporter) => Promise<T>,
): Promise<T[]> {
  const { reporter = silentReporter } = options;
  const concurrency = options.concurrency ?? Math.max(1, Math.floor(availableParallelism() / CORES_PER_DEMO));
  // Each running demo has a few exit hooks, which is no leak.
  process.setMaxListeners(Math.max(process.getMaxListeners(), 10 + 4 * concurrency));
  const limit = pLimit(concurrency);
  return Promise.all(names.map((name) => limit(() => work(name, reporterFor(name, reporter)))));
}
