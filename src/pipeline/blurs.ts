import { chooseFinder, type Match } from '../actions/find-blurred.js';
import type { Area, WrittenGraphic } from '../actions/graphics.js';
import { formatTarget, type Target } from '../actions/targets.js';
import type { Blur, CutScene } from '../edit/cut.js';
import { followTarget, type Sighting } from '../edit/follow.js';
import { contains, sizeToBox, wholePixels } from '../picture/maths.js';
import type { Length } from '../project/settings/places.js';
import { blursInTerminal } from '../scenes/terminal/blurs.js';
import { InputError } from '../util/errors.js';
import { clamp, grow, intersection, type Box } from '../util/geometry.js';
import { expandVariables, mapStrings } from '../util/secrets.js';
import type { Build } from './build.js';
import { sceneGraphics, writtenArea } from './graphics.js';
import type { LoadedScene } from './scene-input.js';

/** The smallest cell, which a line of small text still fits into, and the margin for letters that overhang. */
const LEAST_CELL = 16;
const MARGIN = 2;

interface Scene {
  cut: CutScene;
  input: LoadedScene;
}

/** One blur in one scene: its boxes in each shot, and the frames in which it is on. */
interface Cover {
  scene: Scene;
  byShot: Blur[][];
  from: number;
  to: number;
}

function noteTexts(cut: CutScene, texts: string[]): void {
  cut.blurredTexts = [...new Set([...(cut.blurredTexts ?? []), ...texts])];
}

const toSighting = ({ box, textHeight, hidden }: Match): Sighting => ({
  ...box,
  cell: Math.max(LEAST_CELL, textHeight || clamp(Math.min(box.width, box.height) / 4, 0, 48)),
  hidden,
});

/** An area in the page's CSS pixels. In an image or a clip, it was written in the file's own. */
function measureArea(area: Area, { location, graphic }: WrittenGraphic, { cut, input }: Scene): Box {
  const { viewport } = cut;
  const source = input.take.sourceSize ?? viewport;
  const measure = (length: Length | undefined, side: 'width' | 'height'): number =>
    !length ? 1 : viewport[side] * ('share' in length ? length.share : length.pixels / source[side]);
  const [x, y] = [measure(area.x, 'width'), measure(area.y, 'height')];
  const box = { x, y, width: measure(area.width, 'width'), height: measure(area.height, 'height') };
  const inView = intersection(box, sizeToBox(viewport));
  if (inView) return inView;
  throw new InputError(`This ${graphic.verb} is outside the picture, which is ${source.width}x${source.height}.`, {
    at: location,
    fix: 'Count in its pixels from the top left corner, or in shares of it, like 25%.',
  });
}

function followInPages(target: Target, own: Scene, scenes: Scene[], atMs: number, fps: number): Blur[][][] {
  const { outlines = [], shots } = own.cut;
  const here = outlines[shots.findLast(({ frame }) => frame <= (atMs * fps) / 1000)?.outline ?? 0];
  const finder = chooseFinder(target, [here ?? [], outlines, ...scenes.map(({ cut }) => cut.outlines ?? [])].flat());
  if (!finder) return [];
  const matches = scenes.map(({ cut }) => cut.outlines!.map(finder));
  noteTexts(
    own.cut,
    matches.flat(2).flatMap(({ texts }) => texts),
  );
  const seen = matches.map((inScene) => inScene.map((inOutline) => inOutline.map(toSighting)));
  return scenes.map(({ cut, input: { take } }, i) => {
    const byFrame = followTarget({ take, outlines: cut.outlines!, sightings: seen[i]!, everywhere: seen.flat(2) });
    const frameAt = new Map(take.frames.map(({ ms }, index) => [ms, index]));
    const showing = new Map(take.frames.map(({ base, patch }, index) => [base + patch?.file, index]));
    return cut.shots.map(({ takeMs, blend, repeat }) => {
      // A dissolve, or a part that loops, shows other moments of the take as well.
      const others = [blend?.from, repeat?.image, repeat?.blend?.from].flatMap((image) =>
        image ? [showing.get(image.base + image.patch?.file)!] : [],
      );
      return [frameAt.get(takeMs)!, ...others].flatMap((index) => byFrame[index]!);
    });
  });
}

/** For each of the scenes, the boxes in each shot. */
function locateTarget(written: WrittenGraphic, own: Scene, scenes: Scene[], atMs: number, fps: number): Blur[][][] {
  const { graphic, location: at } = written;
  const target = mapStrings((graphic as { blur: Target }).blur, (text) => expandVariables(text, at));
  const byArea = 'Blur an area instead: blur: { x: 10%, y: 20%, width: 30%, height: 5% }';
  if (own.cut.terminal) {
    const texts = target.map((choice) => (typeof choice === 'string' ? choice : { text: choice.text ?? '' }));
    if (texts.some((each) => typeof each !== 'string' && !each.text))
      throw new InputError('A terminal has only text.', { at, fix: 'Give the text, or a /pattern/.' });
    return scenes.map(({ cut, input }) => {
      const each = texts.map((text) => blursInTerminal(cut, input.take.viewport.width, text));
      noteTexts(
        own.cut,
        each.flatMap((found) => found.texts),
      );
      return cut.shots.map((_, shot) => each.flatMap(({ byShot }) => byShot[shot]!));
    });
  }
  if (scenes.every(({ cut }) => cut.outlines)) return followInPages(target, own, scenes, atMs, fps);
  throw new InputError(`${own.cut.id} does not know what is where in its picture, so a blur cannot find a target.`, {
    at,
    fix: own.cut.chrome === 'none' ? byArea : `Record it again with --force. Or: ${byArea}`,
  });
}

