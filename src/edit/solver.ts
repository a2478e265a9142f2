import type { Anchor } from '../actions/anchors.js';
import { seconds } from '../util/units.js';
import type { CutWord } from './cut.js';
import type { Decision } from './decisions.js';
import { opensSentence, untilFrame } from './frame-clock.js';
import { graphicsEndMs } from './graphics.js';
import { beatsOfSteps, type SceneInput } from './scene-input.js';
import { progressSpan, splitIntoPieces, spread, squeeze, totalLength, type Piece } from './pieces.js';

/** Breathing room before a scene's first word and after its last. */
const VOICE_LEAD_MS = 300;
const VOICE_TAIL_MS = { between: 350, end: 1000 };
/** A scene in which nothing is said or done, such as a card, is still there to be read. */
const EMPTY_SCENE_MS = 2500;

/** Silence put into the voice before a word. */
export interface Pad {
  word: number;
  ms: number;
  /** The step that needed it, if one did. */
  step?: number;
  /** There was no break in the sentence to put it in. */
  midClause?: boolean;
}

export interface Solution {
  decisions: Decision[];
  pads: Pad[];
}

/** The nearest break before the anchor's word that is after the previous anchor's, whose step is already placed. */
function padFor(words: CutWord[], anchor: Anchor, previousWord: number): Pick<Pad, 'word' | 'midClause'> {
  for (let word = anchor.word; word > previousWord; word--) {
    if (word === 0 || words[word - 1]!.breakAfter) return { word };
  }
  return { word: anchor.word, midClause: true };
}

/** Gives every piece its length, and the voice its silences. */
function fit(input: SceneInput, pieces: Piece[]): Pad[] {
  const { take, plans, words, leadInMs, audioMs } = input;
  const pads: Pad[] = words.length > 0 ? [{ word: 0, ms: VOICE_LEAD_MS }] : [];
  const shift = (): number => pads.reduce((sum, { ms }) => sum + ms, 0);
  let [placed, placedMs, previousWord] = [0, 0, -1];
  /** Starts a sentence on a frame, and returns how long that delays it. */
  const startOnFrame = (word: number): number => {
    const ms = take.steps.length > 0 && opensSentence(words, word) ? untilFrame(words[word]!.startMs + shift()) : 0;
    if (ms > 0 && pads.at(-1)!.word === word) pads.at(-1)!.ms += ms;
    else if (ms > 0) pads.push({ word, ms });
    return ms;
  };
  for (const [index, { anchor }] of plans.entries()) {
    if (!anchor) continue;
    for (let word = previousWord + 1; word <= anchor.word; word++) startOnFrame(word);
    const end =
      pieces.findLastIndex(
        (piece) => piece.step === index && (piece.kind === 'hold' || piece.toMs <= take.steps[index]!.hitMs),
      ) + 1;
    const span = pieces.slice(placed, end);
    const spareMs = words[anchor.word]!.startMs + shift() + leadInMs - placedMs - totalLength(span);
    if (spareMs >= 0) {
      const progress = progressSpan(input, index);
      const working = span.filter(
        ({ kind, fromMs, toMs }) => progress && kind !== 'hold' && progress.startMs <= fromMs && toMs <= progress.endMs,
      );
      // Scrolling to a target is part of reaching it, so the spare time comes before that.
      const leadUp = take.steps[index - 1];
      const first = leadUp?.added && leadUp.action === 'scroll' ? index - 1 : index;
      span.find(({ kind, step }) => kind === 'hold' && step === first)!.ms += spread(working, spareMs);
    } else {
      const ms = squeeze(span, -spareMs);
      if (ms > 0) {
        const pad = { ...padFor(words, anchor, previousWord), ms, step: index };
        pads.push(pad);
        span.findLast(({ kind }) => kind === 'hold')!.ms += startOnFrame(pad.word);
      }
    }
    [placed, placedMs, previousWord] = [end, placedMs + totalLength(span), anchor.word];
  }
  for (let word = previousWord + 1; word < words.length; word++) startOnFrame(word);
  const tailMs = words.length > 0 ? VOICE_TAIL_MS[input.last ? 'end' : 'between'] : 0;
  const emptyMs = words.length + take.steps.length === 0 && audioMs < 500 ? EMPTY_SCENE_MS : 0;
  const graphicsMs = graphicsEndMs(input, {
    stepsOver: (step) => totalLength(pieces.filter((piece) => piece.step < step)),
    wordStart: (word) => pads.reduce((ms, pad) => ms + (pad.word <= word ? pad.ms : 0), words[word]!.startMs),
  });
  pieces.at(-1)!.ms += Math.max(0, Math.max(emptyMs, graphicsMs, audioMs + shift() + tailMs) - totalLength(pieces));
  return pads;
}

