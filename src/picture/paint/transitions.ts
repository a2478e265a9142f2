import { clamp, easeInOut, type Box } from '../../util/geometry.js';
import type { TransitionName } from '../../project/settings/picture.js';
import { withOpacity } from '../color.js';
import { sizeToBox, glide, lerp } from '../maths.js';
import type { CanvasLike, Context, FrameState, Picture } from '../types.js';
import { backgroundLayer } from './backdrop.js';
import { clipTo, drawingContext, drawImage, trace, type Kit, type Layer } from './kit.js';
import { damage, drawLayers } from './layers.js';
import { pictureLayers } from './scene.js';

/** The two pictures of a transition, each `whole`, or `lifted` off its background so that the window moves alone. */
interface TransitionPictures {
  ctx: Context;
  frame: Box;
  fromCard: boolean;
  background(): void;
  whole(which: 'from' | 'to'): CanvasLike;
  lifted(which: 'from' | 'to'): CanvasLike;
}

function scaled(frame: Box, scale: number): Box {
  const [width, height] = [frame.width * scale, frame.height * scale];
  return { x: (frame.width - width) / 2, y: (frame.height - height) / 2, width, height };
}

function darken({ ctx }: TransitionPictures, { x, y, width, height }: Box, amount: number): void {
  ctx.fillStyle = withOpacity('#05060c', amount);
  ctx.fillRect(x, y, width, height);
}

function slide(stage: TransitionPictures, t: number, axis: 'x' | 'y'): void {
  const { ctx, frame } = stage;
  const length = axis === 'x' ? frame.width : frame.height;
  const moved = Math.round(glide(t) * length);
  stage.background();
  drawImage(ctx, stage.lifted('from'), { ...frame, [axis]: -moved });
  drawImage(ctx, stage.lifted('to'), { ...frame, [axis]: length - moved });
}

/** An upright edge in space: across from the frame's middle, and back from the screen, in frame widths. */
type Post = { x: number; z: number };
const EYE = 1.7;

/** Draws a picture standing between two posts. Canvas has no perspective, so it goes in narrow upright strips. */
function drawStanding(stage: TransitionPictures, image: CanvasLike, left: Post, right: Post, shade = 0): void {
  const { ctx, frame } = stage;
  const near = (z: number): number => EYE / (EYE + z);
  const across = ({ x, z }: Post): number => (0.5 + x * near(z)) * frame.width;
  const [start, end] = [Math.round(across(left)), Math.round(across(right))];
  if (end <= start) return;
  const [first, last] = [near(left.z), near(right.z)];
  const share = (x: number): number => (x - start) / (end - start);
  const scaleAt = (x: number): number => lerp(first, last, share(x));
  const sourceAt = (x: number): number => ((share(x) * last) / scaleAt(x)) * image.width;
  // Strips are as wide as they can be while neighbours differ by under a pixel at top and bottom.
  const step = clamp(Math.floor((1.6 * (end - start)) / (Math.abs(last - first) * frame.height + 1)), 3, 64);
  // The outline smooths the steps between strips.
  const [high, low] = [first, last].map((scale) => (frame.height * (1 - scale)) / 2 + 1) as [number, number];
  ctx.save();
  trace(ctx, `M${start} ${high} L${end} ${low} L${end} ${frame.height - low} L${start} ${frame.height - high} Z`);
  ctx.clip();
  for (let x = Math.max(0, start); x < Math.min(end, frame.width); x += step) {
    const width = Math.min(step, end - x);
    const height = scaleAt(x + width / 2) * frame.height;
    const from = { x: sourceAt(x), y: 0, width: sourceAt(x + width) - sourceAt(x), height: image.height };
    drawImage(ctx, image, { x, y: (frame.height - height) / 2, width, height }, from);
  }
  if (shade > 0) darken(stage, frame, shade);
  ctx.restore();
}

