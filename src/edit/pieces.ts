import { areaOf, clamp, union, type Box } from '../util/geometry.js';
import type { Span } from '../util/units.js';
import { KEY_MS } from '../take/quality.js';
import type { TakeScene, TakeStep } from '../take/format.js';
import { readingMs } from './graphics.js';
import { journeyMs, type SceneInput } from './scene-input.js';
import { isKind, verbRow } from '../take/verbs.js';

const FASTEST = 1.5;
const SLOWEST = 1.33;
/** A wait plays for this long when there is room, and for the second figure when there is not. */
const WAIT_MS = [1200, 200] as const;
/** A streamed answer keeps its own pace up to this length. When time is short it plays faster, but can still be followed. */
const STREAM = { longestMs: 15_000, fastest: 3, leastMs: 2000 };
/** Motion that follows an input at once and is over by now is the app's own feedback, which is never slowed. */
const FEEDBACK_MS = 700;
const FRAME_GAP_MS = 70;
const HOLD_MS: Partial<Record<TakeStep['action'], number>> = { highlight: 1500, zoom: 800, screenshot: 0 };
/** The camera is back at rest when a scene ends, so a closing zoom needs time to go in and come out. */
const ZOOM_TRAVEL_MS = 1500;
/** A new page is seen for a moment, past its transition, before anything happens on it. */
const OPENING_MS = [700, 450] as const;

/** A stretch of the take, and how long it may run in the video. */
export interface Piece {
  /** A `hold` is the still time around the steps; the rest are in the order in which they give way. */
  kind: 'wait' | 'hold' | 'stream' | 'typing' | 'action';
  /** The step it belongs to, or leads up to. */
  step: number;
  fromMs: number;
  toMs: number;
  /** Its length in the video: at first what it would like, in the end what it gets. */
  ms: number;
  minMs: number;
}

const total = (pieces: Piece[], key: 'ms' | 'minMs'): number => pieces.reduce((sum, piece) => sum + piece[key], 0);

/** When a step's immediate feedback is over. What goes on for longer is progress, and has none. */
function feedbackEndMs({ frames, loops }: TakeScene, { doneMs, endMs }: TakeStep): number {
  let lastMs = doneMs;
  for (const { ms, changed } of frames.filter((frame) => frame.ms > doneMs && frame.ms <= endMs)) {
    const spinner = loops
      .find((loop) => loop.startMs < ms && ms <= loop.endMs)
      ?.regions?.reduce<Box | undefined>(union, undefined);
    const spinning = spinner && changed && areaOf(union(spinner, changed)) <= areaOf(spinner) + 1;
    if (ms - lastMs > FRAME_GAP_MS) break;
    if (!spinning) lastMs = ms;
  }
  return lastMs - doneMs > FEEDBACK_MS ? doneMs : Math.ceil(lastMs);
}

/** The take's stretch in which the app works towards a `wait` step: from the step before, until just before it shows. */
export function progressSpan({ take, plans }: SceneInput, index: number): Span | undefined {
  const step = take.steps[index];
  if (step?.action !== 'wait' || !step.waits?.length || !plans[index]!.anchor) return undefined;
  let first = index;
  while (take.steps[first - 1]?.action === 'wait' && !plans[first - 1]!.anchor) first--;
  const cause = take.steps[first - 1];
  return { startMs: cause ? feedbackEndMs(take, cause) : 0, endMs: step.hitMs - 1 };
}

function piecesOfStep(step: TakeStep, index: number, { hero, pace }: SceneInput, progress: Span[]): Piece[] {
  const waits = step.waits ?? [];
  const edges = [
    step.startMs,
    step.hitMs,
    step.doneMs,
    step.endMs,
    ...[...waits, ...progress].flatMap(({ startMs, endMs }) => [startMs, endMs]),
  ].filter((ms) => step.startMs <= ms && ms <= step.endMs);
  const cuts = [...new Set(edges)].sort((a, b) => a - b);
  return cuts.slice(1).map((toMs, i): Piece => {
    const fromMs = cuts[i]!;
    const length = toMs - fromMs;
    const base = { step: index, fromMs, toMs };
    const wait = waits.find(({ startMs, endMs }) => startMs <= fromMs && toMs <= endMs);
    if (wait?.streamed) {
      const minMs = Math.min(Math.ceil(length / STREAM.fastest), STREAM.leastMs);
      return { ...base, kind: 'stream', ms: Math.min(length, STREAM.longestMs), minMs };
    }
    if (wait) return { ...base, kind: 'wait', ms: Math.min(length, WAIT_MS[0]), minMs: Math.min(length, WAIT_MS[1]) };
    const acting = fromMs >= step.hitMs && toMs <= step.doneMs;
    const minMs = hero || (verbRow(step.action)?.keepsPace && acting) ? length : Math.ceil(length / FASTEST);
    if (!isKind(step, 'typing') || !acting) return { ...base, kind: 'action', ms: length, minMs };
    return {
      ...base,
      kind: 'typing',
      ms: clamp(Math.round((length * pace.keyMs) / KEY_MS), minMs, Math.floor(length * SLOWEST)),
      minMs,
    };
  });
}

