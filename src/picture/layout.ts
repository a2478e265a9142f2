import type { CutScene } from '../edit/cut.js';
import { clamp, type Box, type Size } from '../util/geometry.js';
import { countColumns } from './typeface.js';
import type { Cue, Layout, Placement, Style } from './types.js';

/** Lengths in the picture are written for 1080 lines, and multiplied by this. */
export function baseUnit({ width, height }: Size): number {
  return Math.min(width, height) / 1080;
}

export function videoShape({ width, height }: Size): 'wide' | 'square' | 'tall' {
  return width > height * 1.25 ? 'wide' : height > width * 1.25 ? 'tall' : 'square';
}

/** Video pixels to one unit of a cursor's outline. */
export function cursorUnit({ size, cursorSize }: Style): number {
  return (videoShape(size) === 'tall' ? 2.4 : 1.85) * baseUnit(size) * cursorSize;
}

export interface CaptionMetrics {
  fontSize: number;
  lineHeight: number;
  padding: Size;
  /** From the frame's edge to the caption. */
  margin: number;
  /** The longest line and the longest caption, in average letters. */
  lineColumns: number;
  cueColumns: number;
  /** Captions are drawn on one line, which fits under the window. */
  oneLine: boolean;
}

const CAPTIONS = {
  wide: { fontSize: 35, margin: 30, lineColumns: 42, cueColumns: 70 },
  square: { fontSize: 40, margin: 26, lineColumns: 40, cueColumns: 64 },
  tall: { fontSize: 52, margin: 104, lineColumns: 32, cueColumns: 52 },
};

export function captionMetrics(style: Style): CaptionMetrics {
  const shape = videoShape(style.size);
  const unit = baseUnit(style.size);
  const oneLine = shape === 'wide' && style.look === 'studio';
  const { margin, lineColumns, cueColumns } = CAPTIONS[shape];
  const fontSize = Math.round((shape === 'wide' && !oneLine ? 40 : CAPTIONS[shape].fontSize) * unit);
  return {
    fontSize,
    lineHeight: Math.round(fontSize * 1.28),
    padding: { width: Math.round(fontSize * 0.7), height: Math.round(fontSize * 0.28) },
    margin: Math.round((style.look === 'plain' ? Math.max(margin, 52) : margin) * unit),
    lineColumns,
    cueColumns,
    oneLine,
  };
}

/** A plate in the middle of the frame's top or bottom, `inset` from it. */
function plateBox({ size }: Style, { width, height }: Size, inset: number, { edge, shift }: Placement): Box {
  const y = edge === 'top' ? inset : size.height - inset - height;
  return { x: Math.round((size.width - width) / 2) + (shift?.x ?? 0), y: y + (shift?.y ?? 0), width, height };
}

/** The plate behind a caption whose text has this width and this many lines. */
export function captionBox(style: Style, textWidth: number, lines: number, place: Placement): Box {
  const { lineHeight, padding, margin, oneLine } = captionMetrics(style);
  const width = 2 * Math.ceil(textWidth / 2 + padding.width);
  const height = lines * lineHeight + 2 * padding.height;
  const inset = margin + (lines === 1 && !oneLine && style.look === 'studio' ? lineHeight >> 1 : 0);
  return plateBox(style, { width, height }, inset, place);
}

/** About where a caption will be drawn, and rather too wide than too narrow. Planning has no fonts to measure with. */
export function cueBox(style: Style, cue: Cue): Box {
  const lines = cue.wrapAt ? cue.lines : [cue.lines.join(' ')];
  const { fontSize } = captionMetrics(style);
  const width = (Math.max(...lines.map(countColumns)) * 0.55 + 1) * fontSize;
  return captionBox(style, Math.min(width, style.size.width * 0.95 - 1.4 * fontSize), lines.length, cue);
}

/** How much of the frame's top or bottom captions may take. */
export function captionBand(style: Style): number {
  const { lineHeight, padding, margin, oneLine } = captionMetrics(style);
  return style.captions ? margin + (oneLine ? 1 : 2) * lineHeight + 2 * padding.height : 0;
}

/** The plate behind key badges of this width, clear of the captions. */
export function badgeBox(style: Style, width: number, place: Placement): Box {
  const unit = baseUnit(style.size);
  const height = Math.round(96 * unit);
  const inset = Math.round(Math.max(captionBand(style), 60 * unit) + 56 * unit);
  return plateBox(style, { width, height }, inset, place);
}

export interface Trim {
  /** Video pixels to a CSS pixel for the frame's details, when the page is drawn at its CSS size. */
  detail: number;
  /** The bars above and below the page, the bezel around them all, and the radius of the outer corners. */
  top: number;
  bottom: number;
  bezel: number;
  radius: number;
}

