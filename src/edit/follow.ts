import type { TakeFrame, TakeScene, TakeStep } from '../take/format.js';
import type { Outline } from '../take/outline.js';
import { isKind } from '../take/verbs.js';
import { areaOf, clamp, grow, intersection, union, type Box, type Point } from '../util/geometry.js';
import type { Blur } from './cut.js';

// A take knows where something is only in its settled pictures. Between two of them, this covers every place where it
// can have been: its path in a scroll, and otherwise all that moved with it.

/** Where a target is in a settled picture. Its box may reach out of view. */
export interface Sighting extends Blur {
  /** A dialog or a menu lies over all of it. */
  hidden?: boolean;
}

export interface Trail {
  take: TakeScene;
  outlines: Outline[];
  /** One list for each outline. */
  sightings: Sighting[][];
  /** Every place where the target is ever seen, in this scene or another. */
  everywhere: Blur[];
}

/** Frames are timed to within this much of a scroll's own clock. */
const SLACK_MS = 45;

const near = (a: number, b: number): boolean => Math.abs(a - b) <= 1.5;
const sameSize = (a: Box, b: Box): boolean => near(a.width, b.width) && near(a.height, b.height);
const contains = (outer: Box, inner: Box): boolean => areaOf(intersection(grow(outer, 8), inner)) >= areaOf(inner) - 1;
const samePlace = (a: Box, b: Box): boolean => near(a.x, b.x) && near(a.y, b.y) && sameSize(a, b);
const shift = <T extends Box>(box: T, by: Point, share: number): T => ({
  ...box,
  x: box.x + by.x * share,
  y: box.y + by.y * share,
});

/** How far most things moved between two pictures, and whether any text was in view in both. */
function findTravel(before: Outline, after: Outline): (Point & { overlaps: boolean }) | undefined {
  const later = new Map(after.elements.map((each) => [each.key, each]));
  const worded = new Set(before.words.map(({ element }) => element));
  const votes = new Map<string, Point & { overlaps: boolean; count: number }>();
  for (const [index, { key, box, whole = box, unseen }] of before.elements.entries()) {
    const other = key === undefined || unseen ? undefined : later.get(key);
    const to = other && !other.unseen && (other.whole ?? other.box);
    if (!to || samePlace(whole, to) || !sameSize(whole, to)) continue;
    const by = { x: Math.round(to.x - whole.x), y: Math.round(to.y - whole.y) };
    const vote = votes.get(`${by.x} ${by.y}`) ?? { ...by, overlaps: false, count: 0 };
    votes.set(`${by.x} ${by.y}`, { ...by, overlaps: vote.overlaps || worded.has(index), count: vote.count + 1 });
  }
  return [...votes.values()].toSorted((a, b) => b.count - a.count)[0];
}

/** The least and the most of a scroll that can be done at a moment. Only demofly's own glide has a known pace. */
function scrollProgress({ glided, hitMs, doneMs }: TakeStep, ms: number): [number, number] {
  const eased = (at: number): number => {
    const t = clamp((at - hitMs) / (doneMs - hitMs || 1), 0, 1);
    return 0.12 * t + 0.44 * (1 - Math.cos(Math.PI * t));
  };
  return glided ? [eased(ms - SLACK_MS), eased(ms + SLACK_MS + 20)] : [0, 1];
}

/** The changes that touch a box, or touch those that do. */
function connectedChanges(frames: TakeFrame[], box: Box): Set<TakeFrame> {
  const found = new Set<TakeFrame>();
  for (let [reach, size] = [box, -1]; size < found.size;) {
    size = found.size;
    for (const frame of frames) {
      if (found.has(frame) || !frame.changed || !intersection(frame.changed, grow(reach, 2))) continue;
      found.add(frame);
      reach = union(reach, frame.changed);
    }
  }
  return found;
}

/**
 * Whether a target came or went from one frame to the next. What slides in touches its place in several frames. What
 * slides out may be clear of it after one, but then a change of about the same size follows.
 */
function isSudden(frames: TakeFrame[], box: Box, arrives: boolean): boolean {
  const [only, second] = frames.filter(({ changed }) => changed && intersection(changed, box));
  if (!only || second) return false;
  const next = frames[frames.indexOf(only) + 1];
  return arrives || areaOf(next?.changed && intersection(next.changed, only.changed!)) < areaOf(only.changed) / 5;
}

