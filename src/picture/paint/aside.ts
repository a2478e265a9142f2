import { grow, type Box } from '../../util/geometry.js';
import { withOpacity } from '../color.js';
import { mainDirection } from '../typeface.js';
import type { Aside } from '../types.js';
import { fillCircle, fillRounded, stroke, trace, type Kit, type Layer } from './kit.js';
import { drawText, shortened, wrapText, type Type } from './text.js';

const MOST_LINES = 5;

/** Lines that fit the width, in type that is made smaller for a long text. */
function setText(kit: Kit, text: string, wanted: Type, width: number): { type: Type; lines: string[] } {
  let type = wanted;
  const crowded = (): boolean =>
    wrapText(kit, text, type, width).length > 3 ||
    text.split(/\s/).some((word) => word.length < 24 && kit.measure(word, type.role, type.size) > width);
  while (type.size > wanted.size * 0.55 && crowded()) type = { ...type, size: Math.floor(type.size * 0.9) };
  const lines = wrapText(kit, text, type, width);
  const rest = lines.splice(MOST_LINES - 1).join(' ');
  return { type, lines: rest ? [...lines, shortened(kit, rest, type, width)] : lines };
}

/** A scene's title beside a phone, or a callout with a line to the phone, level with its target. */
export function asideLayers(kit: Kit, { text, box: room, opacity, pointsAt }: Aside): Layer[] {
  const { unit, style } = kit;
  const { ink } = style.theme;
  const wanted: Type = { role: 'heading', size: Math.round((pointsAt ? 60 : 84) * unit), color: ink };
  const { type, lines } = setText(kit, text, wanted, room.width);
  const lineHeight = type.size * 1.16;
  const height = lines.length * lineHeight;
  const middle = pointsAt?.y ?? room.y + room.height / 2;
  const top = Math.round(Math.max(room.y, Math.min(middle - height / 2, room.y + room.height - height)));
  const widths = lines.map((line) => kit.measure(line, type.role, type.size));
  const block: Box = { x: room.x, y: top, width: Math.max(...widths), height };
  const fromRight = mainDirection(text.split(' ')) === 'rtl';
  const words: Layer = {
    key: JSON.stringify(['aside', text, opacity]),
    box: grow(block, 50 * unit),
    sharp: true,
    draw(ctx) {
      ctx.globalAlpha = opacity;
      const lineStart = (width: number): number => block.x + (fromRight ? block.width - width : 0);
      const rule = { x: lineStart(72 * unit), y: top - 36 * unit, width: 72 * unit, height: 6 * unit };
      if (!pointsAt) fillRounded(ctx, rule, 3 * unit, withOpacity(ink, 0.55));
      lines.forEach((line, row) =>
        drawText(ctx, kit, line, { x: lineStart(widths[row]!), y: top + (row + 0.5) * lineHeight }, type),
      );
    },
  };
  if (!pointsAt) return [words];
  const [from, to] = [block.x + block.width + 32 * unit, pointsAt.x - 2 * unit];
  const leader: Layer = {
    key: `leader ${opacity}`,
    box: grow({ x: from, y: pointsAt.y, width: Math.max(0, to - from), height: 0 }, 9 * unit),
    sharp: true,
    draw(ctx) {
      ctx.globalAlpha = opacity;
      trace(ctx, `M${from} ${pointsAt.y} L${to} ${pointsAt.y}`);
      stroke(ctx, ink, 3 * unit);
      fillCircle(ctx, from, pointsAt.y, 8 * unit, ink);
    },
  };
  return to > from ? [words, leader] : [words];
}
