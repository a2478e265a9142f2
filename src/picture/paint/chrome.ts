import { clamp, grow, type Box } from '../../util/geometry.js';
import { mix } from '../color.js';
import { outerBox, frameTrim } from '../layout.js';
import { sizeToBox } from '../maths.js';
import type { Context, PagePicture } from '../types.js';
import { fillCircle, fillRounded, stroke, strokeRounded, trace, type Kit, type Layer } from './kit.js';
import { drawCentred, drawText, shortened } from './text.js';

const LIGHT = { bar: '#f6f6f8', field: '#e9e9ee', line: '#dcdce2', text: '#2b2d36', faint: '#858895' };
const DARK = { bar: '#24252c', field: '#35363f', line: '#121317', text: '#e6e7ec', faint: '#9295a1' };
type Palette = typeof LIGHT;

function drawAddress(ctx: Context, kit: Kit, address: string, field: Box, size: number, colors: Palette): void {
  if (!address) return;
  const type = { role: 'text', size, color: colors.text } as const;
  const text = shortened(kit, address, type, field.width - 60);
  const host = text.split('/')[0]!;
  const x = field.x + (field.width - kit.measure(text, 'text', size)) / 2 + 8;
  const y = field.y + field.height / 2;
  fillRounded(ctx, { x: x - 16, y: y - 1.5, width: 9, height: 7 }, 1.6, colors.faint);
  ctx.beginPath();
  ctx.roundRect(x - 14, y - 5.5, 5, 8, 2.5);
  stroke(ctx, colors.faint, 1.3);
  drawText(ctx, kit, host, { x, y }, type, 'ltr');
  const path = { x: x + kit.measure(host, 'text', size), y };
  if (text !== host) drawText(ctx, kit, text.slice(host.length), path, { ...type, color: colors.faint }, 'ltr');
}

/** A terminal's bar is a shade of its theme. */
function barColors(kit: Kit, { content, frame }: PagePicture): Palette {
  if (!content.terminal) return kit.style.darkChrome || frame === 'terminal' ? DARK : LIGHT;
  const { background, foreground } = content.terminal.theme;
  const shade = (amount: number): string => mix(background, foreground, amount);
  return { ...DARK, bar: shade(0.07), line: shade(0.12), faint: shade(0.62) };
}

function drawTitleBar(ctx: Context, kit: Kit, picture: PagePicture, bar: Box, seen: Box, radius: number): void {
  const colors = barColors(kit, picture);
  const { width, height } = bar;
  const middle = height / 2;
  fillRounded(ctx, bar, [radius, radius, 0, 0], colors.bar);
  ctx.fillStyle = colors.line;
  // It runs on under the page, so that no background shows between them while the camera moves.
  ctx.fillRect(0, height - 0.8, width, 3);
  ['#fe5f57', '#febc2e', '#28c840'].forEach((color, i) => fillCircle(ctx, 21 + i * 19, middle, 5.8, color));
  if (picture.frame === 'terminal') {
    const type = { role: 'text', size: 13, color: colors.faint } as const;
    drawCentred(ctx, kit, shortened(kit, picture.address, type, width - 180), { x: width / 2, y: middle }, type);
    return;
  }
  if (width > 760) {
    trace(ctx, `M103 ${middle - 5} L98 ${middle} L103 ${middle + 5}`);
    stroke(ctx, colors.faint, 1.6);
    trace(ctx, `M123 ${middle - 5} L128 ${middle} L123 ${middle + 5}`);
    stroke(ctx, `${colors.faint}70`, 1.6);
  }
  // The address keeps to the part of the bar that is in the frame, so that the frame's edge never cuts it.
  const buttons = width > 760 ? 150 : 85;
  const [left, right] = [Math.max(buttons, seen.x + 20), Math.min(width - buttons, seen.x + seen.width - 20)];
  const length = Math.max(100, Math.min(460, right - left));
  const field = { x: clamp((width - length) / 2, left, right - length), y: middle - 13, width: length, height: 26 };
  fillRounded(ctx, field, 7, colors.field);
  drawAddress(ctx, kit, picture.address, field, 13, colors);
}

