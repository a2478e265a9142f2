import type { Canvas } from '@napi-rs/canvas';
import type { Cut } from '../edit/cut.js';
import { frameState } from '../picture/index.js';
import type { Demo } from '../project/demo.js';
import { silentReporter } from '../util/reporter.js';
import { prepareRender, type PictureOverrides } from './input.js';
import { renderVideo, type VideoOptions } from './render.js';

export { listRenderCache, trimRenderCache } from './cache.js';
export { type PictureOverrides } from './input.js';
/**
 * Renders the scenes of a cut into the cache at low priority, so that assembling finds them there. The cut may hold only
 * the first scenes. Pass the run's own `demo` object: assembling then waits for this, and does not force them again.
 */
export async function warmScenes(demo: Demo, cut: Cut, options: Partial<VideoOptions> = {}): Promise<void> {
  // Remotion's browser beside the recording one would pass the memory budget.
  if (demo.settings.renderer === 'remotion' || cut.scenes.length === 0) return;
  await renderVideo(demo, prepareRender(demo, cut), { reporter: silentReporter, background: true, ...options });
}

/**
 * Paints frames of the video, in the order given. The one canvas is reused, so copy or encode it
 * (`canvas.toBuffer('image/png')`) before asking for the next.
 */
export async function* paintFrames(
  demo: Demo,
  cut: Cut,
  frames: Iterable<number>,
  variant?: PictureOverrides,
): AsyncGenerator<{ frame: number; canvas: Canvas }> {
  const input = prepareRender(demo, cut, variant);
  const view = new (await import('./native/canvas.js')).RenderCanvas(input);
  for (const frame of frames) {
    await view.show(frameState(input.timeline, frame));
    yield { frame, canvas: view.canvas };
  }
}
