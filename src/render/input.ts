import type { Cut } from '../edit/cut.js';
import { buildTimeline, type Timeline } from '../picture/index.js';
import { fontsOf, styleOf, type FontFile } from './look/style.js';
import type { Demo } from '../project/demo.js';
import type { Size } from '../util/geometry.js';
import { silentReporter, type Reporter } from '../util/reporter.js';

/** How one output's picture departs from the settings. */
export interface Variant {
  size?: Size;
  captions?: boolean;
}

/** Everything a host needs to paint any frame, as plain JSON. */
export interface Film {
  /** The demo's folder, from which the timeline names its images. */
  dir: string;
  timeline: Timeline;
  fonts: FontFile[];
}

export function filmOf(demo: Demo, cut: Cut, variant: Variant = {}, reporter: Reporter = silentReporter): Film {
  const style = styleOf(demo, variant.size ?? demo.settings.video.size);
  const { fonts, warnings } = fontsOf(demo, cut);
  for (const warning of warnings) reporter.warn(warning);
  const timeline = buildTimeline(cut, { ...style, captions: variant.captions ?? style.captions });
  return { dir: demo.dir, timeline, fonts };
}
