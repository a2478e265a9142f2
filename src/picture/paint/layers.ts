import { areaOf, grow, intersection, union, type Box } from '../../util/geometry.js';
import { contains, wholePixels } from '../maths.js';
import type { Context } from '../types.js';
import { clipTo, type Layer } from './kit.js';

/** Small enough for a cursor to be cheap, and few enough for a whole frame to be. */
const TILE = { width: 640, height: 180 };

/** Every pixel a layer may touch, smoothed edges included. */
function paintedBox({ box }: Layer): Box {
  const whole = wholePixels(box);
  return whole.width === box.width && whole.height === box.height ? whole : grow(whole, 1);
}

function drawLayer(ctx: Context, layer: Layer, area: Box): void {
  ctx.save();
  clipTo(ctx, area);
  layer.draw(ctx, area);
  ctx.restore();
}

/**
 * Skia samples images and smooths curves a little differently under different clips. So a frame is always drawn in the
 * same tiles, and a repainted part matches a full repaint exactly.
 */
function splitTiles(frame: Box, areas: Box[]): Box[] {
  const tiles: Box[] = [];
  for (let y = 0; y < frame.height; y += TILE.height) {
    for (let x = 0; x < frame.width; x += TILE.width) {
      const tile = intersection({ x, y, ...TILE }, frame)!;
      if (areas.some((area) => intersection(area, tile))) tiles.push(tile);
    }
  }
  return tiles;
}

/** Redraws `areas` of the frame. With `clear`, the layers need not cover them. */
export function drawLayers(ctx: Context, layers: Layer[], frame: Box, areas = [frame], clear = false): void {
  if (areas.length === 0) return;
  const tiles = splitTiles(frame, layers.some(({ whole }) => whole) ? [frame] : areas);
  ctx.imageSmoothingEnabled = true;
  ctx.imageSmoothingQuality = 'low';
  if (clear) for (const { x, y, width, height } of tiles) ctx.clearRect(x, y, width, height);
  for (const layer of layers) {
    const reach = paintedBox(layer);
    for (const tile of layer.whole ? [frame] : tiles) {
      const part = intersection(reach, tile);
      if (part && !(layer.hollow && contains(layer.hollow, part))) drawLayer(ctx, layer, part);
    }
  }
}

/** Joins boxes that overlap, or that are so near that one pass is cheaper than two. */
function merged(boxes: Box[]): Box[] {
  const apart: Box[] = [];
  for (let box of boxes) {
    const joins = (other: Box): boolean =>
      intersection(box, other) !== undefined || areaOf(union(box, other)) < areaOf(box) + areaOf(other) + 4000;
    for (let at = apart.findIndex(joins); at >= 0; at = apart.findIndex(joins))
      box = union(box, apart.splice(at, 1)[0]!);
    apart.push(box);
  }
  return apart;
}

/** Where two frames differ: under every layer that only one of them has. */
export function damage(before: Layer[], after: Layer[], frame: Box): Box[] {
  const layerKey = ({ key, box }: Layer): string => `${box.x} ${box.y} ${box.width} ${box.height} ${key}`;
  const only = (these: Layer[], those: Layer[]): Layer[] => {
    const left = those.map(layerKey);
    return these.filter((layer) => {
      const at = left.indexOf(layerKey(layer));
      // Dropping all before a match also catches layers that have changed places.
      left.splice(0, at + 1);
      return at < 0;
    });
  };
  const changed = [...only(before, after), ...only(after, before)];
  return merged(changed.flatMap((layer) => intersection(paintedBox(layer), frame) ?? []));
}
