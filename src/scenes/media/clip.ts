import type { Location } from '../../util/errors.js';
import type { Box, Point } from '../../util/geometry.js';
import { parseDuration } from '../../util/units.js';
import { verbsWith } from '../../take/verbs.js';
import type { PointerEvent } from './pointer-log.js';

export const MARK_ACTIONS = verbsWith('inClips');

/** Something that happens in a recording, on the recording's clock. */
export interface ClipEvent {
  action: (typeof MARK_ACTIONS)[number];
  target: string;
  ms: number;
  /** When the typing or the wait is over. */
  untilMs?: number;
  /** Where to draw the cursor, and the target, in the recording's pixels. */
  position?: Point;
  box?: Box;
  /** Its written step in the group. */
  call?: number;
  /** The user did not write it. */
  added?: boolean;
}

/** One scene's stretch of a recording. */
export interface Stretch {
  sceneId: string;
  fromMs: number;
  /** By default, the recording's end. */
  toMs?: number;
  /** In order. */
  marks: ClipEvent[];
  /** It keeps its own pace, still moments included, since nothing in it waits for a word. */
  paced: boolean;
  /** What the cursor follows, in place of the markers' positions. If it is empty, no cursor is drawn. */
  pointer?: PointerEvent[];
}

/** The source of a media group: an image, or a recording whose stretches follow one another. */
export interface Clip {
  file: string;
  isImage?: boolean;
  /** The Demofly plugin's recording, which opens on an empty tab and whose markers have a clock of their own. */
  fromPlugin?: boolean;
  stretches: Stretch[];
  /** Where its times are written. */
  location: Location;
}

/** Reads `3.2s`, `0:03.2` or `1:02:03` as milliseconds. Returns a sentence when it cannot. */
export function parseTime(text: string): number | string {
  const clock = /^(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)$/.exec(text.normalize('NFKC').trim());
  if (!clock) return parseDuration(text);
  const [, hours = '0', minutes, seconds] = clock;
  return Math.round((Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds!.replace(',', '.'))) * 1000);
}

/** A stretch with its places in a viewport's CSS pixels. `factor` is how many of those one of the recording's pixels is. */
export function scaleStretch(stretch: Stretch, factor: number): Stretch {
  const scale = (pixels: number): number => Math.round(pixels * factor);
  const point = ({ x, y }: Point): Point => ({ x: scale(x), y: scale(y) });
  const marks = stretch.marks.map(({ position, box, ...mark }) => ({
    ...mark,
    position: position && point(position),
    box: box && { ...point(box), width: scale(box.width), height: scale(box.height) },
  }));
  return { ...stretch, marks, pointer: stretch.pointer?.map((event) => ({ ...event, ...point(event) })) };
}
