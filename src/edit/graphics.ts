import { clamp } from '../util/geometry.js';
import type { Span } from '../util/units.js';
import type { CutGraphic } from './cut.js';
import type { GraphicPlan, SceneInput } from './scene-input.js';

const USUAL_MS = { lowerThird: 4000, overlay: 3000, arrow: 2500 };
/** A graphic that opens a scene comes in as the transition ends. */
const OPENING_MS = 400;
/** The step after a note begins while the note is still up. */
const OVERLAP_MS = 900;

/** When things happen in a scene's video. */
export interface SceneClock {
  /** The time at which all the steps before this one are over. */
  stepsOver(step: number): number;
  wordStart(word: number): number;
}

/** As asked, or long enough to take in. A blur stays. */
function wantedMs({ content, holdMs }: GraphicPlan): number {
  if (holdMs !== undefined || content.kind === 'blur') return holdMs ?? Infinity;
  return content.kind === 'note' ? clamp(1300 + 55 * content.text.length, 2200, 12_000) : USUAL_MS[content.kind];
}

/** Notes with no phrase of their own are read one after another. */
const isQueued = ({ content, anchor }: GraphicPlan): boolean => content.kind === 'note' && !anchor;

/** How long a step would like to wait after the one before, for the notes between them to be read. */
export function readingMs({ graphics = [] }: SceneInput, step: number): number {
  const notes = graphics.filter((plan) => plan.delaysStep && plan.step === step && isQueued(plan));
  const total = notes.reduce((sum, plan) => sum + plan.delayMs + wantedMs(plan), step === 0 ? OPENING_MS : 0);
  return notes.length > 0 ? Math.max(0, total - OVERLAP_MS) : 0;
}

function findSpans({ graphics = [], leadInMs }: SceneInput, clock: SceneClock): Span[] {
  let [queuedAt, queueEndMs] = [-1, 0];
  const spans = graphics.map((plan) => {
    const { content, anchor, step, delayMs, holdMs } = plan;
    const isWhole = content.kind === 'blur' && holdMs === undefined && delayMs === 0;
    const afterSteps = step === 0 ? (content.kind === 'blur' ? 0 : OPENING_MS) : isWhole ? 0 : clock.stepsOver(step);
    const turn = isQueued(plan) && queuedAt === step ? queueEndMs : afterSteps;
    const startMs = Math.max(0, (anchor ? clock.wordStart(anchor.word) + leadInMs : turn) + delayMs);
    const endMs = startMs + wantedMs(plan);
    if (isQueued(plan)) [queuedAt, queueEndMs] = [step, endMs];
    return { startMs, endMs };
  });
  // A note or a lower third gives way to the next one in the same place.
  return spans.map((span, i) => {
    const { content } = graphics[i]!;
    if (content.kind !== 'note' && content.kind !== 'lowerThird') return span;
    const successors = spans.filter(({ startMs }, j) => {
      const other = graphics[j]!.content;
      return startMs > span.startMs && other.kind === content.kind && other.place === content.place;
    });
    return { ...span, endMs: Math.min(span.endMs, ...successors.map(({ startMs }) => startMs)) };
  });
}

/** How long the scene must be for its graphics to be seen. A long `hold` only means "stay until the end". */
export function graphicsEndMs(input: SceneInput, clock: SceneClock): number {
  const ends = findSpans(input, clock).map(({ startMs, endMs }, i) => {
    const plan = input.graphics![i]!;
    if (plan.content.kind === 'blur') return 0;
    const leastMs = input.words.length > 0 ? wantedMs({ ...plan, holdMs: undefined }) * 0.8 : Infinity;
    return Math.round(Math.min(endMs, startMs + leastMs));
  });
  return Math.max(0, ...ends);
}

export function placeGraphics(input: SceneInput, clock: SceneClock, lengthMs: number): CutGraphic[] {
  return findSpans(input, clock).map(({ startMs, endMs }, i) => ({
    ...input.graphics![i]!.content,
    startMs,
    endMs: Math.min(endMs, lengthMs),
  }));
}
