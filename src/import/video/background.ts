import {
  areaOf,
  centreOf,
  distance,
  grow,
  intersection,
  union,
  type Box,
  type Point,
  type Size,
} from '../../util/geometry.js';
import type { Span } from '../../util/units.js';
import type { ChangedFrame, Changes, Patch } from './changes.js';

/** A moving pointer shows in nearly every frame. */
const MOVING_MS = 140;
/** Something that changes on the spot goes on if it does so again within this time. */
const TICK_MS = 1150;
const SPINNING_MS = 800;
/** What the pointer has passed over takes up to this long to fade in or out. */
const FADE_MS = 350;

/** The longest side that a pointer, a caret or a letter can have. */
export const glyphSize = ({ width, height }: Size): number => Math.max(30, Math.max(width, height) * 0.022);
export const touches = (a: Box, b: Box, margin = 4): boolean => intersection(grow(a, margin), b) !== undefined;
const fits = ({ width, height }: Size, side: number): boolean => width <= side && height <= side;
export const wholeChange = (frames: ChangedFrame[]): Box | undefined =>
  frames.flatMap(({ patches }) => patches).reduce<Box | undefined>(union, undefined);

const isAlike = (a: number, b: number): boolean => Math.abs(a - b) <= Math.max(3, 0.3 * Math.max(a, b));

function without(frames: ChangedFrame[], dropped: Set<Patch>): ChangedFrame[] {
  return frames
    .map((frame) => ({ ...frame, patches: frame.patches.filter((patch) => !dropped.has(patch)) }))
    .filter(({ patches }) => patches.length > 0);
}

/** Splits things in time order wherever there is a gap. */
export function splitAtGaps<T extends { ms: number }>(items: T[], gapMs: number): T[][] {
  const runs: T[][] = [];
  for (const [i, item] of items.entries()) {
    if (i === 0 || item.ms - items[i - 1]!.ms > gapMs) runs.push([]);
    runs.at(-1)!.push(item);
  }
  return runs;
}

/** The runs that are more evenly spaced than a person could make them. */
function findTicks<T extends { ms: number }>(runs: T[][]): T[][] {
  const gaps = runs.slice(1).map(([first], i) => first!.ms - runs[i]![0]!.ms);
  const usual = gaps.toSorted((a, b) => a - b)[gaps.length >> 1] ?? 0;
  const isEven = (gap = 0): boolean => usual >= 400 && Math.abs(gap - usual) < 50;
  const ticks = gaps.filter((gap) => isEven(gap)).length >= Math.max(3, gaps.length * 0.6);
  return ticks ? runs.filter((_, i) => isEven(gaps[i - 1]) || isEven(gaps[i])) : [];
}

/** Unlike a word being typed, a spinner soon covers all the width that it ever will. */
function staysPut(run: { patch: Patch }[]): boolean {
  const width = (part: typeof run): number =>
    part.map(({ patch }) => patch).reduce<Box | undefined>(union, undefined)!.width;
  return width(run.slice(0, Math.ceil(run.length * 0.6))) >= width(run) * 0.8;
}

/** Leaves out carets, clocks and spinners, which change on the spot by themselves. Says when a spinner turned. */
export function withoutIdling({ frames, size }: Changes): { frames: ChangedFrame[]; spinners: Span[] } {
  const glyph = glyphSize(size);
  const dropped = new Set<Patch>();
  const spots: { box: Box; seen: { ms: number; patch: Patch }[] }[] = [];
  let open: typeof spots = [];
  for (const { ms, patches } of frames) {
    open = open.filter(({ seen }) => ms - seen.at(-1)!.ms <= TICK_MS);
    for (const patch of patches.filter((each) => fits(each, 2 * glyph))) {
      if (patch.width <= glyph / 9 && patch.height <= glyph * 1.3) {
        dropped.add(patch);
        continue;
      }
      let spot = open.find(({ box }) => touches(box, patch) && fits(union(box, patch), 2 * glyph));
      if (!spot) {
        spot = { box: patch, seen: [] };
        spots.push(spot);
        open.push(spot);
      }
      spot.box = union(spot.box, patch);
      spot.seen.push({ ms, patch });
    }
  }
  const spinners: Span[] = [];
  for (const { seen } of spots) {
    const runs = splitAtGaps(seen, MOVING_MS);
    const spinning = runs.filter((run) => run.at(-1)!.ms - run[0]!.ms >= SPINNING_MS && staysPut(run));
    spinners.push(...spinning.map((run) => ({ startMs: run[0]!.ms, endMs: run.at(-1)!.ms })));
    for (const { patch } of [...spinning, ...findTicks(runs)].flat()) dropped.add(patch);
  }
  return { frames: without(frames, dropped), spinners };
}

