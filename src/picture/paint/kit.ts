import type { Box, Size } from '../../util/geometry.js';
import { baseUnit } from '../layout.js';
import { fontFor, type TextRole } from '../typeface.js';
import type { CanvasLike, Context, Host, ImageLike, Style } from '../types.js';

/** One thing in a frame. Layers with equal keys and boxes draw equal pixels, all inside the box. */
export interface Layer {
  key: string;
  box: Box;
  /** Nothing that it draws in here is seen. */
  hollow?: Box;
  /** It fills the frame, and is costly to start, so it is drawn in one go and not tile by tile. */
  whole?: boolean;
  /** The camera's motion blur leaves it alone. */
  sharp?: boolean;
  /** The context is clipped to `area`, which a large layer can use to skip work. */
  draw(ctx: Context, area: Box): void;
}

/** What every drawing function works with. */
export interface Kit {
  style: Style;
  host: Host;
  unit: number;
  /** A small picture that is drawn once and kept while it is in use. */
  sprite(key: string, size: Size, draw: (ctx: Context) => void): CanvasLike;
  measure(text: string, role: TextRole, size: number): number;
}

/** Remembers the values that were used last. */
function recentValues<T>(limit: number): (key: string, make: () => T) => T {
  const values = new Map<string, T>();
  return (key, make) => {
    const value = values.get(key) ?? make();
    values.delete(key);
    values.set(key, value);
    if (values.size > limit) values.delete(values.keys().next().value!);
    return value;
  };
}

export function drawingContext(canvas: CanvasLike): Context {
  return canvas.getContext('2d') as Context;
}

export function setFont(ctx: Context, style: Style, role: TextRole, size: number, text: string): void {
  ctx.font = fontFor(style, role, size, text);
  // Without hinting, text has the same width in every host.
  ctx.textRendering = 'geometricPrecision';
}

export function createKit(style: Style, host: Host): Kit {
  const sprites = recentValues<CanvasLike>(16);
  const widths = recentValues<number>(1000);
  let ruler: Context | undefined;
  return {
    style,
    host,
    unit: baseUnit(style.size),
    sprite: (key, { width, height }, draw) =>
      sprites(key, () => {
        const canvas = host.createCanvas(Math.ceil(width), Math.ceil(height));
        draw(drawingContext(canvas));
        return canvas;
      }),
    measure: (text, role, size) =>
      widths(`${role} ${size} ${text}`, () => {
        ruler ??= drawingContext(host.createCanvas(1, 1));
        setFont(ruler, style, role, size, text);
        return ruler.measureText(text).width;
      }),
  };
}

export function drawImage(ctx: Context, image: ImageLike, to: Box, from?: Box): void {
  const source = image as CanvasImageSource;
  if (from) ctx.drawImage(source, from.x, from.y, from.width, from.height, to.x, to.y, to.width, to.height);
  else ctx.drawImage(source, to.x, to.y, to.width, to.height);
}

export function clipTo(ctx: Context, { x, y, width, height }: Box): void {
  ctx.beginPath();
  ctx.rect(x, y, width, height);
  ctx.clip();
}

export function addRounded(ctx: Context, { x, y, width, height }: Box, radius: number | number[]): void {
  ctx.roundRect(x, y, width, height, radius);
}

/** The boxes around the corners of a rounded box. */
export function cornerBoxes({ x, y, width, height }: Box, radius: number): Box[] {
  const corner = (left: number, top: number): Box => ({ x: left, y: top, width: radius, height: radius });
  const [right, bottom] = [x + width - radius, y + height - radius];
  return [corner(x, y), corner(right, y), corner(x, bottom), corner(right, bottom)];
}

export function fillRounded(ctx: Context, box: Box, radius: number | number[], color: string): void {
  ctx.beginPath();
  addRounded(ctx, box, radius);
  ctx.fillStyle = color;
  ctx.fill();
}

export function stroke(ctx: Context, color: string, width: number): void {
  ctx.strokeStyle = color;
  ctx.lineWidth = width;
  ctx.lineCap = 'round';
  ctx.lineJoin = 'round';
  ctx.stroke();
}

export function strokeRounded(ctx: Context, box: Box, radius: number, color: string, width: number): void {
  ctx.beginPath();
  addRounded(ctx, box, radius);
  stroke(ctx, color, width);
}

export function fillCircle(ctx: Context, x: number, y: number, radius: number, color: string): void {
  ctx.beginPath();
  ctx.arc(x, y, radius, 0, 2 * Math.PI);
  ctx.fillStyle = color;
  ctx.fill();
}

/** Begins a path written as in SVG, with the commands M, L, Q, C and Z. Node has no `Path2D`. */
export function trace(ctx: Context, path: string): void {
  ctx.beginPath();
  for (const [, command, numbers] of path.matchAll(/([MLQCZ])([^MLQCZ]*)/g)) {
    const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0] = numbers!.trim().split(/\s+/).map(Number);
    if (command === 'M') ctx.moveTo(a, b);
    else if (command === 'L') ctx.lineTo(a, b);
    else if (command === 'Q') ctx.quadraticCurveTo(a, b, c, d);
    else if (command === 'C') ctx.bezierCurveTo(a, b, c, d, e, f);
    else ctx.closePath();
  }
}
