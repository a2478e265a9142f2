import type { Span } from '../util/units.js';
import { fadeEnds } from './level.js';
import { soundLengthMs, type Sound } from './wav.js';

const FRAME_MS = 10;
/** The click of a mouse or a key is over sooner than a syllable. */
const SYLLABLE_MS = 90;
/** A shorter sound this near to speech belongs to it, as a last "t" does. */
const NEAR_MS = 160;
/** Room for a soft first and last sound, and for the lips to open and close. */
const MARGIN_MS = { before: 120, after: 200 };
const QUIETEST_SPEECH_DB = -60;
/** A hum or a hiss varies by less than this. */
const LEAST_RANGE_DB = 7;

function frameLevels({ samples, sampleRate }: Sound): number[] {
  const length = Math.round((sampleRate * FRAME_MS) / 1000);
  return Array.from({ length: Math.floor(samples.length / length) }, (_, frame) => {
    let [sum, squares] = [0, 0];
    for (const sample of samples.subarray(frame * length, (frame + 1) * length)) {
      sum += sample;
      squares += sample ** 2;
    }
    // Cheap microphones add a steady offset, which is not sound.
    return 10 * Math.log10(Math.max(1e-12, squares / length - (sum / length) ** 2));
  });
}

/** Where someone speaks in a recording made in a room, clear of its noise and of clicks. Undefined if nobody does. */
function findSpeech(sound: Sound): Span | undefined {
  const levels = frameLevels(sound);
  // A microphone gives pure silence while it starts, which says nothing of the room.
  const sorted = levels.filter((level) => level > -100).sort((a, b) => a - b);
  const loud = sorted.at(-Math.ceil((2 * SYLLABLE_MS) / FRAME_MS)) ?? -Infinity;
  const room = sorted[Math.floor(sorted.length / 10)] ?? -Infinity;
  if (loud < QUIETEST_SPEECH_DB) return undefined;
  const isGated = levels.slice(levels.findIndex((level) => level > -100)).some((level) => level <= -100);
  if (loud - room < LEAST_RANGE_DB && !isGated) return undefined;
  const threshold = Math.min(loud - LEAST_RANGE_DB / 2, Math.max(loud - 32, Math.min(room + 9, (room + loud) / 2)));

  const runs: Span[] = [];
  for (const [frame, level] of levels.entries()) {
    if (level < threshold) continue;
    const [ms, last] = [frame * FRAME_MS, runs.at(-1)];
    if (last && ms - last.endMs <= FRAME_MS) last.endMs = ms + FRAME_MS;
    else runs.push({ startMs: ms, endMs: ms + FRAME_MS });
  }
  const isSyllable = ({ startMs, endMs }: Span): boolean => endMs - startMs >= SYLLABLE_MS;
  let [first, last] = [runs.findIndex(isSyllable), runs.findLastIndex(isSyllable)];
  if (first < 0) return undefined;
  while (first > 0 && runs[first]!.startMs - runs[first - 1]!.endMs <= NEAR_MS) first--;
  while (last < runs.length - 1 && runs[last + 1]!.startMs - runs[last]!.endMs <= NEAR_MS) last++;
  return { startMs: runs[first]!.startMs, endMs: runs[last]!.endMs };
}

/** A recording without the wait before and after its speech, and where that begins in the whole. */
export function trimToSpeech(sound: Sound): (Sound & { fromMs: number }) | undefined {
  const speech = findSpeech(sound);
  if (!speech) return undefined;
  const fromMs = Math.max(0, speech.startMs - MARGIN_MS.before);
  const toMs = Math.min(soundLengthMs(sound), speech.endMs + MARGIN_MS.after);
  const sampleAt = (ms: number): number => Math.round((ms * sound.sampleRate) / 1000);
  const samples = sound.samples.slice(sampleAt(fromMs), sampleAt(toMs));
  fadeEnds(samples, sampleAt(FRAME_MS));
  return { samples, sampleRate: sound.sampleRate, fromMs };
}
