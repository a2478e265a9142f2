import type { Cut } from '../../edit/cut.js';
import { easeInOut } from '../../util/geometry.js';
import { decibelsToGain } from '../../audio/loudness.js';
import { msToSamples, sceneStartSample } from './voice.js';

const ATTACK = msToSamples(300);
const RELEASE = msToSamples(700);
/** A sound stays down through shorter gaps, or it would pump between sentences. */
const HOLD = msToSamples(1200);
/** A level is worked out this often, and is a straight line between. */
export const STEP = msToSamples(5);

/** In samples of the mix. */
export interface Range {
  start: number;
  end: number;
}

/** Where each word is spoken. */
export function speechRanges(cut: Cut): Range[] {
  return cut.scenes.flatMap((scene) => {
    const offset = sceneStartSample(scene, cut.fps);
    return (scene.voice ? scene.words : []).map(({ startMs, endMs }) => ({
      start: offset + msToSamples(startMs),
      end: offset + msToSamples(endMs),
    }));
  });
}

/** Turns a sound down while something more important is heard. */
export class Ducker {
  private readonly ranges: Range[] = [];

  constructor(
    foreground: Range[],
    private readonly decibels: number,
  ) {
    for (const { start, end } of foreground.toSorted((a, b) => a.start - b.start)) {
      const last = this.ranges.at(-1);
      if (last && start - last.end < HOLD) last.end = Math.max(last.end, end);
      else this.ranges.push({ start, end });
    }
  }

  /** Changes, in place, channels that begin at sample `from` of the mix. `gainAt` gives the level before ducking. */
  apply(channels: Float32Array[], from: number, gainAt: (at: number) => number): void {
    const { length } = channels[0]!;
    const near = this.ranges.filter(({ start, end }) => end + RELEASE > from && start - ATTACK < from + length + STEP);
    const levelAt = (at: number): number => {
      const depths = near.map(({ start, end }) => Math.min(1 - (start - at) / ATTACK, 1 - (at - end) / RELEASE));
      return gainAt(at) * decibelsToGain(-this.decibels * easeInOut(Math.max(0, ...depths)));
    };
    for (let first = 0; first < length; first += STEP) {
      const level = levelAt(from + first);
      const slope = (levelAt(from + first + STEP) - level) / STEP;
      const end = Math.min(length, first + STEP);
      for (const samples of channels) {
        for (let i = first; i < end; i++) samples[i]! *= level + slope * (i - first);
      }
    }
  }
}