/** Covers all that has changed around a target, until it has come to rest at `box` or for good if it left from there. */
function coverChanges(frames: TakeFrame[], box: Blur, arrives: boolean): Blur[][] {
  const changes = isSudden(frames, box, arrives) ? new Set() : connectedChanges(frames, box);
  const restsFrom = frames.findLastIndex(({ changed }) => changed && intersection(changed, box));
  let region: Box | undefined;
  return frames.map((frame, i) => {
    if (changes.has(frame)) region = union(region, frame.changed!);
    if (i >= restsFrom && (arrives || changes.size === 0)) return arrives || restsFrom < 0 ? [box] : [];
    return [...(arrives ? [] : [box]), ...(region ? [{ ...region, cell: box.cell }] : [])];
  });
}

/** What to blur in each frame after the settled picture at `from`, up to and including the one at `to`. */
function coverBetween({ take, outlines, sightings, everywhere }: Trail, from: number, to: number): Blur[][] {
  const frames = take.frames.slice(from + 1, to + 1);
  const [first, last] = [take.frames[from]!, take.frames[to]!];
  const [before, after] = [first, last].map(({ outline = -1 }) => sightings[outline] ?? []) as [Sighting[], Sighting[]];
  // A step's times are rounded, and a frame's are not.
  const scrolls = take.steps.filter(
    (step) => (isKind(step, 'scroll') || step.action === 'swipe') && step.hitMs < last.ms && step.doneMs > first.ms + 1,
  );
  const [start, end] = [outlines[first.outline ?? -1], outlines[last.outline ?? -1]];
  const travel = scrolls.length > 0 && start && end ? findTravel(start, end) : undefined;
  const moved = frames.reduce<Box | undefined>((all, { changed }) => (changed ? union(all, changed) : all), undefined);
  const within = (box: Blur): Blur[] => {
    const part = moved && intersection(box, grow(moved, 2));
    return part ? [{ ...part, cell: box.cell }] : [];
  };
  const covers: Blur[][][] = [];

  const follow = (box: Sighting, arrives: boolean): void => {
    const others = arrives ? before : after;
    const staying = others.find((other) => samePlace(other, box));
    if (staying && !(box.hidden && staying.hidden)) covers.push(frames.map(() => [box]));
    const otherEnd = travel && shift(box, travel, arrives ? -1 : 1);
    const isSeenThere = otherEnd && others.some((other) => samePlace(other, otherEnd));
    if (staying && !isSeenThere) return;
    const isOutOfView = otherEnd && moved && !contains(moved, otherEnd);
    if (scrolls.length !== 1 || !(isSeenThere || isOutOfView))
      return void covers.push(coverChanges(frames, box, arrives));
    const origin = arrives ? otherEnd! : box;
    const path = ({ ms }: TakeFrame): Blur[] => {
      const [least, most] = scrollProgress(scrolls[0]!, ms).map((share) => shift(origin, travel!, share));
      return [...within({ ...union(least, most!), cell: box.cell }), ...(moved && contains(moved, box) ? [] : [box])];
    };
    covers.push(frames.map(path));
  };
  for (const box of before) follow(box, false);
  for (const box of after) follow(box, true);

  // A scroll of more than a screenful can carry the target past with neither picture showing it, in any column.
  if (scrolls.length > 0 && !travel?.overlaps && moved) {
    const cell = Math.max(0, ...everywhere.map((each) => each.cell));
    const all = cell > 0 ? within({ ...grow(moved, 2), cell }) : [];
    covers.push(frames.map(({ ms }) => (ms > scrolls[0]!.hitMs - SLACK_MS ? all : [])));
  }
  return frames.map((_, i) => covers.flatMap((cover) => cover[i]!));
}

/** What to blur in each frame of a take, so that a target cannot be read in any. */
export function followTarget(trail: Trail): Blur[][] {
  const { frames, viewport } = trail.take;
  const seenIn = ({ outline }: TakeFrame): Blur[] | undefined =>
    outline === undefined ? undefined : trail.sightings[outline]!.filter(({ hidden }) => !hidden);
  // Nothing is known of an opening picture that has no outline.
  const unknown = trail.everywhere.slice(0, 1).map(({ cell }) => ({ x: 0, y: 0, ...viewport, cell }));
  const all = frames.slice(0, 1).map((frame) => seenIn(frame) ?? unknown);
  for (let from = 0, to = 1; to < frames.length; to++) {
    const seen = seenIn(frames[to]!);
    if (!seen && to < frames.length - 1) continue;
    const covers = coverBetween(trail, from, to);
    all.push(...covers.with(-1, seen ?? covers.at(-1)!));
    from = to;
  }
  return all;
}
