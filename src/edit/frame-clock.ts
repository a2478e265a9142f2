// Rewording a sentence moves all that follows it. If that moves by whole frames, its pictures stay the same and need no
// rendering. So the cut starts each sentence on a frame, and the picture counts its time from there.
import type { CutWord } from './cut.js';

/** The cut is the same at any frame rate. This grid serves 30 and 60 frames a second. */
const GRID_MS = 1000 / 30;

/** Whether this word opens a sentence, other than the scene's first, after a silence. */
export function opensSentence(words: CutWord[], index: number): boolean {
  const before = words[index - 1];
  return before?.breakAfter === 'sentence' && before.endMs < words[index]!.startMs;
}

/** How much later something due at `ms` must be, to fall on a frame to the nearest millisecond. */
export function untilFrame(ms: number): number {
  return Math.round(Math.ceil((ms - 0.5) / GRID_MS) * GRID_MS) - ms;
}

/** The frame of its scene that is nearest to a word's start. */
export const wordFrame = ({ startMs }: CutWord, fps: number): number => Math.round((startMs * fps) / 1000);

/** The moment that a frame of a scene shows. It is within half a millisecond of `frame / fps`. */
export function frameMs(words: CutWord[], frame: number, fps: number): number {
  const ms = (frame * 1000) / fps;
  const opening = words.findLast((_, index) => opensSentence(words, index) && words[index - 1]!.endMs - 1 <= ms);
  if (!opening) return ms;
  // Binary fractions add and subtract exactly, so a sentence rounds to the same pixels wherever it falls.
  const counted = opening.startMs + Math.round(((frame - wordFrame(opening, fps)) * 1000 * 1024) / fps) / 1024;
  return Math.abs(counted - ms) < 0.5 ? counted : ms;
}