function videoEdit(
  piece: Piece,
  { take, plans }: SceneInput,
): Pick<Decision, 'editType' | 'rationale' | 'confidence'> | undefined {
  const length = piece.toMs - piece.fromMs;
  const step = take.steps[piece.step];
  const name = step && `${step.action} ${step.target}`;
  if (piece.kind === 'hold') {
    const phrase = plans[piece.step]?.anchor?.phrase;
    const how = length > 0 ? "Loop the page's own motion" : 'Hold the still page';
    const until = !name
      ? 'to the end of the scene'
      : phrase
        ? `so that ${name} lands on "${phrase}"`
        : `before ${name}`;
    return piece.ms + length > 0
      ? { editType: 'freeze_frame', rationale: `${how} ${until}.`, confidence: 1 }
      : undefined;
  }
  if (piece.ms === length) return undefined;
  if (piece.kind !== 'typing' && piece.ms > length)
    return {
      editType: 'slow_video',
      rationale: `Spread ${seconds(length)} of progress over the words.`,
      confidence: 1,
    };
  if (piece.kind === 'wait' || piece.kind === 'stream')
    return { editType: 'speed_video', rationale: `Shorten the ${seconds(length)} wait in ${name}.`, confidence: 1 };
  const editType = piece.ms < length ? 'speed_video' : 'slow_video';
  const why =
    piece.kind === 'typing' ? "to suit the scene's velocity and the next word" : 'to reach the next word in time';
  return { editType, rationale: `Play ${name} at ${(length / piece.ms).toFixed(2)}× ${why}.`, confidence: 0.9 };
}

/** Decides how one scene is cut so that each anchored step lands on its word. Deterministic. */
export function solve(input: SceneInput): Solution {
  const { take, words, beatIds, offsetMs, plans } = input;
  const { sceneId } = take;
  const pieces = splitIntoPieces(input);
  const pads = fit(input, pieces);
  const beats = beatsOfSteps(input);

  const voice = pads.map(({ word, ms, step, midClause }): Decision => {
    const at = word === 0 ? 0 : Math.floor((words[word - 1]!.endMs + words[word]!.startMs) / 2);
    const rationale =
      step !== undefined
        ? `The steps before "${plans[step]!.anchor!.phrase}" need more time.`
        : word === 0
          ? 'Let the scene open before the voice begins.'
          : 'Start the sentence on a frame.';
    const segment = { segmentStartMs: at, segmentEndMs: at, targetDurationMs: ms };
    return {
      beatId: words[word]!.beatId,
      sceneId,
      editType: 'pad_silence',
      ...segment,
      rationale,
      confidence: midClause ? 0.75 : 1,
    };
  });
  const video = pieces.flatMap((piece): Decision[] => {
    const edit = videoEdit(piece, input);
    const segment = {
      segmentStartMs: offsetMs + piece.fromMs,
      segmentEndMs: offsetMs + piece.toMs,
      targetDurationMs: piece.ms,
    };
    return edit
      ? [
          {
            beatId: beats[piece.step] ?? beatIds.at(-1)!,
            sceneId,
            editType: edit.editType,
            ...segment,
            rationale: edit.rationale,
            confidence: edit.confidence,
          },
        ]
      : [];
  });
  const edited = new Set([...voice, ...video].map(({ beatId }) => beatId));
  const untouched = beatIds
    .filter((beatId) => !edited.has(beatId))
    .map((beatId): Decision => {
      const segment = { segmentStartMs: offsetMs, segmentEndMs: offsetMs, targetDurationMs: 0 };
      return {
        beatId,
        sceneId,
        editType: 'no_change',
        ...segment,
        rationale: 'Nothing in this beat has to move.',
        confidence: 1,
      };
    });
  const decisions = [...voice, ...video, ...untouched].sort(
    (a, b) => beatIds.indexOf(a.beatId) - beatIds.indexOf(b.beatId),
  );
  return { decisions, pads };
}
