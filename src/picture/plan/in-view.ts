import type { CutScene } from '../../edit/cut.js';
import type { Outline } from '../../take/outline.js';
import type { Span } from '../../util/units.js';

/**
 * The outlines of what the page shows during a stretch. A page that is still moving has none of its own, so it counts
 * both as it was and as it will be. Empty for footage with no outline.
 */
export function outlinesDuring({ shots, steps, outlines }: CutScene, fps: number, span: Span): Outline[] {
  if (!outlines) return [];
  const [first, last] = [(span.startMs * fps) / 1000, (span.endMs * fps) / 1000];
  const shown = shots.filter(({ frame }, i) => frame <= last && (shots[i + 1]?.frame ?? Infinity) > first);
  const moving = steps.filter(({ hitMs, endMs }) => hitMs < span.endMs && endMs > span.startMs);
  const indexes = new Set([...shown.map(({ outline }) => outline), ...moving.map(({ outline }) => outline?.after)]);
  return [...indexes].flatMap((index) => outlines[index ?? -1] ?? []);
}

const CONTROLS = /^(button|textbox|searchbox|combobox|spinbutton|slider|switch|checkbox|radio|tab|option|menuitem)$/;

/** Buttons and fields, which look broken when a part of them is hidden. */
export function controlsIn({ elements }: Outline): Outline['elements'] {
  return elements.filter(({ role, covered, box }) => !covered && CONTROLS.test(role ?? '') && box.height < 90);
}

/** Canvases and videos. They may hold words, and the outline cannot say where. */
export function drawingsIn({ elements }: Outline): Outline['elements'] {
  return elements.filter(
    ({ region, tag, covered }) => region === 'picture' && !covered && /^(canvas|video)$/.test(tag),
  );
}
