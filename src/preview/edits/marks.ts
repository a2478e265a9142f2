import { findAllInOutline } from '../../actions/find-in-outline.js';
import { GRAPHIC_VERBS } from '../../actions/graphics.js';
import { findTargetsFor } from '../../actions/target-in-outline.js';
import { describeTarget, type Query, type Target } from '../../actions/targets.js';
import { outlineAtFrame } from '../../edit/cut-outline.js';
import type { Cut, CutScene, CutStep } from '../../edit/cut.js';
import type { Build } from '../../pipeline/build.js';
import { stepsInScene } from '../../scenes/action-map.js';
import { readActions } from '../../scenes/read.js';
import type { Outline, OutlineElement } from '../../take/outline.js';
import { clamp, type Box, type Size } from '../../util/geometry.js';
import { InputError } from '../../util/errors.js';
import { asLiteral } from '../../util/secrets.js';
import { isRecord } from '../../util/validate.js';
import { keyForm } from '../../util/yaml.js';
import type { MarkEdit, WrittenMark } from '../protocol.js';
import { coincide } from '../things.js';
import { indexInFile, sceneKey, stepsPath } from './anchors.js';
import { choosePhrases } from './phrases.js';
import { narrationFiles, type Plan } from './source-file.js';
import { YamlEdit } from './yaml-edit.js';

type NewMark = MarkEdit & { kind: 'add-mark' };

const MARK_VERBS = ['highlight', 'zoom', ...GRAPHIC_VERBS];
/** Without it, a zoom would last to the end of its scene. */
const ZOOM_HOLD = '2.5s';
const MOST_BLUR_TARGETS = 10;

/** The marks that are written among a scene's steps. */
export function listMarks(actions: YamlEdit, sceneId: string): WrittenMark[] {
  const path = stepsPath(actions, sceneId);
  return ((path && (actions.get(path) as unknown[] | undefined)) ?? []).flatMap((item, index) => {
    const verb = MARK_VERBS.find((each) => isRecord(item) && Object.keys(item).map(keyForm).includes(keyForm(each)));
    if (!verb) return [];
    const [first] = [actions.get([...path!, index, verb])].flat();
    const subject = isRecord(first) && 'x' in first ? 'an area' : describeTarget([first ?? ''] as Target);
    return [{ index, verb, subject: String(subject) }];
  });
}

function areaAsShares({ x, y, width, height }: Box, viewport: Size): Record<keyof Box, string> {
  const share = (length: number, whole: number, round: (value: number) => number): number =>
    clamp(round((1000 * length) / whole), 0, 1000);
  const [left, top] = [share(x, viewport.width, Math.floor), share(y, viewport.height, Math.floor)];
  const [right, bottom] = [share(x + width, viewport.width, Math.ceil), share(y + height, viewport.height, Math.ceil)];
  if (right <= left || bottom <= top) throw new InputError('That is outside the page.');
  return { x: `${left / 10}%`, y: `${top / 10}%`, width: `${(right - left) / 10}%`, height: `${(bottom - top) / 10}%` };
}

/** Targets for an element, and then for those that look like one with it. */
function* listTargets(
  outline: Outline,
  index: number,
  viewport: Size,
  avoidText = false,
): Generator<string | Query, undefined> {
  const { elements } = outline;
  const twins = [...elements.keys()].filter((i) => i !== index && coincide(elements[i]!.box, elements[index]!.box));
  for (const each of [index, ...twins]) yield* findTargetsFor(outline, each, viewport, avoidText);
}

/** A blur hides every match in every picture, so its target should fit nothing else at another moment of the scene. */
function blurTarget(scene: CutScene, outline: Outline, index: number): string | Query | undefined {
  const tried: (string | Query)[] = [];
  for (const target of listTargets(outline, index, scene.viewport, true)) {
    const matches = scene.outlines!.flatMap((each) => findAllInOutline(each, [target]));
    if (new Set(matches.map(({ key }) => key)).size === 1) return target;
    if (tried.push(target) === MOST_BLUR_TARGETS) break;
  }
  return tried[0];
}

/** The picture that is held once `count` of the scene's own steps are over, which is where a mark after them looks. */
function outlineAfter(scene: CutScene, own: CutStep[], count: number): Outline | undefined {
  const next = own[count] ? scene.steps.indexOf(own[count]) : scene.steps.length;
  const last = scene.steps.findLast((step, i) => i < next && (step.index !== undefined || step.action !== 'scroll'));
  const place = last ? last.outline?.after : scene.steps[0]?.outline?.before;
  return scene.outlines?.[place ?? -1] ?? (last ? undefined : outlineAtFrame(scene, 0));
}

