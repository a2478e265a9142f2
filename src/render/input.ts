import type { Cut } from '../edit/cut.js';
import { buildTimeline, type Timeline } from '../picture/index.js';
import { findFonts, resolveStyle, type FontFile } from './look/style.js';
import type { Demo } from '../project/demo.js';
import type { Size } from '../util/geometry.js';
import { silentReporter, type Reporter } from '../util/reporter.js';

/** How one output's picture departs from the settings. */
export interface PictureOverrides {
  size?: Size;
  captions?: boolean;
  /** Leaves room for the captions, and does not draw them. */
  captionsApart?: boolean;
}

/** Everything a host needs to paint any frame, as plain JSON. */
export interface RenderInput {
  /** The demo's folder, from which the timeline names its images. */
  dir: string;
  timeline: Timeline;
  fonts: FontFile[];
  /** The setting, for pictures that are stored as video. */
  ffmpeg?: string;
}

export function prepareRender(
  demo: Demo,
  cut: Cut,
  variant: PictureOverrides = {},
  reporter: Reporter = silentReporter,
): RenderInput {
  const style = resolveStyle(demo, variant.size ?? demo.settings.video.size);
  const { fonts, warnings } = findFonts(demo, cut);
  for (const warning of warnings) reporter.warn(warning);
  const timeline = buildTimeline(cut, { ...style, captions: variant.captions ?? style.captions });
  if (variant.captionsApart) timeline.scenes = timeline.scenes.map((scene) => ({ ...scene, cues: [] }));
  return { dir: demo.dir, timeline, fonts, ffmpeg: demo.settings.ffmpeg };
}