/** A movement of the pointer that is in the picture, and where it came to rest. */
export interface PointerMove extends Span {
  to: Point;
}

/** The patches that look like one small thing on the move: it left one place and came to another, or shifted a little. */
function movingPatches({ patches }: ChangedFrame, glyph: number): Patch[] {
  // Among many changes, two are always alike by chance.
  const small = patches.length > 5 ? [] : patches.filter((patch) => fits(patch, 2 * glyph) && patch.height > glyph / 3);
  for (const [i, a] of small.entries()) {
    const twin = small
      .slice(i + 1)
      .find((b) => isAlike(a.width, b.width) && isAlike(a.height, b.height) && a.balance * b.balance < 0.1);
    if (twin && fits(a, glyph * 1.3)) return [a, twin];
  }
  return small.filter(({ balance }) => Math.abs(balance) < 0.45).slice(0, 1);
}

/** `span` holds all that was seen, and `place` is where the pointer last was. */
function isPointerPath(
  run: { ms: number; seen: Patch[] }[],
  span: Box,
  place: Box | undefined,
  glyph: number,
): boolean {
  const [first, twin] = run[0]!.seen as [Patch, Patch?];
  // A jump. An arrow is taller than it is wide, unlike a pair of radio buttons.
  if (run.length === 1) return twin !== undefined && first.height >= 1.2 * first.width && first.width > glyph / 6;
  if (place && touches(place, first)) return true;
  // Letters advance too, but along one line and not in every frame.
  const unlikeTyping = span.height > glyph || run.length >= (run.at(-1)!.ms - run[0]!.ms) / 50;
  return run.length >= 3 && unlikeTyping && !fits(span, Math.max(first.width, first.height) + glyph);
}

/** Leaves out the pointer, and whatever lights up as it passes. Says where it went. */
export function withoutPointer(frames: ChangedFrame[], size: Size): { frames: ChangedFrame[]; moves: PointerMove[] } {
  const glyph = glyphSize(size);
  const sightings = frames
    .map((frame) => ({ ms: frame.ms, seen: movingPatches(frame, glyph) }))
    .filter(({ seen }) => seen.length > 0);
  const largestControl = Math.max(areaOf(size) / 25, (3 * glyph) ** 2);
  const moves: PointerMove[] = [];
  const dropped = new Set<Patch>();
  let place: Box | undefined;
  for (const run of splitAtGaps(sightings, MOVING_MS)) {
    const span = run.flatMap(({ seen }) => seen).reduce<Box | undefined>(union, undefined)!;
    if (!isPointerPath(run, span, place, glyph)) continue;
    // Of two places, the new one is further from the last. With no last, it is the one that a light screen darkens in.
    for (const { seen } of run) {
      const away = (patch: Patch): number => (place ? distance(centreOf(place), centreOf(patch)) : -patch.balance);
      place = seen.toSorted((a, b) => away(b) - away(a))[0]!;
    }
    const [startMs, endMs] = [run[0]!.ms, run.at(-1)!.ms];
    moves.push({
      startMs,
      endMs,
      to: { x: place!.x + Math.min(place!.width / 4, glyph / 8), y: place!.y + Math.min(place!.height / 4, glyph / 8) },
    });
    let fadingMs = endMs;
    for (const { ms, patches } of frames.filter(
      (frame) => frame.ms > startMs - MOVING_MS && frame.ms < endMs + FADE_MS,
    )) {
      const goesOn = ms - fadingMs <= MOVING_MS / 2;
      const hovered = patches.filter(
        (patch) => (goesOn || patch.faint) && areaOf(patch) < largestControl && touches(span, patch, glyph),
      );
      for (const patch of hovered) dropped.add(patch);
      if (hovered.length > 0) fadingMs = Math.max(fadingMs, ms);
    }
  }
  return { frames: without(frames, dropped), moves };
}