/** A phrase for the word nearest to `ms` that no other step needs. Translations would each need one too, so none then. */
function phraseNear(build: Build, scene: CutScene, own: CutStep[], count: number, ms: number): string | undefined {
  if (narrationFiles(build.demo).length > 1 || build.demo.lang) return undefined;
  const anchors = (steps: CutStep[]): NonNullable<CutStep['anchor']>[] => steps.flatMap(({ anchor }) => anchor ?? []);
  const [before, after] = [anchors(own.slice(0, count)), anchors(own.slice(count))];
  const away = (word: number): number => {
    const { startMs, endMs } = scene.words[word]!;
    return startMs <= ms && ms < endMs ? 0 : Math.abs(startMs - ms);
  };
  const free = [...scene.words.keys()].filter(
    (word) => word > (before.at(-1)?.word ?? -1) && word < (after[0]?.word ?? Infinity),
  );
  for (const word of free.sort((a, b) => away(a) - away(b))) {
    try {
      const phrases = choosePhrases(scene.words, [...before, { word }, ...after]);
      const [phrase] = phrases.splice(before.length, 1);
      if ([...before, ...after].every((anchor, i) => anchor.phrase === phrases[i])) return phrase;
    } catch {
      // These words are said elsewhere too; the next may do.
    }
  }
  return undefined;
}

/** A highlight or a zoom, and after how many of the scene's steps it goes. */
function placeStep(
  build: Build,
  { fps }: Cut,
  scene: CutScene,
  edit: NewMark,
): { step: object; count: number; at?: string } {
  const { verb, frame, thing, label, style } = edit;
  const ms = (frame * 1000) / fps;
  const own = scene.steps.filter(({ index }) => index !== undefined);
  const done = own.filter(({ hitMs }) => hitMs <= ms).length;
  const shown = outlineAtFrame(scene, frame);
  const picked = shown?.elements[thing ?? -1];
  // While a step is under way, the page is known only as it was before, and as it will be.
  for (const count of [done, done - 1, done + 1].filter((each) => picked && each >= 0 && each <= own.length)) {
    const outline = outlineAfter(scene, own, count);
    const isPicked = (each: OutlineElement): boolean =>
      each === picked || (each.key !== undefined && each.key === picked!.key && each.tag === picked!.tag);
    const index = outline?.elements.findIndex(isPicked) ?? -1;
    const target = index >= 0 && listTargets(outline!, index, scene.viewport).next().value;
    if (!target) continue;
    const at = phraseNear(build, scene, own, count, ms);
    const look =
      verb === 'zoom' ? { hold: ZOOM_HOLD } : { ...(style && { style }), ...(label && { label: asLiteral(label) }) };
    return { step: { [verb]: target === 'out' ? { text: target } : target, ...look, ...(at && { at }) }, count, at };
  }
  throw new InputError('This cannot be told apart from the rest of the page here.', {
    fix: 'Choose what is around it, or a moment when it is still and wholly in view.',
  });
}

function addMark(build: Build, cut: Cut, actions: YamlEdit, key: string, edit: NewMark): string {
  const { sceneId, verb, frame, box, thing } = edit;
  const scene = cut.scenes.find(({ id }) => id === sceneId)!;
  if (scene.card) throw new InputError('A card has nothing to mark.');
  const written = stepsPath(actions, sceneId);
  const path = written && keyForm(written.at(-1)!) !== 'markers' ? written : [key, 'steps'];
  const length = (actions.get(path) as unknown[] | undefined)?.length ?? 0;
  if (verb === 'blur') {
    const outline = outlineAtFrame(scene, frame);
    const target = outline?.elements[thing ?? -1] && blurTarget(scene, outline, thing!);
    actions.insert(path, length, { blur: target || areaAsShares(box, scene.viewport) });
    return target ? 'It is blurred wherever this page shows it.' : 'That area is blurred throughout this scene.';
  }
  const { step, count, at } = placeStep(build, cut, scene, edit);
  const steps = stepsInScene(build.actions(), sceneId);
  actions.insert(path, count === 0 ? 0 : indexInFile(actions, sceneId, steps, count - 1) + 1, step);
  return at
    ? `The ${verb} lands on “${at}”.`
    : `The ${verb} ${count > 0 ? 'follows the step before it' : 'opens the scene'}.`;
}

/** Works out what adding or removing a mark does to actions.yaml. `cut` is the one that the page shows. */
export function planMark(build: Build, cut: Cut | undefined, edit: MarkEdit): Plan {
  const { sceneId } = edit;
  const actions = new YamlEdit(build.demo.paths.actions);
  const key = sceneKey(actions, sceneId);
  if (key === undefined || !cut?.scenes.some(({ id }) => id === sceneId))
    throw new InputError(`${sceneId} is not in actions.yaml, so it cannot be marked from here.`);
  let outcome = 'The mark is removed.';
  if (edit.kind === 'add-mark') outcome = addMark(build, cut, actions, key, edit);
  else if (listMarks(actions, sceneId).some(({ index }) => index === edit.index))
    actions.remove([...stepsPath(actions, sceneId)!, edit.index], 1);
  else throw new InputError(`${sceneId} has no such mark.`);
  readActions(actions.parsed);
  return { changes: [actions], message: `Saved to actions.yaml. ${outcome}` };
}
