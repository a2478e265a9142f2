import { union } from '../../util/geometry.js';
import type { CursorShape } from '../../take/format.js';
import { withOpacity } from '../color.js';
import { cursorUnit, videoShape } from '../layout.js';
import { around, easeOut } from '../maths.js';
import type { Context, PagePicture, Style } from '../types.js';
import { drawImage, fillCircle, stroke, trace, type Kit, type Layer } from './kit.js';

const INK = '#111217';

/** Outlines with the hot spot at 0,0: a dark `body` or `lines` edged in white, or a white `glove` edged in dark. */
const SHAPES: Record<CursorShape, { body?: string; glove?: string; lines?: string }> = {
  arrow: { body: 'M0.6 1.2 L0.6 16.6 L4.3 13.2 L6.9 19.2 L9.5 18.1 L7 12.3 L11.9 12.3 Z' },
  hand: {
    glove:
      'M-1.7 10.6 L-1.7 1.2 C-1.7 -1.1 1.7 -1.1 1.7 1.2 L1.7 6.4 C2.1 4.7 4.9 4.9 4.9 7 C5.4 5.5 8 5.8 8 7.9 ' +
      'C8.6 6.6 11 7 11 9 L11 12.6 C11 15.4 9.5 16.4 9.3 19 L0.6 19 C0.1 16.8 -3.2 14.2 -5.4 10.8 ' +
      'C-6.6 8.9 -4.4 7.5 -3.1 9 Z',
    lines: 'M1.7 6.4 L1.7 8.8 M4.9 7 L4.9 9 M8 7.9 L8 9.4 M2.4 12.4 L2.4 15.8 M5 12.4 L5 15.8 M7.6 12.4 L7.6 15.8',
  },
  text: { lines: 'M-3.4 -9 Q0 -9 0 -6.4 L0 6.4 Q0 9 -3.4 9 M3.4 -9 Q0 -9 0 -6.4 M0 6.4 Q0 9 3.4 9 M-1.8 0.4 L1.8 0.4' },
  grab: {
    glove:
      'M-4.6 1.4 L-6 -5.4 C-6.4 -7.6 -3.4 -8.2 -2.9 -6 L-2.1 -2.6 L-2.2 -7.4 C-2.2 -9.6 1 -9.6 1 -7.4 L1.2 -2.6 ' +
      'L1.8 -6.8 C2.1 -8.9 5.1 -8.5 4.9 -6.4 L4.5 -1.8 L5.7 -4.4 C6.6 -6.2 9 -5.2 8.4 -3.2 L7.2 2 ' +
      'C6.6 5 5.2 6.2 5 8.6 L-3 8.6 C-3.6 6.6 -6.4 4.6 -8.4 1.6 C-9.6 -0.3 -7.5 -1.6 -6.1 -0.2 Z',
    lines: 'M-1.5 2.4 L-1.5 5.6 M1 2.4 L1 5.6 M3.5 2.4 L3.5 5.6',
  },
  grabbing: {
    glove:
      'M-4.8 -0.8 L-4.8 -3 C-4.8 -5.2 -2 -5.3 -1.7 -3.5 C-1.6 -5.9 1.4 -5.9 1.5 -3.6 C1.8 -5.6 4.6 -5.4 4.6 -3.1 ' +
      'C5.1 -4.6 7.6 -4.2 7.6 -2.2 L7.5 1.6 C7.3 4.6 5.4 5.8 5.2 8.2 L-3 8.2 C-3.6 6.2 -7.4 4.4 -7.4 1.2 ' +
      'C-7.4 -0.6 -6 -1 -4.8 -0.8 Z',
    lines: 'M-4.8 -0.8 L-4.8 1.2 M-1.5 1.8 L-1.5 5 M1 1.8 L1 5 M3.5 1.8 L3.5 5',
  },
  crosshair: { lines: 'M-8.5 0 L8.5 0 M0 -8.5 L0 8.5' },
};

/** Holds every shape with its shadow. */
const CELL = { x: -14, y: -14, width: 32, height: 40 };

/** Holds a halo too. */
const HALO = { x: -22, y: -22, width: 44, height: 48 };

function drawDot(ctx: Context, accent: string): void {
  fillCircle(ctx, 0, 0, 9.6, 'rgba(0,0,0,0.14)');
  fillCircle(ctx, 0, 0, 8, withOpacity(accent, 0.72));
  stroke(ctx, '#ffffff', 1.7);
}

