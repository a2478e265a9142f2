import { existsSync } from 'node:fs';
import type { WrittenStep } from '../../actions/written-step.js';
import type { Demo } from '../../project/demo.js';
import { findPhrase } from '../../story/phrases.js';
import type { Narration, StoryScene, StoryWord } from '../../story/types.js';
import { joinWords, wordsOf } from '../../story/words.js';
import type { Location } from '../../util/errors.js';
import { parseSceneId } from '../../util/names.js';
import type { Reporter } from '../../util/reporter.js';
import { readText } from '../../util/text.js';
import { markerAction, type TimedScene } from './markers.js';

/** A marker, and what a script or a transcript says is spoken over it. */
export interface Pairing {
  sceneId: string;
  action: string;
  target: string;
  beatId?: string;
  phrase?: string;
  location: Location;
}

const MARKER_ID = /\b(scene-\d+):([\w-]+)(?::([^`|\n]*?))?\s*(?:[`|]|$)|\b(scene-\d+):([\w-]+):([\w-]+)/i;
const BEAT_ID = /^\s*#+\s*(?:beat\s*)?(\d+\.\d+)/i;
const QUOTED = /["“]([^"“”]+)["”]/;
/** A beat's words: on an anchor line, in the first cell of a table's row, or in a tag. */
const SAID = [/anchor\W*?["“](.+)["”]/i, /^\s*\|\s*["“]([^|]+)["”]\s*\|/, /<narration>([^<]+)/i];
/** Markers that begin no step, or one that takes effect only at its end. */
const NOT_A_HIT = /^(start|end|type-end|wait-start)$/;
const OPENING_WORDS = 4;
/** A transcript's beat belongs to a marker that is this near its time. */
const NEAR_MS = 600;

/** The pairs of marker and phrase in a script.md that the user wrote. */
export function scriptPairings(demo: Demo): Pairing[] {
  const file = demo.paths.script.replace(/script[^\\/]*$/, 'script.md');
  const pairings: Pairing[] = [];
  let beat: Pairing | undefined;
  for (const [i, line] of (existsSync(file) ? readText(file) : '').split('\n').entries()) {
    const [scene, action, target = ''] = MARKER_ID.exec(line)?.slice(1).filter(Boolean) ?? [];
    const location = { file, line: i + 1 };
    const marker = scene && { sceneId: parseSceneId(scene)!, action: action!.toLowerCase(), target, location };
    if (/^\s*#/.test(line)) {
      beat = marker ? { ...marker, beatId: BEAT_ID.exec(line)?.[1] } : undefined;
      if (beat) pairings.push(beat);
    } else if (marker && QUOTED.test(line)) pairings.push({ ...marker, phrase: QUOTED.exec(line)![1] });
    else if (beat && beat.phrase === undefined) {
      beat.phrase = SAID.map((pattern) => pattern.exec(line)?.[1]).find(Boolean);
      if (beat.phrase) beat.location = location;
    }
  }
  return pairings.filter(({ action }) => !NOT_A_HIT.test(action));
}

/** Pairs the beats of a transcript, headed `[at 1580ms, …]`, with the markers at those times. */
export function transcriptPairings({ file, scenes }: Narration, timed: TimedScene): Pairing[] {
  const lines = readText(file).split('\n');
  const { sceneId, startMs } = timed;
  let left = timed.markers.filter(({ action }) => !NOT_A_HIT.test(action));
  return (scenes.find(({ id }) => id === sceneId)?.beats ?? []).flatMap(({ id: beatId, line }) => {
    const written = Number(/\[at (\d+) ?ms/i.exec(lines[line - 1] ?? '')?.[1]);
    const away = ({ ms }: { ms: number }): number => Math.abs(ms - written - (written < startMs ? startMs : 0));
    const [nearest] = left.filter((marker) => away(marker) <= NEAR_MS).sort((a, b) => away(a) - away(b));
    if (!nearest) return [];
    left = left.slice(left.indexOf(nearest) + 1);
    return [{ sceneId, action: nearest.action, target: nearest.target, beatId, location: { file, line } }];
  });
}

/** What to look for, best first: the phrase, its opening words, and the opening words of its beat. */
function phraseCandidates({ phrase = '', beatId }: Pairing, words: StoryWord[]): string[] {
  const said = phrase.replace(/\[[^\]]*\]/g, ' ').trim();
  const ofBeat = words.filter((word) => word.beatId.split('-')[0] === beatId);
  const opening = said.split(/\s+/).slice(0, OPENING_WORDS).join(' ');
  return [said, opening, joinWords(ofBeat.slice(0, OPENING_WORDS))].filter(Boolean);
}

/** A scene's steps. A script is not ours to correct, so a pair that no longer fits the narration loses only its anchor. */
export function pairingsToSteps(pairings: Pairing[], scene: StoryScene, reporter: Reporter): WrittenStep[] {
  const words = wordsOf(scene);
  let previous = { start: -1, end: 0 };
  return pairings.map((pairing): WrittenStep => {
    const { sceneId, action, target, phrase, location } = pairing;
    const readings = phraseCandidates(pairing, words);
    const written = { action: markerAction(action), subject: target, sceneId, offCamera: false, location };
    for (const at of readings) {
      const found = findPhrase(words, at, previous.end) ?? findPhrase(words, at, previous.start + 1);
      if (!found) continue;
      previous = found;
      return { ...written, at, anchorLocation: location };
    }
    // Several steps may share one sentence, and then follow the first.
    if (phrase && !readings.some((at) => findPhrase(words, at, 0)))
      reporter.warn(
        `The narration of ${sceneId} does not say "${phrase}", so this step follows the one before.`,
        location,
      );
    return written;
  });
}
