import type { CanvasUpdate } from '../dist/render/remotion/types.js';
import type { Box } from '../dist/util/geometry.js';

/** The stretches of rows that the boxes touch, apart and in order. They are even, since two rows share their colour. */
function touchedRows(boxes: Box[]): CanvasUpdate['rows'] {
  const rows: CanvasUpdate['rows'] = [];
  for (const box of boxes.toSorted((a, b) => a.y - b.y)) {
    const [y, end, last] = [2 * Math.floor(box.y / 2), 2 * Math.ceil((box.y + box.height) / 2), rows.at(-1)];
    if (last && y <= last.y + last.height) last.height = Math.max(last.height, end - last.y);
    else rows.push({ y, height: end - y });
  }
  return rows;
}

/** Sends what changed in the canvas to demofly's render worker. */
export async function sendFrame(
  url: string,
  frame: number,
  ctx: CanvasRenderingContext2D,
  boxes: Box[],
): Promise<void> {
  const update: CanvasUpdate = { frame, rows: touchedRows(boxes) };
  const body = new Blob(update.rows.map(({ y, height }) => ctx.getImageData(0, y, ctx.canvas.width, height).data));
  const { ok } = await fetch(`${url}/${encodeURIComponent(JSON.stringify(update))}`, { method: 'POST', body });
  if (!ok) throw new Error(`Frame ${frame} was refused.`);
}
