import type { Box } from '../../util/geometry.js';
import { glide, indexAt, lerp, progress, quantiseBox, wholePixels } from '../maths.js';
import type { CameraPlan, Layout, View } from '../types.js';

export const REST: View = { x: 0, y: 0, zoom: 1 };

export function throughView(box: Box, { x, y, zoom }: View): Box {
  return { x: box.x * zoom + x, y: box.y * zoom + y, width: box.width * zoom, height: box.height * zoom };
}

/** The zoom changes by an even ratio, and every point of the picture travels in a straight line. */
function between(from: View, to: View, t: number): View {
  const zoom = from.zoom * (to.zoom / from.zoom) ** t;
  const share = Math.abs(to.zoom - from.zoom) < 0.001 ? t : (zoom - from.zoom) / (to.zoom - from.zoom);
  return { x: lerp(from.x, to.x, share), y: lerp(from.y, to.y, share), zoom };
}

export function finalView({ start, moves }: CameraPlan): View {
  return moves.at(-1)?.to ?? start;
}

/** Where the page is in the frame. It lies on whole pixels whenever the camera is still. */
export function pageAt(layout: Layout, { start, moves }: CameraPlan, ms: number): Box {
  const index = indexAt(moves, ms, ({ startMs }) => startMs);
  const move = moves[index];
  const t = move ? progress(move, ms) : 1;
  const view = move && t < 1 ? between(moves[index - 1]?.to ?? start, move.to, glide(t)) : (move?.to ?? start);
  const page = quantiseBox(throughView(layout.page, view));
  return t < 1 ? page : wholePixels(page);
}
