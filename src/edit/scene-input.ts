import type { Anchor } from '../actions/anchors.js';
import { clamp, distance, type Point } from '../util/geometry.js';
import type { StepLook, TakeScene } from '../take/format.js';
import type { Pace } from '../story/personas.js';
import type { CutWord, GraphicContent } from './cut.js';

/** What the sources say today about one of a take's steps. */
export interface StepPlan extends StepLook {
  anchor?: Anchor;
  index?: number;
}

/** What the sources say about a graphic. */
export interface GraphicPlan {
  content: GraphicContent;
  anchor?: Anchor;
  /** How many of the take's steps come before it. */
  step: number;
  /** A written step comes after it, and can wait for it to be read. */
  delaysStep: boolean;
  delayMs: number;
  holdMs?: number;
}

/** Everything from which one scene is cut. */
export interface SceneInput {
  take: TakeScene;
  /** One for each of the take's steps. */
  plans: StepPlan[];
  graphics?: GraphicPlan[];
  /** Timed in the scene's audio file. */
  words: CutWord[];
  audioMs: number;
  beatIds: string[];
  hero: boolean;
  /** The video ends with this scene. */
  last: boolean;
  pace: Pace;
  travelMs: number;
  leadInMs: number;
  /** Where the cursor is as the scene opens. */
  cursor: Point;
  /** Where the scene starts on timing.json's clock. */
  offsetMs: number;
}

/** How long the cursor likes to take between two points. */
export function journeyMs(from: Point, to: Point, travelMs: number): number {
  const pixels = distance(from, to);
  return pixels < 3 ? 0 : Math.round(travelMs * clamp(0.45 + pixels / 900, 0.5, 1.3));
}

/** The beat of each step: that of its phrase, or else that of the step before. */
export function beatsOfSteps({ plans, words, beatIds }: SceneInput): string[] {
  let beatId = beatIds[0]!;
  return plans.map(({ anchor }) => (beatId = anchor ? words[anchor.word]!.beatId : beatId));
}
