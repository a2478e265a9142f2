import * as z from 'zod';
import type { WrittenStep } from '../../actions/written-step.js';
import { phraseKey } from '../../story/phrases.js';
import { InputError, type Location } from '../../util/errors.js';
import { numberField, textField } from '../../util/fields.js';
import { parseSceneId } from '../../util/names.js';
import { readText } from '../../util/text.js';
import { validate } from '../../util/validate.js';
import { parseYaml } from '../../util/yaml.js';
import { MARK_ACTIONS, type ClipEvent, type Stretch } from '../media/clip.js';

/** One `DEMOFLY|scene|action|target|ms` line, less its scene. */
export interface LoggedMarker {
  action: string;
  target: string;
  ms: number;
}

/** A scene of the plugin's timing.json. */
export interface TimedScene {
  sceneId: string;
  startMs: number;
  endMs?: number;
  markers: LoggedMarker[];
}

const ALSO_CALLED = new Map<string, ClipEvent['action']>([
  ['type-start', 'type'],
  ['fill', 'type'],
  ['wait-start', 'wait'],
  ['wait-end', 'wait'],
  ['navigate', 'goto'],
]);

/** The step that a marker begins. A pause, or a name of the user's own, is something to watch. */
export function markerAction(written: string): ClipEvent['action'] {
  const name = written.trim().toLowerCase();
  return ALSO_CALLED.get(name) ?? MARK_ACTIONS.find((action) => action === name) ?? 'watch';
}

/** Markers as marks: the end of typing or of a wait closes the mark that began it. */
export function markersToEvents(markers: LoggedMarker[]): ClipEvent[] {
  const marks: ClipEvent[] = [];
  for (const { action, target, ms } of markers.toSorted((a, b) => a.ms - b.ms)) {
    const [, closes] = /^(type|wait)-end$/.exec(action) ?? [];
    const open = marks.findLast((mark) => mark.action === closes && mark.untilMs === undefined);
    if (open) open.untilMs = ms;
    else if (closes !== 'type' && action !== 'start' && action !== 'end')
      marks.push({ action: markerAction(action), target, ms });
  }
  return marks;
}

/** Scenes of one recording as stretches, each running up to the next, with their marks tied to the group's steps. */
export function scenesToStretches(scenes: TimedScene[], writtenSteps: WrittenStep[]): Stretch[] {
  return scenes.map(({ sceneId, startMs, endMs, markers }, i) => {
    const marks = markersToEvents(markers);
    let from = 0;
    for (const [call, { sceneId: scene, action, subject }] of writtenSteps.entries()) {
      const index = marks.findIndex(
        (mark, at) =>
          scene === sceneId && at >= from && mark.action === action && phraseKey(mark.target) === phraseKey(subject),
      );
      if (index < 0) continue;
      marks[index]!.call = call;
      from = index + 1;
    }
    const paced = marks.every(({ call }) => call === undefined);
    return { sceneId, fromMs: startMs, toMs: scenes[i + 1]?.startMs ?? endMs, marks, paced };
  });
}

const time = numberField(0, 1e9);
const timingSchema = z.object({
  scenes: z.array(
    z.object({
      sceneId: textField,
      startMs: time,
      endMs: time.optional(),
      markers: z.array(z.object({ action: z.string(), target: textField.nullish(), ms: time })).default([]),
    }),
  ),
});

/** Reads a timing.json that the plugin wrote. */
export function readTiming(file: string): TimedScene[] {
  const { value, locate } = parseYaml(readText(file), file);
  const { scenes } = validate(timingSchema, value, locate);
  return scenes.map(({ sceneId, startMs, endMs, markers }, i) => {
    const at: Location = locate(['scenes', i, 'sceneId']);
    const id = parseSceneId(sceneId);
    if (!id) throw new InputError(`"${sceneId}" is not a scene.`, { at, fix: 'Name them scene-1, scene-2 and so on.' });
    if (startMs < (scenes[i - 1]?.startMs ?? 0))
      throw new InputError(`${id} starts before the scene above it.`, { at, fix: 'List the scenes in order.' });
    // The plugin writes 0 for a scene that logged no end.
    const end = endMs !== undefined && endMs > startMs ? endMs : undefined;
    const relative = markers.some(({ ms }) => ms < startMs) ? startMs : 0;
    const timed = markers.map(({ action, target, ms }) => ({ action, target: target ?? '', ms: ms + relative }));
    return { sceneId: id, startMs, endMs: end, markers: timed };
  });
}
