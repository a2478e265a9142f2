import type { Cut, CutScene, CutStep, CutWord } from '../../../edit/cut.js';
import { isKind } from '../../../take/verbs.js';
import type { Span } from '../../../util/units.js';
import { joinCutWords } from '../../story.js';
import { planGuide, type GuideSection } from '../guide.js';

/** A mark is seen to come on, and the page rests between two movements, for this long. */
const MARK_MS = 900;
const REST_MS = 200;

/** One step of the click-through: a picture that waits, and what plays when its hotspot is pressed. */
export interface ClickStep {
  scene: CutScene;
  chapter: string;
  /** Names the hotspot. */
  instruction: string;
  text: string;
  /** When its words are spoken in the scene. */
  speech?: Span;
  /** Frames count from the start of the scene. */
  pictureFrame: number;
  motionFrames: number[];
  /** The step that the viewer does, if there is one, and then those that follow by themselves, such as a wait. */
  own?: CutStep;
  played: CutStep[];
}

/** Each frame shows its middle, so this is the last one from before a moment. */
function frameBefore(scene: CutScene, ms: number, fps: number): number {
  return Math.max(0, Math.min(scene.frames - 1, Math.ceil((ms * fps) / 1000 - 0.5) - 1));
}

/** The frames in which these steps happen, without the waiting for the voice between them. */
function listMotion(scene: CutScene, steps: CutStep[], untilMs: number, fps: number): number[] {
  const frames = new Set<number>();
  for (const step of steps.filter((each) => each.action === 'highlight' || !isKind(each, 'mark'))) {
    const endMs = isKind(step, 'mark') ? step.hitMs + MARK_MS : step.endMs + REST_MS;
    const last = frameBefore(scene, Math.min(endMs, untilMs), fps);
    for (let frame = frameBefore(scene, step.startMs, fps); frame <= last; frame++) frames.add(frame);
  }
  return [...frames];
}

function describeSpeech(words: CutWord[], notes: string[]): Pick<ClickStep, 'text' | 'speech'> {
  if (words.length === 0) return { text: notes.join(' ') };
  return { text: joinCutWords(words), speech: { startMs: words[0]!.startMs, endMs: words.at(-1)!.endMs } };
}

function listSceneSteps({ scene, introWords, steps }: GuideSection, chapter: string, fps: number): ClickStep[] {
  const notesBetween = (fromMs: number, toMs: number): string[] =>
    (scene.graphics ?? []).flatMap((each) =>
      each.kind === 'note' && each.startMs >= fromMs && each.startMs < toMs ? [each.text] : [],
    );
  if (steps.length === 0) {
    const motionFrames = listMotion(scene, scene.steps, Infinity, fps);
    const instruction = motionFrames.length > 0 ? 'Play' : 'Continue';
    const speech = describeSpeech(scene.words, notesBetween(0, Infinity));
    return [{ scene, chapter, instruction, ...speech, pictureFrame: 0, motionFrames, played: scene.steps }];
  }
  return steps.map(({ instruction, words, step: own }, i) => {
    const [before, next] = [steps[i - 1]?.step, steps[i + 1]?.step];
    const played = scene.steps.slice(scene.steps.indexOf(own), next && scene.steps.indexOf(next));
    return {
      scene,
      chapter,
      instruction,
      ...describeSpeech(
        before ? words : [...introWords, ...words],
        notesBetween(before?.endMs ?? 0, next ? own.endMs : Infinity),
      ),
      pictureFrame: frameBefore(scene, own.startMs, fps),
      motionFrames: listMotion(scene, played, next?.startMs ?? Infinity, fps),
      own,
      played,
    };
  });
}

/** The guide's steps, and one for each scene that has none. A chapter card names the scenes after it. */
export function listClickSteps(cut: Cut): ClickStep[] {
  let cardTitle: string | undefined;
  return planGuide(cut).flatMap((section) => {
    const { card } = section.scene;
    if (card?.kind === 'chapter') cardTitle = card.title;
    return card ? [] : listSceneSteps(section, cardTitle ?? section.title, cut.fps);
  });
}
