import { frameState, frameImages, type Timeline } from '../picture/index.js';
import { hashOf } from '../util/hash.js';

/** A chunk is the unit of caching and of parallel work, and opens with a key frame. */
const CHUNK_SECONDS = 6;

/** A stretch of one scene. */
export interface Chunk {
  sceneId: string;
  /** Equal for chunks that look the same, wherever they fall in the video. */
  hash: string;
  /** The frames that differ from the one before, and for how many frames each is shown. */
  frames: number[];
  holds: number[];
  /** Roughly how long it takes to render, in no unit. */
  effort: number;
}

/** Images are named by their content, and a scene is first rendered while its take is still in a scratch folder. */
const withoutFolder = (key: string, value: unknown): unknown => (key === 'dir' ? undefined : value);

/** Counted from the scene's start, so that a change late in a scene leaves its first chunks as they were. */
function* stretches(start: number, frames: number, fps: number): Generator<[number, number]> {
  const [length, end] = [CHUNK_SECONDS * fps, start + frames];
  for (let from = start; from < end;) {
    const to = end - from < length + 2 * fps ? end : from + length;
    yield [from, to];
    from = to;
  }
}

/** Splits the video into chunks. With `everyFrame`, something outside the frame state may change at any time. */
export function splitIntoChunks(timeline: Timeline, everyFrame = false): Chunk[] {
  return timeline.scenes.flatMap((scene) =>
    [...stretches(scene.startFrame, scene.frames, timeline.fps)].map(([from, to]) => {
      const [frames, holds, states]: [number[], number[], string[]] = [[], [], []];
      const images = new Set<string>();
      let last = '';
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
        last = text;
        for (const image of frameImages(state)) images.add(image);
      }
      return {
        sceneId: scene.id,
        hash: hashOf([states, holds]),
        frames,
        holds,
        effort: frames.length + 2 * images.size,
      };
    }),
  );
}