/** How long the picture should stay after a step's input, before the cursor sets off for the next. */
function restAfter({ take, plans, pace }: SceneInput, index: number): [liked: number, least: number] {
  const [step, next] = [take.steps[index]!, take.steps[index + 1]];
  const hold = plans[index]!.holdMs ?? HOLD_MS[step.action];
  const closing =
    step.action === 'zoom' && step.box && take.steps.slice(index + 1).every(({ action }) => action === 'screenshot');
  if (hold !== undefined) return [hold + (closing ? ZOOM_TRAVEL_MS : 0), Math.min(hold, 600)];
  // What a wait or a watch films is already under way.
  if (next && isKind(next, 'observe')) return [0, 0];
  if (next?.action === 'dialog') return [step.action === 'select' || step.added ? 250 : 600, 120];
  return step.added && step.action !== 'dialog' ? [150, 0] : [pace.restMs, 120];
}

/** Divides a scene's take into pieces, each step's preceded by a hold, with one more hold at the end. */
export function splitIntoPieces(input: SceneInput): Piece[] {
  const { take, travelMs } = input;
  const pieces: Piece[] = [];
  const progress = take.steps.flatMap((_, index) => progressSpan(input, index) ?? []);
  for (let index = 0; index <= take.steps.length; index++) {
    const [before, step] = [take.steps[index - 1], take.steps[index]];
    const arrival = step ? take.pointer.findIndex(({ kind, ms }) => kind === 'arrive' && ms === step.startMs) : -1;
    const journey =
      arrival < 0 || take.touch
        ? 0
        : journeyMs(take.pointer[arrival - 1] ?? input.cursor, take.pointer[arrival]!, travelMs);
    const [liked, least] = before ? restAfter(input, index - 1) : take.continues ? [150, 0] : OPENING_MS;
    // The rest and the journey both run while the page is still reacting.
    const reaction = pieces.filter(
      (piece) => piece.step === index - 1 && piece.kind !== 'hold' && piece.fromMs >= before!.doneMs,
    );
    const ms = Math.max(0, liked + journey - total(reaction, 'ms'));
    const minMs = Math.min(ms, Math.max(0, least + Math.round(journey * 0.55) - total(reaction, 'minMs')));
    pieces.push({
      kind: 'hold',
      step: index,
      fromMs: before?.endMs ?? 0,
      toMs: step?.startMs ?? take.durationMs,
      ms: Math.max(ms, readingMs(input, index)),
      minMs,
    });
    if (step) pieces.push(...piecesOfStep(step, index, input, progress));
  }
  return pieces;
}

export function totalLength(pieces: Piece[]): number {
  return total(pieces, 'ms');
}

/** Takes up to `excessMs` out of the pieces, from waits first and from actions last. Returns what could not be taken. */
export function squeeze(pieces: Piece[], excessMs: number): number {
  let left = excessMs;
  for (const kind of ['wait', 'hold', 'stream', 'typing', 'action'] as const) {
    const tier = pieces.filter((piece) => piece.kind === kind);
    let slack = total(tier, 'ms') - total(tier, 'minMs');
    for (const piece of tier) {
      const own = piece.ms - piece.minMs;
      const share = slack > 0 ? Math.min(own, Math.round((left * own) / slack)) : 0;
      piece.ms -= share;
      left -= share;
      slack -= own;
    }
  }
  return left;
}

/** Adds `spareMs` to the pieces: first to those that were shortened, then to all alike. Returns what could not be added. */
export function spread(pieces: Piece[], spareMs: number): number {
  let left = spareMs;
  const shareOut = (weight: (piece: Piece) => number, limited: boolean): void => {
    let all = pieces.reduce((sum, piece) => sum + weight(piece), 0);
    for (const piece of pieces) {
      const own = weight(piece);
      const share = all > 0 ? Math.min(limited ? own : left, Math.round((left * own) / all)) : 0;
      piece.ms += share;
      left -= share;
      all -= own;
    }
  };
  shareOut(({ fromMs, toMs, ms }) => Math.max(0, toMs - fromMs - ms), true);
  shareOut(({ fromMs, toMs }) => toMs - fromMs, false);
  return left;
}
