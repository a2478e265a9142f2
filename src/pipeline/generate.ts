import { openVariants, type Demo, type DemoOptions } from '../project/demo.js';
import { DEFAULT_VARIANT } from '../project/variants.js';
import { hasActions } from '../scenes/action-map.js';
import type { StepResult } from '../scenes/record-groups.js';
import { DemoflyError } from '../util/errors.js';
import { allOrFirstError } from '../util/promises.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { loadBuild, type RunOptions } from './build.js';
import { checkOut, copyOut } from './copy-out.js';
import { loadCut } from './cut.js';
import { recordBeforeSpeaking } from './ignored-takes.js';
import { warnOfUnmatchedMasks } from './mask-warnings.js';
import { prerenderScenes } from './prerender.js';
import { writeMissingReferences } from './references.js';
import { StageRunner, type StageReport } from './run-stage.js';
import { selectArtifacts, type SelectionOptions } from './selection.js';
import type { Stage, StageName } from './stage.js';
import { assembleStage } from './stages/assemble.js';
import { CUT_STAGES, STAGES, TAKE_STAGES, VOICE_STAGES } from './stages/index.js';
import { recordStage } from './stages/record.js';
import { scriptStage } from './stages/script.js';
import { withWorkspace } from './workspace.js';

export interface GenerateOptions extends DemoOptions, RunOptions, SelectionOptions {
  /** The last stage to run. */
  until?: StageName;
  /** Only these variants; all of them, with the demo itself, by default. */
  variants?: string[];
  reporter?: Reporter;
}

export interface GenerateResult {
  ok: true;
  name: string;
  variant?: string;
  stages: StageReport[];
  /** Each step that was recorded in this run. */
  steps?: StepResult[];
  /** The scenes among those whose frames were kept from the last take. */
  keptScenes?: string[];
  /** The first output, and all of them; absent when the run stopped earlier. */
  video?: string;
  outputs?: string[];
  durationMs?: number;
  /** When several were built: each one's own result. The rest describes the first, and `outputs` lists them all. */
  variants?: GenerateResult[];
}

function stagesUpTo(until: StageName = 'assemble'): Stage[] {
  return STAGES.slice(0, STAGES.findIndex(({ name }) => name === (until === 'record' ? 'timing' : until)) + 1);
}

/** One variant's run. `done` holds the files that earlier variants built. */
async function buildVariant(
  demo: Demo,
  options: GenerateOptions,
  reporter: Reporter,
  done: Set<string>,
): Promise<GenerateResult> {
  const { out, audio, scene } = options;
  const stages = stagesUpTo(options.until);
  // Caches are keyed by content, so forcing one scene need not throw away the others'.
  const build = loadBuild(demo, { force: options.force && scene === undefined, audio, out }, reporter);
  const selection = selectArtifacts(build, stages, options, done);
  const run = new StageRunner(build, stages, selection, done);
  const result = (): GenerateResult => ({
    ok: true,
    name: demo.name,
    variant: demo.variant,
    stages: run.reports,
    ...run.facts,
  });

  // Every mistake in the files should show before any slow work starts.
  const acted = stages.includes(scriptStage) && hasActions(demo);
  if (acted) for (const stage of stages) stage.plan(build);
  if (out) checkOut(build, stages, out);

  try {
    // The voice and the takes know nothing of each other, so they are made side by side.
    const record = (): Promise<void> => run.inOrder(TAKE_STAGES);
    const { recorded, maySpeak } =
      acted && stages.includes(recordStage) ? recordBeforeSpeaking(build, record) : { recorded: record() };
    const voiced = Promise.resolve(maySpeak).then(() => run.inOrder(VOICE_STAGES));
    if (acted && stages.includes(assembleStage)) build.onRecorded = prerenderScenes(build, voiced, selection);
    const reviewed = recorded
      .catch(() => undefined)
      .then(async () => {
        if (!acted || !stages.includes(recordStage)) return;
        warnOfUnmatchedMasks(build);
        await writeMissingReferences(build);
      });
    // Then the takes are cut to the voice, and drawn.
    const rendered = allOrFirstError([voiced, recorded]).then(() => run.inOrder(CUT_STAGES));
    // The script names what the takes show, and is written even if they could not be made.
    const scripted = Promise.all([voiced, recorded.catch(() => undefined)]).then(() => run.inOrder([scriptStage]));
    await allOrFirstError([rendered, reviewed, scripted]);
  } catch (error) {
    if (error instanceof DemoflyError) error.data = { ...result(), ...error.data, ok: false };
    throw error;
  }
  if (!stages.includes(assembleStage)) return result();

  const outputs = assembleStage.plan(build).map(({ file }) => file);
  const { scenes, fps } = loadCut(build);
  const durationMs = Math.round((scenes.reduce((sum, { frames }) => sum + frames, 0) * 1000) / fps);
  return { ...result(), video: out ? await copyOut(outputs, out) : outputs[0], outputs, durationMs };
}

/** Builds whatever a demo lacks or has let go stale, and nothing else. */
export async function generate(name: string, options: GenerateOptions = {}): Promise<GenerateResult> {
  const demos = openVariants(name, options, options.variants);
  const { reporter = silentReporter } = options;
  return withWorkspace(demos[0]!, reporter, async () => {
    const done = new Set<string>();
    if (demos.length === 1) return buildVariant(demos[0]!, options, reporter, done);
    const variants: GenerateResult[] = [];
    for (const demo of demos) {
      reporter.info(`Variant ${demo.variant ?? DEFAULT_VARIANT}:`);
      variants.push(
        await buildVariant(demo, variants.length > 0 ? { ...options, out: undefined } : options, reporter, done),
      );
    }
    const outputs = variants[0]!.outputs && variants.flatMap((variant) => variant.outputs ?? []);
    return { ...variants[0]!, outputs, variants };
  });
}
