import type { CutScene } from '../../edit/cut.js';
import { facePictureAt } from '../../edit/face.js';
import { grow, intersection, type Box } from '../../util/geometry.js';
import type { Span } from '../../util/units.js';
import { baseUnit, captionBand, videoShape } from '../layout.js';
import { presence, spanAt } from '../maths.js';
import type { Bubble, FacePlan, Framing, Style, TimelineScene } from '../types.js';
import { clearestPlace, inUseAt } from './free-space.js';

const DIAMETER = { wide: 250, square: 220, tall: 300 };
const MARGIN = 32;
/** Where no place is clear, a smaller bubble may still fit. */
const SMALLER = 0.68;
const SAMPLE_MS = 100;
const SHORTEST_STAY_MS = 1200;
/** It shrinks away and grows again elsewhere, since gliding would cross the page. */
const POP_MS = { in: 240, out: 160 };
/** A face that waits is a still picture, so it does not wait long before a scene's first word or after its last. */
const LONGEST_WAIT_MS = 2500;
const NEAR_VOICE_MS = 600;

/** The corners, the chosen one first; then the same, clear of the captions; then the middle of each side. */
function listPlaces(style: Style, scale: number): Box[] {
  const { size, face } = style;
  const unit = baseUnit(size);
  const side = 2 * Math.round((DIAMETER[videoShape(size)] * unit * face.size * scale) / 2);
  const margin = Math.round(MARGIN * unit);
  const isRight = face.position.endsWith('right');
  const isLow = face.position.startsWith('bottom');
  const across = [isRight, !isRight].map((right) => (right ? size.width - margin - side : margin));
  const row = (low: boolean, inset: number): number => Math.round(low ? size.height - inset - side : inset);
  const insets = [margin, captionBand(style) + margin / 2].filter((inset) => inset >= margin);
  const rows = [isLow, !isLow].map((low) => insets.map((inset) => row(low, inset)));
  return [...rows, [Math.round((size.height - side) / 2)]].flatMap((ys) =>
    across.flatMap((x) => ys.map((y) => ({ x, y, width: side, height: side }))),
  );
}

function shownSpan({ words }: CutScene, lastMs: number): Span {
  const [firstMs, finalMs] = [words[0]?.startMs ?? 0, words.at(-1)?.endMs ?? lastMs];
  return {
    startMs: firstMs > LONGEST_WAIT_MS ? firstMs - NEAR_VOICE_MS : 0,
    endMs: lastMs - finalMs > LONGEST_WAIT_MS ? finalMs + NEAR_VOICE_MS : lastMs + 1,
  };
}

const isSame = (a: Box, b: Box | undefined): boolean => a.x === b?.x && a.y === b.y && a.width === b.width;

/** Each stay is in one of the places that remain clear for longest, so the bubble moves as seldom as it can. */
function planStays(framing: Framing, shown: Span, before: Box | undefined): FacePlan['stays'] {
  const { style } = framing;
  const samples = Array.from({ length: Math.ceil((shown.endMs - shown.startMs) / SAMPLE_MS) }, (_, i) => {
    const ms = shown.startMs + i * SAMPLE_MS;
    return { ms, boxes: inUseAt(framing, ms) };
  });
  const clearUntil = (place: Box, fromMs: number): number => {
    const plate = grow(place, 6 * baseUnit(style.size));
    const hit = samples.find(({ ms, boxes }) => ms >= fromMs && boxes.some((box) => intersection(box, plate)));
    return hit ? hit.ms - SAMPLE_MS : shown.endMs;
  };
  const stays: FacePlan['stays'] = [];
  for (let startMs = shown.startMs; startMs < shown.endMs; startMs = stays.at(-1)!.endMs) {
    const last = stays.at(-1);
    const leastMs = Math.min(shown.endMs, startMs + SHORTEST_STAY_MS);
    const [whole, small] = [1, SMALLER].map((scale) => {
      const places = listPlaces(style, scale).map((box) => ({ box, untilMs: clearUntil(box, startMs) }));
      const untilMs = Math.max(...places.map((each) => each.untilMs));
      return { untilMs, places: places.filter((each) => each.untilMs === untilMs).map(({ box }) => box) };
    });
    const { untilMs, places } = whole!.untilMs >= Math.min(leastMs, small!.untilMs) ? whole! : small!;
    const span = { startMs, endMs: Math.max(untilMs, Math.min(shown.endMs, startMs + POP_MS.in + POP_MS.out)) };
    const present = last?.box ?? before;
    const box = clearestPlace(framing, span, [...places.filter((each) => isSame(each, present)), ...places]);
    if (last && isSame(box, last.box)) last.endMs = span.endMs;
    else stays.push({ ...span, box });
  }
  return stays;
}

/** Where the reader's face is during a scene. `before` is the bubble in the last frame of the scene before. */
export function planFace(framing: Framing, isFirst: boolean, before: Bubble | undefined): FacePlan | undefined {
  const { scene, style, lastMs } = framing;
  if (!scene.voice?.face || style.face.size === 0) return before && { stays: [], leaving: before };
  const stays = planStays(framing, shownSpan(scene, lastMs), before?.box);
  const [first, last] = [stays[0]!, stays.at(-1)!];
  const carriesOn = first.startMs === 0 && (isFirst || !before || isSame(first.box, before.box));
  if (last.endMs > lastMs) last.endMs += POP_MS.out;
  if (carriesOn && (isFirst || before)) first.startMs = -POP_MS.in;
  else if (before) first.startMs = Math.max(first.startMs, POP_MS.out);
  return { stays, ...(before && !carriesOn && { leaving: before }) };
}

export function bubbleAt({ voice }: CutScene, { face: plan }: TimelineScene, ms: number): Bubble | undefined {
  if (plan?.leaving && ms < POP_MS.out) {
    const amount = presence({ startMs: -POP_MS.in, endMs: POP_MS.out }, ms, POP_MS.in, POP_MS.out);
    return { ...plan.leaving, amount };
  }
  const stay = plan && spanAt(plan.stays, ms);
  const amount = stay ? presence(stay, ms, POP_MS.in, POP_MS.out) : 0;
  return amount > 0 ? { image: facePictureAt(voice!.face!, voice!.clips, ms), box: stay!.box, amount } : undefined;
}