/** The measures of the window or device around a page, in the page's CSS pixels. */
export function frameTrim(frame: Layout['frame'], viewport: Size): Trim {
  const detail =
    frame === 'phone'
      ? viewport.width / 393
      : clamp(Math.max(viewport.width / 1280, viewport.height / 720), 0.3, viewport.width / 420);
  const [top, bottom, bezel, radius] = {
    browser: [42, 0, 0, 12],
    terminal: [36, 0, 0, 12],
    // A phone's viewport lacks the browser's own bars; they give the screen its true proportions again.
    // The lower one must be about as tall as the screen's corners, or the page's would stick out of them.
    phone: [54, viewport.height / viewport.width > 2 ? 48 : 84, 13, 64],
    tablet: [0, 0, 22, 40],
    panel: [0, 0, 0, 12],
    none: [0, 0, 0, 0],
  }[frame].map((length) => length * detail) as [number, number, number, number];
  return { detail, top, bottom, bezel, radius };
}

/** The window or device around a page that is drawn into `page`. */
export function outerBox(frame: Layout['frame'], viewport: Size, page: Box): Box {
  const { top, bottom, bezel } = frameTrim(frame, viewport);
  const scale = page.width / viewport.width;
  return {
    x: page.x - bezel * scale,
    y: page.y - (top + bezel) * scale,
    width: page.width + 2 * bezel * scale,
    height: page.height + (top + bottom + 2 * bezel) * scale,
  };
}

function chooseFrame(scene: CutScene, style: Style): Layout['frame'] {
  if (style.look === 'plain') return 'none';
  if (scene.chrome === 'none') return 'panel';
  if (scene.chrome === 'terminal') return 'terminal';
  if (!scene.touch) return 'browser';
  return scene.viewport.width < 600 && scene.viewport.height > scene.viewport.width ? 'phone' : 'tablet';
}

/** The part of the frame that the window may take. */
function contentArea(style: Style): Box {
  const { width, height } = style.size;
  if (style.look === 'plain') return { x: 0, y: 0, width, height };
  const unit = baseUnit(style.size);
  const top = (videoShape(style.size) === 'tall' ? 72 : style.captions ? 46 : 60) * unit;
  const bottom = style.captions ? captionBand(style) + 26 * unit : top;
  return { x: 48 * unit, y: top, width: width - 96 * unit, height: height - top - bottom };
}

/** Room for the window's buttons and title, in CSS pixels. */
const NARROWEST_TERMINAL = 560;

/** In a tall or square video, a terminal's window gives up the columns that stay blank, so that its text is larger. */
export function fitTerminal(scene: CutScene, { size }: Style): CutScene {
  if (!scene.terminal || videoShape(size) === 'wide') return scene;
  const width = Math.min(scene.viewport.width, Math.max(NARROWEST_TERMINAL, scene.terminal.usedWidth));
  return { ...scene, viewport: { ...scene.viewport, width } };
}

/** How far across a wide video a phone stands when there is text beside it. */
const PHONE_AT = 0.67;

/** Moves a phone aside in a wide video, and leaves room on its left that a close-up does not reach. */
function makeRoomBeside(layout: Layout, scene: CutScene, style: Style, before: Layout | undefined): Layout {
  const { frame, viewport } = layout;
  const hasText = scene.title.trim() || scene.steps.some(({ action, label }) => action === 'highlight' && label);
  // In the same page, the phone stays where it is.
  const kept = scene.continues && before?.frame === 'phone' ? before.page.x : undefined;
  const x = kept ?? (hasText ? Math.round(style.size.width * PHONE_AT - layout.page.width / 2) : layout.page.x);
  const page = { ...layout.page, x };
  const outer = outerBox(frame, viewport, page);
  const right = Math.round(outer.x - outer.width * 0.45);
  const left = Math.round(right * 0.24);
  const inset = Math.round(outer.height * 0.08);
  const aside = {
    x: left,
    y: Math.round(outer.y) + inset,
    width: right - left,
    height: Math.round(outer.height) - 2 * inset,
  };
  return { ...layout, page, outer, aside };
}

/** `before` is the layout of the scene before. */
export function layOutScene(scene: CutScene, style: Style, before?: Layout): Layout {
  const { viewport } = scene;
  const frame = chooseFrame(scene, style);
  const stage = contentArea(style);
  const whole = outerBox(frame, viewport, { x: 0, y: 0, ...viewport });
  const [across, down] = [stage.width / whole.width, stage.height / whole.height];
  // Images and terminals are read whole, so they are never cropped.
  const follows = videoShape(style.size) !== 'wide' && (scene.chrome ?? 'browser') === 'browser';
  const reframed = follows && (frame === 'none' ? Math.abs(across / down - 1) > 0.002 : down > across * 1.2);
  const scale = reframed ? Math.max(across, down) : Math.min(across, down);
  // A viewport such as 1366x768 misses the video's shape by a pixel, which must not leave a line at the edge.
  const fills = frame === 'none' && Math.abs(across / down - 1) <= 0.002;
  const page = fills
    ? stage
    : {
        x: Math.round(stage.x + (stage.width - whole.width * scale) / 2 - whole.x * scale),
        y: Math.round(stage.y + (stage.height - whole.height * scale) / 2 - whole.y * scale),
        width: Math.max(1, Math.round(viewport.width * scale)),
        height: Math.max(1, Math.round(viewport.height * scale)),
      };
  const layout = { frame, viewport, page, outer: outerBox(frame, viewport, page), reframed };
  return frame === 'phone' && videoShape(style.size) === 'wide' ? makeRoomBeside(layout, scene, style, before) : layout;
}
