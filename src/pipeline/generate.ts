import { statSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { openVariants, type Demo, type DemoOptions } from '../project/demo.js';
import { DEFAULT_VARIANT } from '../project/variants.js';
import { hasActions } from '../scenes/action-map.js';
import type { StepResult } from '../scenes/record-groups.js';
import { TAKE_FILE, recoverTake } from '../take/files.js';
import { DemoflyError, InputError } from '../util/errors.js';
import { produce } from '../util/files.js';
import { parseSceneId } from '../util/names.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { didYouMean } from '../util/suggest.js';
import { loadBuild, type Build, type RunOptions } from './build.js';
import { loadCut } from './cut.js';
import { prerenderScenes } from './prerender.js';
import { writeMissingReferences } from './references.js';
import { runStage, type Selection, type StageReport } from './run-stage.js';
import { takeFile } from './scene-input.js';
import type { Artifact, Stage, StageName } from './stage.js';
import { assembleStage } from './stages/assemble.js';
import { CUT_STAGES, STAGES, TAKE_STAGES, VOICE_STAGES } from './stages/index.js';
import { recordStage } from './stages/record.js';
import { withWorkspace } from './workspace.js';

export interface GenerateOptions extends DemoOptions, RunOptions {
  /** The last stage to run. */
  until?: StageName;
  /** Limits `force` to one scene; with `until` before `align`, limits the whole run to it. */
  scene?: string;
  /** Only these variants; all of them, with the demo itself, by default. */
  variants?: string[];
  /** Takes to record again although they look fresh, by the names of their folders. */
  retake?: string[];
  reporter?: Reporter;
}

export interface GenerateResult {
  ok: true;
  name: string;
  variant?: string;
  stages: StageReport[];
  /** Each step that was recorded in this run. */
  steps?: StepResult[];
  /** The first output, and all of them; absent when the run stopped earlier. */
  video?: string;
  outputs?: string[];
  durationMs?: number;
  /** When several were built: each one's own result. The rest describes the first, and `outputs` lists them all. */
  variants?: GenerateResult[];
}

export function sceneIdIn({ narration }: Build, written: string): string {
  const ids = narration.scenes.map(({ id }) => id);
  const id = parseSceneId(written);
  if (id && ids.includes(id)) return id;
  throw new InputError(`There is no scene "${written}".`, {
    at: { file: narration.file },
    fix: id ? `Use one of: ${ids.join(', ')}.` : didYouMean(written, ids),
  });
}

function sceneSelection(build: Build, stages: Stage[], { scene, force = false }: GenerateOptions): Selection {
  if (scene === undefined) return { wants: () => true, forces: () => force };
  const sceneId = sceneIdIn(build, scene);
  const isOurs = ({ sceneIds }: Artifact): boolean => sceneIds?.includes(sceneId) ?? false;
  // A cut needs every scene. Short of one, other scenes are left alone, and so is what would be made from them.
  const whole = stages.some((stage) => CUT_STAGES.includes(stage)) || stages.at(-1)?.name === 'timestamps';
  const isVoice = ({ file }: Artifact): boolean => file.endsWith('.wav') && stages.length > 1;
  return {
    wants: (artifact) =>
      whole ||
      isOurs(artifact) ||
      isVoice(artifact) ||
      (!artifact.sceneIds && artifact.file !== build.demo.paths.timing),
    forces: (artifact) => force && isOurs(artifact),
  };
}

/** `done` holds what earlier variants built in this run, which is not forced a second time. */
function selectionOf(build: Build, stages: Stage[], options: GenerateOptions, done: Set<string>): Selection {
  const { wants, forces } = sceneSelection(build, stages, options);
  const isRetake = (file: string): boolean =>
    basename(file) === TAKE_FILE && options.retake?.includes(basename(dirname(file))) === true;
  return { wants, forces: (artifact) => !done.has(artifact.file) && (forces(artifact) || isRetake(artifact.file)) };
}

async function copyOut(outputs: string[], out: string): Promise<string> {
  const folder = statSync(out, { throwIfNoEntry: false })?.isDirectory() || /[\\/]$/.test(out);
  const source = folder ? outputs[0]! : outputs.find((file) => extname(file) === extname(out).toLowerCase())!;
  const target = resolve(folder ? join(out, basename(source)) : out);
  await produce(target, (draft) => copyFile(source, draft));
  return target;
}

function checkOut(build: Build, stages: Stage[], out: string): void {
  if (!stages.includes(assembleStage))
    throw new InputError('--out needs a video, and this run stops before one is made.', {
      fix: 'Drop one of the two flags.',
    });
  const endings = assembleStage.plan(build).map(({ file }) => extname(file));
  if (
    statSync(out, { throwIfNoEntry: false })?.isDirectory() ||
    /[\\/]$/.test(out) ||
    endings.includes(extname(out).toLowerCase())
  )
    return;
  throw new InputError(`--out ${out} does not match the format being made.`, {
    fix: `End it with ${endings[0]}, or choose another with --format.`,
  });
}

async function run(
  demo: Demo,
  options: GenerateOptions,
  reporter: Reporter,
  done: Set<string>,
): Promise<GenerateResult> {
  const { until = 'assemble', out, audio } = options;
  const last = STAGES.findIndex(({ name }) => name === (until === 'record' ? 'timing' : until));
  const stages = STAGES.slice(0, last + 1);
  // Caches are keyed by content, so forcing one scene need not throw away the others'.
  const build = loadBuild(demo, { force: options.force && options.scene === undefined, audio, out }, reporter);
  const selection = selectionOf(build, stages, options, done);
  // Every mistake in the files should show before any slow work starts.
  const acted = last > 1 && hasActions(demo);
  if (acted) for (const stage of stages) stage.plan(build);
  if (acted) for (const group of build.actions().groups) recoverTake(dirname(takeFile(build, group)));
  if (out) checkOut(build, stages, out);

  const reports = new Map<Stage, StageReport>();
  const facts = {};
  const result = (): GenerateResult => ({
    ok: true,
    name: demo.name,
    variant: demo.variant,
    stages: stages.flatMap((stage) => reports.get(stage) ?? []),
    ...facts,
  });
  const chain = async (part: Stage[]): Promise<void> => {
    for (const stage of part.filter((each) => stages.includes(each))) {
      reports.set(stage, { name: stage.name, built: [], reused: [], ms: 0 });
      await runStage(stage, build, selection, reports.get(stage)!, (more) => Object.assign(facts, more));
      for (const file of reports.get(stage)!.built) done.add(resolve(demo.dir, file));
    }
  };

  // Both are waited for, so that whatever one finishes is kept when the other fails.
  const together = async (...jobs: Promise<void>[]): Promise<void> => {
    for (const outcome of await Promise.allSettled(jobs)) if (outcome.status === 'rejected') throw outcome.reason;
  };
  try {
    const voiced = chain(VOICE_STAGES);
    if (acted && stages.includes(assembleStage)) build.onRecorded = prerenderScenes(build, voiced, selection);
    const taken = chain(TAKE_STAGES);
    const references = async (): Promise<void> => {
      await taken.catch(() => undefined);
      if (acted && stages.includes(recordStage)) await writeMissingReferences(build);
    };
    await together(
      together(voiced, taken).then(() => chain(CUT_STAGES)),
      references(),
    );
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
    if (demos.length === 1) return run(demos[0]!, options, reporter, done);
    const variants: GenerateResult[] = [];
    for (const demo of demos) {
      reporter.info(`Variant ${demo.variant ?? DEFAULT_VARIANT}:`);
      variants.push(await run(demo, variants.length > 0 ? { ...options, out: undefined } : options, reporter, done));
    }
    const outputs = variants[0]!.outputs && variants.flatMap((variant) => variant.outputs ?? []);
    return { ...variants[0]!, outputs, variants };
  });
}