function drawStatusBar(ctx: Context, kit: Kit, screen: Box, color: string): void {
  ctx.save();
  ctx.translate(screen.x, screen.y);
  drawCentred(ctx, kit, '9:41', { x: 72, y: 29 }, { role: 'heading', size: 16, color });
  fillRounded(ctx, { x: screen.width / 2 - 58, y: 12, width: 116, height: 33 }, 16.5, '#050506');
  ctx.translate(screen.width - 108, 35);
  [4, 6.5, 9, 11.5].forEach((height, i) => fillRounded(ctx, { x: i * 4.8, y: -height, width: 3.2, height }, 1, color));
  for (const radius of [2, 6.2, 10.4]) {
    ctx.beginPath();
    ctx.arc(33, 0, radius, -Math.PI * 0.74, -Math.PI * 0.26);
    stroke(ctx, color, 2.1);
  }
  strokeRounded(ctx, { x: 49, y: -11.5, width: 23, height: 11.5 }, 3.6, `${color}70`, 1);
  fillRounded(ctx, { x: 51, y: -9.5, width: 19, height: 7.5 }, 2, color);
  fillRounded(ctx, { x: 73.4, y: -7.6, width: 1.6, height: 3.8 }, 0.8, `${color}70`);
  ctx.restore();
}

function drawDevice(ctx: Context, kit: Kit, picture: PagePicture, body: Box, page: Box, radius: number): void {
  const colors = kit.style.darkChrome ? DARK : LIGHT;
  const bezel = page.x;
  if (picture.frame === 'phone') {
    for (const [x, y, height] of [
      [-3, 130, 30],
      [-3, 190, 58],
      [-3, 264, 58],
      [body.width - 3, 214, 92],
    ] as const)
      fillRounded(ctx, { x, y, width: 6, height }, 2, '#4a4c55');
  }
  fillRounded(ctx, body, radius, '#62646e');
  fillRounded(ctx, grow(body, -1.2), radius - 1.2, '#2b2c32');
  fillRounded(ctx, grow(body, -3.6), radius - 3.6, '#060607');
  if (picture.frame !== 'phone') return;
  const screen = grow(body, -bezel);
  const [foot, floor] = [page.y + page.height, screen.y + screen.height];
  fillRounded(ctx, screen, radius - bezel, colors.bar);
  ctx.fillStyle = colors.line;
  ctx.fillRect(page.x, page.y - 0.7, page.width, page.height + 1.4);
  drawStatusBar(ctx, kit, screen, colors.text);
  if (floor - foot > 60) {
    const field = { x: screen.x + 28, y: foot + 11, width: screen.width - 56, height: 42 };
    fillRounded(ctx, field, 13, colors.field);
    drawAddress(ctx, kit, picture.address.split('/')[0]!, field, 15, colors);
  }
  fillRounded(ctx, { x: body.width / 2 - 68, y: floor - 14, width: 136, height: 5 }, 2.5, colors.text);
}

/** The window or device, which lies under the page. Where the page is `covered` by it, nothing is drawn. */
export function chromeLayer(kit: Kit, picture: PagePicture, covered: Box): Layer {
  const { frame, viewport, page, address } = picture;
  const outer = outerBox(frame, viewport, page);
  const trim = frameTrim(frame, viewport);
  const scale = (page.width / viewport.width) * trim.detail;
  const own = (box: Box): Box => ({
    x: (box.x - outer.x) / scale,
    y: (box.y - outer.y) / scale,
    width: box.width / scale,
    height: box.height / scale,
  });
  const windowed = frame === 'browser' || frame === 'terminal';
  const bar = { ...outer, height: page.y - outer.y };
  return {
    key: `${frame} ${address} ${barColors(kit, picture).bar}`,
    box: grow(windowed ? bar : outer, 4 * scale),
    hollow: covered,
    draw(ctx) {
      ctx.translate(outer.x, outer.y);
      ctx.scale(scale, scale);
      if (windowed)
        drawTitleBar(ctx, kit, picture, own(bar), own(sizeToBox(kit.style.size)), trim.radius / trim.detail);
      else drawDevice(ctx, kit, picture, own(outer), own(page), trim.radius / trim.detail);
    },
  };
}
