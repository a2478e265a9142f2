import * as z from 'zod';
import { groupId, type Group, type WrittenScene } from '../../actions/group.js';
import type { WrittenStep } from '../../actions/written-step.js';
import type { CutScene } from '../../edit/cut.js';
import type { Demo } from '../../project/demo.js';
import { findUserFile } from '../../project/user-files.js';
import { InputError } from '../../util/errors.js';
import { choiceField, flagField, numberField, textField } from '../../util/fields.js';
import { portablePath } from '../../util/files.js';
import { hashFile } from '../../util/hash.js';
import { LIMITS } from '../../util/limits.js';
import { seconds } from '../../util/units.js';
import { validate } from '../../util/validate.js';
import { keyForm } from '../../util/yaml.js';
import type { CutContext, NamedInputs, SceneKind } from '../kind.js';
import { MARK_ACTIONS, parseTime, type Clip, type Stretch } from './clip.js';
import { eventsBetween, readPointerLog } from './pointer-log.js';

const filled = textField.refine((text) => text.trim() !== '', 'It cannot be empty.');
const phrase = z
  .union([filled, z.record(z.string(), filled)])
  .optional()
  .describe("A phrase of this scene's narration, or one for each language");
const time = z
  .union([z.number(), z.string()])
  .transform((value, context) => {
    const ms = parseTime(String(value));
    if (typeof ms === 'number' && ms >= 0) return ms;
    context.addIssue({ code: 'custom', message: typeof ms === 'string' ? ms : 'It cannot be negative.' });
    return z.NEVER;
  })
  .describe('From the start of the file, like 3.2s or 1:05');

const pixels = numberField(0, 1e5);

const markerSchema = z.strictObject({
  time,
  until: time.optional().describe('When the typing or the wait is over'),
  action: choiceField(MARK_ACTIONS).default('click'),
  target: textField.default('').describe('What is acted on, in a few words'),
  position: z
    .strictObject({ x: pixels, y: pixels })
    .optional()
    .describe("Draws a cursor here, in the recording's pixels"),
  box: z
    .strictObject({ x: pixels, y: pixels, width: numberField(1, 1e5), height: numberField(1, 1e5) })
    .optional()
    .describe("What the camera moves in on, in the recording's pixels"),
  at: phrase,
});
const imageSchema = z.strictObject({ image: filled.describe('A PNG, JPEG, WebP, AVIF or SVG file') });
const clipSchema = z.strictObject({
  clip: filled.describe('A video file'),
  from: time.default(0),
  to: time.optional(),
  at: phrase.describe('The phrase on which a clip without markers starts to play'),
  markers: z.array(markerSchema).max(LIMITS.stepsPerScene).default([]),
  pointer: z
    .union([flagField, filled])
    .optional()
    .describe('A log of the pointer for the cursor to follow, or false to draw no cursor'),
  sound: flagField.optional().describe("false leaves out the clip's own sound"),
  volume: numberField(-40, 12).optional().describe('Decibels louder or quieter than the usual level'),
});

interface MediaSource extends Clip {
  /** For each scene whose clip is heard. It is applied at the cut, so it is no part of the take. */
  volumes: Record<string, number>;
}

interface MediaScene extends Pick<Clip, 'file' | 'isImage' | 'location'> {
  stretch: Stretch;
  steps: WrittenStep[];
  volume?: number;
}

function checkTimes({ from, to = Infinity, at, markers }: z.output<typeof clipSchema>, scene: WrittenScene): void {
  const refuse = (path: PropertyKey[], cause: string, fix: string): never => {
    throw new InputError(cause, { at: scene.locate(path), fix });
  };
  const clock = 'Count every time from the start of the file.';
  if (to <= from) refuse(['to'], '`to` is not after `from`.', clock);
  if (at !== undefined && markers.length > 0)
    refuse(['at'], 'A clip with markers is timed by them.', 'Move `at` to a marker.');
  for (const [i, { time: ms, until = ms }] of markers.entries()) {
    const before = markers[i - 1];
    if (ms < from || until > to) refuse(['markers', i], `The marker at ${seconds(ms)} is outside the clip.`, clock);
    if (until < ms) refuse(['markers', i, 'until'], '`until` is before `time`.', clock);
    if (before && ms < (before.until ?? before.time))
      refuse(['markers', i], `The marker at ${seconds(ms)} is earlier than the one above it.`, 'List them in order.');
  }
}

