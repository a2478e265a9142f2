import { phraseIn, resolveAnchors, type Anchor } from '../actions/anchors.js';
import type { Area, WrittenGraphic } from '../actions/graphics.js';
import type { Group } from '../actions/group.js';
import type { Phrase, WrittenStep } from '../actions/written-step.js';
import type { GraphicContent } from '../edit/cut.js';
import type { GraphicPlan } from '../edit/scene-input.js';
import { findImage } from '../render/look/brand.js';
import { findPhrase } from '../story/phrases.js';
import type { StoryWord } from '../story/types.js';
import type { Take, TakeScene } from '../take/format.js';
import type { Build } from './build.js';

export function sceneGraphics(build: Build, sceneId: string): WrittenGraphic[] {
  return build.actions().scenes.find(({ id }) => id === sceneId)?.graphics ?? [];
}

function describeContent({ demo }: Build, { graphic, location }: WrittenGraphic): GraphicContent {
  const say = (text: Phrase): string => phraseIn(text, demo.lang).trim();
  switch (graphic.verb) {
    case 'note':
      return { kind: 'note', text: say(graphic.note), place: graphic.position };
    case 'lowerThird': {
      const subtitle = graphic.subtitle && say(graphic.subtitle);
      return { kind: 'lowerThird', text: say(graphic.lowerThird), subtitle, place: graphic.position };
    }
    case 'overlay': {
      const image = findImage(demo, graphic.overlay, location, 'overlay');
      return { kind: 'overlay', image, place: graphic.position, width: graphic.width };
    }
    case 'arrow':
      return { kind: 'arrow', label: graphic.label && say(graphic.label) };
    default:
      return { kind: 'blur' };
  }
}

/** The part of the page that a graphic names by its place, and not by what is there. */
export function writtenArea({ graphic }: WrittenGraphic): Area | undefined {
  if (graphic.verb === 'arrow') return graphic.arrow;
  return graphic.verb === 'blur' && !Array.isArray(graphic.blur) ? graphic.blur : undefined;
}

/** Why a take from the first release cannot show the group's blurs and arrows, if it cannot. */
export function findGraphicsShortfall(build: Build, { kind, sceneIds }: Group, { scenes }: Take): string | undefined {
  const written = sceneIds.flatMap((id) => sceneGraphics(build, id));
  const needsOutlines =
    kind === 'browser' && written.some((each) => each.graphic.verb === 'blur' && !writtenArea(each));
  if (needsOutlines && scenes.some(({ outlines }) => !outlines))
    return 'it does not know where the target of a blur is';
  const inPixels = written.flatMap((each) => Object.values(writtenArea(each) ?? {})).some((each) => 'pixels' in each);
  const lacksSize = kind === 'media' && inPixels && scenes.some(({ sourceSize }) => !sourceSize);
  return lacksSize ? 'it does not know the size of its file' : undefined;
}

/** What the graphics add to the timing of a cut. A note's length decides how long it is shown. */
export function graphicTimings(build: Build): unknown[] {
  return build.actions().scenes.flatMap(({ id, graphics }) =>
    graphics.flatMap(({ graphic, stepsBefore }) => {
      if (graphic.verb === 'blur') return [];
      const note = graphic.verb === 'note' && [graphic.note, graphic.position];
      return [[id, graphic.verb, graphic.at, graphic.delay, graphic.hold, stepsBefore, note]];
    }),
  );
}

/** All else that they add to the picture. */
export function graphicLooks(build: Build): unknown[] {
  return build
    .actions()
    .scenes.flatMap(({ id, graphics }) =>
      graphics.map((each) => [id, each.graphic, each.stepsBefore, describeContent(build, each)]),
    );
}

/** A graphic may share its phrase with a step, or come on while one is under way. It is looked for from `from` on. */
function anchorGraphic(
  { graphic: { at }, anchorLocation }: WrittenGraphic,
  sceneId: string,
  words: StoryWord[],
  from: number,
  lang?: string,
): Anchor | undefined {
  if (at === undefined) return undefined;
  const phrase = phraseIn(at, lang);
  const later = findPhrase(words, phrase, from);
  return later ? { phrase, word: later.start } : resolveAnchors([{ at, anchorLocation }], sceneId, words, lang)[0];
}

interface SceneSteps {
  take: TakeScene;
  group?: Group;
  words: StoryWord[];
  /** One for each of the take's steps. */
  writtenSteps: (WrittenStep | undefined)[];
  anchors: (Anchor | undefined)[];
}

/** Places a scene's graphics among the steps of its take. */
export function planGraphics(build: Build, { take, group, words, writtenSteps, anchors }: SceneSteps): GraphicPlan[] {
  const own = group?.steps.filter(({ sceneId }) => sceneId === take.sceneId) ?? [];
  let lastWord = 0;
  return sceneGraphics(build, take.sceneId).map((written) => {
    const { graphic, stepsBefore, stepsAfter } = written;
    const before = stepsBefore > 0 ? own.slice(0, own.length - stepsAfter) : [];
    let step = writtenSteps.findLastIndex((each) => each && before.includes(each)) + 1;
    // Waiting for a command, or answering its dialog, is part of a step. A scroll leads up to the next.
    while (step > 0 && take.steps[step]?.added && take.steps[step]!.action !== 'scroll') step++;
    const from = Math.max(lastWord, anchors.slice(0, step).findLast(Boolean)?.word ?? 0);
    const anchor = anchorGraphic(written, take.sceneId, words, from, build.demo.lang);
    lastWord = anchor?.word ?? lastWord;
    return {
      content: describeContent(build, written),
      anchor,
      step,
      delaysStep: stepsAfter > 0,
      delayMs: graphic.delay ?? 0,
      holdMs: graphic.hold,
    };
  });
}
