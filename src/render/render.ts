import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Demo } from '../project/demo.js';
import { codeVersion } from '../util/code-version.js';
import { findFfmpeg } from '../util/ffmpeg.js';
import { hashOf } from '../util/hash.js';
import type { Reporter } from '../util/reporter.js';
import { cacheFile, readEntry } from './cache.js';
import { splitIntoChunks } from './chunks.js';
import type { RenderInput } from './input.js';
import { findLayer } from './remotion/layer.js';
import { X264 } from './video/encoder.js';
import type { Video } from './video/stream.js';
import { runWorkers, shareCores } from './workers/pool.js';

export interface VideoOptions {
  reporter: Reporter;
  /** Ignores what earlier runs left in the cache. */
  force?: boolean;
  /** Leaves most of the machine to other work. */
  background?: boolean;
  signal?: AbortSignal;
}

export interface RenderedVideo extends Video {
  /** Scenes of which no frame was painted in this run. */
  reusedScenes: string[];
}

/** A `Demo` lasts for one run. Its renders take turns, so a chunk begun ahead of time is never painted twice. */
const runs = new WeakMap<Demo, { turn: Promise<unknown>; painted: Set<string> }>();

async function render(
  demo: Demo,
  input: RenderInput,
  options: VideoOptions,
  painted: Set<string>,
): Promise<RenderedVideo> {
  const { timeline } = input;
  const { size, fps, frames, style } = timeline;
  const { renderer } = demo.settings;
  const ffmpeg = findFfmpeg(demo.settings.ffmpeg);
  const layer = findLayer(demo);
  const recipe = hashOf({
    demofly: codeVersion(),
    // Chunks from two builds of the encoder may not join.
    encoder: [statSync(ffmpeg).size, X264],
    fonts: input.fonts.map(({ family, file }) => [family, basename(file)]),
    layer: layer && [layer.hash, timeline],
    renderer,
    style,
    fps,
  });
  const chunks = splitIntoChunks(timeline, layer !== undefined).map((chunk) => ({
    ...chunk,
    file: cacheFile(demo, `${hashOf([recipe, chunk.hash])}.chunk`),
  }));
  const todo = chunks
    .filter((chunk, index) => chunks.findIndex(({ file }) => file === chunk.file) === index)
    .filter(({ file }) => (options.force && !painted.has(file)) || !readEntry(file));

  if (todo.length > 0) {
    const remotion =
      renderer === 'remotion'
        ? await (await import('./remotion/project.js')).prepareRemotion(demo, input, options.reporter)
        : undefined;
    const { workers, threads } = shareCores(size, remotion || options.background ? 1 : todo.length);
    const encoding = { ffmpeg, size, fps, threads: options.background ? 1 : threads };
    const total = todo.reduce((sum, chunk) => sum + chunk.frames.length, 0);
    const progress = options.reporter.progress(`Rendering ${size.width}×${size.height}`);
    let done = 0;
    await runWorkers({ input: { ...input, ffmpeg }, encoding, remotion }, todo, {
      workers,
      background: options.background,
      signal: options.signal ?? new AbortController().signal,
      onFrame: () => progress.update(++done / total),
      onChunk: (file) => painted.add(file),
    }).finally(() => progress.done());
  }
  const reusedScenes = timeline.scenes
    .map(({ id }) => id)
    .filter((id) => !chunks.some(({ sceneId, file }) => sceneId === id && painted.has(file)));
  return { size, fps, frames, chunks: chunks.map(({ file }) => file), reusedScenes };
}

/** Makes sure that every chunk of the video is in the cache. */
export function renderVideo(demo: Demo, input: RenderInput, options: VideoOptions): Promise<RenderedVideo> {
  const run = runs.get(demo) ?? { turn: Promise.resolve(), painted: new Set<string>() };
  runs.set(demo, run);
  const result = run.turn.then(() => render(demo, input, options, run.painted));
  run.turn = result.catch(() => undefined);
  return result;
}
