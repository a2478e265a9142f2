import type { CutWord } from '../edit/cut.js';
import { opensSentence, wordFrame } from '../edit/frame-clock.js';
import { frameState, frameImages } from '../picture/index.js';
import type { FrameState, Timeline, TimelineScene } from '../picture/types.js';
import { hashOf } from '../util/hash.js';

/** A chunk is the unit of caching and of parallel work, and opens with a key frame. */
const SECONDS = { least: 1.5, usual: 6 };

/** A stretch of one scene. */
export interface Chunk {
  sceneId: string;
  /** Equal for chunks that look the same, wherever they fall in the video. */
  hash: string;
  /** The frames that differ from the one before, and for how many frames each is shown. */
  frames: number[];
  holds: number[];
  /** Roughly how long it takes to render, in full frames. */
  effort: number;
}

/** Images are named by their content, and a scene is first rendered while its take is still in a scratch folder. */
const withoutFolder = (key: string, value: unknown): unknown => (key === 'dir' ? undefined : value);

/** The frames of a scene at which chunks begin. Tied to its sentences, they move with them when one is reworded. */
function chunkStarts(words: CutWord[], { cues, frames }: TimelineScene, fps: number): number[] {
  const sentences = words
    .filter((_, index) => opensSentence(words, index))
    .map((word) => {
      // A sentence's caption comes a little before it.
      const { startMs } = cues.findLast((cue) => cue.startMs <= word.startMs) ?? word;
      return wordFrame(word, fps) - Math.floor(((word.startMs - startMs) * fps) / 1000);
    });
  const kept = sentences.filter((frame, index) => frame - (sentences[index - 1] ?? 0) >= SECONDS.least * fps);
  const edges = [0, ...kept.filter((frame) => frame < frames), frames];
  return edges.slice(0, -1).flatMap((from, index) => {
    const count = Math.max(1, Math.ceil(((edges[index + 1]! - from) / fps - SECONDS.least) / SECONDS.usual));
    return Array.from({ length: count }, (_, part) => from + part * SECONDS.usual * fps);
  });
}

/** What a frame costs after another: little, unless the whole picture moves, and twice that if it is a new image. */
function frameEffort(state: FrameState, before: FrameState | undefined): number {
  const place = ({ picture, transition }: FrameState): string =>
    JSON.stringify([picture.kind === 'page' && picture.page, transition?.progress]);
  if (!before || frameImages(state)[0] !== frameImages(before)[0]) return 2;
  return place(state) === place(before) ? 0.25 : 1;
}

function readChunk(timeline: Timeline, from: number, to: number, everyFrame: boolean): Omit<Chunk, 'sceneId'> {
  const [frames, holds, states]: [number[], number[], string[]] = [[], [], []];
  let [last, effort] = ['', 0];
  let shown: FrameState | undefined;
  for (let frame = from; frame < to; frame++) {
    const state = frameState(timeline, frame);
    const text = JSON.stringify(everyFrame ? frame : state);
    if (text === last) {
      holds[holds.length - 1]!++;
      continue;
    }
    frames.push(frame);
    holds.push(1);
    states.push(everyFrame ? text : JSON.stringify(state, withoutFolder));
    effort += frameEffort(state, shown);
    [last, shown] = [text, state];
  }
  return { hash: hashOf([states, holds]), frames, holds, effort };
}

/** Splits the video into chunks. With `everyFrame`, something outside the frame state may change at any time. */
export function splitIntoChunks(timeline: Timeline, everyFrame = false): Chunk[] {
  return timeline.scenes.flatMap((scene, at) => {
    const starts = chunkStarts(timeline.cut.scenes[at]!.words, scene, timeline.fps);
    return starts.map((from, index) => ({
      sceneId: scene.id,
      ...readChunk(
        timeline,
        scene.startFrame + from,
        scene.startFrame + (starts[index + 1] ?? scene.frames),
        everyFrame,
      ),
    }));
  });
}
