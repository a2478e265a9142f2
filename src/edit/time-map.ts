import { clamp, type Box } from '../util/geometry.js';
import type { PlayedStretch } from './cut.js';
import type { Loop } from '../take/format.js';
import type { Decision } from './decisions.js';

const DISSOLVE_MS = 250;

interface Segment extends PlayedStretch {
  kind: 'play' | 'hold' | 'dissolve';
}

/** The moment of the take that a frame shows, and while dissolving, the one that it is replacing. */
export interface Moment {
  takeMs: number;
  under?: { takeMs: number; opacity: number };
  /** Regions that show another moment, because they keep going round. */
  repeat?: Moment & { regions: Box[] };
}

/** Maps between a scene's take and its video, as the edit decisions say. Where two overlap, the later wins. */
export class TimeMap {
  readonly lengthMs: number;
  private readonly segments: Segment[] = [];

  /** `offsetMs` is where the scene starts on the decisions' clock. */
  constructor(
    private readonly takeMs: number,
    private readonly loops: Loop[],
    decisions: Decision[],
    offsetMs: number,
  ) {
    const edits = decisions.map(({ editType, segmentStartMs, segmentEndMs, targetDurationMs }) => ({
      kind:
        editType === 'freeze_frame'
          ? ('hold' as const)
          : editType === 'insert_crossfade'
            ? ('dissolve' as const)
            : ('play' as const),
      fromMs: clamp(segmentStartMs - offsetMs, 0, takeMs),
      toMs: clamp(segmentEndMs - offsetMs, 0, takeMs),
      ms: targetDurationMs,
    }));
    const cuts = [...new Set([0, takeMs, ...edits.flatMap(({ fromMs, toMs }) => [fromMs, toMs])])].sort(
      (a, b) => a - b,
    );
    let atMs = 0;
    const add = (kind: Segment['kind'], fromMs: number, toMs: number, ms: number): void => {
      this.segments.push({ kind, fromMs, toMs, atMs, ms });
      atMs += ms;
    };
    for (const [i, fromMs] of cuts.entries()) {
      for (const edit of edits)
        if (edit.fromMs === fromMs && edit.toMs === fromMs) add('hold', fromMs, fromMs, edit.ms);
      const toMs = cuts[i + 1];
      if (toMs === undefined) break;
      const edit = edits.findLast((each) => each.fromMs <= fromMs && toMs <= each.toMs);
      add(
        edit?.kind ?? 'play',
        fromMs,
        toMs,
        edit ? (edit.ms * (toMs - fromMs)) / (edit.toMs - edit.fromMs) : toMs - fromMs,
      );
    }
    this.lengthMs = atMs;
  }

  /** The stretches of the take that the video spends time on. Neighbours at their own pace are one stretch. */
  playedStretches(): PlayedStretch[] {
    const played: PlayedStretch[] = [];
    const atOwnPace = ({ fromMs, toMs, ms }: PlayedStretch): boolean => Math.abs(toMs - fromMs - ms) < 0.5;
    for (const { kind: _kind, ...next } of this.segments.filter(({ fromMs, toMs, ms }) => toMs > fromMs && ms >= 1)) {
      const last = played.at(-1);
      const follows = last?.toMs === next.fromMs && Math.abs(last.atMs + last.ms - next.atMs) < 0.5;
      if (follows && atOwnPace(last) && atOwnPace(next)) [last.toMs, last.ms] = [next.toMs, last.ms + next.ms];
      else played.push(next);
    }
    return played;
  }

  private within({ fromMs, toMs, atMs, ms }: Segment, takeMs: number): number {
    return Math.round(atMs + (takeMs >= toMs ? ms : (ms * (takeMs - fromMs)) / (toMs - fromMs)));
  }

  /** When the video first reaches a moment of the take. */
  reaches(takeMs: number): number {
    const segment = this.segments.findLast(({ fromMs }) => fromMs < takeMs);
    return segment ? this.within(segment, takeMs) : 0;
  }

  /** When it moves on from that moment, any hold there being over. */
  leaves(takeMs: number): number {
    const segment = this.segments.find(({ toMs }) => toMs > takeMs);
    return segment ? this.within(segment, takeMs) : Math.round(this.lengthMs);
  }

  momentAt(videoMs: number): Moment {
    const segment = this.segments.findLast(({ atMs }) => atMs <= videoMs);
    if (!segment) return { takeMs: 0 };
    const elapsed = videoMs - segment.atMs;
    const share = segment.ms > 0 ? Math.min(1, elapsed / segment.ms) : 1;
    const { kind, fromMs, toMs } = segment;
    if (kind === 'dissolve') return { takeMs: toMs, under: { takeMs: fromMs, opacity: share } };
    const takeMs = kind === 'play' ? fromMs + (toMs - fromMs) * share : fromMs;
    const loop = this.loops.findLast(
      ({ startMs, endMs }) => startMs <= takeMs && (takeMs < endMs || (kind === 'hold' && takeMs === endMs)),
    );
    if (!loop || (kind === 'play' && !loop.regions)) return { takeMs };
    const round = goRound(loop, videoMs - this.reaches(loop.startMs));
    if (!loop.regions) return round;
    const rest = kind === 'play' ? { takeMs } : loop.shownBefore ? { takeMs: toMs } : this.playOnce(segment, elapsed);
    return loop.regions.length > 0 ? { ...rest, repeat: { ...round, regions: loop.regions } } : rest;
  }

  /** Motion that does not repeat runs to its end and stays there. A hold too short for that dissolves to the end. */
  private playOnce({ fromMs, toMs, ms }: Segment, elapsed: number): Moment {
    const takeMs = Math.min(toMs, fromMs + elapsed);
    const [left, fade] = [ms - elapsed, Math.min(DISSOLVE_MS, ms)];
    return left > 0 && left < fade && toMs - left > takeMs && toMs < this.takeMs
      ? { takeMs: toMs - left, under: { takeMs, opacity: 1 - left / fade } }
      : { takeMs };
  }
}

/** Where a loop has got to after playing for this long. Without a whole period its ends differ, so they are dissolved. */
function goRound({ startMs, endMs, seamless, periodMs = endMs - startMs }: Loop, playedMs: number): Moment {
  const fade = seamless ? 0 : Math.min(DISSOLVE_MS, periodMs / 3);
  const cycle = periodMs - fade;
  const phase = Math.max(0, playedMs) % cycle;
  return {
    takeMs: startMs + phase,
    under: playedMs >= cycle && phase < fade ? { takeMs: startMs + cycle + phase, opacity: phase / fade } : undefined,
  };
}
