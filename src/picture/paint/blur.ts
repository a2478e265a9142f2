import type { Blur } from '../../edit/cut.js';
import { intersection, type Box, type Size } from '../../util/geometry.js';
import { placeBox, sizeToBox, wholePixels } from '../maths.js';
import type { CanvasLike, Content } from '../types.js';
import { contentLayers } from './content.js';
import { addRounded, drawImage, type Kit, type Layer } from './kit.js';

/** The page is drawn with this many pixels across a cell. */
const SAMPLES = 4;

/** Replaces each pixel with the mean of the stretch that `span` gives for its place, along rows and then columns. */
function average(image: ImageData, span: (at: number) => [from: number, to: number]): void {
  const { data, width, height } = image;
  for (const [length, lines, step, lineStep] of [
    [width, height, 4, 4 * width],
    [height, width, 4 * width, 4],
  ] as const) {
    const sums = new Uint32Array(length + 1);
    const spans = Array.from({ length }, (_, at) => span(at).map((end) => Math.max(0, Math.min(length, end))));
    for (let line = 0; line < lines; line++) {
      for (let first = line * lineStep; first < line * lineStep + 3; first++) {
        for (let at = 0; at < length; at++) sums[at + 1] = sums[at]! + data[first + at * step]!;
        for (let at = 0; at < length; at++) {
          const [from, to] = spans[at] as [number, number];
          data[first + at * step] = (sums[to]! - sums[from]!) / (to - from);
        }
      }
    }
  }
}

/**
 * The page with one colour to each cell, softened. A cell is as tall as a line of text, so the letters are gone, and
 * not merely spread out where sharpening could bring them back.
 */
function blurredPage(kit: Kit, content: Content, viewport: Size, cell: number): CanvasLike {
  const scale = SAMPLES / cell;
  const small = sizeToBox({ width: Math.ceil(viewport.width * scale), height: Math.ceil(viewport.height * scale) });
  return kit.sprite(JSON.stringify(['blur', content, viewport, cell]), small, (ctx) => {
    ctx.fillStyle = '#ffffff';
    ctx.fillRect(0, 0, small.width, small.height);
    for (const layer of contentLayers(kit.host, content, viewport, small)) {
      ctx.save();
      layer.draw(ctx, small);
      ctx.restore();
    }
    const image = ctx.getImageData(0, 0, small.width, small.height);
    average(image, (at) => [at - (at % SAMPLES), at - (at % SAMPLES) + SAMPLES]);
    for (let pass = 0; pass < 2; pass++) average(image, (at) => [at - 1, at + 2]);
    ctx.putImageData(image, 0, 0);
  });
}

/** They go straight over the content's own layers. */
export function blurLayers(kit: Kit, blurs: Blur[], content: Content, viewport: Size, page: Box): Layer[] {
  const shown = blurs.length > 0 ? JSON.stringify([content, page]) : '';
  return blurs.flatMap(({ cell, ...area }): Layer[] => {
    const whole = wholePixels(placeBox(area, viewport, page));
    const box = intersection(whole, page);
    if (!box) return [];
    const draw: Layer['draw'] = (ctx) => {
      ctx.beginPath();
      addRounded(ctx, whole, (3 * page.width) / viewport.width);
      ctx.clip();
      drawImage(ctx, blurredPage(kit, content, viewport, cell), page);
    };
    return [{ key: `blur ${cell} ${shown}`, box, draw }];
  });
}
