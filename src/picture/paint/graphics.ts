import type { UserImage } from '../../edit/cut.js';
import { grow, type Box, type Size } from '../../util/geometry.js';
import { withOpacity } from '../color.js';
import { graphicUnit, placeWithin, watermarkArea } from '../graphic-layout.js';
import { sizeToBox } from '../maths.js';
import { mainDirection } from '../typeface.js';
import type { Context, FrameState, Watermark } from '../types.js';
import { drawScaled } from './content.js';
import { drawImage, fillRounded, strokeRounded, type Kit, type Layer } from './kit.js';
import { drawCentred, drawText, shortened, wrapText, type Type } from './text.js';

type Shown = NonNullable<FrameState['graphics']>[number];
type ShownAs<Kind> = Extract<Shown, { kind: Kind }>;

const INK = '#14161f';
const SHADOW_REACH = 22;

/** A graphic at its size, still to be placed. */
interface Drawing extends Size {
  draw(ctx: Context, box: Box): void;
}

/** A white plate, lifted off the page. Its shadow is stacked outlines, as a blurred one differs between hosts. */
function drawPlate(ctx: Context, box: Box, radius: number, unit: number): void {
  for (let reach = 14; reach > 0; reach -= 2) {
    const shade = grow({ ...box, y: box.y + 5 * unit }, reach * unit);
    fillRounded(ctx, shade, radius + reach * unit, 'rgba(12,14,42,0.022)');
  }
  strokeRounded(ctx, box, radius, 'rgba(12,14,42,0.14)', 2 * unit);
  fillRounded(ctx, box, radius, '#ffffff');
}

function drawNote(kit: Kit, { text, within }: ShownAs<'note'>, unit: number): Drawing {
  const type: Type = { role: 'text', size: Math.round(35 * unit), color: INK };
  const room = Math.min(1150 * unit, within.width) - 84 * unit;
  const lines = wrapText(kit, text, type, room);
  const [lineHeight, padding] = [Math.round(type.size * 1.3), Math.round(14 * unit)];
  const textWidth = Math.max(...lines.map((line) => kit.measure(line, 'text', type.size)));
  return {
    width: Math.round(textWidth + 84 * unit),
    height: lines.length * lineHeight + 2 * padding,
    draw(ctx, box) {
      drawPlate(ctx, box, 18 * unit, unit);
      const bar = { x: box.x + 20 * unit, y: box.y + padding + 5 * unit, width: 6 * unit };
      fillRounded(ctx, { ...bar, height: box.height - 2 * padding - 10 * unit }, 3 * unit, kit.style.theme.accent);
      const x = box.x + 48 * unit + textWidth / 2;
      lines.forEach((line, row) =>
        drawCentred(ctx, kit, line, { x, y: box.y + padding + (row + 0.5) * lineHeight }, type),
      );
    },
  };
}

function drawLowerThird(kit: Kit, { text, subtitle, within }: ShownAs<'lowerThird'>, unit: number): Drawing {
  const room = Math.min(1100 * unit, within.width) - 96 * unit;
  const setRows = (words: string | undefined, type: Type): { line: string; type: Type; width: number }[] =>
    (words ? wrapText(kit, words, type, room) : []).map((line) => ({
      line,
      type,
      width: kit.measure(line, type.role, type.size),
    }));
  const rows = [
    ...setRows(text, { role: 'heading', size: Math.round(44 * unit), color: INK }),
    ...setRows(subtitle, { role: 'text', size: Math.round(29 * unit), color: '#565b6e' }),
  ];
  const [padding, leading] = [Math.round(20 * unit), 1.26];
  const textWidth = Math.max(...rows.map(({ width }) => width));
  const fromRight = mainDirection(text.split(' ')) === 'rtl';
  return {
    width: Math.round(textWidth + 96 * unit),
    height: Math.round(rows.reduce((sum, { type }) => sum + type.size * leading, 2 * padding)),
    draw(ctx, box) {
      drawPlate(ctx, box, 20 * unit, unit);
      const bar = { x: box.x + 22 * unit, y: box.y + padding + 4 * unit, width: 8 * unit };
      fillRounded(ctx, { ...bar, height: box.height - 2 * padding - 8 * unit }, 4 * unit, kit.style.theme.accent);
      let y = box.y + padding;
      for (const { line, type, width } of rows) {
        const x = box.x + 54 * unit + (fromRight ? textWidth - width : 0);
        drawText(ctx, kit, line, { x, y: y + (type.size * leading) / 2 }, type);
        y += type.size * leading;
      }
    },
  };
}

