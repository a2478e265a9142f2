import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { createTwoFilesPatch } from 'diff';
import { formatTarget, type Target } from '../actions/targets.js';
import type { WrittenStep } from '../actions/written-step.js';
import { Model } from '../draft/model/client.js';
import { loadBuild } from '../pipeline/build.js';
import { takeDir } from '../pipeline/takes.js';
import { withDemoLock } from '../pipeline/workspace.js';
import { indexInFile, sceneKey, stepsPath } from '../preview/edits/anchors.js';
import { save } from '../preview/edits/source-file.js';
import { YamlEdit } from '../preview/edits/yaml-edit.js';
import { openDemo, type Demo, type DemoOptions } from '../project/demo.js';
import { wordsOf } from '../story/words.js';
import { readTake } from '../take/files.js';
import { splitWords } from '../take/outline.js';
import { DemoflyError, WaitingError } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { readText } from '../util/text.js';
import { propose, type BrokenStep, type Proposal } from './propose.js';
import { findRecordedElement } from './recorded.js';
import { replayWith, type Failure } from './replay.js';

export interface RepairOptions extends DemoOptions {
  /** Write the change without asking. */
  yes?: boolean;
  /** Asked with the diff, when `yes` is not set. Without either, a repair stops with a `WaitingError`. */
  confirm?: (diff: string) => Promise<boolean>;
  model?: string;
  reporter?: Reporter;
}

export interface StepRepair {
  sceneId: string;
  line?: number;
  action: string;
  from: string;
  /** The new target, or for an `added` click, what it clicks before the step. */
  to: string;
  added?: true;
  by: Proposal['by'];
  reason: string;
}

export interface RepairResult {
  ok: true;
  name: string;
  repairs: StepRepair[];
  /** Of actions.yaml; empty when nothing was broken. */
  diff: string;
  written: boolean;
}

/** Mends one step at a time in a copy of actions.yaml, until a replay passes. */
class Mender {
  readonly repairs: StepRepair[] = [];
  readonly actions?: YamlEdit;
  private readonly histories = new Map<
    string,
    BrokenStep['history'] & { recorded?: ReturnType<BrokenStep['findRecorded']> }
  >();

  constructor(
    private readonly demo: Demo,
    private readonly model: Model | undefined,
    private readonly reporter: Reporter,
  ) {
    if (existsSync(demo.paths.actions)) this.actions = new YamlEdit(demo.paths.actions);
  }

  async run(): Promise<void> {
    for (let failure; (failure = await replayWith(this.demo, this.actions?.text, this.reporter));) {
      const refusal = await this.mend(failure);
      if (refusal === undefined) continue;
      const { message, at, fix, exitCode } = failure.error;
      if (exitCode !== 1 || failure.call === undefined) throw failure.error;
      const tried = this.repairs.map((each) => `  line ${each.line}: ${each.from} → ${each.to}`);
      const unproved =
        tried.length > 0 ? ['Nothing was written, since the replay still fails. It got that far with:', ...tried] : [];
      throw new DemoflyError(message, {
        at,
        fix: [refusal, ...unproved, fix].filter(Boolean).join('\n'),
        data: { repairs: this.repairs, written: false },
      });
    }
  }

