import { clamp, intersection, type Box, type Size } from '../util/geometry.js';
import type { Blur } from '../edit/cut.js';
import type { PageImage } from '../take/format.js';
import { inkOn } from './color.js';
import { around, sizeToBox, placeBox } from './maths.js';
import { blurLayers } from './paint/blur.js';
import { contentLayers } from './paint/content.js';
import { createKit, fillCircle, type Kit, type Layer } from './paint/kit.js';
import { drawLayers } from './paint/layers.js';
import { labelLayer, RING_GAP, ringLayer } from './paint/marks.js';
import { drawCentred } from './paint/text.js';
import type { TerminalContent } from './terminal/layers.js';
import type { Context, Host, Style } from './types.js';

/** A picture of the page for a guide or a `screenshot` step. Boxes are in the page's CSS pixels. */
export interface Still {
  /** Its files are paths as the host's `image` takes them. */
  image: PageImage;
  /** Drawn in place of the image. */
  terminal?: TerminalContent;
  viewport: Size;
  crop?: Box;
  blurs?: Blur[];
  /** The target to mark. */
  box?: Box;
  label?: string;
  /** The step's number in a guide. */
  number?: number;
  /** Pixels of the still to a CSS pixel. */
  scale: number;
}

type Framed = Pick<Still, 'viewport' | 'crop' | 'scale'>;

function keptPart({ viewport, crop }: Framed): Box {
  return (crop && intersection(crop, sizeToBox(viewport))) ?? sizeToBox(viewport);
}

/** The size of the canvas that `paintStill` fills. */
export function stillSize(still: Framed): Size {
  const { width, height } = keptPart(still);
  return { width: Math.max(1, Math.round(width * still.scale)), height: Math.max(1, Math.round(height * still.scale)) };
}

function numberLayer(kit: Kit, number: number, target: Box, unit: number, bounds: Box): Layer {
  const radius = 21 * unit;
  const edge = radius + 4 * unit;
  // Beside the target, as a field's own label is usually above it.
  const reach = RING_GAP * unit + radius * 0.7;
  const fits = target.x - reach >= edge || target.x + target.width + reach > bounds.width - edge;
  const x = clamp(fits ? target.x - reach : target.x + target.width + reach, edge, bounds.width - edge);
  const y = clamp(target.y + Math.min(target.height / 2, 2 * radius), edge, bounds.height - edge);
  const { accent } = kit.style.theme;
  return {
    key: 'number',
    box: around({ x, y }, edge),
    draw(ctx) {
      fillCircle(ctx, x, y, radius + 3 * unit, '#ffffff');
      fillCircle(ctx, x, y, radius, accent);
      const size = Math.round((number > 99 ? 18 : 23) * unit);
      drawCentred(ctx, kit, String(number), { x, y }, { role: 'heading', size, color: inkOn(accent) });
    },
  };
}

export function paintStill(ctx: object, host: Host, style: Style, still: Still): void {
  const { image, viewport, label, number, scale } = still;
  const kit = createKit(style, host);
  const bounds = sizeToBox(stillSize(still));
  const kept = keptPart(still);
  const [x, y] = [-Math.round(kept.x * scale), -Math.round(kept.y * scale)];
  // Rounding must not leave the last row or column unpainted.
  const width = Math.max(Math.round(viewport.width * scale), bounds.width - x);
  const page = { x, y, width, height: Math.max(Math.round(viewport.height * scale), bounds.height - y) };
  const content = { dir: '', image, terminal: still.terminal };
  const layers = contentLayers(host, content, viewport, page);
  layers.push(...blurLayers(kit, still.blurs ?? [], content, viewport, page));
  const unit = scale * 0.7;
  const box = still.box && intersection(placeBox(still.box, viewport, page), bounds);
  if (box) layers.push(ringLayer(kit, box, 1, unit, bounds));
  if (label?.trim()) {
    const target = box ?? { ...bounds, y: bounds.height, height: 0 };
    const below = bounds.height - target.y - target.height;
    const side = below > 110 * unit || below > target.y ? 'bottom' : 'top';
    layers.push(labelLayer(kit, { box: target, label, side, amount: 1 }, unit, bounds));
  }
  if (number !== undefined)
    layers.push(numberLayer(kit, number, box ?? around({ x: 48 * unit, y: 48 * unit }, 0), unit, bounds));
  drawLayers(ctx as Context, layers, bounds);
}
