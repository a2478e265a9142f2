import { grow, intersection, type Box } from '../../util/geometry.js';
import { luminance, withOpacity } from '../color.js';
import { sizeToBox } from '../maths.js';
import type { Context, Theme } from '../types.js';
import { clipTo, drawImage, fillRounded, type Kit, type Layer } from './kit.js';

/** The parts of `area` outside `hole`, both in whole pixels. Nothing is drawn where the page will cover it. */
function outside(area: Box, hole: Box | undefined): Box[] {
  const cut = hole && intersection(area, hole);
  if (!cut) return [area];
  const [right, bottom] = [cut.x + cut.width, cut.y + cut.height];
  return [
    { ...area, height: cut.y - area.y },
    { ...area, y: bottom, height: area.y + area.height - bottom },
    { ...cut, x: area.x, width: cut.x - area.x },
    { ...cut, x: right, width: area.x + area.width - right },
  ].filter(({ width, height }) => width > 0 && height > 0);
}

function drawTheme(ctx: Context, { gradient, glows }: Theme, { width, height }: Box): void {
  const wash = ctx.createLinearGradient(0, 0, width, height);
  gradient.forEach((color, i) => wash.addColorStop(i / Math.max(1, gradient.length - 1), color));
  ctx.fillStyle = gradient.length > 1 ? wash : gradient[0]!;
  ctx.fillRect(0, 0, width, height);
  for (const { x, y, radius, color, opacity } of glows) {
    const reach = radius * Math.max(width, height);
    const light = ctx.createRadialGradient(x * width, y * height, 0, x * width, y * height, reach);
    // A bell curve, as a straight fall-off shows its rim.
    for (let t = 0; t <= 1; t += 0.125) light.addColorStop(t, withOpacity(color, opacity * (1 - t * t) ** 3));
    ctx.fillStyle = light;
    ctx.fillRect(0, 0, width, height);
  }
}

/** The background stays put when the camera moves, so it is always a plain copy. */
export function backgroundLayer(kit: Kit, covered?: Box): Layer {
  const frame = sizeToBox(kit.style.size);
  return {
    key: 'background',
    box: frame,
    hollow: covered,
    draw(ctx, area) {
      for (const part of outside(area, covered)) {
        const sprite = kit.sprite('background', frame, (own) => drawTheme(own, kit.style.theme, frame));
        drawImage(ctx, sprite, part, part);
      }
    },
  };
}

/** The shadow's sprite is this long, whatever the window's size; blur hides that it is stretched. */
const SHADOW_LENGTH = 480;
const SHADOW_REACH = 32;

export function shadowLayer(kit: Kit, outer: Box, radius: number, covered?: Box): Layer {
  const scale = Math.max(outer.width, outer.height) / SHADOW_LENGTH;
  const shape = { width: Math.round(outer.width / scale), height: Math.round(outer.height / scale) };
  const corner = Math.round(radius / scale);
  const size = grow(sizeToBox(shape), SHADOW_REACH);
  const strength = luminance(kit.style.theme.ink) > 0.5 ? 1 : 0.5;
  const drawShadow = (ctx: Context): void => {
    // The shape is drawn out of sight, and only its shadow is thrown into the sprite.
    ctx.shadowOffsetX = size.width;
    for (const [blur, drop, opacity] of [
      [18, 7, 0.42],
      [4, 1.5, 0.2],
    ] as const) {
      ctx.shadowBlur = blur;
      ctx.shadowOffsetY = drop;
      ctx.shadowColor = withOpacity('#080a1c', opacity * strength);
      fillRounded(ctx, { x: SHADOW_REACH - size.width, y: SHADOW_REACH, ...shape }, corner, '#000000');
    }
  };
  const box = grow(outer, SHADOW_REACH * scale);
  const key = `shadow ${shape.width} ${shape.height} ${corner}`;
  return {
    key,
    box,
    hollow: covered,
    draw(ctx, area) {
      for (const part of outside(area, covered)) {
        ctx.save();
        clipTo(ctx, part);
        drawImage(ctx, kit.sprite(key, size, drawShadow), box);
        ctx.restore();
      }
    },
  };
}