const EFFECTS: Record<Exclude<TransitionName, 'cut'>, (stage: TransitionPictures, t: number) => void> = {
  fade(stage, t) {
    const { ctx, frame } = stage;
    if (!stage.fromCard) {
      drawImage(ctx, stage.whole('from'), frame);
      ctx.globalAlpha = easeInOut(t);
      return drawImage(ctx, stage.whole('to'), frame);
    }
    // Large text over a page is a muddle, so the card leaves first.
    stage.background();
    ctx.globalAlpha = 1 - easeInOut(t / 0.45);
    if (t < 0.45) drawImage(ctx, stage.lifted('from'), frame);
    ctx.globalAlpha = easeInOut((t - 0.3) / 0.7);
    if (t > 0.3) drawImage(ctx, stage.lifted('to'), frame);
  },

  wipe(stage, t) {
    const { ctx, frame } = stage;
    const [bands, band] = [40, Math.ceil(frame.width / 320)];
    const edge = Math.round(easeInOut(t) * (frame.width + bands * band)) - bands * band;
    drawImage(ctx, stage.whole('from'), frame);
    const to = stage.whole('to');
    for (let i = -1; i < bands; i++) {
      const [left, right] = [i < 0 ? 0 : edge + i * band, edge + (i + 1) * band].map((x) => clamp(x, 0, frame.width));
      const part = { ...frame, x: left!, width: right! - left! };
      ctx.globalAlpha = easeInOut(1 - (i + 1) / (bands + 1));
      if (part.width > 0) drawImage(ctx, to, part, part);
    }
  },

  'slide-up': (stage, t) => slide(stage, t, 'y'),
  'slide-left': (stage, t) => slide(stage, t, 'x'),

  zoom(stage, t) {
    const { ctx, frame } = stage;
    stage.background();
    ctx.globalAlpha = easeInOut(t / 0.5);
    drawImage(ctx, stage.lifted('to'), scaled(frame, lerp(0.8, 1, glide(t))));
    ctx.globalAlpha = 1 - easeInOut(t / 0.65);
    if (t < 0.65) drawImage(ctx, stage.lifted('from'), scaled(frame, 1 + 0.9 * t * t + 0.15 * t));
  },

  doorway(stage, t) {
    const { ctx, frame } = stage;
    const eased = easeInOut(t);
    stage.background();
    drawImage(ctx, stage.lifted('to'), scaled(frame, lerp(0.62, 1, eased)));
    darken(stage, frame, 0.6 * (1 - eased));
    const half = frame.width >> 1;
    const opened = Math.round(eased * half);
    for (const [x, shift] of [
      [0, -opened],
      [half, opened],
    ] as const) {
      ctx.save();
      clipTo(ctx, { ...frame, x: x + shift, width: frame.width - half });
      drawImage(ctx, stage.whole('from'), { ...frame, x: shift });
      ctx.restore();
    }
  },

  swap(stage, t) {
    const eased = easeInOut(t);
    const out = Math.sin(Math.PI * eased);
    stage.background();
    // They pass side by side at half way, which is when the new one comes to the front.
    const draw = (which: 'from' | 'to'): void => {
      const [side, back] = which === 'from' ? [-1, eased] : [1, 1 - eased];
      const [x, z, turn] = [side * 0.52 * out, 1.5 * back + 0.25 * out, side * 0.42 * out];
      const [dx, dz] = [Math.cos(turn) / 2, Math.sin(turn) / 2];
      stage.ctx.globalAlpha = clamp((1 - back) * 4, 0, 1);
      drawStanding(stage, stage.lifted(which), { x: x - dx, z: z + dz }, { x: x + dx, z: z - dz });
    };
    for (const which of eased < 0.5 ? (['to', 'from'] as const) : (['from', 'to'] as const)) draw(which);
  },

  cube(stage, t) {
    const eased = easeInOut(t);
    const [sin, cos] = [Math.sin((eased * Math.PI) / 2), Math.cos((eased * Math.PI) / 2)];
    const back = 0.5 + 0.42 * Math.sin(Math.PI * eased);
    const corner = (x: number, z: number): Post => ({ x: x * cos + z * sin, z: z * cos - x * sin + back });
    stage.background();
    darken(stage, stage.frame, 0.7);
    drawStanding(stage, stage.whole('from'), corner(-0.5, -0.5), corner(0.5, -0.5), 0.5 * eased ** 2);
    drawStanding(stage, stage.whole('to'), corner(0.5, -0.5), corner(0.5, 0.5), 0.5 * (1 - eased) ** 2);
  },
};

/** Makes the layer that stands in for both pictures during a transition. It keeps one canvas for each. */
export function createTransitions(
  kit: Kit,
): (picture: Picture, transition: NonNullable<FrameState['transition']>) => Layer {
  const frame = sizeToBox(kit.style.size);
  const sheets: Partial<Record<'from' | 'to', { canvas: CanvasLike; layers: Layer[] }>> = {};

  function sheet(which: 'from' | 'to', layers: Layer[]): CanvasLike {
    const kept = (sheets[which] ??= { canvas: kit.host.createCanvas(frame.width, frame.height), layers: [] });
    drawLayers(drawingContext(kept.canvas), layers, frame, damage(kept.layers, layers, frame), true);
    kept.layers = layers;
    return kept.canvas;
  }

  return (to, { name, progress, from }) => ({
    key: JSON.stringify([name, progress, from, to]),
    box: frame,
    whole: true,
    draw(ctx, area) {
      const layers = { from: pictureLayers(kit, from), to: pictureLayers(kit, to) };
      if (name === 'cut') return drawLayers(ctx, layers.to, frame);
      const stage: TransitionPictures = {
        ctx,
        frame,
        fromCard: from.kind === 'card',
        background: () => backgroundLayer(kit).draw(ctx, area),
        whole: (which) => sheet(which, layers[which]),
        lifted: (which) => sheet(which, layers[which].slice(1)),
      };
      EFFECTS[name](stage, progress);
    },
  });
}
