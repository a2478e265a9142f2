import { openDemo, type DemoOptions } from '../project/demo.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import type { StepResult } from '../scenes/record-groups.js';
import { loadBuild } from '../pipeline/build.js';
import { sceneIdIn } from '../pipeline/generate.js';
import { runStage } from '../pipeline/run-stage.js';
import { specsStage } from '../pipeline/stages/specs.js';
import { withWorkspace } from '../pipeline/workspace.js';

export interface VerifyOptions extends DemoOptions {
  /** Only this scene, with those that share its page. */
  scene?: string;
  reporter?: Reporter;
}

export interface VerifyResult {
  ok: true;
  name: string;
  steps: StepResult[];
}

/** Runs a demo's specs against the app with no video or voice. Throws if a step fails. */
export async function verify(name: string, options: VerifyOptions = {}): Promise<VerifyResult> {
  const demo = openDemo(name, options);
  const { reporter = silentReporter, scene } = options;
  return withWorkspace(demo, reporter, async () => {
    const build = loadBuild(demo, {}, reporter);
    const sceneId = scene === undefined ? undefined : sceneIdIn(build, scene);
    const groups = build.actions().groups.filter(({ sceneIds }) => !sceneId || sceneIds.includes(sceneId));
    await runStage(
      specsStage,
      build,
      { wants: () => true, forces: () => false },
      { name: 'specs', built: [], reused: [], ms: 0 },
      () => undefined,
    );
    if (groups.length === 0) return { ok: true, name: demo.name, steps: [] };
    const { recordGroups, firstFailure } = await import('../scenes/record-groups.js');
    const recording = await recordGroups(demo, build.actions().groups, groups, { pictures: 'none', reporter });
    const failure = firstFailure(recording, reporter);
    if (failure) throw failure;
    return { ok: true, name: demo.name, steps: recording.steps };
  });
}