function readScene(demo: Demo, scene: WrittenScene): MediaScene {
  const { id: sceneId, value, locate } = scene;
  const location = locate([]);
  if (Object.keys(value).some((key) => keyForm(key) === 'image')) {
    const file = findUserFile(demo, validate(imageSchema, value, locate).image, locate(['image']));
    return { file, isImage: true, location, stretch: { sceneId, fromMs: 0, marks: [], paced: true }, steps: [] };
  }
  const clip = validate(clipSchema, value, locate);
  checkTimes(clip, scene);
  const paced = clip.markers.length === 0;
  // A clip without markers is one step, which plays it through.
  const whole = {
    time: clip.from,
    until: clip.to ?? Infinity,
    action: 'watch',
    target: clip.clip,
    at: clip.at,
  } as const;
  const markers: z.output<typeof markerSchema>[] = paced ? [whole] : clip.markers;
  const steps = markers.map(({ action, target, time: ms, at }, i): WrittenStep => {
    const path = paced ? [] : ['markers', i];
    const places = { location: locate(path), anchorLocation: locate([...path, 'at']) };
    return { action, subject: target || seconds(ms), sceneId, offCamera: false, at, ...places };
  });
  const marks = markers.map(({ action, target, time: ms, until, position, box }) => ({
    action,
    target,
    ms,
    untilMs: until,
    position,
    box,
  }));
  const log = typeof clip.pointer === 'string' && readPointerLog(findUserFile(demo, clip.pointer, locate(['pointer'])));
  const pointer = log ? eventsBetween(log, clip.from, clip.to) : clip.pointer === false ? [] : undefined;
  const stretch = { sceneId, fromMs: clip.from, toMs: clip.to, marks, paced, pointer };
  const volume = clip.sound === false ? undefined : (clip.volume ?? 0);
  return { file: findUserFile(demo, clip.clip, locate(['clip'])), location, stretch, steps, volume };
}

/** What the take of a clip depends on: no phrase is part of it. Its markers name their scenes, as it needs no app. */
export function clipInputs(clip: Clip): NamedInputs {
  return { [clip.isImage ? 'image' : 'clip']: hashFile(clip.file), markers: clip.stretches };
}

function makeMediaGroup(scenes: MediaScene[]): Group<MediaSource> {
  const { file, isImage, location } = scenes[0]!;
  let call = 0;
  const stretches = scenes.map(({ stretch }) => ({
    ...stretch,
    marks: stretch.marks.map((mark) => ({ ...mark, call: call++ })),
  }));
  const volumes = Object.fromEntries(
    scenes.flatMap(({ stretch, volume }) => (volume === undefined ? [] : [[stretch.sceneId, volume]])),
  );
  const source = { file, isImage, stretches, location, volumes };
  const sceneIds = stretches.map(({ sceneId }) => sceneId);
  const steps = scenes.flatMap((scene) => scene.steps);
  return { kind: 'media', id: groupId(sceneIds), sceneIds, location, steps, variables: [], live: false, source };
}

function withSound(cut: CutScene, { demo, group, played }: CutContext): CutScene {
  const { file, stretches, volumes } = group.source as MediaSource;
  if (!Object.hasOwn(volumes, cut.id)) return cut;
  const { fromMs: offset } = stretches.find(({ sceneId }) => sceneId === cut.id)!;
  const inFile = played.map((each) => ({ ...each, fromMs: each.fromMs + offset, toMs: each.toMs + offset }));
  return { ...cut, sound: { file: portablePath(demo.dir, file), volume: volumes[cut.id]!, stretches: inFile } };
}

/** Scenes that show an image, a clip, or a screen recording with markers. */
export const mediaKind: SceneKind = {
  name: 'media',
  form: { keys: ['image', 'clip'], schema: z.union([imageSchema, clipSchema]) },
  groups({ demo, scenes: all, narration }) {
    const written = all.flatMap(({ other }) => (other?.kind === 'media' ? [other] : []));
    const order = ({ stretch }: MediaScene): number => narration.scenes.findIndex(({ id }) => id === stretch.sceneId);
    const runs: MediaScene[][] = [];
    for (const scene of written.map((each) => readScene(demo, each))) {
      // A scene that picks up where the last one stopped carries on in the same take, with no transition.
      const last = runs.at(-1)?.at(-1);
      if (last?.file === scene.file && last.stretch.toMs === scene.stretch.fromMs && order(last) + 1 === order(scene))
        runs.at(-1)!.push(scene);
      else runs.push([scene]);
    }
    return runs.map((scenes) => makeMediaGroup(scenes));
  },

  takeSettings: ({ video }) => ({ video }),
  lastingSettings: [],
  takeInputs: (_demo, { source }: Group<Clip>) => ({ steps: clipInputs(source) }),
  releasedInputs: ({ settings: { video } }, { source }: Group<Clip>) => ({ ...clipInputs(source), video }),

  loadRecorder: async () => (await import('./recorder.js')).recordMedia,
  checkable: false,

  lookInputs: (groups) => ({ 'clip sound': groups.map(({ source }) => (source as MediaSource).volumes) }),
  finishCut: withSound,
};
