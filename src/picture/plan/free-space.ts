import { areaOf, grow, intersection, type Box } from '../../util/geometry.js';
import type { Span } from '../../util/units.js';
import { baseUnit, cueBox, outerBox } from '../layout.js';
import { around, placeBox, spanAt } from '../maths.js';
import type { Framing, Layout, Mark } from '../types.js';
import { controlsIn, outlinesDuring } from './in-view.js';
import { pointerAt } from './pointer.js';
import { pageAt } from './view.js';

const SAMPLE_MS = 100;
/** How much it matters to hide each thing, where a word is 1. */
const WEIGHTS = { word: 1, control: 0.6, action: 6, caption: 40 };

/** Something that should stay in sight, in video pixels. */
interface Occupied {
  box: Box;
  weight: number;
  /** The share of it that can be hidden at no cost. */
  spare: number;
}

/** What the viewer must be able to see at this moment, in video pixels. */
function actionAt({ scene, style }: Framing, marks: Mark[], page: Box, ms: number): Box[] {
  const small = (box: Box | undefined): box is Box => box !== undefined && box.height < scene.viewport.height * 0.4;
  const boxes = scene.steps
    .filter(({ startMs, endMs, action }) => ms >= startMs - 200 && ms <= endMs + 700 && action !== 'scroll')
    .flatMap(({ box, changed, hitMs }) => [box, ms >= hitMs ? changed : undefined].filter(small));
  if (scene.presses.some(({ downMs, upMs }) => ms >= downMs - 200 && ms <= upMs + 200))
    boxes.push(around(pointerAt(scene, ms), 16));
  const shown = boxes.map((box) => placeBox(box, scene.viewport, page));
  for (const mark of marks.filter(({ startMs, endMs }) => ms >= startMs && ms < endMs)) {
    const box = placeBox(mark.box, scene.viewport, page);
    const label = mark.label ? 90 * baseUnit(style.size) : 0;
    shown.push({ ...box, y: box.y - (mark.side === 'top' ? label : 0), height: box.height + label });
  }
  return shown;
}

/** All that must not be hidden at a moment: the action, its marks, the graphics and the caption. */
export function inUseAt(framing: Framing, ms: number): Box[] {
  const { style, layout, camera, marks = [], cues = [], graphics = [] } = framing;
  const cue = style.captions ? spanAt(cues, ms) : undefined;
  const drawn = graphics.filter(({ startMs, endMs }) => startMs <= ms && ms < endMs).map(({ box }) => box);
  return [...actionAt(framing, marks, pageAt(layout, camera, ms), ms), ...drawn, ...(cue ? [cueBox(style, cue)] : [])];
}

/** The middle of the window's title bar. */
function addressBox({ frame, viewport }: Layout, page: Box): Box {
  const { y } = outerBox(frame, viewport, page);
  return { x: page.x + page.width * 0.4, y, width: page.width * 0.2, height: page.y - y };
}

/** The stretches of a span in which the camera is still. */
function restsWithin({ camera }: Framing, span: Span): Span[] {
  const ends = [-Infinity, ...camera.moves.map(({ endMs }) => endMs)];
  return ends
    .map((endMs, i) => ({
      startMs: Math.max(span.startMs, endMs),
      endMs: Math.min(span.endMs, camera.moves[i]?.startMs ?? Infinity),
    }))
    .filter(({ startMs, endMs }) => endMs > startMs);
}

function occupiedDuring(framing: Framing, span: Span): Occupied[] {
  const { scene, style, layout, camera, fps, marks = [], cues = [] } = framing;
  const all: Occupied[] = [];
  const add = (boxes: Box[], weight: number, spare = 0): void => {
    for (const box of boxes) all.push({ box, weight, spare });
  };
  const samples = Math.ceil((span.endMs - span.startMs) / SAMPLE_MS);
  // What passes under an overlay while the camera moves cannot be read anyway.
  for (const rest of restsWithin(framing, span)) {
    const page = pageAt(layout, camera, rest.startMs);
    for (let ms = rest.startMs; ms < rest.endMs; ms += SAMPLE_MS)
      add(actionAt(framing, marks, page, ms), WEIGHTS.action / Math.sqrt(samples), 0.08);
    if (layout.frame === 'browser') add([addressBox(layout, page)], WEIGHTS.control);
    const place = ({ box }: { box: Box }): Box => placeBox(box, scene.viewport, page);
    const outlines = outlinesDuring(scene, fps, rest);
    for (const outline of outlines) {
      add(outline.words.map(place), WEIGHTS.word / outlines.length);
      add(controlsIn(outline).map(place), WEIGHTS.control / outlines.length);
    }
  }
  const spoken = style.captions ? cues.filter((cue) => cue.startMs < span.endMs && cue.endMs > span.startMs) : [];
  add(
    spoken.map((cue) => cueBox(style, cue)),
    WEIGHTS.caption,
  );
  const stays = [...(framing.face?.stays ?? []), ...(framing.graphics ?? [])].filter(
    (stay) => stay.startMs < span.endMs && stay.endMs > span.startMs,
  );
  add(
    stays.map(({ box }) => box),
    WEIGHTS.caption,
  );
  return all;
}

/**
 * Where is free in a stretch of a scene: the candidate that hides least of the page's words, the action, and the
 * framing's marks and captions. Earlier candidates win unless a later one is clearly better. Boxes are in video pixels.
 */
export function clearestPlace<T extends Box>(framing: Framing, span: Span, candidates: T[], avoid: Box[] = []): T {
  const occupied = [
    ...occupiedDuring(framing, span),
    ...avoid.map((box) => ({ box, weight: WEIGHTS.caption, spare: 0 })),
  ];
  let best = { place: candidates[0]!, cost: Infinity };
  for (const place of candidates) {
    const plate = grow(place, 2 * baseUnit(framing.style.size));
    const cost = occupied.reduce((sum, { box, weight, spare }) => {
      const share = areaOf(intersection(plate, box)) / (areaOf(box) || 1);
      return share > spare ? sum + weight * (spare ? share : 1) : sum;
    }, 0);
    if (cost < best.cost / 1.5) best = { place, cost };
    if (cost === 0) break;
  }
  return best.place;
}
