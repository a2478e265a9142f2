import { markerName } from '../take/timing-file.js';
import { beatsOfSteps, type SceneInput } from './scene-input.js';

export interface SyncPoint {
  phraseText: string;
  /** In the scene's audio file. */
  audioMs: number;
  videoMarker: string;
  /** On timing.json's clock. */
  videoMs: number;
}

/** One beat of alignment.json: how far the take and the voice are apart before the cut. */
export interface BeatAlignment {
  beatId: string;
  sceneId: string;
  audioDurationMs: number;
  videoDurationMs: number;
  driftMs: number;
  status: 'aligned' | 'needs_adjustment' | 'critical';
  syncPoints: SyncPoint[];
}

/** Shares a length out among beats, each running from its own start to the next that has one. */
function beatBoundaries(starts: (number | undefined)[], endMs: number): number[] {
  const first = starts.findIndex((start) => start !== undefined);
  return starts.map((start, i) => {
    if (first < 0) return i === 0 ? endMs : 0;
    return start === undefined
      ? 0
      : (starts.slice(i + 1).find((next) => next !== undefined) ?? endMs) - (i === first ? 0 : start);
  });
}

/** `silentMs` gives the length of each beat that has no words. */
export function alignBeats(input: SceneInput, silentMs: (beatId: string) => number): BeatAlignment[] {
  const { take, plans, words, beatIds, audioMs, offsetMs } = input;
  const beats = beatsOfSteps(input);
  let spokenUntilMs = 0;
  const audioStarts = beatIds.map((beatId) => {
    const own = words.filter((word) => word.beatId === beatId);
    const startMs = own[0]?.startMs ?? spokenUntilMs;
    spokenUntilMs = Math.min(audioMs, own.at(-1)?.endMs ?? startMs + silentMs(beatId));
    return startMs;
  });
  const audio = beatBoundaries(audioStarts, audioMs);
  const video = beatBoundaries(
    beatIds.map((beatId) => take.steps[beats.indexOf(beatId)]?.startMs),
    take.durationMs,
  );
  return beatIds.map((beatId, i) => {
    const driftMs = video[i]! - audio[i]!;
    const syncPoints = take.steps.flatMap((step, index) => {
      const { anchor } = plans[index]!;
      if (!anchor || beats[index] !== beatId) return [];
      return [
        {
          phraseText: anchor.phrase,
          audioMs: words[anchor.word]!.startMs,
          videoMarker: markerName(step),
          videoMs: offsetMs + step.hitMs,
        },
      ];
    });
    const status = Math.abs(driftMs) < 500 ? 'aligned' : Math.abs(driftMs) <= 2000 ? 'needs_adjustment' : 'critical';
    return {
      beatId,
      sceneId: take.sceneId,
      audioDurationMs: audio[i]!,
      videoDurationMs: video[i]!,
      driftMs,
      status,
      syncPoints,
    };
  });
}