/** A target is hidden in all the scenes that share its page, unless the blur says when. */
function coverTarget(written: WrittenGraphic, own: Scene, all: Scene[], index: number, fps: number): Cover[] {
  const { graphic, location, stepsBefore } = written;
  const { group, graphics } = own.input;
  const scenes = all.filter(({ input }) => input.group === group);
  const { startMs, endMs } = own.cut.graphics![index]!;
  const atMs = stepsBefore > 0 ? (own.cut.steps[graphics![index]!.step - 1]?.endMs ?? 0) : 0;
  const found = locateTarget(written, own, scenes, atMs, fps);
  // While a take is being recorded, the target may be in a scene that is yet to come.
  if (found.flat(2).length === 0 && scenes.length === group!.sceneIds.length) {
    const target = formatTarget((graphic as { blur: Target }).blur);
    throw new InputError(
      `The blur's target, ${target}, is never in view in ${group!.id}, so nothing would be hidden.`,
      {
        at: location,
        fix: 'Copy its text or label from the page. In CSS, use tags, ids, classes and attributes only.',
      },
    );
  }
  const [starts, ends] = [graphic.at !== undefined || graphic.delay !== undefined, graphic.hold !== undefined];
  return found.flatMap((byShot, i): Cover[] => {
    const [scene, order] = [scenes[i]!, i - scenes.indexOf(own)];
    if (order === 0) return [{ scene, byShot, ...toFrames(startMs, endMs, fps) }];
    return ends || (starts && order < 0) ? [] : [{ scene, byShot, from: 0, to: Infinity }];
  });
}

function toFrames(startMs: number, endMs: number, fps: number): Pick<Cover, 'from' | 'to'> {
  return { from: Math.floor((startMs * fps) / 1000), to: Math.ceil((endMs * fps) / 1000) };
}

/** Whole pixels within the page, without those that a larger one holds. */
function tidy(blurs: Blur[], page: Box): Blur[] {
  const boxes = blurs
    .flatMap(({ cell, ...box }) => {
      const part = intersection(wholePixels(grow(box, MARGIN)), page);
      return part ? [{ ...part, cell: 2 * Math.ceil(cell / 2) }] : [];
    })
    .sort((a, b) => b.width * b.height - a.width * a.height || b.cell - a.cell);
  const kept: Blur[] = [];
  for (const box of boxes) if (!kept.some((other) => other.cell >= box.cell && contains(other, box))) kept.push(box);
  // The coarsest goes on top.
  return kept.sort((a, b) => a.cell - b.cell);
}

function listBlurs({ shots, viewport, frames }: CutScene, covers: Cover[]): CutScene['blurs'] {
  const edges = [...shots.map(({ frame }) => frame), ...covers.flatMap(({ from, to }) => [from, to])];
  const blurs: NonNullable<CutScene['blurs']> = [];
  let [shot, last] = [0, '[]'];
  for (const frame of [...new Set(edges)].filter((each) => each < frames).sort((a, b) => a - b)) {
    while ((shots[shot + 1]?.frame ?? Infinity) <= frame) shot++;
    const on = covers.filter(({ from, to }) => from <= frame && frame < to).flatMap(({ byShot }) => byShot[shot]!);
    const boxes = tidy(on, sizeToBox(viewport));
    if (last !== (last = JSON.stringify(boxes))) blurs.push({ frame, boxes });
  }
  return blurs;
}

/** Finds, in place, what each blur and each arrow with no target is on, now that the scenes have their pictures. */
export function locateGraphics(build: Build, inputs: LoadedScene[], cuts: CutScene[]): void {
  const { fps } = build.demo.settings.video;
  const scenes = cuts.map((cut, i) => ({ cut, input: inputs[i]! }));
  const covers = scenes.flatMap((scene) =>
    sceneGraphics(build, scene.cut.id).flatMap((written, index): Cover[] => {
      const [graphic, area] = [scene.cut.graphics![index]!, writtenArea(written)];
      if (graphic.kind !== 'blur' && graphic.kind !== 'arrow') return [];
      if (!area) return coverTarget(written, scene, scenes, index, fps);
      const box = measureArea(area, written, scene);
      if (graphic.kind === 'arrow') graphic.box = box;
      const cell = clamp(Math.min(box.width, box.height), LEAST_CELL, 40);
      const byShot = scene.cut.shots.map(() => [{ ...box, cell }]);
      return graphic.kind === 'blur' ? [{ scene, byShot, ...toFrames(graphic.startMs, graphic.endMs, fps) }] : [];
    }),
  );
  for (const scene of scenes) {
    const own = covers.filter((cover) => cover.scene === scene);
    if (own.length > 0) scene.cut.blurs = listBlurs(scene.cut, own);
  }
}
