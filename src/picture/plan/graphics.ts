import type { CutGraphic } from '../../edit/cut.js';
import type { Place } from '../../project/settings/places.js';
import { union, type Box, type Size } from '../../util/geometry.js';
import type { Span } from '../../util/units.js';
import { arrowLine, graphicUnit, placeBeyond, placeWithin, watermarkArea } from '../graphic-layout.js';
import { baseUnit, captionBand, captionMetrics, cueBox } from '../layout.js';
import { around, contains, placeBox, presence, sizeToBox } from '../maths.js';
import { countColumns } from '../typeface.js';
import type { Edge, FrameState, Framing, Mark, PlacedGraphic } from '../types.js';
import { clearestPlace } from './free-space.js';
import { pageAt } from './view.js';

/** Where each may stand, best first. */
const PLACES: Record<PlacedGraphic['kind'], Place[]> = {
  note: ['bottom', 'top', 'bottom-right', 'top-right', 'bottom-left', 'top-left'],
  lowerThird: ['bottom-left', 'bottom-right', 'top-left', 'top-right'],
  overlay: ['top-right', 'bottom-right', 'top-left', 'bottom-left'],
};
/** The sides that an arrow may come from, best first, in degrees clockwise from the right. */
const ARROW_SIDES = [145, 35, 215, 325, 180, 0, 90, 270];

const overlap = (a: Span, b: Span): boolean => a.startMs < b.endMs && b.startMs < a.endMs;

/** The side from which an arrow, with its label, hides least and stays in the frame. */
export function chooseArrowSide(framing: Framing, { box, label, ...span }: Mark): number {
  const { scene, style, layout, camera } = framing;
  const unit = graphicUnit(style.size);
  const target = placeBox(box, scene.viewport, pageAt(layout, camera, (span.startMs + span.endMs) / 2));
  const width = (countColumns(label ?? '') * 15 + 44) * unit;
  const plate = { width: Math.min(width, 660 * unit), height: (22 + 37 * Math.ceil(width / (660 * unit))) * unit };
  const all = ARROW_SIDES.map((degrees) => {
    const { tip, tail } = arrowLine(target, degrees, unit);
    const nearTip = { x: tip.x * 0.8 + tail.x * 0.2, y: tip.y * 0.8 + tail.y * 0.2 };
    const end = label ? placeBeyond(tail, degrees, plate) : around(tail, 8 * unit);
    return { ...union(around(nearTip, 20 * unit), end), degrees };
  });
  const frame = sizeToBox(style.size);
  const inside = [{ ...frame, height: frame.height - captionBand(style) }, frame]
    .map((room) => all.filter((each) => contains(room, each)))
    .find(({ length }) => length > 0);
  return clearestPlace(framing, span, inside ?? all).degrees;
}

/** About as large as the painter will make it, which alone can measure text and images. */
function guessSize(graphic: Extract<CutGraphic, { kind: PlacedGraphic['kind'] }>, frame: Size): Size {
  const unit = graphicUnit(frame);
  if (graphic.kind === 'overlay') return { width: 280 * unit, height: 200 * unit };
  const columns = countColumns(graphic.text);
  if (graphic.kind === 'lowerThird') {
    const text = Math.max(25 * columns, 15 * countColumns(graphic.subtitle ?? ''));
    return { width: Math.min((text + 96) * unit, frame.width * 0.9), height: (graphic.subtitle ? 132 : 96) * unit };
  }
  const [width, room] = [(columns * 18 + 84) * unit, Math.min(1150 * unit, frame.width * 0.9)];
  return { width: Math.min(width, room), height: (28 + 46 * Math.ceil(width / room)) * unit };
}

/** The frame, less its margins and the captions that show meanwhile. */
function freeArea({ style, cues = [] }: Framing, span: Span, hugsEdge: boolean): Box {
  const { width, height } = style.size;
  const unit = baseUnit(style.size);
  const inset = (edge: Edge): number => {
    const boxes = cues
      .filter((cue) => style.captions && cue.edge === edge && overlap(cue, span))
      .map((cue) => cueBox(style, cue));
    const taken = boxes.map((box) => (edge === 'top' ? box.y + box.height : height - box.y) + 64 * unit);
    return Math.max(Math.max(captionMetrics(style).margin, hugsEdge ? 0 : 72 * unit), ...taken);
  };
  const [side, top] = [64 * unit, inset('top')];
  return { x: side, y: top, width: width - 2 * side, height: height - top - inset('bottom') };
}

/** Gives each note, lower third and overlay one place for as long as it shows, and notes in the framing what they take. */
export function placeGraphics(framing: Framing): PlacedGraphic[] {
  const { scene, style, lastMs } = framing;
  const placed: PlacedGraphic[] = [];
  const { watermark } = style;
  const mark = { width: 200 * graphicUnit(style.size), height: 56 * graphicUnit(style.size) };
  const taken = (framing.graphics = watermark
    ? [{ startMs: 0, endMs: Infinity, box: placeWithin(watermarkArea(style.size), mark, watermark.place) }]
    : []);
  for (const graphic of scene.graphics ?? []) {
    if (graphic.kind === 'arrow' || graphic.kind === 'blur') continue;
    const span = { startMs: graphic.startMs, endMs: Math.min(graphic.endMs, lastMs) };
    const [within, size] = [freeArea(framing, span, graphic.kind === 'note'), guessSize(graphic, style.size)];
    const choices = (graphic.place ? [graphic.place] : PLACES[graphic.kind]).map((place) => ({
      ...placeWithin(within, size, place),
      place,
    }));
    const { place, ...box } = clearestPlace(framing, span, choices);
    taken.push({ ...span, box });
    placed.push({ ...graphic, ...span, place, within });
  }
  return placed;
}

export function graphicsAt(graphics: PlacedGraphic[], ms: number): NonNullable<FrameState['graphics']> {
  return graphics.flatMap(({ startMs, endMs, ...graphic }) => {
    const amount = presence({ startMs, endMs }, ms, 300, 220);
    return amount > 0 ? [{ ...graphic, amount }] : [];
  });
}
