// A mark does not touch the page, so a take does not depend on it. Each is placed from the sources at every cut: where
// it was found while recording, or else where the take's outline shows its target.
import { findInOutline } from '../../actions/find-in-outline.js';
import type { Group } from '../../actions/group.js';
import { formatTarget, type Target } from '../../actions/targets.js';
import type { WrittenStep } from '../../actions/written-step.js';
import type { TakeScene, TakeStep } from '../../take/format.js';
import { insertStep } from '../../take/insert-step.js';
import { readOutlines } from '../../take/outline-file.js';
import type { Outline } from '../../take/outline.js';
import { isKind, namesTarget, valueTypes } from '../../take/verbs.js';
import { areaOf, grow, intersection, type Box } from '../../util/geometry.js';
import { hashOf } from '../../util/hash.js';
import type { StoredScene } from '../kind.js';

type Boxes = Pick<TakeStep, 'box' | 'crop'>;

/** A mark as it is written now. `id` stands for its targets. */
interface Mark {
  call: number;
  id: string;
  written: WrittenStep;
  targets: Partial<Record<keyof Boxes, Target>>;
}

type Calls = NonNullable<TakeScene['calls']>;

class NeedsApp extends Error {}

/** The marks of actions.yaml that are on camera. One in a spec of the user's own, or in `setup`, is part of the take. */
export function listMarks({ steps }: Group): Mark[] {
  return steps.flatMap((written, call) => {
    const { parsed, offCamera } = written;
    if (!parsed || offCamera || !isKind(written, 'mark')) return [];
    const targets = Object.entries(valueTypes(parsed.verb)).flatMap(([key, type]) => {
      const target = (parsed as Record<string, unknown>)[key] as Target | undefined;
      const given = target && namesTarget(type) && !(type === 'targetOrOut' && target[0] === 'out');
      return given ? [[key === 'crop' ? 'crop' : 'box', target] as const] : [];
    });
    return [{ call, id: hashOf(targets), written, targets: Object.fromEntries(targets) }];
  });
}

export function markInputs(group: Group): unknown {
  return listMarks(group).map(({ call, id, written: { action, subject } }) => [call, id, action, subject]);
}

/** What a scene's take must remember of its steps, for marks to be changed later. */
export function describeCalls(group: Group, sceneId: string): Calls {
  const marks = listMarks(group);
  const calls = group.steps.flatMap((step, call) => (step.parsed && step.sceneId === sceneId ? [call] : []));
  return { first: calls[0] ?? 0, marks: calls.map((call) => marks.find((mark) => mark.call === call)?.id ?? null) };
}

/** A scroll or a wait that demofly added to reach the next step's target. */
const leadsUp = (step: TakeStep | undefined): boolean => step?.added === true && /^(scroll|wait)$/.test(step.action);

class MarkPlacer {
  take: TakeScene;
  private outlines?: Outline[];

  constructor(private readonly stored: StoredScene) {
    this.take = stored.take;
  }

  /** Where a mark's targets are in the picture that is held before the step at `index`. */
  private lookUp({ written, targets }: Mark, index: number): Boxes {
    const { steps, frames, loops, durationMs, viewport } = this.take;
    const [sinceMs, untilMs] = [steps[index - 1]?.endMs ?? 0, steps[index]?.startMs ?? durationMs];
    const isLooped = (ms: number): boolean => loops.some(({ startMs, endMs }) => startMs < ms && ms <= endMs);
    const settled = frames.findLast(({ ms, outline }) => ms <= untilMs && (outline !== undefined || !isLooped(ms)));
    const ranOn = loops.filter(({ startMs, endMs, regions }) => regions && startMs >= sinceMs && endMs <= untilMs);
    const changes = frames.filter(({ ms }) => ranOn.some(({ startMs, endMs }) => startMs < ms && ms <= endMs));
    const find = (target: Target): Box => {
      const refuse = (why: string): NeedsApp =>
        new NeedsApp(`the target of ${written.action}: ${formatTarget(target)} ${why}`);
      const outline = (this.outlines ??= readOutlines(this.stored.dir, this.take))?.[settled?.outline ?? -1];
      if (!outline) throw refuse('comes where the page had not settled');
      const found = findInOutline(outline, target, viewport);
      if ('doubt' in found) throw refuse(found.doubt);
      const crosses = (box?: Box): boolean =>
        box !== undefined &&
        intersection(box, found.box) !== undefined &&
        areaOf(intersection(box, grow(found.box, 8))) < areaOf(box) - 1;
      if (changes.some(({ changed }) => crosses(changed))) throw refuse('may be moving there');
      return found.box;
    };
    return { box: targets.box && find(targets.box), crop: targets.crop && find(targets.crop) };
  }

