import { clamp, distance, grow, union, type Box } from '../../util/geometry.js';
import { arrowLine, placeBeyond } from '../graphic-layout.js';
import { around, lerp } from '../maths.js';
import { stroke, strokeRounded, trace, type Kit, type Layer } from './kit.js';
import { setLabel, type ShownMark } from './marks.js';

/** An arrow that shoots out from its tail as it appears, with its label at the tail. */
export function arrowLayer(kit: Kit, mark: ShownMark, unit: number, bounds: Box): Layer {
  const { box: target, degrees = 0, label, amount } = mark;
  const { tip: goal, tail } = arrowLine(target, degrees, unit);
  const grown = 0.55 + 0.45 * amount;
  const tip = { x: lerp(tail.x, goal.x, grown), y: lerp(tail.y, goal.y, grown) };
  const text = label ? setLabel(kit, label, unit, bounds) : undefined;
  const plate = text && placeBeyond(tail, degrees, { width: text.width, height: text.height });
  if (plate) {
    plate.x = Math.round(clamp(plate.x, 8 * unit, bounds.width - plate.width - 8 * unit));
    plate.y = Math.round(clamp(plate.y, 8 * unit, bounds.height - plate.height - 8 * unit));
  }
  const length = distance(tip, tail) / unit;
  // It is drawn with its tip at 0,0 and its tail to the right, and narrows towards the tail.
  const outline = `M0 0 L46 -25 L40 -9 L${length} -3 L${length} 3 L40 9 L46 25 Z`;
  return {
    key: JSON.stringify(['arrow', mark]),
    box: grow(union(plate, union(around(tip, 56 * unit), around(tail, 24 * unit))), 4 * unit),
    draw(ctx) {
      const { accent } = kit.style.theme;
      const drawShaft = (color: string, width: number): void => {
        ctx.save();
        ctx.translate(tip.x, tip.y);
        ctx.rotate((degrees * Math.PI) / 180);
        ctx.scale(unit, unit);
        trace(ctx, outline);
        ctx.fillStyle = color;
        ctx.fill();
        stroke(ctx, color, width);
        ctx.restore();
      };
      // The white edge keeps it visible on a page of the accent's own colour.
      ctx.globalAlpha = amount ** 3;
      drawShaft('#ffffff', 10);
      if (plate) strokeRounded(ctx, plate, 14 * unit, '#ffffff', 6 * unit);
      ctx.globalAlpha = amount;
      drawShaft(accent, 4);
      if (plate) text!.draw(ctx, plate);
    },
  };
}
