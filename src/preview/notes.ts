import type { BeatAlignment } from '../edit/sync-report.js';
import type { CutScene } from '../edit/cut.js';
import type { Build } from '../pipeline/build.js';
import { lintDemo } from '../lint/index.js';
import { portablePath } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import { seconds } from '../util/units.js';
import type { Note, Scene } from './protocol.js';

/** From where a viewer starts to notice. */
const NOTICEABLE_MS = { offWord: 250, waitAtBreak: 1000, waitMidClause: 150 };

export function lintNotes({ demo, narration }: Build, scenes: Scene[]): Note[] {
  const file = portablePath(demo.project.root, narration.file);
  return lintDemo(demo).findings.map(({ message, fix, line, sceneId }) => {
    const id = sceneId ?? narration.scenes.findLast((scene) => scene.line <= line)?.id;
    return { kind: 'lint', message, fix, file, line, ms: scenes.find((scene) => scene.id === id)?.startMs };
  });
}

/**
 * Where picture and voice do not fit each other. A take that is shorter than its voice is no fault, since a still page
 * can be held for any time.
 */
export function driftNotes(scene: CutScene, startMs: number, beats: BeatAlignment[], leadInMs: number): Note[] {
  const notes: Note[] = [];
  const note = (ms: number, message: string, fix: string): void =>
    void notes.push({ kind: 'drift', ms: startMs + ms, message, fix });

  for (const { beatId, driftMs, status } of beats) {
    if (driftMs <= 0 || status === 'aligned') continue;
    const ms = scene.words.find((word) => word.beatId === beatId)?.startMs ?? 0;
    note(ms, `The actions of beat ${beatId} take ${seconds(driftMs)} longer than its words.`, 'Say more, or do less.');
  }
  const clips = scene.voice?.clips ?? [];
  for (const [i, { atMs, fromMs }] of clips.entries()) {
    const waitMs = atMs - fromMs - (i === 0 ? 0 : clips[i - 1]!.atMs - clips[i - 1]!.fromMs);
    const next = scene.words.findIndex((word) => word.startMs >= atMs);
    const midClause = next > 0 && !scene.words[next - 1]!.breakAfter;
    if (next < 0 || waitMs < NOTICEABLE_MS[midClause ? 'waitMidClause' : 'waitAtBreak']) continue;
    note(
      Math.max(0, atMs - waitMs),
      `The voice waits ${seconds(waitMs)} ${midClause ? 'in mid-sentence ' : ''}before “${scene.words[next]!.word}” for the picture to catch up.`,
      'Move the next action to a later word, or say more before it.',
    );
  }
  for (const { anchor, hitMs, action, target } of scene.steps) {
    const offMs = anchor ? hitMs - Math.max(0, scene.words[anchor.word]!.startMs + leadInMs) : 0;
    if (Math.abs(offMs) < NOTICEABLE_MS.offWord) continue;
    note(
      hitMs,
      `“${action} ${target}” comes ${seconds(Math.abs(offMs))} ${offMs > 0 ? 'late' : 'early'} for “${anchor!.phrase}”.`,
      'Move it to another word, or undo any edit to edit-decisions.json.',
    );
  }
  return notes;
}

/** That a reading departs from the script is found only when its words are first timed, but stays true. */
export class Misreadings {
  private readonly known = new Map<string, Note>();

  /** The notes of a build, with those of earlier builds that still hold. Each misreading points at its scene. */
  complete(notes: Note[], scenes: Scene[]): Note[] {
    const others = new Set(notes);
    const misreadings = scenes.flatMap(({ id, reading, words, startMs }) => {
      if (!reading) return [];
      const key = hashOf([id, reading.savedAt, words.map(({ word }) => word)]);
      const found = notes.find(({ message }) => message.startsWith(`${id}: the audio`));
      if (found && others.delete(found)) this.known.set(key, found);
      return this.known.has(key) ? [{ ...this.known.get(key)!, ms: startMs, misread: id }] : [];
    });
    return [...misreadings, ...others];
  }
}
