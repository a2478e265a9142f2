import { intersection, union, type Box, type Size } from '../../../util/geometry.js';
import type { Pixels } from '../../../take/pixels.js';

/** CSS pixels to a sample, and samples to the side of a tile. */
const SAMPLE_PX = 2;
const TILE = 6;
/** Frames that must be seen again for a period to count. */
const PROOF_FRAMES = 6;
/** A period seldom falls on a frame, so a tile may differ from its repeat by this share of its liveliest step. */
const TOLERANCE = 0.7;

const inSamples = ({ width, height }: Size): Size => ({
  width: Math.ceil(width / SAMPLE_PX),
  height: Math.ceil(height / SAMPLE_PX),
});

/** A frame's brightness, on a coarse grid. */
export function sampleFrame({ data, width, height }: Pixels, viewport: Size): Uint8Array {
  const grid = inSamples(viewport);
  const samples = new Uint8Array(grid.width * grid.height);
  for (let y = 0; y < grid.height; y++) {
    const row = Math.floor((y * height) / grid.height) * width;
    for (let x = 0; x < grid.width; x++) {
      const at = (row + Math.floor((x * width) / grid.width)) * 3;
      samples[y * grid.width + x] = (data[at]! + 2 * data[at + 1]! + data[at + 2]!) >> 2;
    }
  }
  return samples;
}

interface Tile extends Box {
  /** The most that it changes from one frame to the next. */
  step: number;
}

/** Groups of tiles that touch, or have one tile between them. */
function groupTiles(tiles: Tile[]): Tile[][] {
  const left = new Map(tiles.map((tile) => [`${tile.x} ${tile.y}`, tile]));
  const groups: Tile[][] = [];
  for (const [key, first] of left) {
    const group = [first];
    left.delete(key);
    for (const { x, y } of group) {
      for (let i = 0; i < 25; i++) {
        const near = `${x + ((i % 5) - 2) * TILE} ${y + (Math.floor(i / 5) - 2) * TILE}`;
        if (left.has(near)) group.push(left.get(near)!);
        left.delete(near);
      }
    }
    groups.push(group);
  }
  return groups;
}

/** Finds, in evenly spaced frames, the regions that come round again, and after how many frames they do. */
export function findRepeats(frames: Uint8Array[], viewport: Size): { regions: Box[]; period: number } | undefined {
  const grid = inSamples(viewport);
  /** The most that a tile differs between frames that are `apart`. It stops looking once that is over `limit`. */
  const difference = (tile: Box, apart: number, limit = Infinity): number => {
    let most = 0;
    for (let i = 0; i + apart < frames.length && most <= limit; i++) {
      const [a, b] = [frames[i]!, frames[i + apart]!];
      let sum = 0;
      for (let y = tile.y; a !== b && y < tile.y + tile.height; y++)
        for (let at = y * grid.width + tile.x, end = at + tile.width; at < end; at++) sum += Math.abs(a[at]! - b[at]!);
      most = Math.max(most, sum);
    }
    return most;
  };
  const tiles: Tile[] = [];
  for (let y = 0; y < grid.height; y += TILE) {
    for (let x = 0; x < grid.width; x += TILE) {
      const box = { x, y, width: Math.min(TILE, grid.width - x), height: Math.min(TILE, grid.height - y) };
      const step = difference(box, 1);
      if (step > 0) tiles.push({ ...box, step });
    }
  }

  const groups = groupTiles(tiles).map((group) => ({ group, box: group.reduce<Box>(union, group[0]!) }));
  let best: { boxes: Box[]; period: number; score: number } | undefined;
  for (let period = 2; period <= frames.length - PROOF_FRAMES; period++) {
    let score = 0;
    const repeating = groups.filter(({ group }) => {
      // A tile that a spinner barely touches is judged by the livelier ones beside it.
      const usual = group.reduce((sum, { step }) => sum + step, 0) / group.length;
      let [error, size] = [0, 0];
      for (const tile of group) {
        const limit = TOLERANCE * Math.max(tile.step, usual);
        const found = difference(tile, period, limit);
        if (found > limit) return false;
        [error, size] = [error + found, size + tile.step];
      }
      if (error > TOLERANCE * size) return false;
      score += group.length * (1 - error / size);
      return true;
    });
    const boxes = repeating
      .map(({ box }) => box)
      .filter((box) => !groups.some((other) => !repeating.includes(other) && intersection(other.box, box)));
    if (boxes.length > 0 && score > (best?.score ?? 0)) best = { boxes, period, score };
  }
  const inCss = ({ x, y, width, height }: Box): Box => ({
    x: (x - 1) * SAMPLE_PX,
    y: (y - 1) * SAMPLE_PX,
    width: (width + 2) * SAMPLE_PX,
    height: (height + 2) * SAMPLE_PX,
  });
  return best && { regions: best.boxes.map(inCss), period: best.period };
}