/** The layers of the frame before are sized again, when its images may be gone. */
const imageSizes = new Map<string, Size>();

/** An image in its own proportions, as large as fits. */
function fitImage({ host }: Kit, { file, hash }: UserImage, room: Size): Drawing {
  if (!imageSizes.has(hash)) imageSizes.set(hash, { width: host.image(file).width, height: host.image(file).height });
  const image = imageSizes.get(hash)!;
  const scale = Math.min(room.width / image.width, room.height / image.height);
  return {
    width: Math.max(1, Math.round(image.width * scale)),
    height: Math.max(1, Math.round(image.height * scale)),
    draw: (ctx, box) => drawScaled(ctx, host, file, box),
  };
}

function drawOverlay(kit: Kit, { image, width, place, within }: ShownAs<'overlay'>, unit: number): Drawing {
  const frame = kit.style.size;
  if (!width) {
    const side = place === 'center' ? 0.6 * within.width : 320 * unit;
    return fitImage(kit, image, { width: side, height: place === 'center' ? 0.7 * within.height : 200 * unit });
  }
  const across = 'share' in width ? width.share * frame.width : width.pixels * kit.unit;
  return fitImage(kit, image, { width: Math.min(across, frame.width), height: frame.height });
}

export function graphicLayer(kit: Kit, graphic: Shown): Layer {
  const { kind, place, within, amount } = graphic;
  const unit = graphicUnit(kit.style.size);
  const drawing =
    kind === 'note'
      ? drawNote(kit, graphic, unit)
      : kind === 'lowerThird'
        ? drawLowerThird(kit, graphic, unit)
        : drawOverlay(kit, graphic, unit);
  const fits = drawing.width <= within.width && drawing.height <= within.height;
  const rest = placeWithin(fits ? within : sizeToBox(kit.style.size), drawing, place);
  // A lower third slides in from its side, and the others rise.
  const travel = Math.round((1 - amount) * (kind === 'lowerThird' ? 48 : 14) * unit);
  const box =
    kind === 'lowerThird'
      ? { ...rest, x: rest.x + (place.includes('right') ? travel : -travel) }
      : { ...rest, y: rest.y + travel };
  const key = JSON.stringify(graphic);
  const reach = Math.ceil(SHADOW_REACH * unit);
  const outer = grow(box, reach);
  return {
    key,
    box: outer,
    draw(ctx) {
      // It is drawn once and fades as one piece, or its shadow would show through it.
      const sprite = kit.sprite(JSON.stringify({ ...graphic, amount: 1 }), outer, (own) =>
        drawing.draw(own, { ...box, x: reach, y: reach }),
      );
      ctx.globalAlpha = amount;
      drawImage(ctx, sprite, outer);
    },
  };
}

function drawWatermarkText(kit: Kit, text: string, room: number, unit: number): Drawing {
  const type: Type = { role: 'heading', size: Math.round(23 * unit), color: '#ffffff' };
  const line = shortened(kit, text, type, room);
  return {
    width: Math.round(kit.measure(line, type.role, type.size) + 32 * unit),
    height: Math.round(44 * unit),
    draw(ctx, box) {
      // It lies over light pages and dark backgrounds in turn, so it brings its own ground.
      fillRounded(ctx, box, 12 * unit, withOpacity(INK, 0.62));
      drawCentred(ctx, kit, line, { x: box.x + box.width / 2, y: box.y + box.height / 2 }, type);
    },
  };
}

export function watermarkLayer(kit: Kit, { image, text = '', place, opacity }: Watermark): Layer {
  const { size } = kit.style;
  const unit = graphicUnit(size);
  const drawing = image
    ? fitImage(kit, image, { width: 200 * unit, height: 56 * unit })
    : drawWatermarkText(kit, text, size.width * 0.6, unit);
  const box = placeWithin(watermarkArea(size), drawing, place);
  return {
    key: 'watermark',
    box,
    draw(ctx) {
      ctx.globalAlpha = opacity;
      drawing.draw(ctx, box);
    },
  };
}
