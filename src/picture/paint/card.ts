import { grow, type Box } from '../../util/geometry.js';
import { contrast, hex, inkOn, middleColor, withOpacity } from '../color.js';
import { captionBand, videoShape } from '../layout.js';
import { sizeToBox, easeOut, quantise } from '../maths.js';
import type { CardPicture, Context } from '../types.js';
import { drawScaled } from './content.js';
import { drawingContext, fillRounded, type Kit, type Layer } from './kit.js';
import { drawCentred, wrapText, type Type } from './text.js';

/** One part of a card; the parts are stacked and centred. */
interface Row {
  key: string;
  width: number;
  height: number;
  gapAbove: number;
  draw(ctx: Context, box: Box): void;
}

/** Lines of text, made smaller until there are no more than `most` of them. */
function textRows(kit: Kit, text: string, wanted: Type, room: number, most: number, gapAbove: number): Row[] {
  let type = wanted;
  let lines = wrapText(kit, text, type, room);
  while (lines.length * type.size > most * wanted.size * 0.9 && type.size > wanted.size * 0.35) {
    type = { ...type, size: Math.floor(type.size * 0.9) };
    lines = wrapText(kit, text, type, room);
  }
  return lines.map((line, i) => ({
    key: `${type.role} ${line}`,
    width: kit.measure(line, type.role, type.size),
    height: type.size * (type.role === 'heading' ? 1.14 : 1.36),
    gapAbove: i === 0 ? gapAbove : 0,
    draw: (ctx, box) => drawCentred(ctx, kit, line, { x: box.x + box.width / 2, y: box.y + box.height / 2 }, type),
  }));
}

/** A logo in the brand's own colour, or a dark one, would be lost on the background. */
function isLost(kit: Kit, logo: string): boolean {
  const size = { width: 24, height: 24 };
  const sample = kit.sprite('logo', size, (ctx) => drawScaled(ctx, kit.host, logo, sizeToBox(size)));
  const { data } = drawingContext(sample).getImageData(0, 0, size.width, size.height);
  const ground = middleColor(kit.style.theme.gradient);
  let [solid, faint] = [0, 0];
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + 3]! < 128) continue;
    solid++;
    if (contrast(hex(Array.from(data.subarray(at, at + 3))), ground) < 2) faint++;
  }
  return faint > solid * 0.4;
}

function logoRow(kit: Kit, logo: string): Row {
  const { host, unit, style } = kit;
  const image = host.image(logo);
  const pad = isLost(kit, logo) ? Math.round(22 * unit) : 0;
  const scale = Math.min((132 * unit - pad) / image.height, (440 * unit) / image.width);
  return {
    key: logo,
    width: Math.round(image.width * scale) + 2 * pad,
    height: Math.round(image.height * scale) + 2 * pad,
    gapAbove: 0,
    draw(ctx, box) {
      if (pad) fillRounded(ctx, box, Math.min(box.height / 2, 40 * unit), style.theme.ink);
      drawScaled(ctx, host, logo, grow(box, -pad));
    },
  };
}

/** A closing card's short subtitle is a call to action, so it is drawn as a button. */
function buttonRow(kit: Kit, text: string, room: number): Row | undefined {
  const { ink } = kit.style.theme;
  const type = {
    role: 'text',
    size: Math.round(40 * kit.unit),
    color: inkOn(ink),
  } as const;
  const width = kit.measure(text, type.role, type.size) + type.size * 2.2;
  if (width > Math.min(room, 900 * kit.unit) || text.includes('\n')) return undefined;
  return {
    key: `button ${text}`,
    width,
    height: type.size * 2.2,
    gapAbove: 52 * kit.unit,
    draw(ctx, box) {
      fillRounded(ctx, box, box.height / 2, ink);
      drawCentred(ctx, kit, text, { x: box.x + box.width / 2, y: box.y + box.height / 2 }, type);
    },
  };
}

function layOutRows(kit: Kit, { role, title, subtitle, logo }: CardPicture): Row[] {
  const { unit, style } = kit;
  const { ink } = style.theme;
  const wide = videoShape(style.size) === 'wide';
  const room = style.size.width * (wide ? 0.76 : 0.84);
  const rows = logo ? [logoRow(kit, logo)] : [];
  if (role === 'chapter') {
    const draw: Row['draw'] = (ctx, box) => fillRounded(ctx, box, box.height / 2, withOpacity(ink, 0.55));
    rows.push({ key: 'rule', width: 72 * unit, height: 6 * unit, gapAbove: 0, draw });
  }
  const size = Math.round({ title: 116, chapter: 88, closing: 100 }[role] * unit * (wide ? 1 : 0.9));
  const heading = { role: 'heading', size, color: ink } as const;
  if (title.trim())
    rows.push(...textRows(kit, title, heading, room, wide ? 2.3 : 3.4, rows.length > 0 ? 42 * unit : 0));
  if (!subtitle) return rows;
  const button = role === 'closing' ? buttonRow(kit, subtitle, room) : undefined;
  const type = { role: 'text', size: Math.round(42 * unit), color: withOpacity(ink, 0.76) } as const;
  return [...rows, ...(button ? [button] : textRows(kit, subtitle, type, room * 0.9, 3.4, 24 * unit))];
}

export function cardLayers(kit: Kit, card: CardPicture): Layer[] {
  const { size } = kit.style;
  const rows = layOutRows(kit, card);
  const total = rows.reduce((sum, { height, gapAbove }) => sum + height + gapAbove, 0);
  let y = (size.height - total - Math.max(captionBand(kit.style) * 0.4, 30 * kit.unit)) / 2;
  return rows.map((row, i) => {
    // Rows rise one after another, once the scene before has begun to leave.
    const amount = quantise(easeOut((card.reveal - 0.2 - (0.2 * i) / rows.length) / 0.6));
    const top = Math.round(y + row.gapAbove + (1 - amount) * 30 * kit.unit);
    const box = { x: Math.round((size.width - row.width) / 2), y: top, width: row.width, height: row.height };
    const spill = row.height * 0.3;
    y += row.gapAbove + row.height;
    return {
      key: `${row.key} ${amount}`,
      box: { x: box.x - spill, y: box.y - spill, width: box.width + 2 * spill, height: box.height + 2 * spill },
      draw(ctx) {
        ctx.globalAlpha = amount;
        row.draw(ctx, box);
      },
    };
  });
}
