import { loadBuild } from '../pipeline/build.js';
import { StageRunner } from '../pipeline/run-stage.js';
import { sceneIdIn } from '../pipeline/selection.js';
import { specsStage } from '../pipeline/stages/specs.js';
import { withWorkspace } from '../pipeline/workspace.js';
import { openDemo, type DemoOptions } from '../project/demo.js';
import type { StepResult } from '../scenes/record-groups.js';
import { collectWrites, countWrites, listWrites, type Write } from '../scenes/browser/writes.js';
import { silentReporter, type Reporter } from '../util/reporter.js';

export interface VerifyOptions extends DemoOptions {
  /** Only this scene, with those that share its page and those before it. */
  scene?: string;
  reporter?: Reporter;
}

export interface VerifyResult {
  ok: true;
  name: string;
  steps: StepResult[];
  /** What the steps wrote to the app. */
  writes: Write[];
}

/** Runs a demo's specs against the app with no video or voice. Throws if a step fails. */
export async function verify(name: string, options: VerifyOptions = {}): Promise<VerifyResult> {
  const demo = openDemo(name, options);
  const { reporter = silentReporter, scene } = options;
  return withWorkspace(demo, reporter, async () => {
    const build = loadBuild(demo, {}, reporter);
    const sceneId = scene === undefined ? undefined : sceneIdIn(build, scene);
    const groups = build.actions().groups.filter(({ sceneIds }) => !sceneId || sceneIds.includes(sceneId));
    await new StageRunner(build, [specsStage]).inOrder([specsStage]);
    if (groups.length === 0) return { ok: true, name: demo.name, steps: [], writes: [] };
    const { recordGroups, firstFailure } = await import('../scenes/record-groups.js');
    let writes: Write[] = [];
    const recording = await collectWrites(
      demo,
      () => recordGroups(demo, build.actions(), groups, { pictures: 'none', reporter }),
      (requests) => (writes = countWrites(requests)),
    );
    if (writes.length > 0) reporter.info(`This wrote to the app: ${listWrites(writes)}.`);
    const failure = firstFailure(recording, reporter);
    if (failure) throw Object.assign(failure, { data: { ...failure.data, writes } });
    return { ok: true, name: demo.name, steps: recording.steps, writes };
  });
}