function drawShape(ctx: Context, shape: CursorShape, scale: number, { cursor, theme: { accent } }: Style): void {
  const { body, glove, lines } = SHAPES[shape];
  if (cursor === 'dot') return drawDot(ctx, accent);
  if (cursor === 'halo') fillCircle(ctx, 0, 0, 21, withOpacity(accent, 0.24));
  const ink = cursor === 'accent' ? accent : INK;
  const isLight = glove !== undefined || (cursor === 'light' && body !== undefined);
  ctx.save();
  ctx.shadowColor = 'rgba(0,0,0,0.38)';
  ctx.shadowBlur = 2.6 * scale;
  ctx.shadowOffsetY = 1.1 * scale;
  trace(ctx, (body ?? glove ?? lines)!);
  stroke(ctx, '#ffffff', isLight ? 1.2 : body ? 2.7 : 3.4);
  ctx.restore();
  if (body ?? glove) {
    trace(ctx, (body ?? glove)!);
    ctx.fillStyle = isLight ? '#ffffff' : ink;
    ctx.fill();
    if (isLight) stroke(ctx, ink, 1.2);
  }
  if (lines) {
    trace(ctx, lines);
    stroke(ctx, ink, glove ? 0.9 : 1.3);
  }
}

export function cursorLayer(kit: Kit, cursor: NonNullable<PagePicture['cursor']>): Layer {
  const scale = cursorUnit(kit.style) * cursor.scale;
  // Drawn larger than it is shown, so that it stays sharp between pixels and when the camera moves in.
  const fine = Math.ceil(cursorUnit(kit.style) * 1.6 * 2) / 2;
  const cell = kit.style.cursor === 'halo' ? HALO : CELL;
  const box = {
    x: cursor.x + cell.x * scale,
    y: cursor.y + cell.y * scale,
    width: cell.width * scale,
    height: cell.height * scale,
  };
  const { x, y } = cursor.streak ?? { x: 0, y: 0 };
  const copies = Math.min(12, 1 + Math.ceil(Math.hypot(x, y) / 2.5));
  return {
    key: `cursor ${cursor.shape} ${cursor.opacity} ${x} ${y}`,
    box: union(box, { ...box, x: box.x + x, y: box.y + y }),
    sharp: true,
    draw(ctx) {
      const size = { width: cell.width * fine, height: cell.height * fine };
      const sprite = kit.sprite(cursor.shape, size, (own) => {
        own.scale(fine, fine);
        own.translate(-cell.x, -cell.y);
        drawShape(own, cursor.shape, fine, kit.style);
      });
      // Faint copies trail behind it. The one in front is the strongest, so the eye can follow it.
      for (let copy = copies - 1; copy >= 0; copy--) {
        const back = copy / Math.max(1, copies - 1);
        ctx.globalAlpha = cursor.opacity * (copies === 1 ? 1 : copy === 0 ? 0.5 : Math.min(0.4, 1.7 / copies));
        drawImage(ctx, sprite, { ...box, x: box.x + x * back, y: box.y + y * back });
      }
    },
  };
}

/** `pageScale` is video pixels to a CSS pixel: a finger's mark is as large as a finger on the page. */
export function rippleLayer(kit: Kit, ripple: PagePicture['ripples'][number], pageScale: number): Layer {
  const { x, y, age, touch } = ripple;
  const onPage = pageScale * kit.style.cursorSize;
  // A narrow video may show the page small, and a ripple must not then swallow its target.
  const most = videoShape(kit.style.size) === 'wide' ? Infinity : 1.6 * onPage;
  const size = touch ? onPage : Math.min(cursorUnit(kit.style), most);
  const radius = (touch ? 20 + 12 * easeOut(age) : 6 + 17 * easeOut(age)) * size;
  const { accent } = kit.style.theme;
  return {
    key: `ripple ${age}`,
    box: around(ripple, radius + 3 * size),
    draw(ctx) {
      ctx.globalAlpha = (1 - age) ** 1.3;
      fillCircle(ctx, x, y, radius, withOpacity(accent, touch ? 0.36 : 0.24));
      // The white edge keeps it visible on a button of the accent's own colour.
      stroke(ctx, 'rgba(255,255,255,0.75)', 2.8 * size);
      stroke(ctx, accent, 1.3 * size);
    },
  };
}
