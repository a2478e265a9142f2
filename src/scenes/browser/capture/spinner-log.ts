import { grow, intersection, union, type Box } from '../../../util/geometry.js';
import type { Loop, TakeFrame } from '../../../take/format.js';
import type { Report } from '../in-page/types.js';

export const LONGEST_LOOP_MS = 4000;
/** A shorter stretch of a spinner would flicker if it were repeated. A longer one may not have been filmed in full. */
const PART_MS = { least: 300, most: 2500 };
/** Room for smoothed edges, and how far a glow or a shadow may reach beyond its element. */
const MARGIN_PX = { edge: 2, glow: 24 };

/** The shortest time in which every endless animation comes round. */
export function commonPeriod(periodsMs: number[]): number | undefined {
  const longest = Math.max(...periodsMs);
  for (let total = longest; total > 0 && total <= LONGEST_LOOP_MS; total += longest) {
    if (periodsMs.every((period) => Math.abs(total / period - Math.round(total / period)) < 0.02)) return total;
  }
  return undefined;
}

/** A stretch in which the same spinners turn in the same places, with nothing else changing there. */
interface Run {
  ids: string;
  startMs: number;
  endMs: number;
  boxes: Box[];
  periodsMs: number[];
  /** The moments at which nothing but the spinners moved. */
  quietMs: Set<number>;
}

function joinOverlapping(boxes: Box[]): Box[] {
  let apart: Box[] = [];
  for (const box of boxes) {
    const touching = apart.filter((each) => intersection(each, box));
    apart = [...apart.filter((each) => !touching.includes(each)), touching.reduce<Box>(union, box)];
  }
  return apart;
}

/** Follows a scene's spinners, so that the cut can keep them turning while it slows or holds what is around them. */
export class SpinnerLog {
  private runs: Run[] = [];

  /** How long the spinners that turn now have been doing so. */
  get steadyMs(): number {
    const run = this.runs.at(-1);
    return run ? run.endMs - run.startMs : Infinity;
  }

  clear(): void {
    this.runs = [];
  }

  note(nowMs: number, { spinners, scripted, animating, periodsMs }: Report): void {
    const ids = spinners.map(({ id }) => id).join();
    let run = this.runs.at(-1);
    // The scene's clock goes back over time in which nothing was seen to move.
    if (run?.ids !== ids || nowMs < run.endMs) {
      const periods = spinners.map(({ periodMs }) => periodMs);
      this.runs.push((run = { ids, startMs: nowMs, endMs: nowMs, boxes: [], periodsMs: periods, quietMs: new Set() }));
    } else if (!scripted && !animating && periodsMs.length === spinners.length)
      run.quietMs.add(Math.round(nowMs * 100) / 100);
    run.endMs = nowMs;
    run.boxes = spinners.map(({ box }, i) => union(run.boxes[i], box));
  }

  /** The loops that lie between two moments. The frames must have been stored. */
  loopsBetween(fromMs: number, toMs: number, frames: TakeFrame[]): Loop[] {
    return this.runs.flatMap((run, i): Loop[] => {
      const [startMs, endMs] = [Math.ceil(Math.max(fromMs, run.startMs)), Math.floor(Math.min(toMs, run.endMs))];
      if (run.ids === '' || endMs - startMs < PART_MS.least) return [];
      const regions = joinOverlapping(run.boxes.map((box) => grow(box, MARGIN_PX.edge)));
      if (regions.length === 1) {
        const reach = grow(regions[0]!, MARGIN_PX.glow);
        for (const { changed } of frames.filter(({ ms }) => run.quietMs.has(ms))) {
          const seen = changed && intersection(changed, reach);
          if (seen) regions[0] = union(regions[0], seen);
        }
      }
      const period = commonPeriod(run.periodsMs) ?? Infinity;
      const seamless = period <= endMs - startMs + 2;
      // Its last frame shows until just before the next, in which something else may have taken its place.
      const untilMs = Math.max(endMs, Math.min(toMs, Math.floor(this.runs[i + 1]?.startMs ?? 0) - 1));
      return [
        {
          startMs,
          endMs: untilMs,
          seamless,
          regions,
          periodMs: seamless ? period : Math.min(endMs - startMs, PART_MS.most),
        },
      ];
    });
  }
}
