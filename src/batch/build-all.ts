import { generate, type GenerateOptions } from '../pipeline/generate.js';
import { describeFailure, type LastFailure } from '../pipeline/workspace.js';
import { findProject } from '../project/demo.js';
import { InputError, WaitingError } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import { silentReporter } from '../util/reporter.js';
import { forEachDemo } from './each.js';
import { pickDemos, variantsIn, type Picking } from './pick.js';

export interface GenerateAllOptions extends Omit<GenerateOptions, 'scene' | 'out' | 'retake'>, Picking {
  /** How many demos are built at once; one for every two cores by default. */
  concurrency?: number;
  /** A Redis URL. The demos are then built by workers. */
  queue?: string;
  /** How long to wait while no worker is connected. */
  patienceMs?: number;
}

export interface DemoOutcome {
  name: string;
  /** `waiting`: a source file has yet to be written. */
  status: 'built' | 'reused' | 'failed' | 'waiting';
  ms: number;
  /** From the project's root. */
  outputs?: string[];
  error?: LastFailure;
  /** Who built it, when it went through a queue. */
  worker?: string;
}

export interface GenerateAllResult {
  ok: boolean;
  demos: DemoOutcome[];
}

/** Text that is written again in a moment, as on a fresh checkout. */
const CLERICAL = ['script', 'specs', 'timing'];

/** Builds one demo of many, so its failure is an outcome and not an error. */
export async function buildDemo(name: string, options: GenerateOptions): Promise<DemoOutcome> {
  const project = findProject(options);
  const began = performance.now();
  const ms = (): number => Math.round(performance.now() - began);
  try {
    const result = await generate(name, { ...options, variants: variantsIn(name, options) });
    const worked = (result.variants ?? [result]).some(({ stages }) =>
      stages.some(({ name: stage, built }) => built.length > 0 && !CLERICAL.includes(stage)),
    );
    const outputs = result.outputs?.map((file) => portablePath(project.root, file));
    return { name, status: worked ? 'built' : 'reused', ms: ms(), outputs };
  } catch (thrown) {
    const error = describeFailure({ project }, thrown);
    options.reporter?.info(`error: ${error.message}`);
    return { name, status: thrown instanceof WaitingError ? 'waiting' : 'failed', ms: ms(), error };
  }
}

/** Builds every demo that `options` picks, or just `name` if it is picked. One failure does not stop the others. */
export async function generateAll(options: GenerateAllOptions = {}, name?: string): Promise<GenerateAllResult> {
  const { reporter = silentReporter, queue } = options;
  if (queue !== undefined && options.concurrency !== undefined)
    throw new InputError('With --queue, the workers decide how much they do at once.', {
      fix: 'Give --concurrency to `demofly worker`.',
    });
  const names = await pickDemos(name, options, reporter);
  const demos =
    queue === undefined
      ? await forEachDemo(names, options, (each, own) => buildDemo(each, { ...options, reporter: own }))
      : await (await import('./queue/submit.js')).submit(queue, names, options);
  return { ok: demos.every(({ error }) => !error), demos };
}