  /** Puts `marks` in place of the recorded ones at `index`, whose ids are `ids`. Returns the index after them. */
  replace(index: number, ids: string[], marks: Mark[]): number {
    const recorded = this.take.steps.slice(index, index + ids.length);
    const facts = marks.map((mark) => {
      const same = recorded[ids.indexOf(mark.id)];
      const { box, crop } = same ?? this.lookUp(mark, index);
      const { action, subject } = mark.written;
      return {
        action: action as TakeStep['action'],
        target: same?.action === action && action !== 'screenshot' ? same.target : subject,
        call: mark.call,
        box,
        crop,
        at: undefined,
        look: undefined,
      };
    });
    // The time of one that is dropped becomes part of a hold.
    const kept = recorded.slice(0, marks.length).map((step, i) => ({ ...step, ...facts[i] }));
    this.take = { ...this.take, steps: this.take.steps.toSpliced(index, ids.length, ...kept) };
    for (let i = kept.length; i < marks.length; i++) this.take = insertStep(this.take, index + i, facts[i]!);
    return index + marks.length;
  }
}

/** How many steps that are not marks come before a call. */
const countActions = ({ first, marks }: Calls, call: number): number =>
  marks.slice(0, call - first).filter((id) => id === null).length;

function rewriteMarks(stored: StoredScene, group: Group, then: Calls): TakeScene {
  const { sceneId } = stored.take;
  const now = describeCalls(group, sceneId);
  const actionCalls = now.marks.flatMap((id, i) => (id === null ? [now.first + i] : []));
  const wanted = listMarks(group).filter(({ written }) => written.sceneId === sceneId);
  const idAt = ({ call }: Pick<TakeStep, 'call'> = {}): string | undefined =>
    call === undefined ? undefined : (then.marks[call - then.first] ?? undefined);
  const placer = new MarkPlacer(stored);
  const stepAt = (index: number): TakeStep | undefined => placer.take.steps[index];

  for (let index = 0; ;) {
    // The recorded marks that share one picture, and then the step that ends it.
    const ids: string[] = [];
    while (idAt(stepAt(index + ids.length))) ids.push(idAt(stepAt(index + ids.length))!);
    let next = index + ids.length;
    while (stepAt(next)?.added) next++;
    const step = stepAt(next);
    const actions = step?.call === undefined ? Infinity : countActions(then, step.call);
    const due = wanted.filter(({ call }) => countActions(now, call) <= actions);
    // A mark that had to be scrolled to or waited for left that in the take, so it has to stay.
    const id = idAt(step);
    const count = id
      ? due.findIndex((mark, i) => mark.id === id && i >= Number(ids.length > 0 && ids[0] === id))
      : due.length;
    if (count < 0 || (id && countActions(now, due[count]!.call) !== actions))
      throw new NeedsApp(
        `the page was scrolled or waited on for ${step!.action} ${step!.target}, which is no longer there`,
      );
    const added = next - index - ids.length;
    index = placer.replace(index, ids, wanted.splice(0, count)) + added;
    if (!step) return { ...placer.take, calls: now };
    if (id) continue;
    const call = step.call === undefined ? undefined : actionCalls[actions];
    placer.take = { ...placer.take, steps: placer.take.steps.with(index, { ...stepAt(index)!, call }) };
    // A list or a dialog that the step opened is part of it.
    for (let i = ++index; stepAt(i)?.added; i++) if (!leadsUp(stepAt(i))) index = i + 1;
  }
}

/** A stored scene with the marks that are written now, or else why that needs the app. */
export function placeMarks(stored: StoredScene, group: Group): TakeScene | { needsApp: string } {
  const { calls, sceneId, steps } = stored.take;
  const first = listMarks(group).find(({ written }) => written.sceneId === sceneId);
  const hadMarks = steps.some((step) => isKind(step, 'mark'));
  if (group.steps.some(({ parsed }) => !parsed)) return stored.take;
  // An earlier release's take is judged with its marks, so all that can have happened is that its first was added.
  if (!calls)
    return first && !hadMarks
      ? { needsApp: `a ${first.written.action} was added to a take that has no outline` }
      : stored.take;
  try {
    return rewriteMarks(stored, group, calls);
  } catch (error) {
    if (error instanceof NeedsApp) return { needsApp: error.message };
    throw error;
  }
}
