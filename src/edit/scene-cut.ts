import { union, type Box } from '../util/geometry.js';
import type { PageImage, TakeFrame, TakeScene } from '../take/format.js';
import type { CursorMove, CutScene, CutStep, PlayedStretch, CutWord, Press, Shot } from './cut.js';
import { editsVoice, type Decision } from './decisions.js';
import { frameMs } from './frame-clock.js';
import { placeGraphics, type SceneClock } from './graphics.js';
import { readLoops } from './loops.js';
import { journeyMs, type SceneInput } from './scene-input.js';
import { TimeMap, type Moment } from './time-map.js';
import { layVoice } from './voice-track.js';

/** Keeps a sample from falling exactly between two of the take's frames, where rounding would make motion judder. */
const NUDGE_MS = 0.05;
const PRESS_MS = 90;

function frameAt(frames: TakeFrame[], takeMs: number): number {
  let [low, high] = [0, frames.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (frames[middle]!.ms <= takeMs) low = middle;
    else high = middle - 1;
  }
  return low;
}

const pageImage = ({ base, patch }: TakeFrame): PageImage => (patch ? { base, patch } : { base });

/** The outline of the newest settled picture at each frame. */
function latestOutlines(frames: TakeFrame[]): (number | undefined)[] {
  let latest: number | undefined;
  return frames.map(({ outline }) => (latest = outline ?? latest));
}

function planShots({ frames }: TakeScene, map: TimeMap, words: CutWord[], count: number, fps: number): Shot[] {
  let url = '';
  const urls = frames.map((frame) => (url = frame.url ?? url));
  const outlines = latestOutlines(frames);
  const shots: Shot[] = [];
  const pictures = ({ takeMs, under }: Moment): Pick<Shot, 'image' | 'blend'> => ({
    image: pageImage(frames[frameAt(frames, takeMs)]!),
    ...(under && {
      blend: {
        from: pageImage(frames[frameAt(frames, under.takeMs)]!),
        opacity: Math.round(under.opacity * 100) / 100,
      },
    }),
  });
  let shown = '';
  for (let frame = 0; frame < count && frames.length > 0; frame++) {
    // Each frame shows its middle, so that an action is at most half a frame from its word.
    const moment = map.momentAt(frameMs(words, frame, fps) + 500 / fps + NUDGE_MS);
    const { takeMs, under, repeat } = moment;
    const index = frameAt(frames, takeMs);
    const repeated = repeat ? frameAt(frames, repeat.takeMs) : index;
    const dissolving = under ?? repeat?.under;
    if (`${index} ${repeated}` === shown && !dissolving) continue;
    shown = dissolving ? '' : `${index} ${repeated}`;
    shots.push({
      frame,
      takeMs: frames[index]!.ms,
      ...pictures(moment),
      url: urls[index]!,
      ...(outlines[index] !== undefined && { outline: outlines[index] }),
      ...(repeat && (repeated !== index || dissolving) && { repeat: { ...pictures(repeat), regions: repeat.regions } }),
    });
  }
  return shots;
}

function planPointer({ take, cursor, travelMs }: SceneInput, map: TimeMap): Pick<CutScene, 'moves' | 'presses'> {
  const moves: CursorMove[] = [];
  const presses: Press[] = [];
  let from = { x: cursor.x, y: cursor.y };
  let [freeAtMs, lastMs] = [0, 0];
  for (const { kind, ms, x, y, shape, button } of take.pointer) {
    const to = { x, y };
    const endMs = Math.max(lastMs, kind === 'arrive' ? map.leaves(ms) : map.reaches(ms));
    if (kind === 'down') presses.push({ x, y, downMs: endMs, upMs: endMs + PRESS_MS, ...(button && { button }) });
    else if (kind === 'up') presses.at(-1)!.upMs = Math.max(presses.at(-1)!.upMs, endMs);
    const still = x === from.x && y === from.y;
    const earliest =
      kind === 'arrive'
        ? Math.max(Math.min(freeAtMs, endMs - 150), endMs - journeyMs(from, to, travelMs))
        : still
          ? endMs
          : 0;
    if (!still || shape !== moves.at(-1)?.shape) {
      moves.push({
        startMs: Math.max(lastMs, earliest),
        endMs,
        from,
        to,
        kind: kind === 'arrive' ? 'travel' : 'track',
        shape,
      });
    }
    [from, lastMs] = [to, endMs];
    if (kind === 'up') freeAtMs = endMs + PRESS_MS;
  }
  return { moves, presses };
}

function placeSteps({ take, plans }: SceneInput, map: TimeMap): CutStep[] {
  const outlines = latestOutlines(take.frames);
  return take.steps.map(({ action, target, keys, detail, box, crop, ...times }, i) => {
    const frames = take.frames.filter(({ ms }) => ms > times.hitMs - 1 && ms <= times.endMs && ms > 0);
    const startMs = map.leaves(times.startMs);
    const [hitMs, doneMs, endMs] = [times.hitMs, times.doneMs, times.endMs].map((ms) =>
      Math.max(startMs, map.reaches(ms)),
    ) as [number, number, number];
    const changed = frames.reduce<Box | undefined>(
      (all, frame) => (frame.changed ? union(all, frame.changed) : all),
      undefined,
    );
    const [before, after] = [times.startMs, times.endMs].map((ms) => outlines[frameAt(take.frames, ms)]);
    return {
      ...plans[i],
      action,
      target,
      ...(keys && { keys }),
      ...(detail && { detail }),
      startMs,
      hitMs,
      doneMs,
      endMs,
      box,
      crop,
      changed,
      navigates: frames.some(({ url }) => url !== undefined),
      ...(before !== undefined && after !== undefined && { outline: { before, after } }),
    };
  });
}

export type SceneEdit = Pick<CutScene, 'frames' | 'shots' | 'moves' | 'presses' | 'steps' | 'words' | 'graphics'> &
  Pick<ReturnType<typeof layVoice>, 'clips'> & { played: PlayedStretch[] };

/** Applies a scene's edit decisions, whoever wrote them. */
export function cutScene(input: SceneInput, decisions: Decision[], fps: number): SceneEdit {
  const { take, offsetMs } = input;
  const video = decisions.filter((decision) => !editsVoice(decision) && decision.editType !== 'no_change');
  const map = new TimeMap(take.durationMs, readLoops(take), video, offsetMs);
  const { clips, words, endMs } = layVoice(input.words, input.audioMs, decisions.filter(editsVoice));
  // Whatever the decisions say, the voice is never cut off.
  const frames = Math.max(1, Math.ceil((Math.max(map.lengthMs, endMs) * fps) / 1000));
  const steps = placeSteps(input, map);
  const clock: SceneClock = {
    stepsOver: (step) => steps[step - 1]?.endMs ?? 0,
    wordStart: (word) => words[word]!.startMs,
  };
  const graphics = placeGraphics(input, clock, (frames * 1000) / fps);
  return {
    frames,
    shots: planShots(take, map, words, frames, fps),
    ...planPointer(input, map),
    steps,
    ...(graphics.length > 0 && { graphics }),
    words,
    clips,
    played: map.playedStretches(),
  };
}