  /** Changes the copy, or says why not. */
  private async mend({ build, group, call, page }: Failure): Promise<string | undefined> {
    const written = group.steps[call ?? -1];
    if (!written?.parsed || !written.sceneId) return 'repair mends only the browser steps of actions.yaml.';
    if (!page) return 'repair mends only a target that is missing or no longer unique.';
    const { sceneId, action, offCamera } = written;
    const steps = group.steps.filter((step) => step.sceneId === sceneId && step.offCamera === offCamera);
    // Counted from the end, which a click that is added before it does not change.
    const id = `${sceneId} ${offCamera} ${steps.length - steps.indexOf(written)}`;
    const history = this.histories.get(id) ?? this.histories.set(id, { tried: [], asked: 0 }).get(id)!;
    const dir = takeDir(build, group);
    const scene = readTake(dir)?.scenes.find((each) => each.sceneId === sceneId);
    const findRecorded: BrokenStep['findRecorded'] = (target: Target, own) => {
      const mended = this.repairs.filter(
        (each) =>
          each.sceneId === sceneId && each.action === action && !each.added && each.from === formatTarget(target),
      );
      const same = (step: WrittenStep): boolean => step.action === action && step.subject === written.subject;
      const turn = mended.length + steps.slice(0, steps.indexOf(written)).filter(same).length;
      return (scene && findRecordedElement(dir, scene, { written, target, own, turn })) ?? history.recorded;
    };
    const narration = wordsOf(build.narration.scenes.find((each) => each.id === sceneId)!)
      .map(({ word }) => word)
      .join(' ');
    const proposal = await propose(
      { written, page, narration, history, findRecorded: (...args) => (history.recorded = findRecorded(...args)) },
      this.model,
    );
    if ('refusal' in proposal) return proposal.refusal;

    const { key, to, by, reason, oldName } = proposal;
    const actions = this.actions!;
    const list = offCamera ? [sceneKey(actions, sceneId)!, 'setup'] : stepsPath(actions, sceneId)!;
    const index = offCamera ? steps.indexOf(written) : indexInFile(actions, sceneId, steps, steps.indexOf(written));
    if (key) actions.set([...list, index, key], to);
    else actions.insert(list, index, { click: to });
    history.tried.push(key ? formatTarget(to) : `a click on ${formatTarget(to)} first`);
    const repair = {
      sceneId,
      line: written.location?.line,
      action,
      from: formatTarget(proposal.from),
      to: formatTarget(to),
      by,
      reason,
    };
    this.repairs.push({ ...repair, ...(!key && { added: true }) });
    this.reporter.info(
      `${sceneId}: trying ${key ? `${key}: ${repair.to} in place of` : `click: ${repair.to} before`} ${repair.from}. ${reason}`,
    );
    if (
      oldName &&
      splitWords(oldName).length > 0 &&
      ` ${splitWords(narration).join(' ')} `.includes(` ${splitWords(oldName).join(' ')} `)
    )
      this.reporter.warn(`The narration of ${sceneId} still says "${oldName}".`, { file: build.narration.file });
    return undefined;
  }
}

/** Finds the targets that the app has renamed or moved, proves the new ones by a replay, and writes them to actions.yaml. */
export async function repair(name: string, options: RepairOptions = {}): Promise<RepairResult> {
  const demo = openDemo(name, options);
  const { reporter = silentReporter } = options;
  const file = demo.paths.actions;
  // Mistakes in the files are reported at their own place, before any copy is made.
  loadBuild(demo, {}, reporter).actions();
  const mender = new Mender(demo, Model.of(demo, options.model, reporter), reporter);
  const before = mender.actions?.text;
  await withDemoLock(demo, reporter, () => mender.run());
  const { repairs, actions } = mender;
  if (!actions || repairs.length === 0) return { ok: true, name: demo.name, repairs, diff: '', written: false };

  const path = portablePath(demo.project.root, file);
  const diff = createTwoFilesPatch(path, path, before!, actions.text, undefined, undefined, { context: 2 }).replace(
    /^[^]*?(?=^--- )/m,
    '',
  );
  const result = { ok: true as const, name: demo.name, repairs, diff, written: false };
  if (!options.yes && !options.confirm)
    throw new WaitingError(`With this change every step runs. It has not been written.\n\n${diff}`, {
      fix: `To write it: demofly repair ${demo.name} --yes`,
      data: { ...result, ok: false },
    });
  if (!options.yes && !(await options.confirm!(diff))) return result;
  if (readText(file) !== before)
    throw new DemoflyError(`${basename(file)} was changed meanwhile, so nothing was written.`, {
      at: { file },
      fix: 'Run this again.',
    });
  save([actions]);
  return { ...result, written: true };
}
