import { distance as editDistance } from 'fastest-levenshtein';
import { isInside, splitWords, textLines, type Outline } from '../take/outline.js';
import { areaOf, centreOf, distance, intersection, union, type Box, type Point } from '../util/geometry.js';
import { listTraits, type Traits } from './traits.js';

/** A candidate needs this score, and no other may come within `LEAD` of it. */
const ENOUGH = 4.5;
const LEAD = 2.5;

export interface Candidate extends Traits {
  score: number;
  /** What it has in common with the recorded element, such as `place`. */
  shares: string[];
}

/** From 0 to 1. */
function overlap(a: string[], b: string[]): number {
  const all = new Set([...a, ...b]);
  return all.size === 0 ? 0 : [...all].filter((each) => a.includes(each) && b.includes(each)).length / all.size;
}

function likeness(a: string, b: string): number {
  const spelling = 1 - editDistance(a.toLowerCase(), b.toLowerCase()) / Math.max(a.length, b.length, 1);
  return a && b ? Math.max(overlap(splitWords(a), splitWords(b)), spelling > 0.6 ? spelling : 0) : 0;
}

const sameName = (a: Traits, b: Traits): boolean => a.name.toLowerCase() === b.name.toLowerCase();
const sharesMark = (a: Traits, b: Traits): boolean => a.marks.some((mark) => b.marks.includes(mark));

/** How far the page has scrolled or shifted, going by the middle one of the lines that both outlines have once. */
function findShift(recorded: Outline, page: Outline): Point {
  const [before, now] = [recorded, page].map((outline) => {
    const boxes = new Map<string, Box | undefined>();
    for (const { text, box } of textLines(outline)) boxes.set(text, boxes.has(text) ? undefined : box);
    return boxes;
  });
  const moves = [...before!].flatMap(([text, box]) => {
    const moved = now!.get(text);
    return box && moved ? [{ x: moved.x - box.x, y: moved.y - box.y }] : [];
  });
  const middle = (axis: keyof Point): number =>
    moves.map((move) => move[axis]).sort((a, b) => a - b)[moves.length >> 1] ?? 0;
  return { x: middle('x'), y: middle('y') };
}

function weigh(old: Traits, now: Traits, shift: Point): Candidate {
  const places = [old.box, { ...old.box, x: old.box.x + shift.x, y: old.box.y + shift.y }];
  const covered = Math.max(...places.map((box) => areaOf(intersection(box, now.box)) / areaOf(union(box, now.box))));
  const near = places.some((box) => distance(centreOf(box), centreOf(now.box)) < 40);
  const neighbour = (side: 'before' | 'after'): number => (old[side] !== now[side] ? 0 : old[side] ? 1 : 0.75);
  const points = {
    role: old.role === now.role ? 1 : 0,
    text: old.name && sameName(old, now) ? 4 : 2 * likeness(old.name, now.name),
    id: sharesMark(old, now) ? 4 : 0,
    classes: 1.5 * overlap(old.classes, now.classes),
    place: covered > 0.5 ? 2 : near ? 1.5 : 0,
    neighbours: neighbour('before') + neighbour('after') + overlap(old.row, now.row),
  };
  const shares = Object.entries(points).flatMap(([what, value]) => (value >= (what === 'text' ? 4 : 1) ? [what] : []));
  return { ...now, score: Object.values(points).reduce((sum, value) => sum + value), shares };
}

/**
 * What the element at `index` of the recorded outline may have become, best first. One means that it is clear, and
 * several that it would be a guess.
 */
export function findAgain(recorded: Outline, index: number, page: Outline): Candidate[] {
  const before = listTraits(recorded, index);
  const old = before.find((each) => each.index === index)!;
  const isRelative = (each: Traits): boolean =>
    isInside(recorded, each.index, index) || isInside(recorded, index, each.index);
  const others = before.filter((each) => each.family === old.family && !isRelative(each));
  // Among rows that all have this control, only the row tells which one is meant.
  const twins = others.filter((each) => each.role === old.role && sameName(each, old) && each.row.length > 0);
  const inItsRow = (now: Traits): boolean =>
    twins.length === 0 ||
    (overlap(old.row, now.row) >= 0.6 && twins.every((twin) => overlap(twin.row, now.row) < overlap(old.row, now.row)));
  // When a control is removed, its neighbour may slide into its place.
  const wasAnother = (now: Traits): boolean =>
    others.some(
      (other) =>
        (now.name && sameName(other, now) && !sameName(old, now)) || (sharesMark(other, now) && !sharesMark(old, now)),
    );
  const shift = findShift(recorded, page);
  const ranked = listTraits(page)
    .filter((now) => now.family === old.family && inItsRow(now) && !wasAnother(now))
    .map((now) => weigh(old, now, shift))
    .sort((a, b) => b.score - a.score);
  const [best] = ranked;
  if (!best || best.score < ENOUGH) return [];
  const isRival = (other: Candidate): boolean => {
    if (isInside(page, other.index, best.index) || isInside(page, best.index, other.index)) return false;
    if (best.shares.includes('id') && !other.shares.includes('id')) return false;
    if (best.shares.includes('text') && twins.length === 0 && other.shares.includes('text'))
      return !others.some((each) => sameName(each, old)) || best.score - other.score < LEAD;
    // One control may have been split in two, of which the first took its place.
    const related =
      !best.shares.includes('text') &&
      likeness(old.name, other.name) >= Math.max(0.25, likeness(old.name, best.name) / 2);
    return related || best.score - other.score < LEAD;
  };
  return [best, ...ranked.slice(1).filter(isRival)];
}

const BAD_NEWS = /^(not?|never|errors?|fail\w*|cannot|could|couldn|unable|invalid|denied|wrong|un\w+ed)$/;

/** A `wait` says what the app must have done, so it follows new words only if they plainly say the same. */
export function saysTheSame(before: string, after: string): boolean {
  const facts = (text: string): string =>
    splitWords(text)
      .filter((word) => /\d/.test(word) || BAD_NEWS.test(word))
      .join();
  return before === after || (facts(before) === facts(after) && likeness(before, after) >= 0.5);
}
