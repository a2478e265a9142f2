import { grow, intersection } from '../../util/geometry.js';
import { sizeToBox, wholePixels } from '../maths.js';
import type { CanvasLike, View } from '../types.js';
import { clipTo, drawingContext, drawImage, type Kit, type Layer } from './kit.js';

/** Each pass lays the picture over itself a little further along, which doubles the copies that make up the streak. */
const PASSES = [1 / 7, 2 / 7, 4 / 7];

/**
 * Makes the layers of a picture that the camera is sweeping over. It is drawn once, at half the size, which the blur
 * hides and which pays for the passes. So a blurred frame costs about as much as a sharp one.
 */
export function createMotionBlur(kit: Kit): (layers: Layer[], streak: View) => Layer[] {
  const frame = sizeToBox(kit.style.size);
  const half = sizeToBox({ width: Math.ceil(frame.width / 2), height: Math.ceil(frame.height / 2) });
  const [across, down] = [half.width / frame.width, half.height / frame.height];
  let small: CanvasLike | undefined;

  function smear(layers: Layer[], streak: View): CanvasLike {
    small ??= kit.host.createCanvas(half.width, half.height);
    const ctx = drawingContext(small);
    ctx.clearRect(0, 0, half.width, half.height);
    ctx.imageSmoothingQuality = 'low';
    for (const layer of layers) {
      const { x, y, width, height } = layer.box;
      const area = intersection(grow(wholePixels(layer.box), 2), frame);
      if (!area) continue;
      ctx.save();
      clipTo(ctx, wholePixels({ x: x * across, y: y * down, width: width * across, height: height * down }));
      ctx.scale(across, down);
      layer.draw(ctx, area);
      ctx.restore();
    }
    ctx.save();
    ctx.globalAlpha = 0.5;
    ctx.imageSmoothingEnabled = false;
    for (const share of PASSES) {
      const zoom = 1 + (streak.zoom - 1) * share;
      const [x, y] = [streak.x * share * across, streak.y * share * down];
      drawImage(ctx, small, { x, y, width: half.width * zoom, height: half.height * zoom });
    }
    ctx.restore();
    return small;
  }

  return (layers, streak) => {
    const moving = layers.filter(({ sharp }) => !sharp);
    const blurred: Layer = {
      key: JSON.stringify([streak, moving.map(({ key, box }) => [key, box])]),
      box: frame,
      whole: true,
      draw: (ctx) => drawImage(ctx, smear(moving, streak), frame),
    };
    return [blurred, ...layers.filter(({ sharp }) => sharp)];
  };
}
