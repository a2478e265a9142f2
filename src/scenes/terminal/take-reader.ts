import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DemoflyError } from '../../util/errors.js';
import type { TakeScene, TakeStep } from '../../take/format.js';
import { parseCast } from './asciicast.js';
import { Emulator } from './emulator.js';
import { screenText, type Screen } from '../../take/screen.js';

/** Plays a terminal scene's asciicast, and gives the screens of the frames that are `wanted`, by their `base`. */
export function* replayScreens(dir: string, scene: TakeScene, wanted: Set<string>): Generator<[string, Screen]> {
  const file = join(dir, scene.terminal!.cast);
  const { size, events } = parseCast(readFileSync(file, 'utf8'), file);
  if (events.length !== scene.frames.length)
    throw new DemoflyError('This take is damaged.', { at: { file }, fix: 'Record it again with --force.' });
  const emulator = new Emulator(size);
  const left = new Set(wanted);
  for (const [i, { base }] of scene.frames.entries()) {
    emulator.write(events[i]!.data);
    if (left.delete(base)) yield [base, emulator.screen()];
  }
}

export function screenAt(dir: string, scene: TakeScene, atMs: number): Screen {
  const { base } = scene.frames.findLast(({ ms }) => ms <= atMs)!;
  const [found] = replayScreens(dir, scene, new Set([base]));
  return found![1];
}

/** The text on the screen once a step has settled; for a `run`, once its command has. `dir` is the take's folder. */
export function settledText(dir: string, scene: TakeScene, step: TakeStep): string {
  const next = scene.steps[scene.steps.indexOf(step) + 1];
  const { endMs } = next?.added ? next : step;
  return screenText({ ...screenAt(dir, scene, endMs), wraps: [] }).trimEnd();
}
