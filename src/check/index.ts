import { join } from 'node:path';
import { sharedScratch } from '../record/app-lock.js';
import { loadBuild } from '../pipeline/build.js';
import { generate } from '../pipeline/generate.js';
import { describeFailure } from '../pipeline/workspace.js';
import { findProject, openVariants, type DemoOptions } from '../project/demo.js';
import { WaitingError } from '../util/errors.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { withDemoLock } from '../pipeline/workspace.js';
import { forEachDemo } from '../batch/each.js';
import { pickDemos, variantsIn, type Picking } from '../batch/pick.js';
import { replay, takeName } from './replay.js';
import { writeReports, type ReportFiles } from './reports.js';
import { isChange, type DemoCheck, type Evidence, type StepCheck } from './types.js';

export interface CheckOptions extends DemoOptions, Picking {
  variants?: string[];
  /** Records the groups that have changed again, and renders the demo. */
  update?: boolean;
  /** The folder for the reports. */
  report?: string;
  concurrency?: number;
  reporter?: Reporter;
}

export interface CheckResult {
  /** No step is broken or changed. */
  ok: boolean;
  demos: DemoCheck[];
  reports: ReportFiles;
}

/** Each take is replayed once, however many variants share it. */
async function replayVariants(
  name: string,
  options: CheckOptions,
  reporter: Reporter,
  evidence: Map<StepCheck, Evidence>,
): Promise<Pick<DemoCheck, 'name' | 'threshold' | 'steps'>> {
  const demos = openVariants(name, options, options.variants);
  const builds = demos.map((demo) => loadBuild(demo, {}, reporter));
  const { settings } = demos[0]!;
  const [steps, seen] = [[] as StepCheck[], new Set<string>()];
  await withDemoLock(demos[0]!, reporter, async () => {
    for (const build of builds) {
      const groups = build.actions().groups.filter((group) => !seen.has(takeName(build, group)));
      for (const group of groups) seen.add(takeName(build, group));
      steps.push(...(await replay(build, groups, evidence)));
    }
  });
  return { name: demos[0]!.name, threshold: settings.check.threshold, steps };
}

function overallStatus(steps: StepCheck[]): DemoCheck['status'] {
  if (steps.some(({ status }) => status === 'broken')) return 'broken';
  if (steps.some(isChange)) return 'changed';
  return steps.some(({ status }) => status !== 'unchecked') ? 'true' : 'unchecked';
}

async function update(found: DemoCheck, options: CheckOptions, reporter: Reporter): Promise<DemoCheck> {
  const broken = found.steps.filter(({ status }) => status === 'broken').map(({ take }) => take);
  const retake = [...new Set(found.steps.filter(isChange).map(({ take }) => take))].filter(
    (take) => !broken.includes(take),
  );
  if (retake.length === 0) return found;
  try {
    const { outputs } = await generate(found.name, { ...options, retake, reporter });
    return { ...found, status: broken.length > 0 ? 'broken' : 'updated', retaken: retake, outputs };
  } catch (error) {
    return { ...found, status: 'broken', error: describeFailure({ project: findProject(options) }, error) };
  }
}

/**
 * Replays a demo, or with no name every demo that `options` picks, and compares each step with its take. A broken or
 * changed step is part of the result, not an error.
 */
export async function check(name: string | undefined, options: CheckOptions = {}): Promise<CheckResult> {
  const project = findProject(options);
  const { reporter = silentReporter } = options;
  const evidence = new Map<StepCheck, Evidence>();
  const checkOne = async (each: string, own: Reporter, variants = options.variants): Promise<DemoCheck> => {
    const replayed = await replayVariants(each, { ...options, variants }, own, evidence);
    const found = { ...replayed, status: overallStatus(replayed.steps) };
    return options.update ? update(found, { ...options, variants }, own) : found;
  };
  const names = await pickDemos(name, options, reporter);
  const demos =
    name === undefined
      ? await forEachDemo(names, { ...options, reporter }, async (each, own): Promise<DemoCheck> => {
          try {
            return await checkOne(each, own, variantsIn(each, options));
          } catch (error) {
            const status = error instanceof WaitingError ? 'unchecked' : 'broken';
            return { name: each, status, steps: [], error: describeFailure({ project }, error) };
          }
        })
      : await Promise.all(names.map((each) => checkOne(each, reporter)));
  const reports = writeReports(options.report ?? join(sharedScratch(project), 'check'), demos, evidence);
  return { ok: demos.every(({ status }) => status !== 'broken' && status !== 'changed'), demos, reports };
}
