import { clamp, grow, intersection, type Box, type Size } from '../../util/geometry.js';
import { inkOn, withOpacity } from '../color.js';
import { contains } from '../maths.js';
import type { Context, Edge, PagePicture } from '../types.js';
import { addRounded, fillRounded, strokeRounded, trace, type Kit, type Layer } from './kit.js';
import { drawCentred, shortened, wrapText } from './text.js';

export type ShownMark = PagePicture['marks'][number];

/** The space between a target and its ring. */
export const RING_GAP = 8;
const RING_RADIUS = 13;

/** A ring that closes in on its target as it appears. `unit` scales its line, and it stays within `bounds`. */
export function ringLayer(kit: Kit, target: Box, amount: number, unit: number, bounds: Box): Layer {
  const loose = grow(target, (RING_GAP + 12 * (1 - amount)) * unit);
  const ring = intersection(loose, grow(bounds, -3 * unit)) ?? loose;
  const { accent } = kit.style.theme;
  return {
    key: `ring ${amount}`,
    box: grow(ring, 10 * unit),
    draw(ctx) {
      ctx.globalAlpha = amount;
      strokeRounded(ctx, grow(ring, 4 * unit), (RING_RADIUS + 4) * unit, withOpacity(accent, 0.2), 9 * unit);
      strokeRounded(ctx, ring, RING_RADIUS * unit, accent, 4 * unit);
    },
  };
}

/** Dims all of the window but the target. */
export function spotlightLayer({ box, amount }: ShownMark, unit: number, outer: Box, radius: number): Layer {
  const hole = intersection(grow(box, (RING_GAP + 2 + 20 * (1 - amount)) * unit), outer);
  return {
    key: JSON.stringify(['spotlight', hole, amount]),
    box: outer,
    draw(ctx, area) {
      ctx.fillStyle = withOpacity('#0c0e2a', 0.52 * amount);
      // A plain rectangle fills several times faster than a path.
      if (contains(grow(outer, -radius), area) && !(hole && intersection(hole, area)))
        return ctx.fillRect(area.x, area.y, area.width, area.height);
      ctx.beginPath();
      addRounded(ctx, outer, radius);
      if (hole) addRounded(ctx, hole, RING_RADIUS * unit);
      ctx.fill('evenodd');
    },
  };
}

/** A label's plate and text, still to be placed within `bounds`. */
export function setLabel(
  kit: Kit,
  label: string,
  unit: number,
  bounds: Box,
): Size & { draw(ctx: Context, plate: Box): void } {
  const { accent } = kit.style.theme;
  const type = { role: 'text', size: Math.round(28 * unit), color: inkOn(accent) } as const;
  const room = Math.max(type.size * 2, Math.min(620 * unit, bounds.width - 80 * unit));
  const wrapped = wrapText(kit, label, type, room);
  const lines =
    wrapped.length > 4 ? [...wrapped.slice(0, 3), shortened(kit, wrapped.slice(3).join(' '), type, room)] : wrapped;
  const lineHeight = Math.round(type.size * 1.3);
  const width = Math.max(...lines.map((line) => kit.measure(line, 'text', type.size))) + 44 * unit;
  const height = lines.length * lineHeight + 22 * unit;
  return {
    width,
    height,
    draw(ctx, { x, y }) {
      fillRounded(ctx, { x, y, width, height }, 14 * unit, accent);
      lines.forEach((line, row) =>
        drawCentred(ctx, kit, line, { x: x + width / 2, y: y + 11 * unit + (row + 0.5) * lineHeight }, type),
      );
    },
  };
}

/** A label that points at its target from one side, and stays within `bounds`. */
export function labelLayer(
  kit: Kit,
  { box: target, label, side, amount }: { box: Box; label: string; side: Edge; amount: number },
  unit: number,
  bounds: Box,
): Layer {
  const text = setLabel(kit, label, unit, bounds);
  const { width, height } = text;
  const [tip, gap] = [10 * unit, (RING_GAP + 22 + 10 * (1 - amount)) * unit];
  const inside = grow(bounds, -12 * unit);
  const aim = clamp(target.x + target.width / 2, inside.x, inside.x + inside.width);
  const wanted = side === 'top' ? target.y - gap - height : target.y + target.height + gap;
  const x = clamp(aim - width / 2, inside.x, inside.x + inside.width - width);
  const y = Math.round(clamp(wanted, inside.y, inside.y + inside.height - height));
  const plate = { x, y, width, height };
  const point = clamp(aim, x + 26 * unit, x + width - 26 * unit);
  return {
    key: JSON.stringify([label, side, amount, point]),
    box: grow(plate, tip + 2 * unit),
    draw(ctx) {
      ctx.globalAlpha = amount;
      fillRounded(ctx, { ...grow(plate, 2 * unit), y }, 16 * unit, 'rgba(10,12,30,0.07)');
      const [foot, out] = side === 'top' ? [y + height - 0.5, tip] : [y + 0.5, -tip];
      trace(ctx, `M${point - tip * 1.1} ${foot} L${point} ${foot + out} L${point + tip * 1.1} ${foot} Z`);
      ctx.fillStyle = kit.style.theme.accent;
      ctx.fill();
      text.draw(ctx, plate);
    },
  };
}
