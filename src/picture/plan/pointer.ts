import type { CursorMove, CutScene } from '../../edit/cut.js';
import { clamp, distance, type Point, type Size } from '../../util/geometry.js';
import type { CursorShape } from '../../take/format.js';
import { glide, indexAt, lerp, presence, progress, quantise } from '../maths.js';

const RIPPLE_MS = 480;
const TOUCH_FADE_MS = 380;
/** A finger is seen for a moment before it lands. */
const TOUCH_LEAD_MS = 160;

function along(move: CursorMove, t: number, viewport: Size): Point {
  const { from, to } = move;
  if (move.kind === 'track') return { x: lerp(from.x, to.x, t), y: lerp(from.y, to.y, t) };
  const eased = glide(t);
  const length = distance(from, to) || 1;
  // The path bows upwards, as a hand's does around the wrist.
  const bow = (Math.min(length * 0.07, 44) * 4 * eased * (1 - eased) * (to.x >= from.x ? 1 : -1)) / length;
  const inside = (value: number, a: number, b: number, limit: number): number =>
    clamp(value, Math.min(0, a, b), Math.max(limit, a, b));
  return {
    x: inside(lerp(from.x, to.x, eased) + (to.y - from.y) * bow, from.x, to.x, viewport.width),
    y: inside(lerp(from.y, to.y, eased) - (to.x - from.x) * bow, from.y, to.y, viewport.height),
  };
}

/** Pages have one, and so do clips whose markers say where it went. */
export function hasPointer({ chrome = 'browser', moves }: CutScene): boolean {
  return chrome === 'browser' || (chrome === 'none' && moves.length > 0);
}

/** Where the pointer is, in the page's CSS pixels. */
export function pointerAt(scene: CutScene, ms: number): Point & { shape: CursorShape } {
  const index = indexAt(scene.moves, ms, ({ startMs }) => startMs);
  const move = scene.moves[index];
  if (!move) return scene.cursor;
  const t = progress(move, ms);
  const point = along(move, t, scene.viewport);
  if (move.kind === 'track' || distance(point, move.to) < 14) return { ...point, shape: move.shape };
  const left = (scene.moves[index - 1] ?? scene.cursor).shape;
  return { ...point, shape: distance(point, move.from) < 14 ? left : 'arrow' };
}

/** From 0 to 1: how far the button is pushed in. */
export function pushAt(scene: CutScene, ms: number): number {
  const press = scene.presses[indexAt(scene.presses, ms, ({ downMs }) => downMs - 70)];
  return press ? presence({ startMs: press.downMs - 70, endMs: press.upMs + 160 }, ms, 90, 160) : 0;
}

/** The ripples of recent clicks or the marks of fingers, in the page's CSS pixels. All are gone by `lastMs`. */
export function ripplesAt(scene: CutScene, ms: number, lastMs: number): (Point & { age: number; touch?: boolean })[] {
  const lead = scene.touch ? TOUCH_LEAD_MS : 0;
  const latest = indexAt(scene.presses, ms, ({ downMs }) => downMs - lead);
  return scene.presses.slice(Math.max(0, latest - 1), latest + 1).flatMap((press) => {
    const startMs = scene.touch ? press.upMs : press.downMs;
    const fading = { startMs, endMs: Math.min(startMs + (scene.touch ? TOUCH_FADE_MS : RIPPLE_MS), lastMs) };
    if (ms >= fading.endMs) return [];
    if (!scene.touch) return [{ x: press.x, y: press.y, age: quantise(progress(fading, ms)) }];
    const dragged = scene.moves.some((move) => move.startMs >= press.downMs && move.startMs < press.upMs);
    const { x, y } = dragged && ms > press.downMs ? pointerAt(scene, Math.min(ms, press.upMs)) : press;
    const age = ms < press.downMs ? (press.downMs - ms) / lead : progress(fading, ms);
    return [{ x, y, age: quantise(age), touch: true }];
  });
}
